/* A bounding-volume tree over triangles. Queries are thread-safe. */
#ifndef STOKESLET_MESH_BVH_H
#define STOKESLET_MESH_BVH_H

#include "core/run.h"
#include "core/vector.h"
#include "mesh/box.h"

typedef struct stokeslet_bvh stokeslet_bvh;

/* Borrows both arrays, which must outlive the tree. */
stokeslet_status stokeslet_bvh_build(const double *vertices, const uint32_t *triangles,
                                     size_t triangle_count, stokeslet_run *run,
                                     stokeslet_bvh **bvh);
void stokeslet_bvh_free_at(stokeslet_bvh **bvh);

/* The triangle nearest to point, and the nearest point on it. */
size_t stokeslet_bvh_closest(const stokeslet_bvh *bvh, vec3 point, vec3 *closest);

/* Sorts the triangles into groups (borrowed, one a triangle), so that a query can skip one. */
#define STOKESLET_NO_GROUP UINT32_MAX
void stokeslet_bvh_set_groups(stokeslet_bvh *bvh, const uint32_t *groups);

/* stokeslet_bvh_closest among the triangles outside a group, of which there are some. */
size_t stokeslet_bvh_closest_outside(const stokeslet_bvh *bvh, vec3 point, uint32_t skipped,
                                     vec3 *closest);

/* Visits the triangles outside group `skipped` whose boxes meet `box`. An error ends the visit. */
typedef stokeslet_status (*stokeslet_visitor)(void *context, size_t triangle);
stokeslet_status stokeslet_bvh_visit(const stokeslet_bvh *bvh, box3 box, uint32_t skipped,
                                     stokeslet_visitor visitor, void *context);

/* Visits every triangle within a margin of a segment, and a few others. */
stokeslet_status stokeslet_bvh_visit_segment(const stokeslet_bvh *bvh, const vec3 ends[2],
                                             double margin, stokeslet_visitor visitor,
                                             void *context);

#endif
