/* A Green's function G(x, y): the free-space stokeslet, which elements integrate with care, plus a
 * part that is smooth in the fluid, such as a wall's images, for which their plain rules do. */
#ifndef STOKESLET_SOLVE_GREEN_H
#define STOKESLET_SOLVE_GREEN_H

#include "core/run.h"

/* Forces and velocities are count x 3 x columns, pressures count x columns. */
typedef struct stokeslet_point_flow {
    size_t columns;
    const double *sources, *forces;
    size_t source_count;
    const double *targets;
    size_t target_count;
    double tolerance;               /* relative; 0: sum directly */
    double *velocities, *pressures; /* pressures may be NULL */
} stokeslet_point_flow;

typedef struct stokeslet_green_function {
    /* Adds the smooth part's flow, that of a source at its own place included. It must keep
     * G(x, y) the transpose of G(y, x). */
    stokeslet_status (*add_smooth_part)(const void *context, const stokeslet_point_flow *flow,
                                        stokeslet_run *run);
    const void *context;
} stokeslet_green_function;

/* green may be NULL. */
static inline stokeslet_status stokeslet_add_smooth_part(const stokeslet_green_function *green,
                                                         const stokeslet_point_flow *flow,
                                                         stokeslet_run *run) {
    return green ? green->add_smooth_part(green->context, flow, run) : STOKESLET_OK;
}

#endif
