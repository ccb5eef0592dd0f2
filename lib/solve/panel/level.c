#include "solve/panel/level.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "solve/panel/gap.h"
#include "solve/panel/image.h"
#include "solve/tall.h"

#include <string.h>

/* At a tolerance of 1e-3: about the error of the blocks, so that most bodies need one try. */
#define FIRST_SHIFT 1e-3
#define SHIFT_TRIES 6
#define MEAN_ORDER 3

/* These shares of the tolerance trade panels for cheaper solves. The sums' bias is a tenth of their
 * tolerance or less; a looser one than the largest leaves thin walls indefinite. */
#define SUM_SHARE 0.25
#define LOOSEST_SUM 4e-4
#define SUM_BIAS 0.1
#define ITERATION_SHARE 0.1

/* Past this share of the tolerance, the quadrature's error shows forces that nearly cancel, which
 * it may have drawn forth itself. The excess counts three times, and the next level has finer
 * rules. */
#define QUADRATURE_SHARE 0.4
#define GAP_QUADRATURE_SHARE 0.28 /* for the next level, where the sums take a share too */
#define RULE_TIGHTENING 4
#define FINEST_RULES 1e-7
#define FORESEEABLE 20 /* tolerances: from a larger doubt the last level cannot be foreseen */

/* Where forces nearly cancel, all errors count against the shift. These shares of it go to the rule
 * for the images, and to the sums, which need not follow the finest rules. */
#define IMAGE_SHARE 0.3
#define FILM_SUM_SHARE 2

/* Where the sums' bias is measured, they are set for it to be this share of a level's error, down
 * to a tolerance at which rounding takes over. */
#define BIAS_SHARE 0.15
#define TIGHTEST_STEERED_SUM 1e-6

/* The pressure in a tank stands on rows of like panels, whose blocks' errors are in step. Under a
 * sphere in tubes of 2 to 12 times its radius they take up to the first number times the shift's
 * energy, or the second times the cancellation if that is less. Under the third, rules are as sure
 * as a film's. */
#define TUBE_ERROR 20
#define TUBE_ONSET 20
#define SUREST_RULES 3e-8
#define LONG_TUBE 100 /* a cancellation past which even those are not */
#define STRICTEST_ITERATION 1e-4

/* In a film or a pocket under pressure, the blocks' errors take up to this many times the shift's
 * energy, by a cube at gaps of 2% and 6%. The rules are set for that to be this share of a level's
 * error, down to the finest. */
#define FILM_ERROR 3.5
#define FILM_SHARE 0.22
#define FINEST_FILM_RULES 1e-9

/* The next level's panels are smaller, and have at most about this share of that energy. */
#define FINER_PANELS 0.7

/* An added mobility relieves the film's motions by about its cancellation over this. Past the
 * second number the forces themselves would be wrong. */
#define RELIEF 4
#define LARGEST_FILM_ERROR 0.3

/* For the flow at points, rules and iteration keep to this share of the tolerance. At 1 they leave
 * errors of 0.7 of it in `make calibrate-flow`. */
#define POINTWISE_SHARE 0.1

/* A level on the way is integrated for this times its own error; time is flat from 1 to 1.5. */
#define RULE_SHARE 1.3

/* A pressure that varies inside a plate or a rod moves little fluid, so the iteration finds it
 * late. Its energy, up to 1e-4, hides behind gains twenty times smaller, and warm starts of a few
 * steps hand the lack on. So a cold start, and a level at least this many tolerances from the last,
 * aim at the last level's accuracy, and at up to ten times more below this tolerance. */
#define EARLY_LEVEL 8
#define USUAL_TOLERANCE 1e-3

static double iteration_aim(double tolerance, double expected, bool warm) {
    if (warm && expected < EARLY_LEVEL * tolerance)
        return 0;
    return ITERATION_SHARE * tolerance * fmin(fmax(tolerance / USUAL_TOLERANCE, 0.1), 1);
}

static stokeslet_status inherit_forces(const stokeslet_panel_level *previous,
                                       stokeslet_panel_level *level) {
    const stokeslet_panel_set *set = &level->set;
    size_t size = 3 * level->columns;
    STOKESLET_SCOPED double *totals = NULL;
    STOKESLET_NEW(totals, previous->set.count);
    for (size_t i = 0; i < set->count; i++)
        totals[set->panels[i].parent] += set->panels[i].stress * set->areas[i];
    for (size_t i = 0; i < set->count; i++) {
        size_t parent = set->panels[i].parent;
        double share = set->panels[i].stress * set->areas[i] / totals[parent];
        for (size_t k = 0; k < size; k++)
            level->forces[i * size + k] = share * previous->forces[parent * size + k];
    }
    return STOKESLET_OK;
}

