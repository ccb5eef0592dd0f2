/* The inside of a reduced response, for its making and its products. */
#ifndef STOKESLET_SCENE_HYDRO_MEMBERS_H
#define STOKESLET_SCENE_HYDRO_MEMBERS_H

#include "scene/hydro/coupling.h"
#include "scene/hydro/neighbors.h"
#include "scene/hydro/reduced.h"

/* A body or the tank, placed. */
typedef struct stokeslet_placed_model {
    const stokeslet_solved_shape *shape;
    const stokeslet_reduced_model *model;
    double rotation[9], radius;
    double whitening[36]; /* from the load to the first six amplitudes */
    size_t first_mode;    /* a tank's modes include those six */
    size_t width;         /* its amplitudes: those of the model, and on a sphere perhaps more */
    double *sources;      /* of the model; for a sphere, the amplitudes that they add */
    double *emitted;      /* of a sphere: its modes in the present product; else NULL */
} stokeslet_placed_model;

struct stokeslet_reduced {
    stokeslet_response response;
    size_t count, widest;
    stokeslet_placed_model *members;
    size_t *first_node;
    stokeslet_coupling *coupling;
    stokeslet_sphere_neighbors neighbors;
    double *blocks, *sources, *emitted;
    stokeslet_mode_group *groups;
    double *forces, *velocities; /* at the nodes, in the lab */
};

static inline bool stokeslet_is_tank(const stokeslet_reduced *r, size_t index) {
    return index == r->response.bodies;
}

/* The response's `apply`; the context is the stokeslet_reduced. */
stokeslet_status stokeslet_reduced_apply(void *context, stokeslet_run *run, const double *in,
                                         bool driven, double *out);

#endif
