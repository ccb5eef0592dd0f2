/* What nodes miss in a narrow gap, put back as dampers on the relative motion of its two sides.
 * They make that motion right for the pair on its own, as in Stokesian dynamics. */
#ifndef STOKESLET_SCENE_HYDRO_LUBRICATION_H
#define STOKESLET_SCENE_HYDRO_LUBRICATION_H

#include "scene/hydro/fluid.h"

/* The relative motion of a pair on its own: velocity at the gap, then spin times a length. */
typedef struct stokeslet_pair_motion {
    double mobility[36], drift[6];
} stokeslet_pair_motion;

typedef struct stokeslet_narrow_gap {
    const stokeslet_gap *gap;
    stokeslet_constraint relative[6]; /* the rows that give the relative motion */
    double tolerance;                 /* that `exact` was asked for; infinite until it is */
    stokeslet_pair_motion exact;
    double error; /* of that, relative */
    /* Where the nodes resist too much, no damper can mend it. This is the greatest share by which
     * they do, and the matrix from a relative motion to what they take of it. */
    double excess, taken[36];
} stokeslet_narrow_gap;

void stokeslet_narrow_gap_start(const stokeslet_resolution *resolution, const stokeslet_gap *gap,
                                stokeslet_narrow_gap *narrow);

/* About how much the film could change these motions of all the bodies: the speed at which they
 * move its two sides against each other. */
double stokeslet_film_speed(const stokeslet_narrow_gap *narrow, const double *motions);

/* The part of that which its dampers still miss. */
double stokeslet_damped_film_error(const stokeslet_narrow_gap *narrow, const double *motions);

/* Solves the pair on boundary elements. */
stokeslet_status stokeslet_solve_narrow_gap(const stokeslet_resolution *resolution,
                                            double tolerance, stokeslet_run *run,
                                            stokeslet_narrow_gap *narrow);

/* Appends up to six dampers for a solved gap, for the coarse or the fine ranks. */
stokeslet_status stokeslet_add_dampers(const stokeslet_resolution *resolution, bool fine,
                                       stokeslet_run *run, stokeslet_narrow_gap *narrow,
                                       stokeslet_constraint *dampers, size_t *count);

#endif
