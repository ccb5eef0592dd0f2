#include "solve/panel/tolerances.h"

#include "solve/panel/gap.h"
#include "solve/panel/image.h"

/* At a tolerance of 1e-3: about the error of the blocks, so that most bodies need one try. */
#define FIRST_SHIFT 1e-3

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

double stokeslet_usual_shift(const stokeslet_panel_level *level) {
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
    if (!stokeslet_has_tank(problem))
        return fmin(fmax(level->cancellation, 1), FILM_ERROR);
    bool sure = level->rule_tolerance <= SUREST_RULES && level->cancellation < LONG_TUBE;
    return fmin(fmax(TUBE_ONSET * level->cancellation, 1), sure ? FILM_ERROR : TUBE_ERROR);
}

/* A neck or a coil is no tube by its outline, but shows itself by the last level's cancellation. */
static double iteration_strictness(const stokeslet_problem *problem,
                                   const stokeslet_panel_level *previous) {
    double strictness = stokeslet_tube_strictness(problem);
    if (previous && previous->cancels && !previous->film && stokeslet_has_tank(problem))
        return fmin(strictness, fmax(pow(previous->cancellation, -3), STRICTEST_ITERATION));
    return strictness;
}

stokeslet_status stokeslet_plan_level(const stokeslet_problem *problem,
                                      const stokeslet_panel_list *list,
                                      const stokeslet_panel_level *previous, double expected,
                                      stokeslet_run *run, stokeslet_panel_level *level) {
    double strictness = problem->pointwise ? POINTWISE_SHARE : 1, cancellation = 0;
    level->cancels = stokeslet_flows_cancel(problem);
    level->loosest_rules =
        previous ? stokeslet_loosest_rules(previous, problem->tolerance) : INFINITY;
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
        level->sum_tolerance = fmin(
            fmin(FILM_SUM_SHARE * stokeslet_usual_shift(level), SUM_SHARE * strictness * expected),
            LOOSEST_SUM);
    if (previous && previous->sum_bias > 0) {
        double share = BIAS_SHARE * strictness * expected / previous->sum_bias;
        level->sum_tolerance =
            fmin(level->sum_tolerance, fmax(share * previous->sum_tolerance, TIGHTEST_STEERED_SUM));
    }
    STOKESLET_TRY(stokeslet_panel_set_build(list, level->rule_tolerance, &level->set));
    if (cancellation > 0)
        STOKESLET_TRY(stokeslet_find_film(problem, &level->set, run, &level->film));
    return problem->green ? stokeslet_place_image_points(problem->green,
                                                         IMAGE_SHARE * stokeslet_usual_shift(level),
                                                         false, &level->set)
                          : STOKESLET_OK;
}

void stokeslet_plan_iteration(const stokeslet_problem *problem,
                              const stokeslet_panel_level *previous, double expected,
                              stokeslet_system *system) {
    double strictness = problem->pointwise ? POINTWISE_SHARE : 1;
    system->tolerance =
        ITERATION_SHARE * strictness * expected * iteration_strictness(problem, previous);
    system->aim = iteration_aim(problem->tolerance, expected, previous);
}

void stokeslet_claim_solver_error(const stokeslet_problem *problem, double iteration_error,
                                  double expected, stokeslet_panel_level *level) {
    level->cancellation = level->quadrature_error / level->shift;
    if (level->cancels)
        level->quadrature_error *= error_over_shift(problem, level);
    double excess = fmax(0, level->quadrature_error - QUADRATURE_SHARE * expected);
    level->solver_error =
        iteration_error + level->quadrature_error + 2 * excess + SUM_BIAS * level->sum_tolerance;
}
