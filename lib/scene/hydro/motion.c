/* The goal of velocities: the motion under one set of loads and constraints. */
#include "core/matrix.h"
#include "core/memory.h"
#include "scene/hydro/elements.h"
#include "scene/hydro/refine.h"
#include "solve/swim.h"

#include <string.h>

/* Of the tolerance: what the iteration may leave of any residual, and the multiple of that
 * which is claimed. */
#define ITERATION_SHARE 0.02
#define ITERATION_CLAIM 2

/* Of the tolerance, for boundary elements at first, and the least that they are then asked for. */
#define ELEMENT_SHARE 0.7
#define LEAST_ELEMENT_SHARE 0.02

/* Where nothing moves, speeds under this share of what the loads would do are rounding. */
#define AT_REST 1e-4

typedef struct outcome {
    double *motions, *multipliers, *state;
    double speed, load_speed; /* the second is the greatest that a body's load gives it alone */
    size_t unknowns, iterations;
} outcome;

typedef struct motion_goal {
    stokeslet_resolution resolution;
    const stokeslet_forcing *forcing;
    size_t count;                      /* of bodies */
    double *loads, *ambient, *scaled;  /* at viscosity 1; or NULL; room for motions */
    stokeslet_constraint *constraints; /* likewise, with room for dampers */
    size_t constraint_capacity;
    stokeslet_reduced *reduced; /* of the last solve */
    outcome outcomes[2];
    double *motions, *multipliers; /* the caller's */
    stokeslet_accuracy *accuracy;
} motion_goal;

static void outcome_release(outcome *o) {
    free(o->motions);
    free(o->multipliers);
    free(o->state);
    *o = (outcome){0};
}

static void goal_release(motion_goal *g) {
    stokeslet_resolution_release(&g->resolution);
    stokeslet_reduced_free_at(&g->reduced);
    outcome_release(g->outcomes), outcome_release(g->outcomes + 1);
    free(g->loads);
    free(g->ambient);
    free(g->scaled);
    free(g->constraints);
}

static double slip_speed(const motion_goal *g, size_t body) {
    return stokeslet_slip_speed(&g->resolution.shapes[body]->swimmer,
                                stokeslet_slip_of(g->resolution.drive, body));
}

static double least_speed(const motion_goal *g, const stokeslet_response *response) {
    const stokeslet_resolution *r = &g->resolution;
    double least = 0, strain = stokeslet_strain_rate(r->drive.gradient);
    for (size_t b = 0; b < g->count; b++) {
        double own =
            stokeslet_load_speed(r->levers + b, response->blocks + 36 * b, g->loads + 6 * b, 1);
        least = fmax(least, fmax(g->forcing->unbounded_share * own, slip_speed(g, b)));
        least = fmax(least, strain * stokeslet_shape_of(r->bodies, b)->radius);
    }
    return least;
}

/* Where nothing drives the bodies, any guess of the multipliers would leave its rounding as motion.
 */
static bool is_driven(const motion_goal *g, double least) {
    bool driven = least > 0;
    for (size_t k = 0; g->ambient && k < 6 * g->count; k++)
        driven |= g->ambient[k] != 0;
    for (size_t k = 0; k < 6 * g->count; k++)
        driven |= g->loads[k] != 0;
    for (size_t k = 0; k < g->forcing->constraint_count; k++)
        driven |= g->constraints[k].rate != 0 &&
                  !(g->constraints[k].one_sided && g->constraints[k].rate < 0);
    return driven;
}

static stokeslet_status balance(motion_goal *g, const stokeslet_response *response, size_t dampers,
                                const double *guess, stokeslet_run *run, outcome *found) {
    size_t own = g->forcing->constraint_count;
    outcome_release(found);
    STOKESLET_NEW(found->motions, 6 * g->count);
    STOKESLET_NEW(found->multipliers, own + dampers);
    STOKESLET_NEW(found->state, 6 * g->count + response->modes);
    double least = least_speed(g, response);
    for (size_t k = is_driven(g, least) ? 0 : own; k < own; k++)
        found->multipliers[k] =
            guess ? guess[k] : g->multipliers[k] / g->resolution.fluid->viscosity;
    stokeslet_equilibrium problem = {.levers = g->resolution.levers,
                                     .loads = g->loads,
                                     .driven = true,
                                     .ambient = g->ambient,
                                     .constraints = g->constraints,
                                     .constraint_count = own + dampers,
                                     .tolerance = ITERATION_SHARE * g->resolution.tolerance,
                                     .least_speed = least,
                                     .multipliers = found->multipliers,
                                     .state = found->state,
                                     .motions = found->motions};
    STOKESLET_TRY(stokeslet_solve_equilibrium(response, &problem, run));
    STOKESLET_REQUIRE(stokeslet_all_finite(found->motions, 6 * g->count) && isfinite(problem.speed),
                      "the loads are so large that the motion overflows");
    for (size_t b = 0; b < g->count; b++)
        found->load_speed = fmax(found->load_speed, stokeslet_load_speed(g->resolution.levers + b,
                                                                         response->blocks + 36 * b,
                                                                         found->state + 6 * b, 1));
    found->speed = problem.speed > AT_REST * found->load_speed ? problem.speed : found->load_speed;
    found->unknowns = 6 * g->count + response->modes, found->iterations = problem.iterations;
    return STOKESLET_OK;
}

