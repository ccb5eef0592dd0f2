/* At a pole a side of an element is one point. The area vanishes there and the polynomial force
 * only nearly does, so the pressure has a spike that the velocity has not. */
#ifndef STOKESLET_SOLVE_CURVED_POLES_H
#define STOKESLET_SOLVE_CURVED_POLES_H

#include "solve/element.h"

/* Replaces the pressures at targets inside such a spike by those just beyond it. */
stokeslet_status stokeslet_step_off_poles(const stokeslet_level *level,
                                          const stokeslet_green_function *green,
                                          const stokeslet_level_flow *flow, stokeslet_run *run);

#endif
