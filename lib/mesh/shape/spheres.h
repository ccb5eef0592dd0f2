/* A union of spheres, cut into triangles. */
#ifndef STOKESLET_MESH_SHAPE_SPHERES_H
#define STOKESLET_MESH_SHAPE_SPHERES_H

#include "mesh/mesh.h"

/* stokeslet_mesh_from_spheres within a run. */
stokeslet_status stokeslet_facet_spheres(const double *spheres, size_t count, size_t facets,
                                         stokeslet_run *run, stokeslet_mesh **mesh);

#endif