static stokeslet_status solve(void *context, bool fine, const stokeslet_constraint *dampers,
                              size_t count, stokeslet_run *run) {
    motion_goal *g = context;
    size_t own = g->forcing->constraint_count;
    STOKESLET_TRY(
        stokeslet_reserve(&g->constraints, &g->constraint_capacity, own + count, sizeof *dampers));
    for (size_t k = 0; k < count; k++)
        g->constraints[own + k] = dampers[k];
    stokeslet_reduced_scene scene = stokeslet_scene_at(&g->resolution, fine);
    stokeslet_reduced_free_at(&g->reduced);
    STOKESLET_TRY(stokeslet_reduced_create(&scene, 1, STOKESLET_SUM_SHARE * g->resolution.tolerance,
                                           run, &g->reduced));
    return balance(g, stokeslet_reduced_response(g->reduced), count,
                   fine ? g->outcomes[0].multipliers : NULL, run, g->outcomes + fine);
}

static double share_of(double part, double whole) {
    return part > 0 ? part / whole : 0;
}

/* What holds a fixed body is part of the result, unless this is a step of a path. */
static double change_of(const motion_goal *g, size_t body) {
    const outcome *coarse = g->outcomes, *fine = coarse + 1;
    const stokeslet_levers *levers = g->resolution.levers + body;
    double moved[6], loaded[6];
    for (size_t k = 0; k < 6; k++) {
        moved[k] = fine->motions[6 * body + k] - coarse->motions[6 * body + k];
        loaded[k] = fine->state[6 * body + k] - coarse->state[6 * body + k];
    }
    double change = share_of(stokeslet_motion_speed(levers, moved, 1), fine->speed);
    if (g->forcing->unbounded_share > 0 ||
        stokeslet_motion_speed(levers, fine->motions + 6 * body, 1) > AT_REST * fine->speed)
        return change;
    const double *block = stokeslet_reduced_response(g->reduced)->blocks + 36 * body;
    return fmax(change, share_of(stokeslet_load_speed(levers, block, loaded, 1),
                                 fmax(fine->speed, fine->load_speed)));
}

/* The flow of a slip beyond its stresslet falls as the cube of the distance. */
static double swimming_error(const motion_goal *g, size_t body) {
    const stokeslet_solved_shape *shape = g->resolution.shapes[body];
    double radius = stokeslet_shape_of(g->resolution.bodies, body)->radius;
    double reach = radius / (radius + fmin(g->resolution.nearest[body], radius));
    bool lone = !g->resolution.ranks[1][body];
    return slip_speed(g, body) *
           (shape->swimmer.error +
            (lone ? 0 : shape->models[g->resolution.ranks[1][body]].slip_error * pow(reach, 3)));
}

static stokeslet_status judge(void *context, stokeslet_run *run, stokeslet_judgement *judgement) {
    motion_goal *g = context;
    const stokeslet_resolution *r = &g->resolution;
    const outcome *fine = g->outcomes + 1;
    double *errors = judgement->shape_errors;
    STOKESLET_TRY(stokeslet_reduced_energies(g->reduced, fine->state, run, errors));
    judgement->change = 0;
    judgement->other = ITERATION_CLAIM * ITERATION_SHARE * r->tolerance * (r->ranks[1][0] > 0);
    for (size_t b = 0; b < r->count; b++) {
        double error = sqrt(r->shapes[b]->models[r->ranks[1][b]].rigid_error * errors[b]) *
                       stokeslet_reduced_speed(g->reduced, b, r->levers + b);
        /* A swimmer's own error has that of its rigid motions in it, so the lesser counts half. */
        double swimming = b < g->count ? swimming_error(g, b) : 0;
        error *= b < g->count ? 1 : stokeslet_tube_leak(r->bodies);
        errors[b] = share_of(fmax(error, swimming) + fmin(error, swimming) / 2, fine->speed);
    }
    for (size_t b = 0; b < g->count; b++)
        judgement->change = fmax(judgement->change, judgement->changes[b] = change_of(g, b));
    for (size_t k = 0; k < 6 * g->count; k++)
        g->scaled[k] = fine->speed > 0 ? fine->motions[k] / fine->speed : 0;
    judgement->motions = g->scaled;
    return STOKESLET_OK;
}

static void keep(void *context) {
    const motion_goal *g = context;
    const outcome *fine = g->outcomes + 1;
    memcpy(g->motions, fine->motions, 6 * g->count * sizeof(double));
    for (size_t k = 0; k < g->forcing->constraint_count; k++)
        g->multipliers[k] = fine->multipliers[k] * g->resolution.fluid->viscosity;
    g->accuracy->speed = fine->speed, g->accuracy->unknowns = fine->unknowns;
    g->accuracy->iterations = fine->iterations;
}

