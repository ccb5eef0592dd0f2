#include "solve/solution.h"

#include "core/memory.h"
#include "solve/yardstick.h"

#include <string.h>

const stokeslet_mobility_options stokeslet_default_mobility_options = {
    .size = sizeof(stokeslet_mobility_options),
    .tolerance = 1e-3,
    .points = 4000,
    .beta = 0.25,
    .origin = {NAN, NAN, NAN},
    .viscosity = NAN,
    .unit = NAN,
};

stokeslet_status stokeslet_mobility_options_defaults(stokeslet_mobility_options *options,
                                                     size_t size) {
    return stokeslet_struct_defaults(options, size, &stokeslet_default_mobility_options,
                                     sizeof stokeslet_default_mobility_options);
}

bool stokeslet_ignores_radii(const stokeslet_mobility_options *options) {
    return options->ignore_radii || options->radius > 0 ||
           options->beta != stokeslet_default_mobility_options.beta ||
           options->method == STOKESLET_METHOD_OSEEN ||
           options->method == STOKESLET_METHOD_REGULARIZED;
}

stokeslet_status stokeslet_solution_start(const stokeslet_mesh *mesh,
                                          const stokeslet_mobility_options *options,
                                          stokeslet_solution **solution) {
    STOKESLET_NEW(*solution, 1);
    stokeslet_solution *made = *solution;
    atomic_init(&made->references, 1);
    memcpy(made->center, mesh->info.centroid, sizeof made->center);
    made->length = mesh->info.radius;
    made->modes = options->strain ? STOKESLET_ALL_MODES : STOKESLET_RIGID_MODES;
    STOKESLET_NEW(made->resistance, made->modes * made->modes);
    made->method = options->method, made->tolerance = options->tolerance;
    made->error_estimate = made->stokeslet_radius = NAN;
    return stokeslet_warnings_append(&made->warnings, &mesh->warnings);
}

void stokeslet_rigid_resistance(const stokeslet_solution *solution, double rigid[36]) {
    for (size_t i = 0; i < STOKESLET_RIGID_MODES; i++)
        memcpy(rigid + STOKESLET_RIGID_MODES * i, solution->resistance + i * solution->modes,
               STOKESLET_RIGID_MODES * sizeof *rigid);
}

stokeslet_status stokeslet_solution_distance(const stokeslet_solution *solution,
                                             const stokeslet_solution *other, double *distance) {
    size_t size = solution->modes * solution->modes;
    stokeslet_boundary_velocities modes = stokeslet_modes(solution->modes);
    STOKESLET_SCOPED_BY(stokeslet_yardstick_release) stokeslet_yardstick yardstick = {0};
    STOKESLET_SCOPED double *change = NULL;
    STOKESLET_TRY(stokeslet_yardstick_create(&modes, &yardstick));
    STOKESLET_NEW(change, size);
    for (size_t k = 0; k < size; k++)
        change[k] = other->resistance[k] - solution->resistance[k];
    stokeslet_yardstick_set(&yardstick, solution->resistance);
    *distance = stokeslet_yardstick_measure(&yardstick, change);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_warn_of_obstacle(const stokeslet_solution *solution, double tolerance,
                                            stokeslet_warnings *warnings) {
    return stokeslet_warn(
        warnings,
        "the tolerance %g was not reached: the error estimate is %.2g with %zu panels, and %s",
        tolerance, solution->error_estimate, solution->count, solution->obstacle);
}

stokeslet_solution *stokeslet_solution_share(stokeslet_solution *solution) {
    if (solution)
        atomic_fetch_add(&solution->references, 1);
    return solution;
}

void stokeslet_solution_free_at(stokeslet_solution **solution) {
    stokeslet_solution *held = *solution;
    *solution = NULL;
    if (!held || atomic_fetch_sub(&held->references, 1) > 1)
        return;
    free(held->positions);
    free(held->radii);
    free(held->areas);
    free(held->corners);
    free(held->forces);
    free(held->resistance);
    stokeslet_level_release(&held->level);
    stokeslet_mesh_free(held->mesh);
    stokeslet_mesh_free((stokeslet_mesh *)held->setting.bodies[1].mesh);
    stokeslet_solution_free_at(&held->coarser);
    stokeslet_warnings_release(&held->warnings);
    free(held);
}
