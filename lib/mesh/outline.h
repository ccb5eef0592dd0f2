/* A surface of triangles, spheres or true patches, ready to tell how far it is from a plane, a
 * point or another surface. Queries are thread-safe. */
#ifndef STOKESLET_MESH_OUTLINE_H
#define STOKESLET_MESH_OUTLINE_H

#include "core/pose.h"
#include "mesh/distance/hull.h"
#include "mesh/mesh.h"

typedef struct stokeslet_outline stokeslet_outline;

/* What is not buried of a mesh with triangles or radii, which is borrowed. The outline's
 * coordinates are scale (x - origin). Free it even after a failure. */
stokeslet_status stokeslet_outline_of_mesh(const stokeslet_mesh *mesh, vec3 origin, double scale,
                                           stokeslet_run *run, stokeslet_outline **outline);

/* The same for spheres, borrowed too. Without radii, all have `radius`. */
typedef struct stokeslet_spheres {
    size_t count;
    const double *centers, *radii;
    double radius;
} stokeslet_spheres;

stokeslet_status stokeslet_outline_of_spheres(const stokeslet_spheres *spheres, vec3 origin,
                                              double scale, stokeslet_run *run,
                                              stokeslet_outline **outline);

/* A hull as one piece, with its inside. It is copied. */
stokeslet_status stokeslet_outline_of_hull(const stokeslet_hull *hull, stokeslet_run *run,
                                           stokeslet_outline **outline);
void stokeslet_outline_free_at(stokeslet_outline **outline);

/* A point of each triangle, sphere or cell of a patch, with neighbors together. That of a sphere is
 * its center, and comes with its radius. */
size_t stokeslet_outline_pieces(const stokeslet_outline *outline);
vec3 stokeslet_outline_sample(const stokeslet_outline *outline, size_t piece, double *radius);

/* A gap may be off by `length`, or by `share` of itself. Where very many places are about as near
 * as the nearest, as between concentric spheres, the share may grow to 1e-3: within some
 * milliseconds if the caller is hurried, and else within a tenth of a second. */
typedef struct stokeslet_precision {
    double length, share;
    bool hurried;
} stokeslet_precision;

/* Narrows a search. The gap is infinite if none is found within it. */
typedef struct stokeslet_scope {
    double reach; /* wider gaps are not sought */
    /* Unless the radius is 0, nor are pieces that lie wholly outside this ball, in the lab. */
    vec3 center;
    double radius;
    bool is_rough; /* the gap is likely wide, and needs few digits: a quicker search suits that */
} stokeslet_scope;

#define STOKESLET_EVERYWHERE ((stokeslet_scope){.reach = INFINITY})

/* To the plane through 0 with that unit normal. The gap is negative behind it. */
stokeslet_approach stokeslet_outline_to_plane(const stokeslet_outline *outline,
                                              const stokeslet_pose *pose, vec3 normal,
                                              stokeslet_precision precision, stokeslet_scope scope);

/* To an outline at rest. Surfaces that cross have a gap under the precision, and a sphere counts
 * with its inside. */
stokeslet_approach stokeslet_outline_to_outline(const stokeslet_outline *outline,
                                                const stokeslet_pose *pose,
                                                const stokeslet_outline *other,
                                                stokeslet_precision precision,
                                                stokeslet_scope scope);

/* From a point to an outline at rest. */
stokeslet_approach stokeslet_point_to_outline(vec3 point, const stokeslet_outline *outline,
                                              stokeslet_precision precision);

#endif
