/* Small soups of triangles, for tests of repair. */
#ifndef TESTS_SUPPORT_SOUPS_H
#define TESTS_SUPPORT_SOUPS_H

#include "mesh/solid.h"

/* Every triangle gets three vertices of its own, as in an STL file. */
void soup_triangle(stokeslet_soup *soup, vec3 a, vec3 b, vec3 c);

/* cells x cells pairs of triangles; the normal is u x v. */
void soup_rectangle(stokeslet_soup *soup, vec3 corner, vec3 u, vec3 v, int cells);

/* Wound outward; the faces come in the order -x, +x, -y, +y, -z, +z. */
void soup_box(stokeslet_soup *soup, vec3 lower, vec3 upper, int cells);

/* The triangles of a built-in shape, moved. */
void soup_shape(stokeslet_soup *soup, const char *name, const char *parameters, vec3 offset);

void soup_flip(stokeslet_soup *soup, size_t first, size_t count);

/* Hides which triangles belong together. */
void soup_shuffle(stokeslet_soup *soup, uint64_t seed);

/* Moves the last triangle into its place. */
void soup_remove(stokeslet_soup *soup, size_t triangle);

/* A rotation that lines nothing up with the axes. */
vec3 turn_askew(vec3 point);
void soup_turn(stokeslet_soup *soup);
void soup_round_to_float(stokeslet_soup *soup);

/* Both release the soup. The second must succeed. */
stokeslet_status soup_try(stokeslet_soup *soup, stokeslet_mesh **mesh);
stokeslet_mesh *soup_build(stokeslet_soup *soup);

/* Builds, and keeps only the figures. */
stokeslet_mesh_info soup_info(stokeslet_soup *soup);

stokeslet_solid *mesh_solid(const stokeslet_mesh *mesh);
bool mesh_warns(const stokeslet_mesh *mesh, const char *words);

#endif
