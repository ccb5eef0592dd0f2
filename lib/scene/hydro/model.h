/* A reduced model of a shape: the forces at a few nodes with which it answers a load, and a flow
 * that is known at those nodes. It is in the solver's frame for the body alone, and serves all its
 * copies at all times. */
#ifndef STOKESLET_SCENE_HYDRO_MODEL_H
#define STOKESLET_SCENE_HYDRO_MODEL_H

#include "solve/modes.h"

enum { STOKESLET_STRAINS = STOKESLET_ALL_MODES - STOKESLET_RIGID_MODES };

/* Rank 0 has no nodes, and serves a body alone. Each further one doubles them. */
enum { STOKESLET_RANKS = 8 };

static inline size_t stokeslet_nodes_of_rank(int rank) {
    return rank ? (size_t)3 << rank : 0;
}

/* Amplitudes are scaled so that on a body alone the energy is the sum of their squares: six carry
 * the load, and the rest are free of force and torque. Sources are what drives a free body: the
 * five ambient strains, then the slips. */
typedef struct stokeslet_reduced_model {
    size_t count, width, sources; /* nodes, amplitudes and sources */
    vec3 *points;
    double spacing;        /* of the nodes */
    double factor[36];     /* Cholesky's, of the rigid resistance */
    double *forces;        /* 3 count x width; NULL until it is made */
    double *source_forces; /* 3 count x sources */
    double *drifts;        /* 6 x sources: the free motion, times the factor's transpose */
    /* The errors that come of the shape's elements, and that no higher rank lowers. */
    double rigid_error; /* relative */
    double *doubt;      /* an energy, quadratic in the strains and the nodes' velocities; or NULL */
    double slip_error;  /* of the flow of the slips, beyond their stresslet */
} stokeslet_reduced_model;

/* Of zeros, with no doubt. Release it even after a failure. */
stokeslet_status stokeslet_model_allocate(size_t count, size_t width, size_t sources,
                                          stokeslet_reduced_model *model);
void stokeslet_reduced_model_release(stokeslet_reduced_model *model);

#endif
