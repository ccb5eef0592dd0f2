/* The flow that forces at the nodes of bodies cause at those of the others, and through a plane at
 * their own, at viscosity 1. */
#ifndef STOKESLET_SCENE_HYDRO_COUPLING_H
#define STOKESLET_SCENE_HYDRO_COUPLING_H

#include "solve/images.h"

/* Two bodies whose nodes may be within a spacing of each other, times the softness. */
typedef struct stokeslet_near_bodies {
    size_t bodies[2];
    double softness; /* 1, or more to spread the forces between them more widely */
} stokeslet_near_bodies;

/* All in the lab. */
typedef struct stokeslet_node_cloud {
    size_t bodies;
    const size_t *first; /* bodies + 1: body b has the nodes from first[b] to first[b + 1] */
    const vec3 *points;
    const double *spacings; /* one a body */
    const stokeslet_near_bodies *pairs;
    size_t pair_count;
    /* Body b gets no flow from the bodies from skipped[first_skipped[b]] on. If it is among them
     * itself, that means its own image. */
    const size_t *first_skipped, *skipped;
    const double *plane_softness;          /* one a body */
    const stokeslet_green_function *green; /* may be NULL */
} stokeslet_node_cloud;

typedef struct stokeslet_coupling stokeslet_coupling;

/* Borrows `first` and what is skipped. tolerance is that of the sums. Free it even after a failure.
 */
stokeslet_status stokeslet_coupling_create(const stokeslet_node_cloud *cloud, size_t columns,
                                           double tolerance, stokeslet_run *run,
                                           stokeslet_coupling **coupling);
void stokeslet_coupling_free_at(stokeslet_coupling **coupling);

/* Both are nodes x 3 x columns. Overwrites the forces too. */
stokeslet_status stokeslet_coupling_apply(stokeslet_coupling *coupling, stokeslet_run *run,
                                          double *forces, double *velocities);

#endif
