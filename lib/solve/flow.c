/* The flow around a solved body. */
#include "core/matrix.h"
#include "core/memory.h"
#include "solve/operator.h"
#include "solve/solution.h"
#include "solve/unequal.h"

#define SUM_TOLERANCE 1e-5

static stokeslet_status sum_stokeslets(const stokeslet_solution *solution,
                                       const stokeslet_point_flow *flow, stokeslet_run *run) {
    if (solution->radii)
        return stokeslet_unequal_flow(&(stokeslet_bead_flow){flow->sources, solution->radii,
                                                             flow->forces, flow->source_count,
                                                             flow->targets, flow->target_count,
                                                             flow->velocities, flow->pressures},
                                      run);
    stokeslet_sum_problem problem = {solution->kernel, flow->sources,      flow->source_count,
                                     flow->targets,    flow->target_count, 1,
                                     flow->tolerance};
    /* Within its radius a stokeslet moves the fluid no faster than itself. */
    if (problem.kernel.kind == STOKESLET_KERNEL_OSEEN)
        problem.kernel.radius = solution->stokeslet_radius;
    return stokeslet_sum_once(problem, run, flow->forces, flow->velocities, flow->pressures);
}

stokeslet_status stokeslet_solution_flow(const stokeslet_solution *solution,
                                         const double *amplitudes, const double *points,
                                         size_t count, stokeslet_run *run, double *velocities,
                                         double *pressures) {
    if (!count)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_run_report(run, "summing the flow", 0));
    const stokeslet_level *level = &solution->level;
    const stokeslet_green_function *green = stokeslet_setting_green(&solution->setting);
    if (level->element) {
        stokeslet_level_flow flow = {amplitudes, points,
                                     count,      fmin(SUM_TOLERANCE, 0.1 * solution->tolerance),
                                     velocities, pressures};
        return level->element->flow(level, green, &flow, run);
    }
    STOKESLET_SCOPED double *forces = NULL;
    STOKESLET_NEW(forces, 3 * solution->count);
    stokeslet_matrix_multiply(3 * solution->count, solution->modes, 1, solution->forces, amplitudes,
                              forces);
    stokeslet_point_flow flow = {1,     solution->positions, forces,     solution->count, points,
                                 count, SUM_TOLERANCE,       velocities, pressures};
    STOKESLET_TRY(sum_stokeslets(solution, &flow, run));
    /* To beads a point of the fluid is one of no radius; other kernels are the same for all. */
    double radius = solution->radii ? 0 : stokeslet_image_radius(solution->kernel);
    return stokeslet_add_image_flow(
        green, &flow, (stokeslet_bead_sizes[]){{solution->radii, radius}, {NULL, radius}}, run);
}
