/* The flow around a solved body. */
#include "core/matrix.h"
#include "core/memory.h"
#include "solve/panel/field.h"
#include "solve/solution.h"
#include "solve/unequal.h"

#include <string.h>

#define SUM_TOLERANCE 1e-5
#define QUADRATURE_TOLERANCE 1e-4

static stokeslet_status panel_flow(const stokeslet_solution *solution, stokeslet_field field,
                                   stokeslet_run *run) {
    size_t count = solution->count;
    STOKESLET_SCOPED_BY(stokeslet_panel_list_release) stokeslet_panel_list list = {.count = count};
    STOKESLET_SCOPED_BY(stokeslet_panel_set_release) stokeslet_panel_set set = {0};
    STOKESLET_SCOPED double *sorted = NULL;
    STOKESLET_NEW(list.panels, count);
    STOKESLET_NEW(sorted, 3 * count);
    for (size_t k = 0; k < 4 * count; k++) {
        list.panels[k / 4].corners[k % 4] = vec3_load(solution->corners + 3 * k);
        list.panels[k / 4].parent = (uint32_t)(k / 4);
    }
    STOKESLET_TRY(stokeslet_panel_set_build(&list, QUADRATURE_TOLERANCE, &set));
    for (size_t i = 0; i < count; i++)
        memcpy(sorted + 3 * i, field.forces + 3 * (size_t)set.panels[i].parent, 3 * sizeof *sorted);
    field.forces = sorted;
    return stokeslet_panel_field(&set, &field, run);
}

stokeslet_status stokeslet_solution_flow(const stokeslet_solution *solution,
                                         const double *amplitudes, const double *points,
                                         size_t count, stokeslet_run *run, double *velocities,
                                         double *pressures) {
    if (!count)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_run_report(run, "summing the flow", 0));
    STOKESLET_SCOPED double *forces = NULL;
    STOKESLET_NEW(forces, 3 * solution->count);
    stokeslet_matrix_multiply(3 * solution->count, solution->modes, 1,
                              solution->corners ? solution->layer : solution->forces, amplitudes,
                              forces);
    if (solution->corners)
        return panel_flow(solution,
                          (stokeslet_field){1, forces, points, count, false, SUM_TOLERANCE,
                                            velocities, pressures},
                          run);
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
