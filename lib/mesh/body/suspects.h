/* A quick search for the parts that pass through themselves.
 *
 * Such a part winds around some region of space other than once or not at all. Call a fixed
 * direction up, and take the highest point of that region (the lowest, if it is wound inside out).
 * The normals of the triangles there have "up" among their positive combinations. The point is
 *   - on two triangles that touch, with normals to opposite sides of a vertical plane;
 *   - a vertex whose triangles touch each other; or
 *   - a vertex that is above all its neighbors (or below), or that is on a crowded edge.
 * So only the few places where the normals surround "up" are searched: for such contacts, and with
 * a ray from each vertex of the last kind. That finds a triangle on the boundary of each region. */
#ifndef STOKESLET_MESH_BODY_SUSPECTS_H
#define STOKESLET_MESH_BODY_SUSPECTS_H

#include "mesh/body/body.h"
#include "mesh/body/pairs.h"

/* Along no axis, and near a diagonal so that only an eighth of a surface of voxels surrounds it. */
#define STOKESLET_UP ((vec3){0.5611, 0.5893, 0.5812})

/* A set of normals has one bit for each of seven directions with which one of them makes no acute
 * angle: six level ones, and down. Unless all the bits are set, it cannot surround "up". */
enum { STOKESLET_FACES_LEFT = 1, STOKESLET_FACES_UP = 64, STOKESLET_SURROUNDS_UP = 127 };

/* In these, `normals` has one set a triangle, which is empty for those far from any summit. */

/* A vertex is plain if its triangles all face up and, seen from above, go around it just once. */
stokeslet_status stokeslet_find_plain_vertices(const stokeslet_soup *soup, const uint8_t *normals,
                                               bool *is_plain);

/* Marks the triangles of the vertices that fail a test. */
stokeslet_status stokeslet_probe_summits(const stokeslet_body *body, const uint8_t *normals,
                                         const stokeslet_marking *marking);

#endif
