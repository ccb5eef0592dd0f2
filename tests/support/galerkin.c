#include "support/galerkin.h"

#include "solve/panel/level.h"
#include "solve/solution.h"

void assert_estimate_is_not_slack(const stokeslet_mesh *mesh, double tolerance,
                                  const double truth[36], double truth_error) {
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = tolerance;
    stokeslet_run run;
    stokeslet_solution *solution;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_solve(mesh, &options, &run, &solution));
    const stokeslet_panel_level *panels = solution->level.discretization;
    double uncorrected[36];
    for (int k = 0; k < 36; k++)
        uncorrected[k] =
            panels->resistance[k] * pow(solution->length, 1 + (k >= 18) + (k % 6 >= 3));
    ck_assert_double_le(solution->error_estimate, relative_error(uncorrected, truth) + truth_error);
    stokeslet_solution_free_at(&solution);
}
