/* How the tolerance and the kernel set the orders and the leaves of hierarchical sums. */
#ifndef STOKESLET_SOLVE_SUM_TUNING_H
#define STOKESLET_SOLVE_SUM_TUNING_H

#include "solve/sum/expansion.h"
#include "solve/sum/sum.h"

typedef struct stokeslet_tuning {
    double tolerance;
    int order;                       /* the highest in use; 0 for direct sums */
    size_t source_leaf, target_leaf; /* points in a leaf */
    size_t flush_interval;
    double range;  /* closer pairs need the pair kernel */
    double dipole; /* the sum of those of stokeslet_expansions */
    double blob;   /* the radius of a regularized kernel, or 0 */
    double least_scale;
} stokeslet_tuning;

stokeslet_tuning stokeslet_tuning_for(const stokeslet_sum_problem *problem);

/* The ball about which a cell is expanded: its own, unless that is too small to be a unit. */
stokeslet_ball stokeslet_tuning_ball(const stokeslet_tuning *tuning, const stokeslet_cell *cell);

/* The order at which two cells interact, the same both ways round, or 0 if they are too close or
 * their pairs are cheaper. `all` is the root of the sources. */
int stokeslet_tuning_order(const stokeslet_tuning *tuning, const stokeslet_cell *all,
                           const stokeslet_cell *a, const stokeslet_cell *b);

#endif
