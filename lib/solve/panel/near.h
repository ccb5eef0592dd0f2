/* The Galerkin blocks between near panels, less what the sum over their points gives. */
#ifndef STOKESLET_SOLVE_PANEL_NEAR_H
#define STOKESLET_SOLVE_PANEL_NEAR_H

#include "solve/panel/set.h"

typedef struct stokeslet_near {
    stokeslet_sparse blocks; /* a pair is in the row of its shorter panel */
    double *diagonal;        /* count x 6, likewise a correction */
    double *self;            /* count x 6: a panel's whole block with itself */
} stokeslet_near;

/* Release it even after a failure. */
stokeslet_status stokeslet_near_build(const stokeslet_panel_set *set, stokeslet_run *run,
                                      stokeslet_near *near);
void stokeslet_near_release(stokeslet_near *near);

#endif
