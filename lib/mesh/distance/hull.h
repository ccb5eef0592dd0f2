/* Small convex sets, and the distance between two of them. */
#ifndef STOKESLET_MESH_DISTANCE_HULL_H
#define STOKESLET_MESH_DISTANCE_HULL_H

#include "core/vector.h"

#include <stdbool.h>
#include <stddef.h>

/* All that is within `radius` of the convex hull of some points, or of an ellipsoid about each. */
typedef struct stokeslet_hull {
    size_t count;
    double radius;
    vec3 points[9];
    bool has_axes;
    vec3 axes[3]; /* the ellipsoid's, which may be flat */
} stokeslet_hull;

/* Where one surface comes nearest to another. */
typedef struct stokeslet_approach {
    double gap;
    vec3 point;  /* on the first */
    vec3 normal; /* unit, from the second toward the first; zero if they cross */
} stokeslet_approach;

/* Of the ellipsoid about 0. */
vec3 stokeslet_ellipsoid_lowest(const vec3 axes[3], vec3 direction);

/* The point that lies least far along a direction, without the radius. */
static inline vec3 stokeslet_hull_lowest(const stokeslet_hull *hull, vec3 direction) {
    size_t lowest = 0;
    double least = vec3_dot(hull->points[0], direction);
    for (size_t i = 1; i < hull->count; i++) {
        double height = vec3_dot(hull->points[i], direction);
        if (height < least)
            least = height, lowest = i;
    }
    return hull->has_axes
               ? vec3_add(hull->points[lowest], stokeslet_ellipsoid_lowest(hull->axes, direction))
               : hull->points[lowest];
}

/* The gap is negative only by the radii. Once it is known to exceed `reach`, the result is no more
 * than that: a gap of infinity. A good guess of the unit normal saves time; zero will do.
 * Ellipsoids have no last step, so their gap may be too wide by `share` of itself. */
stokeslet_approach stokeslet_hull_approach(const stokeslet_hull *first,
                                           const stokeslet_hull *second, vec3 guess, double reach,
                                           double share);

#endif
