/* One set of panels, solved. */
#ifndef STOKESLET_SOLVE_PANEL_LEVEL_H
#define STOKESLET_SOLVE_PANEL_LEVEL_H

#include "solve/panel/set.h"
#include "solve/system.h"

typedef struct stokeslet_level {
    stokeslet_panel_set set;
    size_t modes;
    double *forces;
    double *isolation;
    double resistance[STOKESLET_MODE_MATRIX]; /* a lower bound, but for solver_error */
    double solver_error;                      /* of the iteration, the sums and the quadrature */
    double sum_tolerance, shift;
    stokeslet_solver solver;
    size_t iterations, near_pairs;
} stokeslet_level;

typedef struct stokeslet_level_options {
    size_t modes;
    stokeslet_solver solver;
    double tolerance; /* of the whole result */
    double expected;  /* about the error that this level will have */
} stokeslet_level_options;

/* The panels' parents are in `previous`, which may be NULL. Release level even after a failure. */
stokeslet_status stokeslet_level_solve(const stokeslet_panel_list *list,
                                       const stokeslet_level *previous,
                                       const stokeslet_level_options *options, stokeslet_run *run,
                                       stokeslet_level *level);
void stokeslet_level_release(stokeslet_level *level);

#endif
