/* The error of a step, and the order and length of the next.
 *
 * A body may be off by tolerance x (RADIUS_SHARE radius + noise x the way that the scene's speed
 * goes in the step). The first term keeps steps from shrinking without end, whatever the solves'
 * noise. The second rises to cover that noise while higher orders gain nothing, which is its sign.
 */
#include "motion/scene/stepper.h"

/* Fitted on pairs, fibers and swimmers, against the same paths at a hundredth of the tolerance. */
#define RADIUS_SHARE 0.06
#define LEAST_NOISE 0.1
#define MOST_NOISE 8.0
#define NOISY_ORDER 2 /* noise keeps the order down to this */
#define NOISE_RISE 1.6
#define NOISE_FALL 0.8
#define AIM 0.25 /* of the allowed error */
/* Under this many times the solves' error, the first term is cut to that share of the way gone, but
 * to no less than the last of itself. Otherwise steps at the limit of stability would keep bodies
 * trembling about their rest. */
#define NEAR_REST 50
#define WAY_SHARE 0.1
#define LEAST_SHARE 0.02
#define LEAST_GROWTH 0.1
#define LOOSEST_SOLVE 0.05 /* one that misses the tolerance counts as no noisier than this */
#define ROUNDING 1e-13     /* of a position, after extrapolation */

/* By order. Formulas of high order are unstable on steps that keep growing fast. */
static const double most_growth[STOKESLET_MOST_POINTS] = {0, 10, 3, 2, 1.6, 1.4};

static double radius_share(const stokeslet_scene_stepper *stepper, double step) {
    stokeslet_arrangement bodies =
        stokeslet_scene_arrangement(stepper->scene, stepper->predicted.poses);
    double tolerance = stokeslet_stepper_tolerance(stepper), share = RADIUS_SHARE * tolerance;
    double slow = fmin(NEAR_REST * tolerance, 0.5) * stepper->accuracy.speed;
    for (size_t body = 0; body < bodies.count; body++)
        if (stokeslet_body_speed(&bodies, stepper->motions, body) > slow)
            return share;
    double way = step * stokeslet_stepper_pace(stepper, bodies.poses);
    return fmax(fmin(share, WAY_SHARE * way), LEAST_SHARE * share);
}

/* The solve's speed, less what an ambient flow adds by carrying all bodies along. */
static double disturbed_speed(const stokeslet_scene_stepper *stepper) {
    const stokeslet_scene *scene = stepper->scene;
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(scene, stepper->predicted.poses);
    if (!scene->has_gradient)
        return stepper->accuracy.speed;
    double speed = 0, shear = 0;
    for (size_t k = 0; k < 9; k++)
        shear = hypot(shear, scene->gradient[k]);
    for (size_t body = 0; body < scene->count; body++) {
        vec3 ambient = mat3_apply(scene->gradient, stokeslet_centroid_of(&bodies, body));
        double spin = fmax(shear, vec3_norm(vec3_load(stepper->motions + 6 * body + 3)));
        speed =
            fmax(speed, vec3_distance(stokeslet_centroid_velocity(&bodies, stepper->motions, body),
                                      ambient));
        speed = fmax(speed, spin * stokeslet_scene_radius(scene, body));
    }
    return fmin(speed, stepper->accuracy.speed);
}

/* The error that a step of that order would have had, over the one allowed. */
static stokeslet_status find_excess(stokeslet_scene_stepper *stepper, size_t order, double step,
                                    double extra, double *excess) {
    const stokeslet_scene *scene = stepper->scene;
    stokeslet_curve curve = {&stepper->coordinates, &stepper->history, order};
    STOKESLET_TRY(stokeslet_snapshot_place(&curve, step, stepper->scratch));
    stokeslet_arrangement guess = stokeslet_scene_arrangement(scene, stepper->scratch->poses);
    stokeslet_arrangement found = stokeslet_scene_arrangement(scene, stepper->corrected.poses);
    double tolerance = stokeslet_stepper_tolerance(stepper);
    double solve_error = fmax(tolerance, fmin(stepper->accuracy.error, LOOSEST_SOLVE));
    extra +=
        fmax(stepper->state.noise, LEAST_NOISE) * solve_error * disturbed_speed(stepper) * step;
    double share = radius_share(stepper, step);
    *excess = 0;
    for (size_t body = 0; body < scene->count; body++) {
        double radius = stokeslet_scene_radius(scene, body);
        vec3 center = stokeslet_centroid_of(&found, body);
        vec3 turn =
            stokeslet_turn_between(guess.poses[body].orientation, found.poses[body].orientation);
        double off =
            vec3_distance(stokeslet_centroid_of(&guess, body), center) + radius * vec3_norm(turn);
        double rounding = ROUNDING * vec3_norm(center);
        *excess = fmax(*excess, off / (share * radius + extra + rounding));
    }
    *excess *= stepper->state.is_seeded != 0
                   ? 0.5
                   : stokeslet_history_error_share(&stepper->history, order, step);
    return STOKESLET_OK;
}

static double growth_at(size_t order, double excess) {
    double growth = pow(AIM / excess, 1 / (double)(order + 1));
    return fmax(fmin(growth, most_growth[order]), LEAST_GROWTH);
}

stokeslet_status stokeslet_judge_step(stokeslet_scene_stepper *stepper, double step, double extra,
                                      stokeslet_step_verdict *verdict) {
    size_t order = (size_t)stepper->state.order;
    double excess;
    STOKESLET_TRY(find_excess(stepper, order, step, extra, &excess));
    *verdict = (stokeslet_step_verdict){excess, order, growth_at(order, excess), 0};
    bool is_rough = false;
    for (size_t other = order - 1; other <= order + 1; other += 2) {
        if (other < 1 || other >= stepper->history.count)
            continue;
        double its_excess;
        STOKESLET_TRY(find_excess(stepper, other, step, extra, &its_excess));
        is_rough = other > order ? its_excess > excess : its_excess < excess;
        /* The first step at an order still shows the errors of the last. */
        bool may_change = excess <= 1 ? stepper->state.steps_at_order > 0 : other < order;
        if (may_change && growth_at(other, its_excess) > verdict->growth)
            verdict->order = other, verdict->growth = growth_at(other, its_excess);
    }
    double noise = fmax(stepper->state.noise, LEAST_NOISE) *
                   (is_rough && order <= NOISY_ORDER ? NOISE_RISE : NOISE_FALL);
    verdict->noise = fmin(noise, MOST_NOISE);
    return STOKESLET_OK;
}

/* For a velocity that changes by itself over about two radii. */
double stokeslet_first_step(const stokeslet_scene_stepper *stepper, double pace) {
    return sqrt(4 * AIM * RADIUS_SHARE * stokeslet_stepper_tolerance(stepper)) / pace;
}
