#include "solve/panel/level.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "solve/panel/tolerances.h"
#include "solve/tall.h"

#include <string.h>

#define SHIFT_TRIES 6
#define MEAN_ORDER 3
#define DENSE_PANELS_A_COLUMN 10
#define MOST_DENSE_PANELS 3000

static stokeslet_status inherit_forces(const stokeslet_panel_level *previous,
                                       stokeslet_panel_level *level) {
    const stokeslet_panel_set *set = &level->set;
    size_t size = 3 * level->columns;
    STOKESLET_SCOPED double *totals = NULL;
    STOKESLET_NEW(totals, previous->set.count);
    for (size_t i = 0; i < set->count; i++)
        totals[set->panels[i].parent] += set->panels[i].stress * set->areas[i];
    for (size_t i = 0; i < set->count; i++) {
        size_t parent = set->panels[i].parent;
        double share = set->panels[i].stress * set->areas[i] / totals[parent];
        for (size_t k = 0; k < size; k++)
            level->forces[i * size + k] = share * previous->forces[parent * size + k];
    }
    return STOKESLET_OK;
}

static void shift_diagonal(stokeslet_near *near, size_t count, double shift) {
    for (size_t k = 0; k < 6 * count; k++)
        near->diagonal[k] += shift * near->self[k];
}

/* Adds back the energy that the shift took: the result is the lower bound that these forces give
 * with the true matrix, so the shift enters it only to second order. The errors of the
 * blocks are about as large as the shift, so that energy also bounds what they do. */
static stokeslet_status undo_shift(const stokeslet_near *near, double shift,
                                   stokeslet_system *system, stokeslet_run *run,
                                   double *quadrature_error) {
    size_t m = system->yardstick->columns, count = system->op->count;
    STOKESLET_SCOPED double *velocities = NULL;
    STOKESLET_NEW(velocities, 3 * m * count);
    for (size_t i = 0; i < count; i++)
        stokeslet_block_add(near->self + 6 * i, m, system->forces + 3 * m * i,
                            velocities + 3 * m * i);
    STOKESLET_SCOPED double *energy = NULL;
    STOKESLET_NEW(energy, m * m);
    STOKESLET_TRY(stokeslet_tall_gram((stokeslet_tall){3 * count, m, run}, system->forces,
                                      velocities, energy));
    stokeslet_matrix_symmetrize(m, energy);
    for (size_t k = 0; k < m * m; k++)
        system->resistance[k] += shift * energy[k];
    stokeslet_yardstick_set(system->yardstick, system->resistance);
    *quadrature_error = shift * stokeslet_yardstick_measure(system->yardstick, energy);
    return STOKESLET_OK;
}

/* Each closed cell has a null vector, its pressure, and the two sides of a thin wall nearly have
 * many. Raising the diagonal by more than the quadrature's error keeps them all positive. */
static stokeslet_status solve_shifted(stokeslet_near *near, const stokeslet_panel_level *previous,
                                      stokeslet_system *system, stokeslet_panel_level *level,
                                      stokeslet_run *run) {
    double applied = 0, shift = stokeslet_usual_shift(level);
    if (previous && previous->loosest_rules == level->loosest_rules)
        shift *= previous->shift / stokeslet_usual_shift(previous);
    for (int try = 1;; try++, shift *= 4) {
        shift_diagonal(near, level->set.count, shift - applied);
        level->shift = applied = shift;
        if (previous)
            STOKESLET_TRY(inherit_forces(previous, level));
        stokeslet_status status = stokeslet_system_solve(system, run);
        if (status >= 0 && !system->indefinite)
            return undo_shift(near, shift, system, run, &level->quadrature_error);
        if (status < 0 && status != STOKESLET_ERROR_NUMERICAL)
            return status;
        if (try == SHIFT_TRIES)
            return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                                  "the matrix of %zu panels is too close to singular",
                                  level->set.count);
    }
}

stokeslet_status stokeslet_panel_velocities(const stokeslet_problem *problem,
                                            const stokeslet_panel_set *set, const double *points,
                                            size_t each, double *velocities) {
    size_t count = each * set->count;
    STOKESLET_SCOPED double *normals = NULL;
    STOKESLET_SCOPED uint32_t *bodies = NULL;
    STOKESLET_NEW(normals, 3 * count);
    STOKESLET_NEW(bodies, count);
    for (size_t k = 0; k < count; k++) {
        vec3_store(normals + 3 * k, set->geometry[k / each].normal);
        bodies[k] = set->panels[k / each].body;
    }
    stokeslet_surface_points where = {count, points, normals, bodies};
    return problem->velocities.evaluate(problem->velocities.context, &where, velocities);
}

