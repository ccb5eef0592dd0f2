/* Checks the options and hands the body to a method. */
#include "core/matrix.h"
#include "core/memory.h"
#include "solve/curved/curved.h"
#include "solve/methods.h"

static stokeslet_status check_options(const stokeslet_mobility_options *options) {
    STOKESLET_REQUIRE((unsigned)options->method <= STOKESLET_METHOD_REGULARIZED,
                      "there is no method number %d", (int)options->method);
    STOKESLET_REQUIRE((unsigned)options->solver <= STOKESLET_SOLVER_TREE,
                      "there is no solver number %d", (int)options->solver);
    STOKESLET_REQUIRE(options->beta > 0 && isfinite(options->beta),
                      "beta is %g: it must be positive", options->beta);
    STOKESLET_REQUIRE(options->radius >= 0 && isfinite(options->radius),
                      "the stokeslet radius is %g: it must be positive", options->radius);
    return STOKESLET_OK;
}

static stokeslet_status choose_method(const stokeslet_mesh *mesh,
                                      stokeslet_mobility_options *options) {
    if (mesh->radii_fault[0] && !stokeslet_ignores_radii(options))
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "%s", mesh->radii_fault);
    bool has_surface = mesh->info.triangles || mesh->radii;
    if (options->method == STOKESLET_METHOD_AUTO)
        options->method = has_surface ? STOKESLET_METHOD_PANEL : STOKESLET_METHOD_OSEEN;
    STOKESLET_REQUIRE(has_surface || options->method != STOKESLET_METHOD_PANEL,
                      "the panel method needs triangles or radii, and this is a point list: use "
                      "oseen, rpy or regularized");
    return STOKESLET_OK;
}

/* Under the flat element's least tolerance, single precision will not do. */
static stokeslet_status check_tolerance(const stokeslet_mesh *mesh,
                                        const stokeslet_mobility_options *options) {
    double tolerance = options->tolerance, flat = stokeslet_flat_element.least_tolerance;
    if (!mesh->curved || options->method != STOKESLET_METHOD_PANEL) {
        STOKESLET_REQUIRE(tolerance >= flat && tolerance <= 1e-2,
                          "the tolerance is %g: it must be from 1e-5 to 1e-2", tolerance);
        return STOKESLET_OK;
    }
    STOKESLET_REQUIRE(tolerance >= stokeslet_curved_element.least_tolerance && tolerance <= 1e-2,
                      "the tolerance is %g: on a true surface it must be from 1e-8 to 1e-2",
                      tolerance);
    STOKESLET_REQUIRE(tolerance >= flat || options->solver == STOKESLET_SOLVER_AUTO ||
                          options->solver == STOKESLET_SOLVER_DENSE,
                      "the tolerance is %g: under 1e-5 it needs the dense solver", tolerance);
    return STOKESLET_OK;
}

static stokeslet_status check_result(const stokeslet_solution *solution) {
    double rigid[36];
    stokeslet_rigid_resistance(solution, rigid);
    if (!stokeslet_matrix_cholesky(STOKESLET_RIGID_MODES, rigid))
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
    stokeslet_mobility_options chosen = *options;
    STOKESLET_TRY(choose_method(mesh, &chosen));
    STOKESLET_TRY(check_tolerance(mesh, &chosen));
    const stokeslet_element *element =
        mesh->curved ? &stokeslet_curved_element : &stokeslet_flat_element;
    STOKESLET_KEEP_TEAM(run);
    STOKESLET_SCOPED_BY(stokeslet_solution_free_at) stokeslet_solution *made = NULL;
    STOKESLET_TRY(
        chosen.method != STOKESLET_METHOD_PANEL ? stokeslet_solve_points(mesh, &chosen, run, &made)
        : run->time_limit ? stokeslet_solve_elements_in_time(mesh, element, &chosen, run, &made)
                          : stokeslet_solve_elements(mesh, element, &chosen, run, &made));
    STOKESLET_TRY(check_result(made));
    if (made->obstacle)
        STOKESLET_TRY(stokeslet_warn_of_obstacle(made, options->tolerance, &made->warnings));
    *solution = stokeslet_solution_share(made);
    return made->obstacle ? STOKESLET_INEXACT : STOKESLET_OK;
}
