#include "solve/confined.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "solve/curved/curved.h"
#include "solve/curved/gap.h"
#include "solve/methods.h"

#include <string.h>

/* In radii. No narrower gap is tried: the panels in it would be lost to single precision. */
#define NARROWEST_GAP 1e-5

/* A gap that cannot be resolved is taken as this many times as wide, until it can or reaches the
 * second number. There is then no use in a tolerance under the third. */
#define WIDENING 1.6
#define WIDEST_STAND_IN 0.05
#define STAND_IN_TOLERANCE 1e-2

/* Within this share of its radius, a pole is aimed at the gap. */
#define AIMED_GAP 0.7

/* Curved elements have few unknowns only while few are cut: on stout ellipsoids, and on other
 * bodies this far from a plane. Elsewhere flat panels are several times faster, down to the
 * tolerance that follows, or in a gap under the last number as far as they go. */
#define CURVED_GAP 0.3
#define LEAST_FLAT_TOLERANCE 5e-5
#define FILM_GAP 0.1

/* Under a time limit, a narrower gap is first solved as if it were this wide. */
#define QUICK_GAP 0.15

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

const stokeslet_element *stokeslet_choose_element(const stokeslet_problem *problem,
                                                  double tolerance) {
    bool ellipsoids = true, smoothed = false;
    for (size_t b = 0; b < problem->body_count; b++) {
        if (!problem->bodies[b].mesh->curved)
            return &stokeslet_flat_element;
        ellipsoids &= stokeslet_has_free_poles(problem->bodies[b].mesh->curved);
        smoothed |= problem->bodies[b].mesh->curved->kinked;
    }
    double least =
        problem->gap < FILM_GAP ? stokeslet_flat_element.least_tolerance : LEAST_FLAT_TOLERANCE;
    return ellipsoids || smoothed || tolerance < least ||
                   (!stokeslet_has_tank(problem) && problem->gap >= CURVED_GAP)
               ? &stokeslet_curved_element
               : &stokeslet_flat_element;
}

void stokeslet_aim_at_gap(stokeslet_placed_body *body, double gap, vec3 across) {
    if (gap < AIMED_GAP * body->radius)
        stokeslet_aim_pole(body, across);
}

static void aim_poles(stokeslet_setting *setting) {
    for (stokeslet_placed_body *body = setting->bodies; body < setting->bodies + 2; body++)
        if (body->mesh)
            stokeslet_aim_at_gap(body, setting->gap, setting->across);
}

/* A plane is moved away, since its images need the whole gap resolved. A tank stays. */
static void widen(stokeslet_setting *setting, double gap) {
    setting->plane.height += gap - setting->gap;
    setting->gap = gap;
}

/* To solve as if the gap were the setting's, which may be wider than the true one. */
static stokeslet_problem problem_of(const stokeslet_confined_problem *confined,
                                    const stokeslet_solution *solution,
                                    const stokeslet_element *element) {
    stokeslet_problem problem = stokeslet_setting_problem(&solution->setting);
    problem.velocities = stokeslet_modes(solution->modes);
    problem.velocities.added_mobility = confined->added_mobility;
    problem.tolerance =
        fmax(confined->tolerance,
             problem.gap > confined->setting.gap ? STAND_IN_TOLERANCE : element->least_tolerance);
    problem.solver = confined->solver, problem.alone = &confined->unbounded->level;
    return problem;
}

static void judge(const stokeslet_confined_problem *confined, stokeslet_solution *solution) {
    double widening = solution->setting.gap / confined->setting.gap;
    if (widening > 1) {
        solution->error_estimate =
            (1 + solution->error_estimate) * pow(widening, STOKESLET_FILM_POWER) - 1;
        solution->obstacle = "the gap is too narrow to resolve";
    } else if (!solution->obstacle && solution->error_estimate > confined->tolerance) {
        solution->obstacle = "a tank of facets allows no less than 1e-5";
    }
}

static stokeslet_status solve_elements(const stokeslet_confined_problem *confined, double least_gap,
                                       stokeslet_run *run, stokeslet_solution **solution) {
    STOKESLET_TRY(start(confined, solution));
    stokeslet_solution *made = *solution;
    widen(&made->setting, fmax(made->setting.gap, least_gap));
    stokeslet_problem placed = stokeslet_setting_problem(&made->setting);
    const stokeslet_element *element = stokeslet_choose_element(&placed, confined->tolerance);
    if (element == &stokeslet_curved_element)
        aim_poles(&made->setting);
    for (bool may_expire = run->may_expire;; run->may_expire = may_expire) {
        stokeslet_problem problem = problem_of(confined, made, element);
        stokeslet_status status =
            stokeslet_adapt(&problem, element, run, &made->level, &made->obstacle);
        run->may_expire = false;
        if (status >= 0) {
            stokeslet_take_level(made);
            judge(confined, made);
            return confined->tractions
                       ? stokeslet_store_tractions(&problem, &made->level, run, made)
                       : STOKESLET_OK;
        }
        if (problem.gap > WIDEST_STAND_IN ||
            (status != STOKESLET_ERROR_MEMORY && status != STOKESLET_ERROR_NUMERICAL))
            return status;
        stokeslet_level_release(&made->level);
        widen(&made->setting, WIDENING * problem.gap);
    }
}

/* The first level of a narrow gap can outlast any limit, so a result is put in hand before it. */
static stokeslet_status solve_elements_in_time(const stokeslet_confined_problem *confined,
                                               stokeslet_run *run, stokeslet_solution **best) {
    STOKESLET_TRY(solve_elements(confined, QUICK_GAP, run, best));
    (*best)->obstacle = STOKESLET_OUT_OF_TIME;
    STOKESLET_SCOPED_BY(stokeslet_solution_free_at) stokeslet_solution *found = NULL;
    run->may_expire = true;
    stokeslet_status status = solve_elements(confined, NARROWEST_GAP, run, &found);
    run->may_expire = false;
    if (status < 0)
        return status == STOKESLET_ERROR_CANCELLED && run->expired ? STOKESLET_OK : status;
    stokeslet_solution_free_at(best);
    *best = stokeslet_solution_share(found);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_solve_confined(const stokeslet_confined_problem *confined,
                                          stokeslet_run *run, stokeslet_solution **solution) {
    STOKESLET_KEEP_TEAM(run);
    if (!confined->unbounded->level.element) {
        STOKESLET_TRY(start(confined, solution));
        return solve_points(confined, run, *solution);
    }
    return run->time_limit && confined->setting.gap < QUICK_GAP
               ? solve_elements_in_time(confined, run, solution)
               : solve_elements(confined, NARROWEST_GAP, run, solution);
}
