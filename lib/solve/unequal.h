/* Rotne-Prager-Yamakawa stokeslets of unequal radii, on sums that know one radius.
 *
 * Apart from overlaps, the block between beads of radii a and b is linear in a^2 + b^2. So with G_1
 * and G_2 the matrices for two fixed radii, and diagonal weights with W_1 + W_2 = I that mix the
 * squares of those radii into each bead's own, G is the sum of (W_k G_k + G_k W_k) / 2 plus a
 * sparse correction. */
#ifndef STOKESLET_SOLVE_UNEQUAL_H
#define STOKESLET_SOLVE_UNEQUAL_H

#include "solve/operator.h"

/* For an operator with positions and radii: chooses its kernel, and makes the correction. Release
 * `near` even after a failure. */
stokeslet_status stokeslet_unequal_prepare(stokeslet_operator *op, stokeslet_run *run,
                                           stokeslet_sparse *near);

/* G_1 has the operator's kernel, and G_2 this one. */
stokeslet_kernel stokeslet_unequal_second_kernel(const stokeslet_operator *op);

/* The product but for the correction and the diagonal. */
stokeslet_status stokeslet_unequal_apply(stokeslet_product *product, stokeslet_run *run,
                                         const double *forces, double *velocities);

/* The flow of beads with forces (count x 3) at points (target_count x 3). pressures may be NULL. */
typedef struct stokeslet_bead_flow {
    const double *centers, *radii, *forces;
    size_t count;
    const double *targets;
    size_t target_count;
    double *velocities, *pressures;
} stokeslet_bead_flow;

stokeslet_status stokeslet_unequal_flow(stokeslet_bead_flow *flow, stokeslet_run *run);

#endif
