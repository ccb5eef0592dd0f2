/* Half-edge 3 t + k runs from corner k of triangle t to the next corner. */
#ifndef STOKESLET_MESH_REMESH_TWINS_H
#define STOKESLET_MESH_REMESH_TWINS_H

#include "mesh/mesh.h"

#define NO_INDEX UINT32_MAX

static inline size_t next_half_edge(size_t half) {
    return half % 3 == 2 ? half - 2 : half + 1;
}

/* For each half-edge, the only other one between the same vertices, or else NO_INDEX. Buried
 * triangles are left out; exposure may be NULL. */
stokeslet_status stokeslet_find_twins(const uint32_t *triangles, const uint8_t *exposure,
                                      size_t triangle_count, size_t vertex_count, uint32_t *twins);

#endif
