/* The directions in which a smooth surface leaves the vertices of a mesh that samples it. */
#ifndef STOKESLET_MESH_CURVED_TANGENTS_H
#define STOKESLET_MESH_CURVED_TANGENTS_H

#include "mesh/curved.h"
#include "mesh/edges.h"

/* Arrays have one entry a corner, which also names the edge from it to the next corner. */
typedef struct stokeslet_tangents {
    const stokeslet_mesh *mesh;
    stokeslet_edges edges;
    stokeslet_side *sides;
    vec3 *normals; /* shared by the corners at a vertex that no sharp edge parts; zero at a tip */
    vec3 *creases; /* one a vertex: along the sharp edges through it; zero unless they are one curve
                    */
} stokeslet_tangents;

/* For a mesh with at most two triangles on an edge. Release it even after a failure. */
stokeslet_status stokeslet_tangents_find(const stokeslet_mesh *mesh, double crease_angle,
                                         stokeslet_run *run, stokeslet_tangents *tangents);
void stokeslet_tangents_release(stokeslet_tangents *tangents);

/* Bezier's four control points of an edge, about the mesh's centroid. */
void stokeslet_edge_curve(const stokeslet_tangents *tangents, size_t corner, vec3 controls[4]);

#endif
