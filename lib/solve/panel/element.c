/* The flat element: coarsen the surface, cover it with panels, and cut these where the error is. */
#include "solve/element.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "solve/balance.h"
#include "solve/panel/coarsening.h"
#include "solve/panel/estimate.h"
#include "solve/panel/field.h"
#include "solve/panel/image.h"
#include "solve/panel/refine.h"
#include "solve/panel/spheres.h"
#include "solve/panel/surfaces.h"
#include "solve/panel/tolerances.h"
#include "solve/panel/traction.h"

#include <string.h>

#define MOST_PANELS 2000000

/* Flat panels resist more than the spheres that they stand for, and the residual at their corners
 * shows it. So for beads the result adds no deficit, and claims this multiple of it: three times
 * what far-apart beads need, which only translate. */
#define BEAD_DOUBT 2

/* A refinement that gains more than this multiple of what the estimate foretold shows a body that
 * it misjudges, and the surplus is claimed too. It is about 1 plus the usual doubt. */
#define USUAL_GAIN 1.35

/* Past this share of the tolerance, a surface is coarsened again, less. Below it, cutting the
 * panels in hand is cheaper. */
#define COARSENING_SHARE 0.65
#define GAP_COARSENING_SHARE 0.4 /* where the rules and the sums take more */

/* One level aims to divide the deficit by at most this, with at most this many times the panels.
 * Longer steps save levels and miss their aim more; time is flat from 10 to 30.
 */
#define LONGEST_STEP 16
#define MOST_GROWTH 8

static void free_discretization(void *discretization) {
    stokeslet_panel_level_release(discretization);
    free(discretization);
}

static double allowed_geometry_error(const stokeslet_problem *problem) {
    return (stokeslet_flows_cancel(problem) ? GAP_COARSENING_SHARE : COARSENING_SHARE) *
           problem->tolerance;
}

static bool has_beads(const stokeslet_problem *problem) {
    for (size_t b = 0; b < problem->body_count; b++)
        if (problem->bodies[b].mesh->radii)
            return true;
    return false;
}

/* By the peak that was measured for a panel, its sums and the level before it. */
static size_t affordable_panels(const stokeslet_panel_work *work,
                                const stokeslet_panel_level *last) {
    double pairs = last ? (double)last->near_pairs / (double)last->set.count : 60;
    double bytes = 2000 + 900 * (double)work->problem->velocities.columns +
                   1.2 * stokeslet_sparse_bytes(pairs, STOKESLET_SYMMETRIC_BLOCK);
    return (size_t)fmin((double)work->run->memory_limit / bytes, MOST_PANELS);
}

static stokeslet_status solve_list(const stokeslet_panel_work *work, stokeslet_panel_list *list,
                                   const stokeslet_panel_level *previous, double expected,
                                   stokeslet_level *level) {
    stokeslet_level_release(level);
    stokeslet_panel_level *panels;
    STOKESLET_NEW(panels, 1);
    *level =
        (stokeslet_level){&stokeslet_flat_element, panels, .columns = work->yardstick->columns};
    stokeslet_fit_to_beads(work->problem, list);
    return stokeslet_solve_panels(work, list, previous, expected, panels);
}

/* `alone` may be NULL. */
static stokeslet_status solve_surfaces(const stokeslet_panel_work *work,
                                       const stokeslet_panel_set *alone, double roughness,
                                       stokeslet_level *level) {
    STOKESLET_SCOPED_BY(stokeslet_panel_list_release) stokeslet_panel_list list = {0};
    STOKESLET_TRY(stokeslet_seed_surfaces(work->problem, alone, affordable_panels(work, NULL),
                                          work->run, &roughness, &list));
    STOKESLET_TRY(solve_list(work, &list, NULL,
                             fmax(work->problem->tolerance, stokeslet_least_edge_error(&list)),
                             level));
    ((stokeslet_panel_level *)level->discretization)->roughness = roughness;
    return STOKESLET_OK;
}

