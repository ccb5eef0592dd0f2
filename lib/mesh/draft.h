/* A mesh while it is being repaired and measured. */
#ifndef STOKESLET_MESH_DRAFT_H
#define STOKESLET_MESH_DRAFT_H

#include "mesh/edges.h"

typedef struct stokeslet_draft {
    stokeslet_soup *soup; /* holds the vertices and triangles until the end */
    stokeslet_mesh *mesh; /* gathers everything else */
    stokeslet_run *run;
    stokeslet_edges edges;
    vec3 center;       /* of the bounding box: moments are taken about it */
    double area;       /* of all triangles */
    double size;       /* the scale of every tolerance */
    double resolution; /* the spacing of representable coordinates */
    bool may_be_a_row; /* the remesher's nodes on a sliver, whose width they need not show */
} stokeslet_draft;

/* Fills center, area, size, resolution, and the mesh's contact distance and bounding box. Refuses
 * what is no body. */
stokeslet_status stokeslet_draft_survey(stokeslet_draft *draft);

#endif
