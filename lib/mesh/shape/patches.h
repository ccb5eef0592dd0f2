/* Triangulated pieces from which the built-in bodies are made. Each has every symmetry that its
 * layout allows, and pieces that meet give the same bits along their common edge. */
#ifndef STOKESLET_MESH_SHAPE_PATCHES_H
#define STOKESLET_MESH_SHAPE_PATCHES_H

#include "mesh/mesh.h"

typedef vec3 (*stokeslet_chart)(const void *context, double u, double v);

/* The nearest even number of cells, from 2 to a million. */
size_t stokeslet_even_cells(double wanted);

/* The point of the unit circle in the xy plane at v half turns. -1 and 1 give the same bits. */
vec3 stokeslet_circle(double v);

/* The radius at which a polygon with this angle a side has the area of the unit circle. */
double stokeslet_polygon_radius(double angle);

stokeslet_status stokeslet_add_copy(stokeslet_soup *soup, const stokeslet_soup *source, vec3 center,
                                    double scale);

/* u and v run from -1 to 1, in even numbers of cells. */
stokeslet_status stokeslet_add_grid(stokeslet_soup *soup, stokeslet_chart chart,
                                    const void *context, size_t u_cells, size_t v_cells);

/* u runs from the center, 0, to the rim, 1, and v is in half turns. The rim has 6 rings sides. */
stokeslet_status stokeslet_add_disk(stokeslet_soup *soup, stokeslet_chart chart,
                                    const void *context, size_t rings);

/* A round tube with flat ends. */
typedef struct stokeslet_tube {
    vec3 center, along; /* a straight one runs from center - along to center + along */
    vec3 across;        /* a unit vector at right angles to it */
    double twist;       /* over the whole length, the angle by which all this turns about z */
    double radius;
} stokeslet_tube;

stokeslet_status stokeslet_add_tube(stokeslet_soup *soup, const stokeslet_tube *tube, double facets,
                                    stokeslet_run *run);

typedef enum stokeslet_ball_layout {
    STOKESLET_ICOSAHEDRAL, /* the most even */
    STOKESLET_OCTAHEDRAL   /* a fourfold axis along each of x, y and z */
} stokeslet_ball_layout;

/* Fills an empty soup with a ball that has the unit sphere's volume, locally and in all. */
stokeslet_status stokeslet_make_ball(stokeslet_soup *soup, stokeslet_ball_layout layout,
                                     double facets, stokeslet_run *run);

/* stokeslet_mesh_build, for a union of parts whose seams are no fault of any file. */
stokeslet_status stokeslet_finish_shape(stokeslet_soup *soup, const char *name, stokeslet_run *run,
                                        stokeslet_mesh **mesh);

#endif
