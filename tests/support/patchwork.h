/* Test bodies made of mapped grids, and what the tests of remeshing and coarsening ask of them. */
#ifndef TESTS_SUPPORT_PATCHWORK_H
#define TESTS_SUPPORT_PATCHWORK_H

#include "core/vector.h"
#include "mesh/mesh.h"

typedef vec3 (*patchwork_map)(double u, double v, const double *parameters);

/* Adds the image of the unit square, cut into rows x columns cells. */
void patchwork_add(stokeslet_soup *soup, patchwork_map map, const double *parameters, size_t rows,
                   size_t columns);

/* Adds the body swept by a polyline of count (radius, z) pairs, from the bottom up, about the z
 * axis. Each segment is cut into `rows`. */
void patchwork_revolve(stokeslet_soup *soup, const double (*profile)[2], size_t count, size_t rows,
                       size_t columns);

/* Repairs the soup, and releases it. */
stokeslet_mesh *patchwork_finish(stokeslet_soup *soup);

stokeslet_mesh *patchwork_shape(const char *name, const char *parameters);

/* The same body, scaled and then moved. */
stokeslet_mesh *patchwork_moved(const stokeslet_mesh *mesh, double scale, vec3 offset);

/* The largest distance from any of the points to the mesh's triangles. */
double patchwork_farthest(const stokeslet_mesh *mesh, const double *points, size_t count);

/* The half-edges that do not have exactly one other running against them. */
size_t patchwork_unpaired(const uint32_t *triangles, size_t count);

bool patchwork_warns(const stokeslet_mesh *mesh, const char *words);

/* A progress callback that cancels once *user, a size_t, has counted down to zero. */
int patchwork_countdown(void *user, const char *stage, double fraction);

#endif
