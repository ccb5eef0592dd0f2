/* A fixed point that is not a saddle, and the loops around it, found by a return map.
 *
 * The flow is even in f, so the antipode of an orbit is an orbit run backward: wells come in pairs,
 * and what attracts in one repels in the other. */
#ifndef STOKESLET_MOTION_WELL_H
#define STOKESLET_MOTION_WELL_H

#include "motion/orbit.h"
#include "motion/spectrum.h"

#define STOKESLET_MOST_LOOPS 3
/* Of one orbit, after which it counts as too slow to follow. */
#define STOKESLET_MOST_PIECES 20000

typedef struct stokeslet_loop {
    double place; /* on the section */
    double period, area;
    double growth; /* the rate at which a small departure grows */
} stokeslet_loop;

typedef struct stokeslet_well {
    stokeslet_section section; /* from the fixed point out past every loop around it */
    vec3 pole;                 /* of the hemisphere that holds those loops */
    bool attracts;             /* the fixed point itself; cycles alternate from there */
    size_t cycles;
    stokeslet_loop loops[STOKESLET_MOST_LOOPS]; /* the limit cycles, innermost first */
} stokeslet_well;

/* Around one of the spectrum's modes, with no cycles yet. saddle is NULL if there is none. */
stokeslet_well stokeslet_well_around(const double p[9], const stokeslet_mode *mode,
                                     const stokeslet_mode *saddle);
stokeslet_well stokeslet_well_antipode(const stokeslet_well *well);

/* Finds the cycles, and settles `attracts` where the linear terms do not. False if an orbit was
 * too slow to follow. */
bool stokeslet_well_survey(const double p[9], stokeslet_well *well);

/* The area that the closed orbits around a center fill. */
double stokeslet_well_closed_area(const double p[9], const stokeslet_well *well);

/* Whether the outermost cycle attracts, or with none, the fixed point. */
static inline bool stokeslet_well_is_sink(const stokeslet_well *well) {
    return well->attracts != (well->cycles % 2 == 1);
}

/* Inside the outermost cycle. */
static inline double stokeslet_well_area(const stokeslet_well *well) {
    return well->cycles ? well->loops[well->cycles - 1].area : 0;
}

#endif
