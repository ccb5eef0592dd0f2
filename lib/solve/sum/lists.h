/* Which cells of sources act on each cell of targets, and how. Every pair of points is covered
 * once. When the two trees are the same, the lists are symmetric. */
#ifndef STOKESLET_SOLVE_SUM_LISTS_H
#define STOKESLET_SOLVE_SUM_LISTS_H

#include "solve/sum/tuning.h"

typedef struct stokeslet_far_cell {
    uint32_t cell;
    int order;
} stokeslet_far_cell;

/* The entries of target cell i go from start[i] to start[i + 1]. Only leaves have near ones. */
typedef struct stokeslet_lists {
    size_t *far_start, *near_start;
    stokeslet_far_cell *far;
    stokeslet_span *near;
} stokeslet_lists;

/* `lists` starts zeroed, and is to be released on failure too. */
stokeslet_status stokeslet_lists_build(stokeslet_lists *lists, stokeslet_run *run,
                                       const stokeslet_tuning *tuning,
                                       const stokeslet_cells *sources,
                                       const stokeslet_cells *targets);
void stokeslet_lists_release(stokeslet_lists *lists);

#endif
