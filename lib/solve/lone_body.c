/* One body in endless fluid, by boundary elements. */
#include "core/memory.h"
#include "solve/balance.h"
#include "solve/methods.h"

#include <string.h>

stokeslet_status stokeslet_store_tractions(const stokeslet_problem *problem,
                                           const stokeslet_level *level, stokeslet_run *run,
                                           stokeslet_solution *solution) {
    stokeslet_tractions tractions = {0};
    stokeslet_status status = level->element->tractions(problem, level, run, &tractions);
    solution->count = tractions.count;
    solution->positions = tractions.positions, solution->areas = tractions.areas;
    solution->corners = tractions.corners, solution->forces = tractions.forces;
    STOKESLET_TRY(status);
    STOKESLET_SCOPED double *velocities = NULL;
    STOKESLET_NEW(velocities, 3 * level->columns * solution->count);
    stokeslet_mode_velocities(solution->positions, solution->count, level->columns, velocities);
    return stokeslet_balance_forces(&problem->velocities, level->resistance, solution->count,
                                    velocities, run, solution->forces);
}

stokeslet_status stokeslet_solve_elements(const stokeslet_mesh *mesh,
                                          const stokeslet_element *element,
                                          const stokeslet_mobility_options *options,
                                          stokeslet_run *run, stokeslet_solution **solution) {
    STOKESLET_TRY(stokeslet_solution_start(mesh, options, solution));
    stokeslet_solution *result = *solution;
    result->mesh = stokeslet_mesh_share(mesh);
    stokeslet_placed_body body = stokeslet_lone_body(mesh);
    stokeslet_problem problem = {.bodies = &body,
                                 .body_count = 1,
                                 .velocities = stokeslet_modes(result->modes),
                                 .tolerance = options->tolerance,
                                 .solver = options->solver};
    const stokeslet_level *level = &result->level;
    STOKESLET_TRY(stokeslet_adapt(&problem, element, run, &result->level, &result->obstacle));
    memcpy(result->resistance, level->resistance, result->modes * result->modes * sizeof(double));
    result->error_estimate = level->error;
    result->solver = level->solver, result->iterations = level->iterations;
    run->may_expire = false;
    return stokeslet_store_tractions(&problem, level, run, result);
}
