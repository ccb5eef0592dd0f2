/* Checks the options and hands the body to a method. */
#include "core/matrix.h"
#include "core/memory.h"
#include "solve/methods.h"

#include <string.h>

static stokeslet_status check_options(const stokeslet_mobility_options *options) {
    STOKESLET_REQUIRE((unsigned)options->method <= STOKESLET_METHOD_REGULARIZED,
                      "there is no method number %d", (int)options->method);
    STOKESLET_REQUIRE((unsigned)options->solver <= STOKESLET_SOLVER_TREE,
                      "there is no solver number %d", (int)options->solver);
    STOKESLET_REQUIRE(options->tolerance >= 1e-5 && options->tolerance <= 1e-2,
                      "the tolerance is %g: it must be from 1e-5 to 1e-2", options->tolerance);
    STOKESLET_REQUIRE(options->beta > 0 && isfinite(options->beta),
                      "beta is %g: it must be positive", options->beta);
    STOKESLET_REQUIRE(options->radius >= 0 && isfinite(options->radius),
                      "the stokeslet radius is %g: it must be positive", options->radius);
    return STOKESLET_OK;
}

static stokeslet_status check_result(const stokeslet_solution *solution) {
    enum { RIGID = STOKESLET_RIGID_MODES };
    double rigid[RIGID * RIGID];
    for (size_t i = 0; i < RIGID; i++)
        memcpy(rigid + i * RIGID, solution->resistance + i * solution->modes,
               RIGID * sizeof *rigid);
    if (!stokeslet_matrix_cholesky(RIGID, rigid))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the resistance is not positive definite: the stokeslets are too "
                              "crowded for their radius; lower it, remesh, or use the rpy method");
    return STOKESLET_OK;
}

stokeslet_status stokeslet_solve(const stokeslet_mesh *mesh,
                                 const stokeslet_mobility_options *options, stokeslet_run *run,
                                 stokeslet_solution **solution) {
    *solution = NULL;
    STOKESLET_TRY(check_options(options));
    stokeslet_method method = options->method;
    if (method == STOKESLET_METHOD_AUTO)
        method = mesh->info.triangles ? STOKESLET_METHOD_PANEL : STOKESLET_METHOD_OSEEN;
    STOKESLET_REQUIRE(mesh->info.triangles || method != STOKESLET_METHOD_PANEL,
                      "the panel method needs triangles, and this is a point list: use oseen, rpy "
                      "or regularized");
    STOKESLET_SCOPED_BY(stokeslet_solution_free_at) stokeslet_solution *made = NULL;
    STOKESLET_NEW(made, 1);
    atomic_init(&made->references, 1);
    memcpy(made->center, mesh->info.centroid, sizeof made->center);
    made->length = mesh->info.radius;
    made->modes = options->strain ? STOKESLET_ALL_MODES : STOKESLET_RIGID_MODES;
    made->method = method;
    made->error_estimate = made->stokeslet_radius = NAN;
    STOKESLET_TRY(stokeslet_warnings_append(&made->warnings, &mesh->warnings));
    stokeslet_status status = method == STOKESLET_METHOD_PANEL
                                  ? stokeslet_solve_panels(mesh, options, run, made)
                                  : stokeslet_solve_points(mesh, options, run, made);
    STOKESLET_TRY(status);
    STOKESLET_TRY(check_result(made));
    *solution = stokeslet_solution_share(made);
    return status;
}
