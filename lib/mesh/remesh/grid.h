/* Finds the sites within a fixed reach of a point, while sites are still being added. */
#ifndef STOKESLET_MESH_REMESH_GRID_H
#define STOKESLET_MESH_REMESH_GRID_H

#include "mesh/remesh/skin.h"

typedef struct stokeslet_grid {
    const stokeslet_site *sites;
    double reach;
    size_t mask;
    uint32_t *heads, *links; /* lists by bucket, of indices plus one */
} stokeslet_grid;

/* An empty grid that borrows count sites. Release it after a failure too. */
stokeslet_status stokeslet_grid_start(stokeslet_grid *grid, const stokeslet_site *sites,
                                      size_t count, double reach);
/* The same with every site inserted. */
stokeslet_status stokeslet_grid_fill(stokeslet_grid *grid, const stokeslet_site *sites,
                                     size_t count, double reach);
void stokeslet_grid_release(stokeslet_grid *grid);
void stokeslet_grid_insert(stokeslet_grid *grid, size_t index);

/* Up to `most` of the inserted sites in reach, in no order. Returns how many. */
size_t stokeslet_grid_gather(const stokeslet_grid *grid, vec3 point, size_t most, uint32_t *found);

#endif
