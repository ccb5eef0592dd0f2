/* Fewer triangles for the same hydrodynamic body. */
#ifndef STOKESLET_MESH_COARSEN_H
#define STOKESLET_MESH_COARSEN_H

#include "mesh/mesh.h"

/* How the source departs from one coarse triangle: means over the source surface nearest to it. */
typedef struct stokeslet_departure {
    double offset;    /* of the signed distance along the coarse normal */
    double roughness; /* of |distance| times the sine of the angle between the two normals */
    double distance;  /* of the unsigned distance */
} stokeslet_departure;

/* The wetted surface about the mesh's centroid, in units of its radius. */
typedef struct stokeslet_surface {
    double *vertices;
    uint32_t *triangles;
    uint8_t *exposure;
    stokeslet_departure *departures; /* one a triangle; NULL if the surface is the source's */
    size_t vertex_count, triangle_count;
    double rim_shift; /* about the farthest that a rim was moved */
} stokeslet_surface;

/* Drops buried triangles, then collapses edges, keeping the volume locally, while the mean of
 * roughness over the surface stays near or below `roughness` (0: collapses nothing). Rims, edges
 * with three faces, thin walls and thin fibers keep their shape. */
stokeslet_status stokeslet_coarsen(const stokeslet_mesh *mesh, double roughness, stokeslet_run *run,
                                   stokeslet_surface *surface);
void stokeslet_surface_release(stokeslet_surface *surface);

#endif
