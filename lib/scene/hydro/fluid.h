/* What is kept of one scene from solve to solve, and the choice of ranks for one arrangement. */
#ifndef STOKESLET_SCENE_HYDRO_FLUID_H
#define STOKESLET_SCENE_HYDRO_FLUID_H

#include "scene/hydro/reduced.h"

/* Up to this many, boundary elements are the faster way through a narrow gap. */
#define STOKESLET_FEW_BODIES 3

typedef struct stokeslet_known_shape {
    stokeslet_solved_shape solved;
    stokeslet_levers levers; /* for a radius of 1 */
    double strictness;       /* the share of the tolerance that its own error may take */
    double leniency;         /* see stokeslet_shape_solve_basis */
    size_t mended;           /* the round in which those two last changed */
    size_t owner;            /* the first of the scene's shapes that it serves */
} stokeslet_known_shape;

struct stokeslet_hydrodynamics {
    double viscosity;
    stokeslet_known_shape **shapes, *tank, *sphere; /* the last is among the first */
    size_t shape_count, shape_capacity;
    /* By how much each surface's rank has had to exceed what its gaps call for: for one motion, and
     * for every motion. */
    int (*raises)[2];
    size_t raise_count, raise_capacity;
    size_t rounds;        /* of all solves */
    int elements_next;    /* solves that go to boundary elements at once, as the last had to */
    double element_share; /* of the tolerance, that their motion last called for; 0: unknown */
    bool has_solved;
};

/* One arrangement, on its way to a tolerance. Arrays are over its bodies and then the tank. */
typedef struct stokeslet_resolution {
    stokeslet_hydrodynamics *fluid;
    const stokeslet_arrangement *bodies;
    const stokeslet_gap_list *gaps;
    stokeslet_drive drive;
    double tolerance;
    size_t count;
    stokeslet_levers *levers; /* in the lab */
    stokeslet_known_shape **known;
    stokeslet_solved_shape **shapes;
    double *nearest; /* the narrowest gap of each that nodes must resolve, or infinity */
    double
        *decays;   /* of a sphere's modes in its narrowest gap to another or a plane; or infinity */
    int *ranks[2]; /* of the estimate's coarse solve, and of the result's */
    size_t *degrees[2]; /* likewise; 0 but for spheres */
    double *softness;   /* one a gap */
    bool is_quick;      /* ranks and degrees stay low, whatever the gaps */
    bool every_motion;  /* counts, however slow */
} stokeslet_resolution;

/* Solves nothing. Release it even after a failure. */
stokeslet_status stokeslet_resolution_start(stokeslet_resolution *resolution);
void stokeslet_resolution_release(stokeslet_resolution *resolution);

/* Solves each shape alone, with its slips; with `swimmers_only`, just those that have some. */
stokeslet_status stokeslet_solve_shapes_alone(stokeslet_resolution *resolution, bool swimmers_only,
                                              stokeslet_run *run);

/* Then sets the ranks from the gaps and the raises, and makes their models. */
stokeslet_status stokeslet_prepare_models(stokeslet_resolution *resolution, stokeslet_run *run);

/* Whether a raise would give a surface more nodes or modes. */
bool stokeslet_can_raise(const stokeslet_resolution *resolution, size_t surface);

/* The width of a gap under which one side no longer sees the film in it. That is at the fine ranks,
 * or with `ever`, at any that a gap alone calls for. */
double stokeslet_narrow_width(const stokeslet_resolution *resolution, const stokeslet_gap *gap,
                              bool ever);

static inline bool stokeslet_is_narrow(const stokeslet_resolution *resolution,
                                       const stokeslet_gap *gap, bool ever) {
    return gap->width < stokeslet_narrow_width(resolution, gap, ever);
}

static inline int *stokeslet_raise_of(const stokeslet_resolution *resolution, size_t surface) {
    return resolution->fluid->raises[surface] + resolution->every_motion;
}

/* The bodies, and the boundary if there is one. */
static inline size_t stokeslet_part_count(const stokeslet_resolution *resolution) {
    return resolution->bodies->count + (resolution->bodies->surroundings != NULL);
}

/* The second side of a gap; `count` for a plane. */
static inline size_t stokeslet_far_side(const stokeslet_resolution *resolution,
                                        const stokeslet_gap *gap) {
    return gap->bodies[1] == STOKESLET_NO_BODY ? resolution->bodies->count : gap->bodies[1];
}

static inline stokeslet_reduced_scene stokeslet_scene_at(const stokeslet_resolution *resolution,
                                                         bool fine) {
    return (stokeslet_reduced_scene){
        resolution->bodies,        resolution->gaps,  resolution->shapes,  resolution->ranks[fine],
        resolution->degrees[fine], resolution->drive, resolution->softness};
}

#endif
