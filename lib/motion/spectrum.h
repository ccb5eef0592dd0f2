/* The fixed points of df/dt = f x P f on the unit sphere: the real eigenvectors of P. */
#ifndef STOKESLET_MOTION_SPECTRUM_H
#define STOKESLET_MOTION_SPECTRUM_H

#include "core/vector.h"

#include <stdbool.h>
#include <stddef.h>

/* The flow near a fixed point, in two tangents that make a right-handed frame with it. */
typedef struct stokeslet_tangent_map {
    vec3 tangents[2];
    double jacobian[4], trace, determinant;
} stokeslet_tangent_map;

typedef struct stokeslet_mode {
    vec3 direction;
    double value;
    bool doubled; /* two eigenvectors have merged into this one */
} stokeslet_mode;

typedef struct stokeslet_spectrum {
    size_t count;
    stokeslet_mode modes[3]; /* the first has the eigenvalue that lies apart */
    vec3 plane[2];           /* spans the invariant plane of the other two */
    double block[4];         /* P in that plane, less its mean eigenvalue */
} stokeslet_spectrum;

/* Two unit vectors that make a right-handed frame with a unit axis. */
void stokeslet_tangents(vec3 axis, vec3 tangents[2]);

/* The symmetric part's ascending eigenvalues, and its axes as rows. */
void stokeslet_symmetric_axes(const double p[9], double values[3], double axes[9]);

/* P less its mean eigenvalue, which moves nothing, and scaled to norm 1. Returns the scale. */
double stokeslet_unit_deviator(const double p[9], double deviator[9]);

/* Of a unit deviator that is not a multiple of the identity plus a matrix of rank one. */
stokeslet_spectrum stokeslet_spectrum_of(const double p[9]);

/* Changes P so that the two eigenvalues in the plane are real and at least `gap` apart. */
void stokeslet_spectrum_widen(const stokeslet_spectrum *spectrum, double gap, double p[9]);

stokeslet_tangent_map stokeslet_linearize(const double p[9], vec3 direction);

/* The largest real part of the map's eigenvalues. */
double stokeslet_growth_rate(const stokeslet_tangent_map *map);

/* The direction along which the flow arrives at a saddle. */
vec3 stokeslet_stable_direction(const stokeslet_tangent_map *map);

/* The unit vector that is orthogonal to all eigenvectors but that of `value`. */
vec3 stokeslet_left_eigenvector(const double p[9], double value);

#endif
