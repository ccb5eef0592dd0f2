/* Which triangles share which edges. Corner c also names the edge from it to the next corner. */
#ifndef STOKESLET_MESH_EDGES_H
#define STOKESLET_MESH_EDGES_H

#include "mesh/mesh.h"

#define STOKESLET_NONE UINT32_MAX

typedef struct stokeslet_edges {
    /* One a corner: the next corner on the same edge. They ascend, and the last leads to the first,
     * so an open edge has ring[c] == c, and each edge has one corner with ring[c] <= c. */
    uint32_t *ring;
    size_t open, nonmanifold;
    /* One a triangle, or NULL if none was written twice: its copies that were dropped, less those
     * of them that were wound the other way. They tell a wall between two solids from a boundary.
     */
    int8_t *copies;
} stokeslet_edges;

/* Replaces the rings and the counts. */
stokeslet_status stokeslet_edges_link(stokeslet_edges *edges, const stokeslet_soup *soup,
                                      stokeslet_run *run);
void stokeslet_edges_release(stokeslet_edges *edges);

static inline size_t stokeslet_next_corner(size_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static inline size_t stokeslet_opposite_corner(size_t corner) {
    return corner % 3 == 0 ? corner + 2 : corner - 1;
}

/* Whether exactly two triangles share the edge. */
static inline bool stokeslet_is_paired(const stokeslet_edges *edges, size_t corner) {
    return edges->ring[corner] != corner && edges->ring[edges->ring[corner]] == corner;
}

#endif
