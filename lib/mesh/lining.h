/* The closed surfaces within a tank's outermost one: obstacles, and the inner face of a thick wall.
 */
#ifndef STOKESLET_MESH_LINING_H
#define STOKESLET_MESH_LINING_H

#include "mesh/bvh.h"
#include "mesh/mesh.h"

/* A thick wall and a fluid around an obstacle are drawn alike, so only proportions tell them apart.
 */
typedef enum stokeslet_lining_kind {
    STOKESLET_LINING_UNCLEAR,  /* the fluid may be on either side, or there are no such surfaces */
    STOKESLET_LINING_WALL,     /* an odd number of them enclose the fluid */
    STOKESLET_LINING_OBSTACLES /* an even number do */
} stokeslet_lining_kind;

typedef struct stokeslet_lining {
    const stokeslet_mesh *tank;
    uint32_t *triangles;
    stokeslet_bvh *tree; /* NULL if there are none */
    stokeslet_lining_kind kind;
} stokeslet_lining;

/* Borrows a result of stokeslet_mesh_as_tank. Release it even after a failure. */
stokeslet_status stokeslet_lining_find(const stokeslet_mesh *tank, stokeslet_run *run,
                                       stokeslet_lining *lining);
void stokeslet_lining_release(stokeslet_lining *lining);

/* Whether an odd number of them enclose a point in the mesh's coordinates. Thread-safe. */
bool stokeslet_lining_is_odd(const stokeslet_lining *lining, vec3 point);

#endif
