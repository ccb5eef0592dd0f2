/* Small convex sets, and the distance between two of them. */
#ifndef STOKESLET_MESH_DISTANCE_HULL_H
#define STOKESLET_MESH_DISTANCE_HULL_H

#include "core/vector.h"

#include <stddef.h>

/* All that is within `radius` of the convex hull of some points. */
typedef struct stokeslet_hull {
    size_t count;
    double radius;
    vec3 points[9];
} stokeslet_hull;

/* Where one surface comes nearest to another. */
typedef struct stokeslet_approach {
    double gap;
    vec3 point;  /* on the first */
    vec3 normal; /* unit, from the second toward the first; zero if they cross */
} stokeslet_approach;

/* The point that lies least far along a direction, without the radius. */
static inline vec3 stokeslet_hull_lowest(const stokeslet_hull *hull, vec3 direction) {
    size_t lowest = 0;
    double least = vec3_dot(hull->points[0], direction);
    for (size_t i = 1; i < hull->count; i++) {
        double height = vec3_dot(hull->points[i], direction);
        if (height < least)
            least = height, lowest = i;
    }
    return hull->points[lowest];
}

/* The gap is negative only by the radii. Once it is known to exceed `reach`, the result is no more
 * than that: a gap of infinity. A good guess of the unit normal saves time; zero will do. */
stokeslet_approach stokeslet_hull_approach(const stokeslet_hull *first,
                                           const stokeslet_hull *second, vec3 guess, double reach);

#endif
