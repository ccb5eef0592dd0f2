#include "scene/hydro/fluid.h"

#include "core/memory.h"
#include "mesh/symmetry.h"
#include "scene/hydro/neighbors.h"

/* A shape's elements are at first cut for its linear flows alone. The doubt about the others is
 * known, and seldom matters. */
#define FIRST_LENIENCY 2000

/* The shares of the tolerance that a shape's own error gets at first. Flat panels pay more for each
 * digit. */
#define CURVED_STRICTNESS 0.35
#define FLAT_STRICTNESS 0.45

stokeslet_status stokeslet_hydrodynamics_create(double viscosity, stokeslet_hydrodynamics **fluid) {
    STOKESLET_NEW(*fluid, 1);
    (*fluid)->viscosity = viscosity;
    return STOKESLET_OK;
}

static void free_shape(stokeslet_known_shape *shape) {
    if (shape)
        stokeslet_solved_shape_release(&shape->solved);
    free(shape);
}

void stokeslet_hydrodynamics_free_at(stokeslet_hydrodynamics **fluid) {
    if (!*fluid)
        return;
    for (size_t k = (*fluid)->shape_count; k-- > 0;)
        if ((*fluid)->shapes[k]->owner == k)
            free_shape((*fluid)->shapes[k]);
    free_shape((*fluid)->tank);
    free((void *)(*fluid)->shapes);
    free((*fluid)->raises);
    free(*fluid);
    *fluid = NULL;
}

static stokeslet_status know_shape(const stokeslet_mesh *mesh, stokeslet_known_shape **known) {
    STOKESLET_NEW(*known, 1);
    (*known)->solved.mesh = mesh, (*known)->leniency = FIRST_LENIENCY;
    (*known)->strictness =
        mesh->curved && !mesh->curved->kinked ? CURVED_STRICTNESS : FLAT_STRICTNESS;
    return STOKESLET_OK;
}

/* Spheres of all sizes share their models. */
static stokeslet_status add_shape(stokeslet_hydrodynamics *fluid,
                                  const stokeslet_body_shape *shape) {
    stokeslet_known_shape **known = fluid->shapes + fluid->shape_count;
    bool is_sphere = !shape->slip.slips && stokeslet_is_sphere(shape->mesh);
    if (is_sphere && fluid->sphere) {
        *known = fluid->sphere;
        return STOKESLET_OK;
    }
    STOKESLET_TRY(know_shape(shape->mesh, known));
    (*known)->owner = fluid->shape_count, (*known)->levers = stokeslet_mesh_levers(shape->mesh);
    (*known)->solved.slip = shape->slip, (*known)->solved.is_sphere = is_sphere;
    fluid->sphere = is_sphere ? *known : fluid->sphere;
    return STOKESLET_OK;
}

static stokeslet_status know_scene(const stokeslet_resolution *r) {
    stokeslet_hydrodynamics *fluid = r->fluid;
    STOKESLET_TRY(stokeslet_reserve((void *)&fluid->shapes, &fluid->shape_capacity,
                                    r->bodies->shape_count, sizeof(stokeslet_known_shape *)));
    for (; fluid->shape_count < r->bodies->shape_count; fluid->shape_count++)
        STOKESLET_TRY(add_shape(fluid, r->bodies->shapes + fluid->shape_count));
    if (stokeslet_tank_of(r->bodies) && !fluid->tank)
        STOKESLET_TRY(know_shape(stokeslet_tank_of(r->bodies), &fluid->tank));
    STOKESLET_TRY(
        stokeslet_reserve(&fluid->raises, &fluid->raise_capacity, r->count, sizeof *fluid->raises));
    for (; fluid->raise_count < r->count; fluid->raise_count++)
        fluid->raises[fluid->raise_count][0] = fluid->raises[fluid->raise_count][1] = 0;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_resolution_start(stokeslet_resolution *resolution) {
    stokeslet_resolution *r = resolution;
    r->count = stokeslet_surface_count(r->bodies);
    STOKESLET_TRY(know_scene(r));
    STOKESLET_NEW(r->levers, r->count);
    STOKESLET_NEW(r->known, r->count);
    STOKESLET_NEW(r->shapes, r->count);
    STOKESLET_NEW(r->nearest, r->count);
    STOKESLET_NEW(r->ranks[0], 2 * r->count);
    STOKESLET_NEW(r->decays, r->count);
    STOKESLET_NEW(r->degrees[0], 2 * r->count);
    r->ranks[1] = r->ranks[0] + r->count, r->degrees[1] = r->degrees[0] + r->count;
    STOKESLET_NEW(r->softness, r->gaps->count);
    for (size_t b = 0; b < r->count; b++) {
        bool is_body = b < r->bodies->count;
        r->known[b] = is_body ? r->fluid->shapes[r->bodies->shape_of[b]] : r->fluid->tank;
        r->shapes[b] = &r->known[b]->solved, r->nearest[b] = r->decays[b] = INFINITY;
        r->degrees[1][b] = r->shapes[b]->is_sphere && stokeslet_part_count(r) > 1;
        if (is_body)
            r->levers[b] = stokeslet_turn_levers(&r->known[b]->levers,
                                                 stokeslet_shape_of(r->bodies, b)->radius,
                                                 r->bodies->poses[b].orientation);
    }
    for (size_t k = 0; k < r->gaps->count; k++) {
        const stokeslet_gap *gap = r->gaps->gaps + k;
        size_t sides[2] = {gap->bodies[0], stokeslet_far_side(r, gap)};
        for (int side = 0; side < 2 && sides[side] < r->count; side++)
            if (stokeslet_is_between_spheres(r->bodies, r->degrees[1], gap))
                r->decays[sides[side]] =
                    fmin(r->decays[sides[side]], stokeslet_decay_at(r->bodies, gap, side));
            else
                r->nearest[sides[side]] = fmin(r->nearest[sides[side]], gap->width);
    }
    return STOKESLET_OK;
}

void stokeslet_resolution_release(stokeslet_resolution *resolution) {
    free(resolution->levers);
    free((void *)resolution->known);
    free((void *)resolution->shapes);
    free(resolution->nearest);
    free(resolution->ranks[0]);
    free(resolution->decays);
    free(resolution->softness);
    free(resolution->degrees[0]);
}
