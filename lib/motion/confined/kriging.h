/* Interpolation among a few scattered, noisy values by a Gaussian process, which also tells how far
 * off it may be (Rasmussen and Williams 2006, chapters 2 and 5). The amplitude and the lengths of
 * its covariance are those that make the values most likely. */
#ifndef STOKESLET_MOTION_CONFINED_KRIGING_H
#define STOKESLET_MOTION_CONFINED_KRIGING_H

#include "motion/confined/hindrance.h"

enum { STOKESLET_KRIGING_NODES = 16, STOKESLET_KRIGING_GROUPS = 3 };

/* Groups of coordinates, each with a length of its own. A function is expected to change by about
 * its size over a distance of 1. */
typedef struct stokeslet_coordinates {
    double gap;
    vec3 place;
    vec3 attitude[3];
} stokeslet_coordinates;

typedef struct stokeslet_kriging {
    /* Given to the fit, which overwrites the values. */
    size_t count, size; /* of the nodes, and of a value */
    stokeslet_coordinates nodes[STOKESLET_KRIGING_NODES];
    double noise[STOKESLET_KRIGING_NODES]; /* positive */
    double values[STOKESLET_KRIGING_NODES * STOKESLET_HINDRANCE_SIZE];
    /* Found by it: the amplitude, then one length a group; Cholesky's factor of the covariance. */
    double scales[1 + STOKESLET_KRIGING_GROUPS];
    double factor[STOKESLET_KRIGING_NODES * STOKESLET_KRIGING_NODES];
} stokeslet_kriging;

double stokeslet_coordinates_apart(const stokeslet_coordinates *a, const stokeslet_coordinates *b);

void stokeslet_kriging_fit(stokeslet_kriging *kriging);

/* Returns the standard error of the value, as a vector. */
double stokeslet_kriging_predict(const stokeslet_kriging *kriging, const stokeslet_coordinates *at,
                                 double *value);

#endif