/* A guard against a kind of body that the estimate misjudges: the resistance gained between two
 * levels, over the fall of their estimated deficits. */
static double gain_over_estimate(const stokeslet_panel_level *coarse,
                                 const stokeslet_panel_level *fine) {
    double gain = 0, fall = 0, before = 0;
    for (size_t k = 0; k < coarse->columns * coarse->columns; k++) {
        gain += coarse->emphasis[k] * (fine->resistance[k] - coarse->resistance[k]);
        before += coarse->emphasis[k] * coarse->deficit[k];
        fall += coarse->emphasis[k] * (coarse->deficit[k] - fine->deficit[k]);
    }
    return (gain - coarse->solver_error * before / coarse->deficit_size) / fmax(fall, 0.5 * before);
}

/* The flow then carries the force and torque of the corrected resistance. */
static stokeslet_status balance(const stokeslet_panel_work *work, const stokeslet_level *level) {
    stokeslet_panel_level *panels = level->discretization;
    STOKESLET_SCOPED double *velocities = NULL;
    STOKESLET_NEW(velocities, 3 * level->columns * level->count);
    STOKESLET_TRY(stokeslet_panel_velocities(work->problem, &panels->set, panels->set.positions, 1,
                                             velocities));
    return stokeslet_balance_forces(&work->problem->velocities, level->resistance, level->count,
                                    velocities, work->run, panels->forces);
}

/* Estimates the error of solved panels, and completes their level. */
static stokeslet_status conclude(const stokeslet_panel_work *work,
                                 const stokeslet_panel_level *coarse, stokeslet_level *level) {
    stokeslet_panel_level *panels = level->discretization;
    size_t size = level->columns * level->columns;
    level->count = panels->set.count;
    level->solver = panels->solver, level->iterations = panels->iterations;
    STOKESLET_NEW(level->resistance, size);
    STOKESLET_NEW(level->indicators, level->count);
    STOKESLET_NEW(level->doubt, size);
    STOKESLET_TRY(stokeslet_estimate_deficit(work, panels, level->indicators, level->doubt));
    bool beads = has_beads(work->problem);
    double surplus = coarse ? fmax(0, gain_over_estimate(coarse, panels) - USUAL_GAIN) : 0;
    level->reducible = (beads ? BEAD_DOUBT * panels->deficit_size : panels->doubt) +
                       surplus * panels->deficit_size;
    double scale = level->reducible / stokeslet_yardstick_measure(work->yardstick, level->doubt);
    for (size_t k = 0; k < size; k++) {
        level->resistance[k] = panels->resistance[k] + (beads ? 0 : panels->deficit[k]);
        level->doubt[k] *= isfinite(scale) ? scale : 0;
    }
    for (size_t k = 0; k < 2 * level->count && panels->doubt > 0; k++)
        level->indicators[k / 2][k % 2] *= (float)(level->reducible / panels->doubt);
    STOKESLET_TRY(stokeslet_geometry_error(work, panels, &panels->geometry_error));
    level->correction = beads ? 0 : panels->deficit_size;
    level->passing = fmax(0, panels->solver_error -
                                 stokeslet_last_solver_error(panels, work->problem->tolerance));
    level->error = level->reducible + panels->solver_error + panels->geometry_error;
    return balance(work, level);
}

