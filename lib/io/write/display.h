/* Surfaces to look at, with few enough triangles. Release each even after a failure. */
#ifndef STOKESLET_IO_WRITE_DISPLAY_H
#define STOKESLET_IO_WRITE_DISPLAY_H

#include "mesh/mesh.h"

#define STOKESLET_MOST_DISPLAYED 6000

typedef struct stokeslet_display {
    double *nodes; /* node_count x 3, from the mesh's centroid, in its radii */
    uint32_t *triangles;
    size_t node_count, triangle_count;
    bool simplified; /* the source has more detail */
} stokeslet_display;

/* Has at most STOKESLET_MOST_DISPLAYED triangles. */
stokeslet_status stokeslet_display_tank(const stokeslet_mesh *tank, stokeslet_run *run,
                                        stokeslet_display *display);

/* The same for a body of triangles or beads. It has about as many as are wanted, or more if fewer
 * would lose its shape. */
stokeslet_status stokeslet_display_body(const stokeslet_mesh *mesh, size_t wanted,
                                        stokeslet_run *run, stokeslet_display *display);

void stokeslet_display_release(stokeslet_display *display);

#endif
