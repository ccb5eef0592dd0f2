/* How long a step may be, whatever its error, for bodies not to pass each other unseen. */
#ifndef STOKESLET_MOTION_SCENE_STRIDE_H
#define STOKESLET_MOTION_SCENE_STRIDE_H

#include "scene/arrangement.h"

/* The time, up to the horizon, in which at those motions no body turns by more than a radian, and
 * no pair moves relative to each other by more than twice the larger radius, or most of the gap
 * between their enclosing balls. Pairs that are in no list of gaps at either end then stay apart.
 */
stokeslet_status stokeslet_longest_stride(const stokeslet_arrangement *bodies,
                                          const double *motions, double horizon, double *time);

#endif
