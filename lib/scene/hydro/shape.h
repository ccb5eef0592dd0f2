/* One shape, solved once for all its copies, and its reduced models.
 *
 * With R the grand resistance of a flow
 * basis and Q the interpolation from the nodes, the forces of a shape that is no sphere are Q^T R
 * (w - Q u) for a body that moves by w in a flow u. */
#ifndef STOKESLET_SCENE_HYDRO_SHAPE_H
#define STOKESLET_SCENE_HYDRO_SHAPE_H

#include "scene/hydro/basis.h"
#include "scene/hydro/sphere.h"
#include "scene/hydro/swimmer.h"

/* Boundary elements, solved for each flow of a basis and then each slip. */
typedef struct stokeslet_solved_basis {
    stokeslet_flow_basis flows;
    int rank;
    double tolerance, leniency; /* that it was solved with; 0: it is not */
    size_t columns;
    double *resistance, *doubt; /* the second bounds the error of the first, as a quadratic form */
    double error;               /* of the rigid block */
    const char *obstacle;
} stokeslet_solved_basis;

/* Starts zeroed but for the first three fields. It points into itself. */
typedef struct stokeslet_solved_shape {
    const stokeslet_mesh *mesh;
    stokeslet_slip slip;
    bool is_sphere;            /* with no slips of its own */
    stokeslet_solution *alone; /* a sphere needs it only to swim, or if it is alone */
    size_t memory_limit;       /* the least that any of it was solved under */
    stokeslet_swimmer swimmer;
    stokeslet_nodes nodes;
    stokeslet_solved_basis basis;
    stokeslet_reduced_model models[STOKESLET_RANKS];
} stokeslet_solved_shape;

/* Of all but what it starts with. */
void stokeslet_solved_shape_release(stokeslet_solved_shape *shape);

/* These solve only what is missing, and after a failure the shape has less but is sound. First the
 * body alone, with its slips: */
stokeslet_status stokeslet_shape_solve_alone(stokeslet_solved_shape *shape, bool squirms,
                                             double tolerance, stokeslet_run *run);

/* A basis of that rank or more. The flows past the linear ones may err `leniency` times more than
 * those, and the finer ones more still. */
stokeslet_status stokeslet_shape_solve_basis(stokeslet_solved_shape *shape, int rank,
                                             double tolerance, double leniency, stokeslet_run *run);

/* The model of a rank. Unless it is a sphere's and above 0, the basis must reach it. */
stokeslet_status stokeslet_shape_reduce(stokeslet_solved_shape *shape, int rank,
                                        stokeslet_run *run);

#endif
