/* A body or a tank with its outline, and with what tells its inside from its outside. Queries are
 * thread-safe. */
#ifndef STOKESLET_MESH_OUTLINED_H
#define STOKESLET_MESH_OUTLINED_H

#include "mesh/outline.h"
#include "mesh/solid.h"

/* In radii of a body: how well a gap can be measured, and under what gap the body touches. */
#define STOKESLET_GAP_PRECISION 1e-11
#define STOKESLET_TOUCHING 1e-9

/* Its coordinates are scale (x - origin). A zeroed one may be released. */
typedef struct stokeslet_outlined {
    const stokeslet_mesh *mesh; /* borrowed; NULL for stokeslets */
    vec3 origin;
    double scale;
    vec3 center; /* of a ball that holds it */
    double radius;
    stokeslet_outline *outline;
    stokeslet_solid *solid; /* NULL without triangles */
    vec3 *marks;            /* a point of each connected part */
    size_t mark_count;
} stokeslet_outlined;

/* Makes the outline of the mesh. That of an exact sphere is one ball. */
stokeslet_status stokeslet_outlined_trace(stokeslet_outlined *it, stokeslet_run *run);

/* To one that has its outline, the first adds the marks, and the second the solid as well. */
stokeslet_status stokeslet_outlined_mark(stokeslet_outlined *it);
stokeslet_status stokeslet_outlined_find_sides(stokeslet_outlined *it, stokeslet_run *run);
void stokeslet_outlined_release(stokeslet_outlined *it);

/* Whether a point is in the material or a cavity. It is in the outline's coordinates, or else in
 * the lab. Both are false for beads, whose outline has their inside. */
bool stokeslet_outlined_encloses(const stokeslet_outlined *it, vec3 point);
bool stokeslet_outlined_encloses_at(const stokeslet_outlined *it, const stokeslet_pose *pose,
                                    vec3 point);

#endif
