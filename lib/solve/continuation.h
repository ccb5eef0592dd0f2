/* A solved body's boundary elements, solved further: for slip velocities, or on finer elements. */
#ifndef STOKESLET_SOLVE_CONTINUATION_H
#define STOKESLET_SOLVE_CONTINUATION_H

#include "solve/slip.h"

/* Points into itself, so it stays where it is started. */
typedef struct stokeslet_continuation {
    stokeslet_slip_columns columns;
    stokeslet_problem problem;
    const stokeslet_level *level; /* the solution's, until there is a finer one */
    stokeslet_level finer;
    double motion_error;  /* the relative error of the rigid motion that this level gives */
    const char *obstacle; /* why there is no finer level, or NULL */
} stokeslet_continuation;

/* Borrows the solution, which must have a level. */
void stokeslet_continuation_start(stokeslet_continuation *continuation,
                                  const stokeslet_slip_columns *columns, double tolerance,
                                  stokeslet_solver solver);
void stokeslet_continuation_release(stokeslet_continuation *continuation);

/* Replaces the level by a finer one, or sets the obstacle. */
stokeslet_status stokeslet_continuation_refine(stokeslet_continuation *continuation,
                                               const stokeslet_refinement *refinement,
                                               stokeslet_run *run);

/* Sets the rigid amplitudes to those at which the body bears the load (NULL: none), given the
 * amplitudes of the other columns. */
stokeslet_status stokeslet_free_rigid_motion(const stokeslet_level *level, const double load[6],
                                             double *amplitudes);

#endif
