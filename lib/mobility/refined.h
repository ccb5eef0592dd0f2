/* A loaded body that may swim, and whose elements may be refined for the flow. */
#ifndef STOKESLET_MOBILITY_REFINED_H
#define STOKESLET_MOBILITY_REFINED_H

#include "mobility/surface.h"
#include "solve/continuation.h"

/* Points into itself, so it stays where it is made. */
typedef struct stokeslet_refined_body {
    stokeslet_flow_options options; /* checked, with a tolerance */
    stokeslet_loaded_body loaded;
    stokeslet_continuation continuation;   /* has no level if the tensor's cannot be refined */
    stokeslet_solution *with_slip;         /* holds the forces, once they are asked for */
    double passive[STOKESLET_RIGID_MODES]; /* the amplitudes that info.motion stands for */
    size_t points;
    stokeslet_flow_info info;
} stokeslet_refined_body;

/* Checks a caller's arguments, and solves nothing yet. Release the body even after a failure. */
stokeslet_status stokeslet_refined_body_start(const stokeslet_mobility *mobility,
                                              const stokeslet_flow_options *options,
                                              const stokeslet_flow_info *info,
                                              stokeslet_refined_body *body);
void stokeslet_refined_body_release(stokeslet_refined_body *body);

/* Call one of these two, once. After the second, body->loaded gives the forces. */
stokeslet_status stokeslet_refined_flow(stokeslet_refined_body *body, const double *points,
                                        size_t count, stokeslet_run *run, double *velocities,
                                        double *pressures, double *errors);
stokeslet_status stokeslet_refined_forces(stokeslet_refined_body *body, stokeslet_run *run);

/* Fills a caller's info (may be NULL). Returns STOKESLET_INEXACT, with a message, if the tolerance
 * was missed. */
stokeslet_status stokeslet_refined_body_finish(stokeslet_refined_body *body,
                                               stokeslet_flow_info *info);

#endif
