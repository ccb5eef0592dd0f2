/* The flow around a solved body. */
#include "core/matrix.h"
#include "core/memory.h"
#include "solve/operator.h"
#include "solve/solution.h"
#include "solve/unequal.h"

#define SUM_TOLERANCE 1e-5

stokeslet_status stokeslet_solution_flow(const stokeslet_solution *solution,
                                         const double *amplitudes, const double *points,
                                         size_t count, stokeslet_run *run, double *velocities,
                                         double *pressures) {
    if (!count)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_run_report(run, "summing the flow", 0));
    const stokeslet_level *level = &solution->level;
    if (level->element) {
        stokeslet_level_flow flow = {amplitudes, points,
                                     count,      fmin(SUM_TOLERANCE, 0.1 * solution->tolerance),
                                     velocities, pressures};
        return level->element->flow(level, NULL, &flow, run);
    }
    STOKESLET_SCOPED double *forces = NULL;
    STOKESLET_NEW(forces, 3 * solution->count);
    stokeslet_matrix_multiply(3 * solution->count, solution->modes, 1, solution->forces, amplitudes,
                              forces);
    if (solution->radii)
        return stokeslet_unequal_flow(&(stokeslet_bead_flow){solution->positions, solution->radii,
                                                             forces, solution->count, points, count,
                                                             velocities, pressures},
                                      run);
    stokeslet_sum_problem problem = {
        solution->kernel, solution->positions, solution->count, points, count, 1, SUM_TOLERANCE};
    /* Within its radius a stokeslet moves the fluid no faster than itself. */
    if (problem.kernel.kind == STOKESLET_KERNEL_OSEEN)
        problem.kernel.radius = solution->stokeslet_radius;
    return stokeslet_sum_once(problem, run, forces, velocities, pressures);
}