static void shift_diagonal(stokeslet_near *near, size_t count, double shift) {
    for (size_t k = 0; k < 6 * count; k++)
        near->diagonal[k] += shift * near->self[k];
}

/* Adds back the energy that the shift took: the result is the lower bound that these forces give
 * with the true matrix, so the shift enters it only to second order. The errors of the
 * blocks are about as large as the shift, so that energy also bounds what they do. */
static stokeslet_status undo_shift(const stokeslet_near *near, double shift,
                                   stokeslet_system *system, stokeslet_run *run,
                                   double *quadrature_error) {
    size_t m = system->yardstick->columns, count = system->op->count;
    STOKESLET_SCOPED double *velocities = NULL;
    STOKESLET_NEW(velocities, 3 * m * count);
    for (size_t i = 0; i < count; i++)
        stokeslet_block_add(near->self + 6 * i, m, system->forces + 3 * m * i,
                            velocities + 3 * m * i);
    STOKESLET_SCOPED double *energy = NULL;
    STOKESLET_NEW(energy, m * m);
    STOKESLET_TRY(stokeslet_tall_gram((stokeslet_tall){3 * count, m, run}, system->forces,
                                      velocities, energy));
    stokeslet_matrix_symmetrize(m, energy);
    for (size_t k = 0; k < m * m; k++)
        system->resistance[k] += shift * energy[k];
    stokeslet_yardstick_set(system->yardstick, system->resistance);
    *quadrature_error = shift * stokeslet_yardstick_measure(system->yardstick, energy);
    return STOKESLET_OK;
}

static double usual_shift(const stokeslet_panel_level *level) {
    return FIRST_SHIFT * sqrt(fmin(level->rule_tolerance / 1e-3, 4));
}

/* The quadrature's error falls with the panels' size, about as the cube root of the deficit. */
static double last_quadrature_error(const stokeslet_panel_level *level, double tolerance) {
    return level->quadrature_error * cbrt(tolerance / fmax(level->doubt, tolerance)) *
           sqrt(fmin(tolerance, level->rule_tolerance) / level->rule_tolerance);
}

double stokeslet_last_solver_error(const stokeslet_panel_level *level, double tolerance) {
    return (0.6 * ITERATION_SHARE + SUM_BIAS * SUM_SHARE) * tolerance +
           fmin(last_quadrature_error(level, tolerance), QUADRATURE_SHARE * tolerance);
}

double stokeslet_loosest_rules(const stokeslet_panel_level *level, double tolerance) {
    double share = level->cancels ? GAP_QUADRATURE_SHARE : QUADRATURE_SHARE;
    bool too_loose = level->doubt < FORESEEABLE * tolerance &&
                     last_quadrature_error(level, tolerance) > share * tolerance;
    double finest = level->film ? FINEST_FILM_RULES : FINEST_RULES;
    return too_loose ? fmax(fmin(level->rule_tolerance, tolerance) / RULE_TIGHTENING, finest)
                     : level->loosest_rules;
}

/* Each closed cell has a null vector, its pressure, and the two sides of a thin wall nearly have
 * many. Raising the diagonal by more than the quadrature's error keeps them all positive. */
static stokeslet_status solve_shifted(stokeslet_near *near, const stokeslet_panel_level *previous,
                                      stokeslet_system *system, stokeslet_panel_level *level,
                                      stokeslet_run *run) {
    double applied = 0, shift = usual_shift(level);
    if (previous && previous->loosest_rules == level->loosest_rules)
        shift *= previous->shift / usual_shift(previous);
    for (int try = 1;; try++, shift *= 4) {
        shift_diagonal(near, level->set.count, shift - applied);
        level->shift = applied = shift;
        if (previous)
            STOKESLET_TRY(inherit_forces(previous, level));
        stokeslet_status status = stokeslet_system_solve(system, run);
        if (status >= 0 && !system->indefinite)
            return undo_shift(near, shift, system, run, &level->quadrature_error);
        if (status < 0 && status != STOKESLET_ERROR_NUMERICAL)
            return status;
        if (try == SHIFT_TRIES)
            return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                                  "the matrix of %zu panels is too close to singular",
                                  level->set.count);
    }
}

