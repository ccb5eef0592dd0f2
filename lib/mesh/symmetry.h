/* The turns that leave a body as it is. */
#ifndef STOKESLET_MESH_SYMMETRY_H
#define STOKESLET_MESH_SYMMETRY_H

#include "mesh/mesh.h"

/* Whether an exact body or a bead is a sphere. */
bool stokeslet_is_sphere(const stokeslet_mesh *mesh);

/* Whether an exact body or a row of beads is a body of revolution, and its unit axis. */
bool stokeslet_find_axis(const stokeslet_mesh *mesh, vec3 *axis);

/* Whether an exact body of revolution is the same with its axis reversed. */
bool stokeslet_has_equal_ends(const stokeslet_mesh *mesh, vec3 axis);

#endif