static stokeslet_status first_level(const stokeslet_problem *problem, stokeslet_run *run,
                                    stokeslet_level *level) {
    STOKESLET_SCOPED_BY(stokeslet_yardstick_release) stokeslet_yardstick yardstick = {0};
    STOKESLET_TRY(stokeslet_yardstick_create(&problem->velocities, &yardstick));
    stokeslet_panel_work work = {problem, &yardstick, run};
    const stokeslet_panel_level *alone =
        problem->alone && problem->alone->element == &stokeslet_flat_element
            ? problem->alone->discretization
            : NULL;
    double roughness = alone ? alone->roughness : 1, error = 0;
    double first = stokeslet_greatest_roughness(problem);
    stokeslet_status status = solve_surfaces(&work, alone ? &alone->set : NULL, roughness, level);
    /* Coarsens further while the panels do not fit. */
    while (status == STOKESLET_ERROR_MEMORY && !alone && first > 0 && first * roughness < 1e-3)
        status = solve_surfaces(&work, NULL, roughness *= 8, level);
    STOKESLET_TRY(status);
    roughness = ((stokeslet_panel_level *)level->discretization)->roughness;
    bool finest = roughness > 1 || !first;
    STOKESLET_TRY(stokeslet_geometry_error(&work, level->discretization, &error));
    if (!finest && error > allowed_geometry_error(problem)) {
        STOKESLET_SCOPED_BY(stokeslet_level_release) stokeslet_level finer = {0};
        /* The error goes about as the roughness; aim at half of what is allowed. */
        status = solve_surfaces(
            &work, NULL, roughness * fmin(0.5 * allowed_geometry_error(problem) / error, 0.3),
            &finer);
        finest = status == STOKESLET_ERROR_MEMORY;
        if (!finest) {
            STOKESLET_TRY(status);
            stokeslet_level_release(level);
            *level = finer, finer = (stokeslet_level){0};
        }
    }
    stokeslet_panel_level *panels = level->discretization;
    panels->finest = finest;
    stokeslet_yardstick_set(&yardstick, panels->resistance);
    return conclude(&work, NULL, level);
}

/* The resistance, and not the flow somewhere. */
static bool is_own_goal(const stokeslet_level *level, const stokeslet_refinement *refinement) {
    return refinement->indicators == (const stokeslet_indicator *)level->indicators;
}

static stokeslet_status cut_panels(const stokeslet_panel_work *work, const stokeslet_level *coarse,
                                   const stokeslet_refinement *refinement, stokeslet_level *fine) {
    const stokeslet_panel_level *panels = coarse->discretization;
    size_t count = coarse->count, most = affordable_panels(work, panels);
    if (most < count + count / 5)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY, "more than %zu panels do not fit", count);
    if (most > MOST_GROWTH * count + 500)
        most = MOST_GROWTH * count + 500;
    bool own_goal = is_own_goal(coarse, refinement);
    double wanted =
        own_goal ? stokeslet_deficit_share(panels, refinement->share) : refinement->share;
    /* Two even steps cost less than a long one and a short one. */
    double share = pow(wanted, 1 / fmax(1, ceil(-log(wanted) / log(LONGEST_STEP))));
    STOKESLET_SCOPED_BY(stokeslet_panel_list_release) stokeslet_panel_list list = {0};
    STOKESLET_TRY(stokeslet_refine(panels->set.panels, count, refinement->indicators, share, most,
                                   work->run, &list));
    if (list.count == count &&
        panels->rule_tolerance <= fmin(stokeslet_loosest_rules(panels, work->problem->tolerance),
                                       work->problem->tolerance))
        return STOKESLET_OK;
    bool alike = coarse->columns == work->yardstick->columns;
    double expected = work->problem->tolerance;
    if (alike && share > wanted)
        expected = fmax(expected, 0.5 * share * panels->deficit_size);
    STOKESLET_TRY(solve_list(work, &list, alike ? panels : NULL, expected, fine));
    stokeslet_panel_level *finer = fine->discretization;
    finer->roughness = panels->roughness, finer->finest = panels->finest;
    return conclude(work, alike && own_goal ? panels : NULL, fine);
}

