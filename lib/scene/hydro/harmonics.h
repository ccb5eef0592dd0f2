/* The tractions on a unit sphere that the single layer only scales: three families of vector
 * spherical harmonics. With Y a real harmonic of degree l and n the normal, they are
 *     V = grad Y - (l + 1) Y n,   W = grad Y + l Y n,   X = grad Y x n,
 * and their flows outside are those of Lamb's general solution. Each mode here has the energy 1.
 *
 * A mode of order m goes as cos(m phi) in its radial and polar parts and sin(m phi) in its
 * azimuthal one, or is that turned by a quarter period. A profile is the rest: its parts in a
 * meridian. */
#ifndef STOKESLET_SCENE_HYDRO_HARMONICS_H
#define STOKESLET_SCENE_HYDRO_HARMONICS_H

#include "core/vector.h"

#include <stdbool.h>
#include <stddef.h>

enum { STOKESLET_V, STOKESLET_W, STOKESLET_X, STOKESLET_FAMILIES };

static inline size_t stokeslet_mode_count(size_t degree) {
    return STOKESLET_FAMILIES * degree * (degree + 2);
}

/* Of the V of a harmonic; W and X follow. In each degree the cosines come first, from m = 0, and
 * then the sines from m = 1. */
static inline size_t stokeslet_mode_index(size_t degree, size_t order, bool sine) {
    return STOKESLET_FAMILIES * (degree * degree - 1 + order + (sine ? degree : 0));
}

/* A quarter period turns (V, W of the cosine, X of the sine) into (V, W of the sine, -X of the
 * cosine). This is the sign with which a mode is a profile, or 0 if there is no such mode. */
static inline int stokeslet_profile_mode(size_t degree, size_t order, size_t family, bool turned,
                                         size_t *index) {
    bool sine = turned != (family == STOKESLET_X);
    *index = stokeslet_mode_index(degree, order, sine) + family;
    return sine && !order ? 0 : turned && family == STOKESLET_X ? -1 : 1;
}

static inline size_t stokeslet_least_degree(size_t order) {
    return order ? order : 1;
}

static inline size_t stokeslet_profile_count(size_t order, size_t degree) {
    return STOKESLET_FAMILIES * (degree + 1 - stokeslet_least_degree(order));
}

/* Profiles are three rows, away from the axis, around it and along it, of
 * stokeslet_profile_count numbers. The point is off the axis. A mode is its profile over the root
 * of pi, or of 2 pi for the order 0. */
void stokeslet_traction_profiles(size_t order, size_t degree, double cosine, double *profiles);

/* At a point outside. pressures is one more row, or NULL. */
void stokeslet_flow_profiles(size_t order, size_t degree, double across, double along,
                             double *profiles, double *pressures);

#endif
