/* Rays along +x. The winding number of a closed surface about a point is the sum of the signs with
 * which a ray from the point crosses its triangles: exact at any distance, and in logarithmic time.
 */
#ifndef STOKESLET_MESH_RAY_H
#define STOKESLET_MESH_RAY_H

#include "mesh/box.h"

#include <stdint.h>

/* A ray that lies in a slanted face has no side of it. Symmetric bodies and grids of points meet in
 * that way all the time, so the ray starts a little off the point. */
static inline vec3 stokeslet_ray_start(vec3 point, double contact) {
    return vec3_add_scaled(point, 1e-3 * contact, (vec3){0, 0.7548776662, 0.5698402910});
}

static inline box3 stokeslet_ray_box(vec3 start, double length) {
    return (box3){start, {start.x + length, start.y, start.z}};
}

/* 1 if the edge, seen along x, passes the origin counterclockwise on the side of +y; -1 if
 * clockwise. The two triangles of an edge evaluate the same expression, so no ray slips between. */
static inline int stokeslet_edge_turn(vec3 a, vec3 b) {
    if ((a.z > 0) == (b.z > 0))
        return 0;
    vec3 below = a.z > 0 ? b : a, above = a.z > 0 ? a : b;
    return below.y * above.z > above.y * below.z ? (b.z > 0 ? 1 : -1) : 0;
}

/* 1 if the ray leaves through the triangle, -1 if it enters, 0 if it misses. */
static inline int stokeslet_ray_crossing(vec3 start, const double *vertices,
                                         const uint32_t corners[3]) {
    vec3 p[3];
    for (size_t k = 0; k < 3; k++)
        p[k] = vec3_sub(vec3_load(vertices + 3 * (size_t)corners[k]), start);
    int turn = stokeslet_edge_turn(p[0], p[1]) + stokeslet_edge_turn(p[1], p[2]) +
               stokeslet_edge_turn(p[2], p[0]);
    if (!turn || box3_of_triangle(p).lower.x > 0)
        return turn;
    return turn * vec3_dot(p[0], vec3_area_normal(p[0], p[1], p[2])) > 0 ? turn : 0;
}

#endif
