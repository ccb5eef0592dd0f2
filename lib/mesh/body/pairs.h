/* The contacts between two lists of triangles. */
#ifndef STOKESLET_MESH_BODY_PAIRS_H
#define STOKESLET_MESH_BODY_PAIRS_H

#include "mesh/draft.h"

typedef struct stokeslet_triangle_list {
    uint32_t *triangles;
    size_t count;
} stokeslet_triangle_list;

typedef struct stokeslet_marking {
    const stokeslet_draft *draft;
    const bool *is_plain; /* one a vertex: its triangles are known not to touch each other */
    bool *marks;          /* one a triangle */
} stokeslet_marking;

/* Marks the triangles of either list that touch one of the other. Reorders the lists. It is
 * quickest if the normals within each list do not cancel. */
stokeslet_status stokeslet_mark_touching(const stokeslet_marking *marking,
                                         stokeslet_triangle_list first,
                                         stokeslet_triangle_list second);

#endif
