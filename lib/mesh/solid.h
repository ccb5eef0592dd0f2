/* Which points are body and which are fluid. Queries are thread-safe, in the file's coordinates. */
#ifndef STOKESLET_MESH_SOLID_H
#define STOKESLET_MESH_SOLID_H

#include "core/vector.h"
#include "mesh/mesh.h"

typedef struct stokeslet_solid stokeslet_solid;

/* Borrows the mesh, which must have triangles. */
stokeslet_status stokeslet_solid_build(const stokeslet_mesh *mesh, stokeslet_run *run,
                                       stokeslet_solid **solid);
void stokeslet_solid_free_at(stokeslet_solid **solid);

/* Whether the outer fluid is absent from point: it lies in the material or in a cavity. */
bool stokeslet_solid_contains(const stokeslet_solid *solid, vec3 point);

/* How many watertight parts enclose it, by their facets. */
int stokeslet_solid_parts_around(const stokeslet_solid *solid, vec3 point);

/* Whether the outer fluid touches `point`, which lies on that triangle. */
bool stokeslet_solid_is_wetted(const stokeslet_solid *solid, size_t triangle, vec3 point);

#endif
