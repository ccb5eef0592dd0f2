/* The turns that leave a body as it is. */
#ifndef STOKESLET_MESH_SYMMETRY_H
#define STOKESLET_MESH_SYMMETRY_H

#include "mesh/mesh.h"

/* Whether a true surface is a sphere about its centroid. */
bool stokeslet_is_sphere(const stokeslet_mesh *mesh);

#endif