/* A relative error e of the resistance moves a body by at most e times the root of the dissipation
 * times that of its own mobility. */
static double element_error(const motion_goal *g, const stokeslet_solved_elements *solved) {
    const outcome *found = g->outcomes + 1;
    size_t n = 6 * g->count;
    double energy = solved->drive_energy, swiftness = 0, slip = 0;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            energy += found->state[i] * found->state[j] *
                      (solved->mobility[i * n + j] +
                       (i / 6 == j / 6 ? solved->spared[6 * i + j % 6] : 0));
    for (size_t b = 0; b < g->count; b++) {
        swiftness =
            fmax(swiftness, stokeslet_swiftness(g->resolution.levers + b, solved->blocks + 36 * b));
        slip = fmax(slip, slip_speed(g, b));
    }
    double error = solved->error * sqrt(fmax(energy, 0)) * swiftness +
                   STOKESLET_SLIP_CORRELATION * sqrt(solved->error * solved->roughness) * slip;
    return share_of(error, found->speed);
}

static stokeslet_status solve_on_elements(void *context, double bar, stokeslet_run *run,
                                          stokeslet_accuracy *accuracy) {
    motion_goal *g = context;
    const stokeslet_resolution *r = &g->resolution;
    STOKESLET_SCOPED const stokeslet_swimmer **swimmers = NULL;
    STOKESLET_NEW(swimmers, g->count);
    for (size_t b = 0; b < g->count; b++)
        swimmers[b] = &r->shapes[b]->swimmer;
    stokeslet_element_scene scene = {r->bodies, r->gaps, r->drive,
                                     swimmers,  0,       g->forcing->unbounded_share};
    for (double *share = &r->fluid->element_share;;) {
        STOKESLET_SCOPED_BY(stokeslet_solved_elements_release)
        stokeslet_solved_elements solved = {0};
        scene.tolerance = ELEMENT_SHARE * r->tolerance * (*share > 0 ? *share : 1);
        STOKESLET_TRY(stokeslet_solve_on_elements(&scene, run, &solved));
        STOKESLET_TRY(balance(g, &solved.response, 0, NULL, run, g->outcomes + 1));
        g->outcomes[1].unknowns = solved.unknowns, g->outcomes[1].iterations = solved.iterations;
        double error = element_error(g, &solved);
        if (!(error >= bar)) {
            accuracy->error = bar = error, keep(g);
            accuracy->obstacle =
                solved.obstacle ? solved.obstacle : "finer elements would not help";
        }
        *share = fmin(fmax(solved.error / error, LEAST_ELEMENT_SHARE), 1);
        if (error <= r->tolerance || solved.obstacle ||
            !(ELEMENT_SHARE * r->tolerance * *share < 0.9 * solved.error))
            return STOKESLET_OK;
        run->may_expire = true;
    }
}

static stokeslet_status take_forcing(motion_goal *g, bool *joined) {
    const stokeslet_forcing *forcing = g->forcing;
    double viscosity = g->resolution.fluid->viscosity;
    STOKESLET_NEW(g->loads, 6 * g->count);
    STOKESLET_NEW(g->scaled, 6 * g->count);
    STOKESLET_TRY(stokeslet_reserve(&g->constraints, &g->constraint_capacity,
                                    forcing->constraint_count + 1, sizeof *g->constraints));
    for (size_t k = 0; k < 6 * g->count; k++)
        g->loads[k] = forcing->loads[k] / viscosity;
    for (size_t k = 0; k < forcing->constraint_count; k++) {
        stokeslet_constraint *own = g->constraints + k;
        *own = forcing->constraints[k], own->compliance *= viscosity;
        *joined |= !own->one_sided && own->bodies[1] != STOKESLET_NO_BODY;
    }
    if (!forcing->gradient)
        return STOKESLET_OK;
    STOKESLET_NEW(g->ambient, 6 * g->count);
    for (size_t b = 0; b < g->count; b++)
        stokeslet_ambient_motion(g->resolution.bodies, b, forcing->gradient, g->ambient + 6 * b);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_solve_motion(stokeslet_hydrodynamics *fluid,
                                        const stokeslet_arrangement *bodies,
                                        const stokeslet_gap_list *gaps,
                                        const stokeslet_forcing *forcing, stokeslet_run *run,
                                        double *motions, double *multipliers,
                                        stokeslet_accuracy *accuracy) {
    STOKESLET_SCOPED_BY(goal_release)
    motion_goal g = {
        {fluid, bodies, gaps, {forcing->slips, forcing->gradient}, .tolerance = forcing->tolerance},
        forcing,
        bodies->count,
        .motions = motions,
        .multipliers = multipliers,
        .accuracy = accuracy};
    stokeslet_goal goal = {solve, judge, keep, solve_on_elements, &g, forcing->once, false};
    STOKESLET_TRY(stokeslet_resolution_start(&g.resolution));
    STOKESLET_TRY(take_forcing(&g, &goal.joined));
    return stokeslet_reach_goal(&g.resolution, &goal, run, accuracy);
}
