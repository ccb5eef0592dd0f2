/* The flow at given points, on elements that are refined until it meets a tolerance there. */
#ifndef STOKESLET_SOLVE_FLOW_CONTROL_H
#define STOKESLET_SOLVE_FLOW_CONTROL_H

#include "solve/continuation.h"

/* In the solver's frame, in fluid that is otherwise at rest. */
typedef struct stokeslet_controlled_flow {
    const double *points; /* count x 3 */
    size_t count;
    double tolerance, effort;
    /* One a column. The rigid ones follow each level, so that the load stays as it is given. */
    double *amplitudes;
    double *velocities, *pressures, *errors; /* pressures may be NULL */
    double speed, largest_error;
    double excess; /* the sum of log(error / tolerance) over the missed points */
    size_t missed, elements;
} stokeslet_controlled_flow;

/* The results are those of the level with the least excess. If points are missed, the
 * continuation's obstacle says why. */
stokeslet_status stokeslet_control_flow(stokeslet_continuation *continuation,
                                        stokeslet_controlled_flow *flow, stokeslet_run *run);

#endif
