/* One set of panels, solved and assessed. */
#ifndef STOKESLET_SOLVE_PANEL_LEVEL_H
#define STOKESLET_SOLVE_PANEL_LEVEL_H

#include "solve/panel/estimate.h"

typedef struct stokeslet_level {
    stokeslet_panel_set set;
    double *forces;
    double resistance[STOKESLET_MODE_MATRIX]; /* a lower bound, but for solver_error */
    double solver_error;                      /* of the iteration, the sums and the quadrature */
    stokeslet_deficit deficit;
    stokeslet_solver solver;
    size_t iterations, near_pairs;
} stokeslet_level;

typedef struct stokeslet_level_options {
    size_t modes;
    stokeslet_solver solver;
    double tolerance; /* of the whole result */
    double expected;  /* about the deficit that this level will have */
} stokeslet_level_options;

/* The panels' parents are in `previous`, which may be NULL. Release level even after a failure. */
stokeslet_status stokeslet_level_solve(const stokeslet_panel_list *list,
                                       const stokeslet_level *previous,
                                       const stokeslet_level_options *options, stokeslet_run *run,
                                       stokeslet_level *level);
void stokeslet_level_release(stokeslet_level *level);

/* The tolerance of hierarchical sums for a result of that tolerance. */
double stokeslet_panel_sum_tolerance(double tolerance);

#endif
