#include "solve/panel/level.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "solve/panel/isolation.h"
#include "solve/panel/near.h"
#include "solve/tall.h"

#include <string.h>

#define FIRST_SHIFT 1e-3 /* at a tolerance of 1e-3 */
#define SHIFT_TRIES 6

/* The bias that sums and quadrature leave, as a share of the tolerance that they are set for. */
#define QUADRATURE_SHARE 0.04
#define ITERATION_SHARE 0.03

static void inherit_forces(const stokeslet_level *previous, size_t size, stokeslet_level *level) {
    for (size_t i = 0; i < level->set.count; i++) {
        size_t parent = level->set.panels[i].parent;
        double share = level->set.areas[i] / previous->set.areas[parent];
        for (size_t k = 0; k < size; k++)
            level->forces[i * size + k] = share * previous->forces[parent * size + k];
    }
}

static void shift_diagonal(stokeslet_near *near, size_t count, double shift) {
    for (size_t k = 0; k < 6 * count; k++)
        near->diagonal[k] += shift * near->self[k];
}

/* Adds back the energy that the shift took: the result is the lower bound that these forces give
 * with the true matrix, so the shift enters it only to second order. */
static stokeslet_status undo_shift(const stokeslet_near *near, double shift,
                                   stokeslet_system *system, stokeslet_run *run) {
    size_t m = system->modes, count = system->op->count;
    STOKESLET_SCOPED double *velocities = NULL;
    STOKESLET_NEW(velocities, 3 * m * count);
    for (size_t i = 0; i < count; i++)
        stokeslet_block_add(near->self + 6 * i, m, system->forces + 3 * m * i,
                            velocities + 3 * m * i);
    double energy[STOKESLET_MODE_MATRIX];
    STOKESLET_TRY(stokeslet_tall_gram((stokeslet_tall){3 * count, m, run}, system->forces,
                                      velocities, energy));
    stokeslet_matrix_symmetrize(m, energy);
    for (size_t k = 0; k < m * m; k++)
        system->resistance[k] += shift * energy[k];
    double first_order = shift * stokeslet_mode_error(m, energy, system->resistance);
    system->error += fmin(1, 10 * shift) * first_order;
    return STOKESLET_OK;
}

/* Each closed cell has a null vector, its pressure, and the two sides of a thin wall nearly have
 * many. Raising the diagonal by more than the quadrature's error keeps them all positive. */
static stokeslet_status solve_shifted(stokeslet_near *near, const stokeslet_level *previous,
                                      double tolerance, stokeslet_system *system,
                                      stokeslet_level *level, stokeslet_run *run) {
    double applied = 0,
           shift = previous ? previous->shift : FIRST_SHIFT * sqrt(fmin(tolerance / 1e-3, 4));
    for (int try = 1;; try++, shift *= 4) {
        shift_diagonal(near, level->set.count, shift - applied);
        level->shift = applied = shift;
        if (previous)
            inherit_forces(previous, 3 * system->modes, level);
        stokeslet_status status = stokeslet_system_solve(system, run);
        if (status >= 0 && !system->indefinite)
            return undo_shift(near, shift, system, run);
        if (status < 0 && status != STOKESLET_ERROR_NUMERICAL)
            return status;
        if (try == SHIFT_TRIES)
            return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                                  "the matrix of %zu panels is too close to singular",
                                  level->set.count);
    }
}

stokeslet_status stokeslet_level_solve(const stokeslet_panel_list *list,
                                       const stokeslet_level *previous,
                                       const stokeslet_level_options *options, stokeslet_run *run,
                                       stokeslet_level *level) {
    STOKESLET_SCOPED_BY(stokeslet_near_release) stokeslet_near near = {0};
    if (options->solver == STOKESLET_SOLVER_DENSE)
        STOKESLET_TRY(stokeslet_dense_afford(list->count, run));
    STOKESLET_TRY(stokeslet_panel_set_build(list, options->tolerance, &level->set));
    STOKESLET_TRY(stokeslet_near_build(&level->set, run, &near));
    level->modes = options->modes;
    level->sum_tolerance = fmin(0.1 * options->tolerance, 3e-4);
    STOKESLET_NEW(level->forces, 3 * options->modes * list->count);
    stokeslet_operator op = stokeslet_panel_set_operator(&level->set);
    op.diagonal = near.diagonal, op.near = &near.blocks;
    stokeslet_system system = {.op = &op,
                               .modes = options->modes,
                               .tolerance = ITERATION_SHARE * options->expected,
                               .sum_tolerance = level->sum_tolerance,
                               .warm = previous,
                               .forces = level->forces,
                               .solver = options->solver};
    STOKESLET_TRY(solve_shifted(&near, previous, options->tolerance, &system, level, run));
    memcpy(level->resistance, system.resistance, sizeof level->resistance);
    level->solver_error = system.error + QUADRATURE_SHARE * fmin(options->tolerance, 2e-3);
    level->solver = system.solver, level->iterations = system.iterations;
    level->near_pairs = near.blocks.row_start[list->count];
    STOKESLET_NEW(level->isolation, list->count);
    return stokeslet_measure_isolation(&level->set, &near.blocks, run, level->isolation);
}

void stokeslet_level_release(stokeslet_level *level) {
    stokeslet_panel_set_release(&level->set);
    free(level->forces);
    free(level->isolation);
    *level = (stokeslet_level){0};
}
