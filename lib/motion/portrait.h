/* The phase portrait of df/dt = f x P f: fixed points, limit cycles and their basins. */
#ifndef STOKESLET_MOTION_PORTRAIT_H
#define STOKESLET_MOTION_PORTRAIT_H

#include "motion/family.h"
#include "motion/well.h"

#include <stokeslet.h>

#define STOKESLET_MOST_FIXED_POINTS 6
#define STOKESLET_MOST_CYCLES (4 * STOKESLET_MOST_LOOPS)

/* A fixed point or a limit cycle. Times are in the reciprocal of P's unit. */
typedef struct stokeslet_feature {
    stokeslet_stability stability;
    vec3 direction;
    double period, convergence_time, share;
} stokeslet_feature;

typedef struct stokeslet_portrait {
    size_t points, cycles;
    stokeslet_feature point[STOKESLET_MOST_FIXED_POINTS], cycle[STOKESLET_MOST_CYCLES];
    double closed_share; /* of orientations on closed orbits */
    bool has_circle;     /* of fixed points, which four of the points stand for */
    bool has_merged;     /* a point that is a saddle on one side and a node on the other */
    bool unresolved;     /* some orbit was too slow to follow: shares are NaN */
} stokeslet_portrait;

/* The member's family says which coincidences to take as exact. */
void stokeslet_portrait_of(const stokeslet_member *member, stokeslet_portrait *portrait);

#endif
