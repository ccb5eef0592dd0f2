/* Slip velocities on the body of a mobility handle. */
#ifndef STOKESLET_MOBILITY_SWIM_H
#define STOKESLET_MOBILITY_SWIM_H

#include "mobility/surface.h"
#include "solve/continuation.h"

/* Lays a caller's slip over the defaults, and checks it. */
stokeslet_status stokeslet_slip_in(const stokeslet_slip *theirs, stokeslet_slip *slip);

/* Checks a caller's slip, and refuses a tensor that cannot take one. */
stokeslet_status stokeslet_take_slip(const stokeslet_mobility *mobility, const stokeslet_slip *slip,
                                     stokeslet_slip_columns *columns);

/* Adds the motion and the stresslet (may be NULL) that one slip column gives a free body. */
stokeslet_status stokeslet_add_swimming(const stokeslet_continuation *continuation,
                                        const stokeslet_loaded_body *body, size_t slip,
                                        double motion[6], double stresslet[9]);

/* STOKESLET_INEXACT, with a message, if the motion's error is above the tolerance. */
stokeslet_status stokeslet_judge_swimming(const stokeslet_continuation *continuation,
                                          double tolerance);

#endif
