/* Convex polygons on a bead that cover what is exposed of it, and little more. */
#ifndef STOKESLET_MESH_BEADS_COVER_H
#define STOKESLET_MESH_BEADS_COVER_H

#include "mesh/beads/caps.h"

#define STOKESLET_MOST_CORNERS 12

/* Unit vectors from the bead's center, counterclockwise from outside, joined by great circles. */
typedef struct stokeslet_spherical_polygon {
    int count;
    vec3 corners[STOKESLET_MOST_CORNERS];
} stokeslet_spherical_polygon;

/* The direction of the sum of the corners. */
vec3 stokeslet_polygon_middle(const stokeslet_spherical_polygon *p);

typedef stokeslet_status (*stokeslet_polygon_visitor)(void *context,
                                                      const stokeslet_spherical_polygon *polygon);

/* The polygons do not overlap each other. caps are that bead's. */
stokeslet_status stokeslet_cover_bead(const stokeslet_bead_index *index, size_t bead,
                                      const stokeslet_caps *caps, stokeslet_polygon_visitor visitor,
                                      void *context);

#endif