stokeslet_status stokeslet_panel_velocities(const stokeslet_problem *problem,
                                            const stokeslet_panel_set *set, const double *points,
                                            size_t each, double *velocities) {
    size_t count = each * set->count;
    STOKESLET_SCOPED double *normals = NULL;
    STOKESLET_SCOPED uint32_t *bodies = NULL;
    STOKESLET_NEW(normals, 3 * count);
    STOKESLET_NEW(bodies, count);
    for (size_t k = 0; k < count; k++) {
        vec3_store(normals + 3 * k, set->geometry[k / each].normal);
        bodies[k] = set->panels[k / each].body;
    }
    stokeslet_surface_points where = {count, points, normals, bodies};
    return problem->velocities.evaluate(problem->velocities.context, &where, velocities);
}

/* The value at the centroid if all the velocities are linear, else by Gauss's rule. */
static stokeslet_status mean_velocities(const stokeslet_problem *problem,
                                        const stokeslet_panel_set *set, double *means) {
    const stokeslet_boundary_velocities *given = &problem->velocities;
    if (given->columns == given->rigid + given->strains)
        return stokeslet_panel_velocities(problem, set, set->positions, 1, means);
    size_t size = 3 * given->columns;
    STOKESLET_SCOPED double *points = NULL;
    STOKESLET_SCOPED double *values = NULL;
    STOKESLET_NEW(points, 3 * set->count);
    STOKESLET_NEW(values, size * set->count);
    const double *nodes = set->rules.nodes[MEAN_ORDER], *weights = set->rules.weights[MEAN_ORDER];
    for (int node = 0; node < MEAN_ORDER * MEAN_ORDER; node++) {
        double u = nodes[node / MEAN_ORDER], v = nodes[node % MEAN_ORDER];
        for (size_t i = 0; i < set->count; i++)
            vec3_store(points + 3 * i, stokeslet_panel_point(set->panels[i].corners, u, v));
        STOKESLET_TRY(stokeslet_panel_velocities(problem, set, points, 1, values));
        for (size_t i = 0; i < set->count; i++) {
            double weight = weights[node / MEAN_ORDER] * weights[node % MEAN_ORDER] *
                            stokeslet_panel_density(set->geometry + i, u, v);
            for (size_t k = i * size; k < (i + 1) * size; k++)
                means[k] += weight * values[k];
        }
    }
    return STOKESLET_OK;
}

/* The tolerance of the rules that make that error, if it is this many times their shift. */
static double rules_for(double error, double multiple) {
    return fmax(USUAL_TOLERANCE * pow(error / (multiple * FIRST_SHIFT), 2), FINEST_FILM_RULES);
}

/* Those that a film can bear, on a level with that error. */
static double film_rules(const stokeslet_problem *problem, double cancellation, double expected) {
    double error = FILM_SHARE * expected;
    if (problem->velocities.added_mobility)
        error = fmin(error * (1 + cancellation / RELIEF), LARGEST_FILM_ERROR);
    return rules_for(error, FILM_ERROR * cancellation);
}

static double error_over_shift(const stokeslet_problem *problem,
                               const stokeslet_panel_level *level) {
    if (level->film)
        return FILM_ERROR;
    if (problem->green)
        return fmin(fmax(level->cancellation, 1), FILM_ERROR);
    bool sure = level->rule_tolerance <= SUREST_RULES && level->cancellation < LONG_TUBE;
    return fmin(fmax(TUBE_ONSET * level->cancellation, 1), sure ? FILM_ERROR : TUBE_ERROR);
}

/* A neck or a coil is no tube by its outline, but shows itself by the last level's cancellation. */
static double iteration_strictness(const stokeslet_problem *problem,
                                   const stokeslet_panel_level *previous) {
    double strictness = stokeslet_tube_strictness(problem);
    if (previous && previous->cancels && !previous->film && !problem->green)
        return fmin(strictness, fmax(pow(previous->cancellation, -3), STRICTEST_ITERATION));
    return strictness;
}

