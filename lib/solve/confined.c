#include "solve/confined.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "solve/curved/curved.h"
#include "solve/methods.h"

#include <string.h>

/* In radii. No narrower gap is tried: the panels in it would be lost to single precision. */
#define NARROWEST_GAP 1e-5

/* A gap that cannot be resolved is taken as this many times as wide, until it can or reaches the
 * second number. There is then no use in a tolerance under the third. */
#define WIDENING 1.6
#define WIDEST_STAND_IN 0.05
#define STAND_IN_TOLERANCE 1e-2

/* No resistance grows faster than a squeeze film's between flat faces, as this power of the gap. */
#define FILM_POWER 3

static stokeslet_status start(const stokeslet_confined_problem *confined,
                              stokeslet_solution **solution) {
    const stokeslet_solution *unbounded = confined->unbounded;
    STOKESLET_NEW(*solution, 1);
    stokeslet_solution *made = *solution;
    atomic_init(&made->references, 1);
    memcpy(made->center, unbounded->center, sizeof made->center);
    made->length = unbounded->length, made->modes = unbounded->modes;
    made->method = unbounded->method, made->tolerance = confined->tolerance;
    made->kernel = unbounded->kernel, made->stokeslet_radius = unbounded->stokeslet_radius;
    made->error_estimate = NAN;
    made->setting = confined->setting;
    if (unbounded->mesh)
        made->mesh = stokeslet_mesh_share(unbounded->mesh);
    if (made->setting.bodies[1].mesh)
        stokeslet_mesh_share(made->setting.bodies[1].mesh);
    STOKESLET_NEW(made->resistance, made->modes * made->modes);
    return STOKESLET_OK;
}

static stokeslet_status solve_points(const stokeslet_confined_problem *confined, stokeslet_run *run,
                                     stokeslet_solution *solution) {
    STOKESLET_TRY(
        stokeslet_solve_points_again(confined->unbounded, confined->solver, run, solution));
    stokeslet_confined_problem fewer = *confined;
    fewer.unbounded = confined->unbounded->coarser;
    if (!fewer.unbounded)
        return STOKESLET_OK;
    /* Its stokeslets are twice as large, and must clear the plane too. */
    if (confined->setting.gap < fewer.unbounded->stokeslet_radius)
        return stokeslet_warn(&solution->warnings,
                              "there is no error estimate: the gap is too narrow "
                              "for a second resolution; use more points");
    STOKESLET_SCOPED_BY(stokeslet_solution_free_at) stokeslet_solution *coarse = NULL;
    STOKESLET_TRY(stokeslet_solve_confined(&fewer, run, &coarse));
    return stokeslet_estimate_by_resolution(coarse, solution);
}

static const stokeslet_element *element_for(const stokeslet_problem *problem) {
    for (size_t b = 0; b < problem->body_count; b++)
        if (!problem->bodies[b].mesh->curved)
            return &stokeslet_flat_element;
    return &stokeslet_curved_element;
}

/* A plane is moved away, since its images need the whole gap resolved. A tank stays. */
static void widen(stokeslet_setting *setting, double gap) {
    setting->plane.height += gap - setting->gap;
    setting->gap = gap;
}

static stokeslet_status solve_elements(const stokeslet_confined_problem *confined,
                                       stokeslet_run *run, stokeslet_solution *solution) {
    stokeslet_level *level = &solution->level;
    stokeslet_problem problem;
    double gap = confined->setting.gap;
    for (widen(&solution->setting, fmax(gap, NARROWEST_GAP));;
         widen(&solution->setting, WIDENING * problem.gap)) {
        problem = stokeslet_setting_problem(&solution->setting);
        const stokeslet_element *element = element_for(&problem);
        problem.velocities = stokeslet_modes(solution->modes);
        problem.velocities.added_mobility = confined->added_mobility;
        problem.tolerance = fmax(confined->tolerance,
                                 problem.gap > gap ? STAND_IN_TOLERANCE : element->least_tolerance);
        problem.solver = confined->solver, problem.alone = &confined->unbounded->level;
        stokeslet_level_release(level);
        stokeslet_status status =
            stokeslet_adapt(&problem, element, run, level, &solution->obstacle);
        run->may_expire = false;
        if (status >= 0)
            break;
        if (problem.gap > WIDEST_STAND_IN || !stokeslet_obstacle(status, run))
            return status;
    }
    stokeslet_take_level(solution);
    if (problem.gap > gap) {
        solution->error_estimate = (1 + level->error) * pow(problem.gap / gap, FILM_POWER) - 1;
        solution->obstacle = "the gap is too narrow to resolve";
    } else if (!solution->obstacle && level->error > confined->tolerance) {
        solution->obstacle = "facets in the same problem allow no less than 1e-5";
    }
    return confined->tractions ? stokeslet_store_tractions(&problem, level, run, solution)
                               : STOKESLET_OK;
}

stokeslet_status stokeslet_solve_confined(const stokeslet_confined_problem *confined,
                                          stokeslet_run *run, stokeslet_solution **solution) {
    STOKESLET_TRY(start(confined, solution));
    STOKESLET_KEEP_TEAM(run);
    return confined->unbounded->level.element ? solve_elements(confined, run, *solution)
                                              : solve_points(confined, run, *solution);
}