static stokeslet_status finer_level(const stokeslet_problem *problem, const stokeslet_level *coarse,
                                    const stokeslet_refinement *refinement, stokeslet_run *run,
                                    stokeslet_level *fine) {
    STOKESLET_SCOPED_BY(stokeslet_yardstick_release) stokeslet_yardstick yardstick = {0};
    STOKESLET_TRY(stokeslet_yardstick_create(&problem->velocities, &yardstick));
    stokeslet_panel_work work = {problem, &yardstick, run};
    const stokeslet_panel_level *panels = coarse->discretization;
    bool finest = panels->finest || !stokeslet_is_coarsened(&panels->set);
    if (refinement->geometry_share < 1 && !finest &&
        (!is_own_goal(coarse, refinement) ||
         panels->geometry_error > allowed_geometry_error(problem))) {
        stokeslet_status status = solve_surfaces(
            &work, NULL, panels->roughness * fmin(refinement->geometry_share, 0.3), fine);
        if (status != STOKESLET_ERROR_MEMORY)
            return status < 0 ? status : conclude(&work, NULL, fine);
        stokeslet_level_release(fine);
        finest = true;
    }
    STOKESLET_TRY(cut_panels(&work, coarse, refinement, fine));
    if (fine->count)
        ((stokeslet_panel_level *)fine->discretization)->finest = finest;
    return STOKESLET_OK;
}

static stokeslet_element_point point_at(const stokeslet_level *level, size_t element, double u,
                                        double v) {
    const stokeslet_panel_set *set = &((const stokeslet_panel_level *)level->discretization)->set;
    const stokeslet_panel *panel = set->panels + element;
    const stokeslet_panel_geometry *g = set->geometry + element;
    /* A plane departs from its sphere by about a twelfth of its squared length, over the radius. */
    double sag = panel->curvature * g->lengths[g->along] * g->lengths[g->along] / 12;
    bool on_rim = false;
    for (int side = 0; side < 4; side++)
        on_rim |= panel->powers[side] < STOKESLET_NEARLY_A_RIM;
    return (stokeslet_element_point){stokeslet_panel_point(panel->corners, u, v), g->normal,
                                     panel->body, panel->departure + sag,
                                     on_rim ? panel->rim_shift : 0};
}

static stokeslet_status flow_at(const stokeslet_level *level, const stokeslet_green_function *green,
                                const stokeslet_level_flow *flow, stokeslet_run *run) {
    const stokeslet_panel_level *panels = level->discretization;
    size_t count = level->count;
    STOKESLET_SCOPED_BY(stokeslet_panel_list_release) stokeslet_panel_list list = {.count = count};
    STOKESLET_SCOPED_BY(stokeslet_panel_set_release) stokeslet_panel_set set = {0};
    STOKESLET_SCOPED double *forces = NULL;
    STOKESLET_NEW(list.panels, count);
    STOKESLET_NEW(forces, 3 * count);
    for (size_t i = 0; i < count; i++)
        list.panels[i] = panels->set.panels[i], list.panels[i].parent = (uint32_t)i;
    /* Errors of single panels do not cancel at a point as they do in the resistance. */
    STOKESLET_TRY(stokeslet_panel_set_build(&list, fmin(10 * flow->tolerance, 1e-3), &set));
    if (green)
        STOKESLET_TRY(stokeslet_place_image_points(green, 0.1 * flow->tolerance, true, &set));
    for (size_t i = 0; i < count; i++)
        stokeslet_matrix_multiply(3, level->columns, 1,
                                  panels->forces + 3 * level->columns * set.panels[i].parent,
                                  flow->amplitudes, forces + 3 * i);
    stokeslet_field field = {1,    forces,          flow->targets,    flow->count,
                             NULL, flow->tolerance, flow->velocities, flow->pressures,
                             green};
    return stokeslet_panel_field(&set, &field, run);
}

const stokeslet_element stokeslet_flat_element = {
    .least_tolerance = 1e-5,
    .first_level = first_level,
    .finer_level = finer_level,
    .point = point_at,
    .flow = flow_at,
    .tractions = stokeslet_panel_tractions,
    .free_discretization = free_discretization,
};