/* Sets the tolerances of the rules and the sums, and builds the set. */
static stokeslet_status plan_level(const stokeslet_problem *problem,
                                   const stokeslet_panel_list *list,
                                   const stokeslet_panel_level *previous, double expected,
                                   stokeslet_run *run, stokeslet_panel_level *level) {
    double strictness = problem->pointwise ? POINTWISE_SHARE : 1, cancellation = 0;
    level->rule_tolerance = fmin(expected > problem->tolerance ? RULE_SHARE * expected : expected,
                                 level->loosest_rules);
    level->rule_tolerance *= strictness;
    STOKESLET_TRY(stokeslet_film_cancellation(problem, list, run, &cancellation));
    if (cancellation > 0)
        level->rule_tolerance =
            fmin(level->rule_tolerance, film_rules(problem, cancellation, expected));
    if (previous && previous->cancels)
        level->rule_tolerance =
            fmin(level->rule_tolerance,
                 rules_for(FILM_SHARE * expected,
                           FINER_PANELS * previous->quadrature_error / previous->shift));
    level->sum_tolerance = fmin(SUM_SHARE * level->rule_tolerance, LOOSEST_SUM);
    if (cancellation > 0)
        level->sum_tolerance =
            fmin(fmin(FILM_SUM_SHARE * usual_shift(level), SUM_SHARE * strictness * expected),
                 LOOSEST_SUM);
    if (previous && previous->sum_bias > 0) {
        double share = BIAS_SHARE * strictness * expected / previous->sum_bias;
        level->sum_tolerance =
            fmin(level->sum_tolerance, fmax(share * previous->sum_tolerance, TIGHTEST_STEERED_SUM));
    }
    STOKESLET_TRY(stokeslet_panel_set_build(list, level->rule_tolerance, &level->set));
    if (cancellation > 0)
        STOKESLET_TRY(stokeslet_find_film(problem, &level->set, run, &level->film));
    return problem->green
               ? stokeslet_place_image_points(problem->green, IMAGE_SHARE * usual_shift(level),
                                              false, &level->set)
               : STOKESLET_OK;
}

stokeslet_status stokeslet_solve_panels(const stokeslet_panel_work *work,
                                        const stokeslet_panel_list *list,
                                        const stokeslet_panel_level *previous, double expected,
                                        stokeslet_panel_level *level) {
    const stokeslet_problem *problem = work->problem;
    stokeslet_run *run = work->run;
    size_t m = level->columns = problem->velocities.columns;
    stokeslet_near *near = &level->near;
    STOKESLET_SCOPED double *velocities = NULL;
    if (problem->solver == STOKESLET_SOLVER_DENSE)
        STOKESLET_TRY(stokeslet_dense_afford(list->count, run));
    level->cancels = stokeslet_flows_cancel(problem);
    level->loosest_rules =
        previous ? stokeslet_loosest_rules(previous, problem->tolerance) : INFINITY;
    double strictness = problem->pointwise ? POINTWISE_SHARE : 1;
    STOKESLET_TRY(plan_level(problem, list, previous, expected, run, level));
    STOKESLET_TRY(stokeslet_near_build(&level->set, run, near));
    STOKESLET_NEW(level->forces, 3 * m * list->count);
    STOKESLET_NEW(level->resistance, m * m);
    STOKESLET_NEW(velocities, 3 * m * list->count);
    STOKESLET_TRY(mean_velocities(problem, &level->set, velocities));
    stokeslet_operator op = stokeslet_panel_set_operator(&level->set);
    op.diagonal = near->diagonal, op.near = &near->blocks, op.green = problem->green,
    op.isa = run->isa, op.extent = stokeslet_problem_extent(problem);
    op.film = level->film;
    stokeslet_system system = {.op = &op,
                               .yardstick = work->yardstick,
                               .velocities = velocities,
                               .tolerance = ITERATION_SHARE * strictness * expected *
                                            iteration_strictness(problem, previous),
                               .aim = iteration_aim(problem->tolerance, expected, previous),
                               .sum_tolerance = level->sum_tolerance,
                               .cancels = level->cancels,
                               .warm = previous,
                               .forces = level->forces,
                               .solver = problem->solver,
                               .resistance = level->resistance};
    STOKESLET_TRY(solve_shifted(near, previous, &system, level, run));
    level->cancellation = level->quadrature_error / level->shift;
    if (level->cancels)
        level->quadrature_error *= error_over_shift(problem, level);
    double excess = fmax(0, level->quadrature_error - QUADRATURE_SHARE * expected);
    level->solver_error =
        system.error + level->quadrature_error + 2 * excess + SUM_BIAS * level->sum_tolerance;
    level->sum_bias = system.sum_bias, level->solver = system.solver,
    level->iterations = system.iterations;
    level->near_pairs = near->blocks.row_start[list->count];
    STOKESLET_NEW(level->neighborhoods, list->count);
    stokeslet_near_drop_blocks(near);
    return stokeslet_measure_neighborhoods(&level->set, &near->blocks, run, level->neighborhoods);
}

void stokeslet_panel_level_release(stokeslet_panel_level *level) {
    stokeslet_panel_set_release(&level->set);
    free(level->forces);
    free(level->film);
    free(level->neighborhoods);
    stokeslet_near_release(&level->near);
    free(level->resistance);
    free(level->deficit);
    free(level->emphasis);
    *level = (stokeslet_panel_level){0};
}
