#ifndef STOKESLET_MESH_REMESH_H
#define STOKESLET_MESH_REMESH_H

#include "mesh/mesh.h"

/* stokeslet_mesh_remesh within a run. The result's warnings include the source's. */
stokeslet_status stokeslet_remesh(const stokeslet_mesh *mesh, size_t points, stokeslet_run *run,
                                  stokeslet_mesh **remeshed);

/* Only the nodes of that mesh, as a point list: all that the point methods need. */
stokeslet_status stokeslet_remesh_nodes(const stokeslet_mesh *mesh, size_t points,
                                        stokeslet_run *run, stokeslet_mesh **nodes);

#endif