/* The value at the centroid if all the velocities are linear, else by Gauss's rule. */
static stokeslet_status mean_velocities(const stokeslet_problem *problem,
                                        const stokeslet_panel_set *set, double *means) {
    const stokeslet_boundary_velocities *given = &problem->velocities;
    if (given->columns == given->rigid + given->strains)
        return stokeslet_panel_velocities(problem, set, set->positions, 1, means);
    size_t size = 3 * given->columns;
    STOKESLET_SCOPED double *points = NULL;
    STOKESLET_SCOPED double *values = NULL;
    STOKESLET_NEW(points, 3 * set->count);
    STOKESLET_NEW(values, size * set->count);
    const double *nodes = set->rules.nodes[MEAN_ORDER], *weights = set->rules.weights[MEAN_ORDER];
    for (int node = 0; node < MEAN_ORDER * MEAN_ORDER; node++) {
        double u = nodes[node / MEAN_ORDER], v = nodes[node % MEAN_ORDER];
        for (size_t i = 0; i < set->count; i++)
            vec3_store(points + 3 * i, stokeslet_panel_point(set->panels[i].corners, u, v));
        STOKESLET_TRY(stokeslet_panel_velocities(problem, set, points, 1, values));
        for (size_t i = 0; i < set->count; i++) {
            double weight = weights[node / MEAN_ORDER] * weights[node % MEAN_ORDER] *
                            stokeslet_panel_density(set->geometry + i, u, v);
            for (size_t k = i * size; k < (i + 1) * size; k++)
                means[k] += weight * values[k];
        }
    }
    return STOKESLET_OK;
}

/* An iteration costs as much for each column, and a factorization serves them all. */
static stokeslet_solver choose_solver(const stokeslet_problem *problem, size_t count,
                                      const stokeslet_run *run) {
    size_t m = problem->velocities.columns;
    bool pays = m > STOKESLET_FEW_COLUMNS && count <= DENSE_PANELS_A_COLUMN * m &&
                count <= MOST_DENSE_PANELS &&
                2 * stokeslet_dense_bytes(count) <= (double)run->memory_limit;
    return problem->solver == STOKESLET_SOLVER_AUTO && pays ? STOKESLET_SOLVER_DENSE
                                                            : problem->solver;
}

stokeslet_status stokeslet_solve_panels(const stokeslet_panel_work *work,
                                        const stokeslet_panel_list *list,
                                        const stokeslet_panel_level *previous, double expected,
                                        stokeslet_panel_level *level) {
    const stokeslet_problem *problem = work->problem;
    stokeslet_run *run = work->run;
    size_t m = level->columns = problem->velocities.columns;
    stokeslet_near *near = &level->near;
    STOKESLET_SCOPED double *velocities = NULL;
    if (problem->solver == STOKESLET_SOLVER_DENSE)
        STOKESLET_TRY(stokeslet_dense_afford(list->count, run));
    STOKESLET_TRY(stokeslet_plan_level(problem, list, previous, expected, run, level));
    STOKESLET_TRY(stokeslet_near_build(&level->set, run, near));
    STOKESLET_NEW(level->forces, 3 * m * list->count);
    STOKESLET_NEW(level->resistance, m * m);
    STOKESLET_NEW(velocities, 3 * m * list->count);
    STOKESLET_TRY(mean_velocities(problem, &level->set, velocities));
    stokeslet_operator op = stokeslet_panel_set_operator(&level->set);
    op.diagonal = near->diagonal, op.near = &near->blocks, op.green = problem->green,
    op.isa = run->isa, op.extent = stokeslet_problem_extent(problem);
    op.film = level->film;
    stokeslet_system system = {.op = &op,
                               .yardstick = work->yardstick,
                               .velocities = velocities,
                               .sum_tolerance = level->sum_tolerance,
                               .cancels = level->cancels,
                               .warm = previous,
                               .forces = level->forces,
                               .solver = choose_solver(problem, list->count, run),
                               .resistance = level->resistance};
    stokeslet_plan_iteration(problem, previous, expected, &system);
    STOKESLET_TRY(solve_shifted(near, previous, &system, level, run));
    stokeslet_claim_solver_error(problem, system.error, expected, level);
    level->sum_bias = system.sum_bias, level->solver = system.solver,
    level->iterations = system.iterations;
    level->near_pairs = near->blocks.row_start[list->count];
    STOKESLET_NEW(level->neighborhoods, list->count);
    stokeslet_near_drop_blocks(near);
    return stokeslet_measure_neighborhoods(&level->set, &near->blocks, run, level->neighborhoods);
}

void stokeslet_panel_level_release(stokeslet_panel_level *level) {
    stokeslet_panel_set_release(&level->set);
    free(level->forces);
    free(level->film);
    free(level->neighborhoods);
    stokeslet_near_release(&level->near);
    free(level->resistance);
    free(level->deficit);
    free(level->emphasis);
    *level = (stokeslet_panel_level){0};
}
