/* Weight less buoyancy. */
#ifndef STOKESLET_MOBILITY_WEIGHT_H
#define STOKESLET_MOBILITY_WEIGHT_H

#include <math.h>

/* A share of the mass that only rounding leaves between it and the displaced fluid. */
#define STOKESLET_NEUTRAL 1e-13

/* excess is the mass less that of the displaced fluid. */
static inline double stokeslet_net_weight(double mass, double excess, double gravity) {
    return fabs(excess) > STOKESLET_NEUTRAL * mass ? gravity * excess : 0;
}

#endif
