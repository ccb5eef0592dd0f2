/* One body in endless fluid, by boundary elements; and the way from a level to a solution. */
#include "core/memory.h"
#include "solve/balance.h"
#include "solve/methods.h"

#include <string.h>

/* Those of a tank are left out. */
static void keep_first_body(stokeslet_tractions *t, size_t columns) {
    size_t kept = 0, size = 3 * columns;
    for (size_t i = 0; i < t->count; i++) {
        if (t->bodies[i])
            continue;
        memmove(t->positions + 3 * kept, t->positions + 3 * i, sizeof(double[3]));
        memmove(t->corners + 12 * kept, t->corners + 12 * i, sizeof(double[12]));
        memmove(t->forces + size * kept, t->forces + size * i, size * sizeof(double));
        t->areas[kept++] = t->areas[i];
    }
    t->count = kept;
}

void stokeslet_take_level(stokeslet_solution *solution) {
    const stokeslet_level *level = &solution->level;
    memcpy(solution->resistance, level->resistance,
           solution->modes * solution->modes * sizeof(double));
    solution->error_estimate = level->error;
    solution->solver = level->solver, solution->iterations = level->iterations;
}

stokeslet_status stokeslet_store_tractions(const stokeslet_problem *problem,
                                           const stokeslet_level *level, stokeslet_run *run,
                                           stokeslet_solution *solution) {
    stokeslet_tractions tractions = {0};
    stokeslet_status status = level->element->tractions(problem, level, run, &tractions);
    if (status >= 0 && problem->body_count > 1)
        keep_first_body(&tractions, level->columns);
    free(tractions.bodies);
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
    result->setting.bodies[0] = stokeslet_lone_body(mesh);
    stokeslet_problem problem = stokeslet_setting_problem(&result->setting);
    problem.velocities = stokeslet_modes(result->modes);
    problem.tolerance = options->tolerance, problem.solver = options->solver;
    STOKESLET_TRY(stokeslet_adapt(&problem, element, run, &result->level, &result->obstacle));
    stokeslet_take_level(result);
    run->may_expire = false;
    return stokeslet_store_tractions(&problem, &result->level, run, result);
}
