/* Galerkin's integrals between curved elements that are too close for their nodes to stand for
 * them.
 *
 * The inner integral is accurate. The outer is by one fixed rule on the target, whatever the
 * source, so the kinks in the flows of the modes, which that rule does not fully resolve, cancel in
 * the flow of a smooth traction. That is lost in the symmetric part of the matrix, which the
 * solvers take; the skew part is kept to make up for it, and to measure the rule's error. */
#ifndef STOKESLET_SOLVE_CURVED_NEAR_H
#define STOKESLET_SOLVE_CURVED_NEAR_H

#include "solve/curved/set.h"

typedef struct stokeslet_element_pair {
    uint32_t row, column; /* column <= row */
} stokeslet_element_pair;

/* The near pairs that are also near each other's images; see solve/curved/image.h. */
typedef struct stokeslet_near_images {
    stokeslet_element_pair *pairs;
    size_t count;
    size_t *row_start;
    double *blocks; /* the symmetric part, less the images between the nodes */
    float *skew;
} stokeslet_near_images;

typedef struct stokeslet_near_pairs {
    stokeslet_element_pair *pairs; /* sorted by row, then column; so each row ends with its own */
    size_t count, capacity;
    size_t *row_start; /* elements + 1 */
    double radius;     /* stokeslet_node_radius */
    /* Filled by the integration. */
    float *skew;      /* a block for each pair */
    double *diagonal; /* elements x modes x 3 */
    stokeslet_near_images images;
} stokeslet_near_pairs;

stokeslet_status stokeslet_near_pairs_find(const stokeslet_curved_set *set, stokeslet_run *run,
                                           stokeslet_near_pairs *near);
void stokeslet_near_pairs_release(stokeslet_near_pairs *near);

/* The outer rule on the target, of the inner integrals over the source. `kind` gives the accuracy
 * and the kernel. `flows` is room for the moments at all the outer nodes. */
void stokeslet_integrate_block(const stokeslet_curved_set *set, stokeslet_curved_target kind,
                               size_t target, size_t source, double *flows, double *block);

/* Gets the symmetric block of a pair, to use as it likes: the row's modes x the column's x 6. */
typedef void (*stokeslet_block_taker)(void *context, size_t pair, double *block);

/* Calls `take` once for each pair, from any thread. */
stokeslet_status stokeslet_near_integrate(const stokeslet_curved_set *set,
                                          stokeslet_near_pairs *near, stokeslet_run *run,
                                          stokeslet_block_taker take, void *context);

/* The skew part times an array like the set's coefficients. */
stokeslet_status stokeslet_near_skew(const stokeslet_curved_set *set,
                                     const stokeslet_near_pairs *near, const double *coefficients,
                                     stokeslet_run *run, double *velocities);

#endif
