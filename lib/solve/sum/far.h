/* The fast multipole method: the flow of all sources that are not in a leaf's near list. */
#ifndef STOKESLET_SOLVE_SUM_FAR_H
#define STOKESLET_SOLVE_SUM_FAR_H

#include "solve/sum/lists.h"

typedef struct stokeslet_far {
    const stokeslet_pairs *pairs;
    stokeslet_tuning tuning;
    stokeslet_lists lists;
    stokeslet_expansions kind;
    const stokeslet_translation_kernels *translations;
    const stokeslet_leaf_kernels *leaves;
    stokeslet_harmonics *tables;
    float *multipoles; /* of every source cell, from the first aligned address on */
} stokeslet_far;

/* The memory for that many cells, at the widest vectors. */
double stokeslet_far_bytes(const stokeslet_tuning *tuning, size_t columns, double source_cells,
                           double target_cells);

/* Keeps `pairs`. `far` starts zeroed, and is to be released on failure too. */
stokeslet_status stokeslet_far_prepare(stokeslet_far *far, stokeslet_run *run,
                                       const stokeslet_tuning *tuning,
                                       const stokeslet_pairs *pairs);
void stokeslet_far_release(stokeslet_far *far);

/* Takes over a leaf of targets whose far flow is in `flow`, and leaves that zeroed. */
typedef void (*stokeslet_leaf_visitor)(const void *context, size_t leaf, stokeslet_leaf_flow *flow);

/* Visits each leaf once, on any thread. flows has a zeroed entry for each worker. */
stokeslet_status stokeslet_far_apply(stokeslet_far *far, stokeslet_run *run,
                                     stokeslet_leaf_flow *flows, stokeslet_leaf_visitor visit,
                                     const void *context);

#endif
