/* The residual u - G f of one boundary velocity, sampled on each element. */
#ifndef STOKESLET_SOLVE_RESIDUAL_H
#define STOKESLET_SOLVE_RESIDUAL_H

#include "solve/element.h"

/* A unit vector that no symmetry of a body is likely to share. */
#define STOKESLET_OBLIQUE ((vec3){0.48, 0.6, 0.64})

/* Velocities are shares of the greatest on the surface. */
typedef struct stokeslet_residual {
    vec3 middle, axis; /* the axis is along the longer direction */
    int direction;     /* which that is */
    double length, width, area;
    double across; /* half its change across the axis */
    double along;  /* the rest of the largest sample, or half its change along the axis */
    double
        strength; /* squared and times the length, it is the residual's energy but for a factor */
    double rigid; /* the same; with a slip, which may jump, that of a translation */
    double departure; /* of the true surface */
    double shear;     /* beside the element, if there is a departure */
    double rim_shift; /* as at an element's point */
} stokeslet_residual;

/* An element that is asked for more than its narrowest parts can give cuts all the others instead.
 * So nothing is asked of a size under this multiple of its least tolerance. */
#define STOKESLET_NARROWEST_CUT 3

static inline bool stokeslet_may_cut(const stokeslet_level *level,
                                     const stokeslet_residual *residual, int direction) {
    double size = direction == residual->direction ? residual->length : residual->width;
    return size > STOKESLET_NARROWEST_CUT * level->element->least_tolerance;
}

/* Each element is sampled as divisions x divisions parts, and residuals has one for each, element
 * by element. *speed is the greatest on the surface; if it is 0, so are they. */
stokeslet_status stokeslet_sample_residuals(const stokeslet_problem *problem,
                                            const stokeslet_level *level, size_t divisions,
                                            const double *amplitudes, double sum_tolerance,
                                            stokeslet_run *run, stokeslet_residual *residuals,
                                            double *speed);

#endif
