/* The built-in bodies. */
#ifndef STOKESLET_MESH_SHAPE_BODIES_H
#define STOKESLET_MESH_SHAPE_BODIES_H

#include "mesh/mesh.h"

#define STOKESLET_MOST_SHAPE_FACETS 20000000

/* The parameters of all the bodies. Each body reads those that its defaults name. */
typedef struct stokeslet_dimensions {
    double facets;
    double radius, height, length, width, span, x, y, z, tube, wire, rod, pitch, bend;
    double angle, twist, tilt;
    double turns, rungs, roughness, seed;
} stokeslet_dimensions;

typedef struct stokeslet_shape {
    const char *name, *defaults, *description;
    const char *may_be_zero; /* a length that need not be positive, or "" */
    stokeslet_status (*make)(const stokeslet_dimensions *, stokeslet_run *, stokeslet_soup *);
} stokeslet_shape;

/* NULL past the last. */
const stokeslet_shape *stokeslet_shape_at(size_t index);

#endif
