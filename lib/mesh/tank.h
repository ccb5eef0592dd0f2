/* A mesh as a container: the fluid is inside it. */
#ifndef STOKESLET_MESH_TANK_H
#define STOKESLET_MESH_TANK_H

#include "mesh/mesh.h"

/* Refuses a mesh that is not closed. In the result, which may be the same mesh shared, all that
 * lies inside the outermost surface is exposed, with no solid behind it: whether an inner shell is
 * an obstacle or the inner face of a thick wall is left to mesh/lining.h. An obstacle that stands
 * on that surface stays sealed, so that two parts enclose its inside. Free it even after a failure.
 */
stokeslet_status stokeslet_mesh_as_tank(const stokeslet_mesh *mesh, stokeslet_run *run,
                                        stokeslet_mesh **tank);

/* Its length over its greatest distance from its longest chord: 2 for a sphere, and about the
 * length over the diameter for a tube. */
double stokeslet_tank_slenderness(const stokeslet_mesh *tank);

/* One for each vertex: the lowest that triangles connect it to. */
stokeslet_status stokeslet_label_shells(const stokeslet_mesh *mesh, uint32_t **labels);

#endif
