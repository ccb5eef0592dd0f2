/* The Galerkin blocks between near panels, less what the sum over their points gives. */
#ifndef STOKESLET_SOLVE_PANEL_NEAR_H
#define STOKESLET_SOLVE_PANEL_NEAR_H

#include "solve/panel/set.h"

/* How the flow of one panel is found at the samples of another. */
enum { STOKESLET_BY_FAR_RULE, STOKESLET_IN_SINGLE_PRECISION, STOKESLET_IN_DOUBLE_PRECISION };

typedef struct stokeslet_sampling {
    uint8_t of_column, of_row;
} stokeslet_sampling;

typedef struct stokeslet_near {
    stokeslet_sparse blocks;       /* a pair is in the row of its shorter panel */
    double *diagonal;              /* count x 6, likewise a correction */
    double *self;                  /* count x 6: a panel's whole block with itself */
    stokeslet_sampling *samplings; /* one a pair */
} stokeslet_near;

/* Release it even after a failure. */
stokeslet_status stokeslet_near_build(const stokeslet_panel_set *set, stokeslet_run *run,
                                      stokeslet_near *near);

/* Leaves the pairs and their samplings. */
void stokeslet_near_drop_blocks(stokeslet_near *near);
void stokeslet_near_release(stokeslet_near *near);

#endif
