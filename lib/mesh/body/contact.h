/* Whether two triangles touch: whether they come within the contact distance of each other anywhere
 * but at the vertices and the edge that they share. */
#ifndef STOKESLET_MESH_BODY_CONTACT_H
#define STOKESLET_MESH_BODY_CONTACT_H

#include "mesh/draft.h"

/* A vertex is shared if it has the same index in both. */
bool stokeslet_triangles_touch(const stokeslet_draft *draft, size_t first, size_t second);

/* A vertex is shared if it has the same coordinates in both. */
bool stokeslet_triangles_touch_if_welded(const stokeslet_draft *draft, size_t first, size_t second);

#endif
