/* A set of curved elements, and the tractions on them. */
#ifndef STOKESLET_SOLVE_CURVED_SET_H
#define STOKESLET_SOLVE_CURVED_SET_H

#include "mesh/bvh.h"
#include "solve/curved/cells.h"
#include "solve/curved/rule.h"

typedef struct stokeslet_curved_set {
    stokeslet_placed_body *bodies; /* it shares their meshes */
    size_t body_count;
    size_t count;
    stokeslet_curved_cell *cells;
    stokeslet_curved_map **maps;
    stokeslet_orders orders;
    stokeslet_basis basis;
    double accuracy; /* of the integrals */
    bool pointwise;  /* as in the problem */
    bool confined;   /* its flows cancel */
    double *nodes;   /* count x modes x 3 */
    size_t columns;
    double *coefficients; /* count x modes x 3 x columns */
    double shift;         /* that kept the matrix positive definite */
    double outer_share;   /* of the tolerance, that the outer rule's error took */
    double skew_energy;   /* see stokeslet_galerkin */
    double cancellation;  /* by which errors of the integrals exceed those on a lone body */
    int stalls;           /* levels in a row that did not lower it */
} stokeslet_curved_set;

/* Takes the list's cells. Free *set even after a failure. */
stokeslet_status stokeslet_curved_set_build(const stokeslet_problem *problem,
                                            stokeslet_cell_list *list, stokeslet_orders orders,
                                            stokeslet_run *run, stokeslet_curved_set **set);
void stokeslet_curved_set_free(stokeslet_curved_set *set);

/* The means of the boundary velocities against the modes: count x modes x 3 x columns. */
stokeslet_status stokeslet_curved_velocities(const stokeslet_problem *problem,
                                             const stokeslet_curved_set *set, double *velocities);

/* Finds the elements whose nodes do not give their flow, to some accuracy, within a box. */
typedef struct stokeslet_reach_index {
    double *reaches; /* one an element */
    double *corners;
    uint32_t *triangles;
    stokeslet_bvh *tree; /* its "triangles" are the elements' boxes, widened by their reaches */
} stokeslet_reach_index;

stokeslet_status stokeslet_reach_index_build(const stokeslet_curved_set *set, double accuracy,
                                             stokeslet_run *run, stokeslet_reach_index *index);
void stokeslet_reach_index_release(stokeslet_reach_index *index);

/* Copies points to where the single-precision sums take their differences exactly. */
void stokeslet_snap_to_grid(size_t count, const double *points, double *snapped);

/* A radius for the stokeslet between nodes: within every reach, and well under their spacing. */
double stokeslet_node_radius(const stokeslet_curved_set *set, const stokeslet_reach_index *index);

#endif
