#include "solve/continuation.h"

#include "core/matrix.h"
#include "core/memory.h"

#include <string.h>

void stokeslet_continuation_start(stokeslet_continuation *continuation,
                                  const stokeslet_slip_columns *columns, double tolerance,
                                  stokeslet_solver solver) {
    const stokeslet_solution *solution = columns->solution;
    *continuation = (stokeslet_continuation){
        .columns = *columns, .level = &solution->level, .motion_error = solution->error_estimate};
    stokeslet_problem *problem = &continuation->problem;
    *problem = stokeslet_setting_problem(&solution->setting);
    problem->velocities = stokeslet_modes_and_slips(&continuation->columns);
    problem->tolerance = fmax(tolerance, solution->level.element->least_tolerance);
    problem->solver = solver;
}

void stokeslet_continuation_release(stokeslet_continuation *continuation) {
    stokeslet_level_release(&continuation->finer);
    free(continuation->columns.speeds);
    *continuation = (stokeslet_continuation){0};
}

stokeslet_status stokeslet_continuation_refine(stokeslet_continuation *continuation,
                                               const stokeslet_refinement *refinement,
                                               stokeslet_run *run) {
    const stokeslet_problem *problem = &continuation->problem;
    const stokeslet_level *coarse = continuation->level;
    STOKESLET_SCOPED_BY(stokeslet_level_release)
    stokeslet_level fine = {.element = coarse->element};
    /* A level that lacks the slips is no result to fall back on. */
    bool in_hand = coarse->columns == problem->velocities.columns;
    /* From the last tractions an element would iterate only until the energy settles. That leaves
     * small elements unsolved, and is early where a slip jumps. So it gets none to start from. */
    stokeslet_level unsolved = *coarse;
    unsolved.columns = 0;
    run->may_expire = in_hand;
    stokeslet_status status =
        coarse->element->finer_level(problem, &unsolved, refinement, run, &fine);
    run->may_expire = false;
    if (!in_hand && (status == STOKESLET_ERROR_MEMORY || (status >= 0 && !fine.count))) {
        stokeslet_level_release(&fine);
        fine.element = coarse->element;
        status = coarse->element->first_level(problem, run, &fine);
    }
    if (status < 0 || !fine.count) {
        continuation->obstacle =
            status < 0 ? stokeslet_obstacle(status, run) : "finer panels would not help";
        return in_hand && continuation->obstacle ? STOKESLET_OK : status;
    }
    stokeslet_level_release(&continuation->finer);
    continuation->finer = fine, fine = (stokeslet_level){0};
    continuation->level = &continuation->finer;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_free_rigid_motion(const stokeslet_level *level, const double load[6],
                                             double *amplitudes) {
    enum { RIGID = STOKESLET_RIGID_MODES };
    double resistance[RIGID * RIGID], mobility[RIGID * RIGID], left[RIGID];
    for (size_t i = 0; i < RIGID; i++) {
        const double *row = level->resistance + i * level->columns;
        memcpy(resistance + i * RIGID, row, RIGID * sizeof *row);
        left[i] = load ? load[i] : 0;
        for (size_t j = RIGID; j < level->columns; j++)
            left[i] -= row[j] * amplitudes[j];
    }
    if (!stokeslet_matrix_invert(RIGID, resistance, mobility))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the resistance of %zu panels is not positive definite",
                              level->count);
    stokeslet_matrix_multiply(RIGID, RIGID, 1, mobility, left, amplitudes);
    return STOKESLET_OK;
}
