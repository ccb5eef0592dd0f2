/* Brownian steps where the mobility varies: Euler and Maruyama's, with Heun's average of the load.
 * The drift kT div M, over positions and turns, comes from a random finite difference (Delong,
 * Balboa Usabiaga and Donev 2015). */
#include "motion/confined/step.h"

#include <string.h>

/* Bounds on a step, whose squares or selves are the order of its bias. The first three are shares
 * of the gap: the random motion toward the boundary, that of any point in a tank, and the motion
 * that the load causes. The last is the load's turn in radians. */
#define RANDOM_APPROACH 0.15
#define RANDOM_REACH 0.5
#define LOADED_APPROACH 0.02
#define LOADED_TURN 0.02
/* In contact gaps: a heavy body's layer above the contact gap is resolved down to this. */
#define THINNEST_LAYER 0.1
/* Of the finite difference, as a share of the gap or the radius. */
#define PROBE 1e-3

static void respond(const stokeslet_nearby *nearby, const stokeslet_pose *pose, double gap,
                    stokeslet_response *response) {
    if (nearby->cell)
        stokeslet_cell_respond(nearby->course, nearby->cell, pose, gap, response);
    else
        stokeslet_model_respond(nearby->model, pose, gap, response);
}

/* For random signs w, the mean of (M(x + d w) - M(x)) w / d is div M. */
static void find_divergence(const stokeslet_nearby *nearby, stokeslet_stepper *stepper,
                            double divergence[6]) {
    const stokeslet_course *course = nearby->course;
    const stokeslet_stance *stance = &stepper->stance;
    double probe = PROBE * fmin(stance->nearest.gap, course->radius), signs[6], here[6];
    unsigned bits = (unsigned)(64 * stokeslet_random_next(&stepper->march.random));
    for (size_t k = 0; k < 6; k++)
        signs[k] = bits >> k & 1 ? 1 : -1;
    stokeslet_pose pose = stokeslet_moved(course, &stance->pose, probe, signs);
    stokeslet_response there;
    respond(nearby, &pose, stokeslet_gap_after(course, stance, probe, signs), &there);
    stokeslet_apply_mobility(&there, signs, divergence);
    stokeslet_apply_mobility(&nearby->here, signs, here);
    for (size_t k = 0; k < 6; k++)
        divergence[k] = (divergence[k] - here[k]) / probe;
}

/* The sum of M's diagonal over three rows. */
static double trace_from(const stokeslet_response *response, size_t first) {
    double sum = 0;
    for (size_t i = first; i < first + 3; i++)
        sum += stokeslet_dot6(response->factor + 6 * i, response->factor + 6 * i);
    return sum;
}

static double longest_step(const stokeslet_nearby *nearby, const stokeslet_stance *stance,
                           const double velocity[6]) {
    const stokeslet_course *course = nearby->course;
    double energy = course->plan->options.thermal_energy, gap = stance->nearest.gap;
    double load[6], motion[6];
    stokeslet_unit_load(course, &stance->pose, stance->nearest.point, stance->nearest.normal, load);
    stokeslet_apply_mobility(&nearby->here, load, motion);
    double diffusivity = energy * stokeslet_dot6(load, motion);
    double closing = fabs(stokeslet_dot6(load, velocity));
    double layer = fmax(diffusivity / closing, THINNEST_LAYER * stance->least_gap);
    double room = fmin(gap, fmax(gap - stance->least_gap, 0) + layer);
    double rate =
        fmax(2 * diffusivity / pow(RANDOM_APPROACH * room, 2), closing / (LOADED_APPROACH * gap));
    rate = fmax(rate, vec3_norm(vec3_load(velocity + 3)) / (LOADED_TURN * course->radius));
    double turning = course->symmetry == STOKESLET_SPHERICAL ? 0 : trace_from(&nearby->here, 3);
    /* A turn by the angle a moves the body's surface by a^2 radii off its tangents. */
    rate = fmax(rate, energy * turning / (RANDOM_APPROACH * gap * course->radius));
    if (!course->in_tank)
        return 1 / rate;
    double spreading = 2 * energy * (trace_from(&nearby->here, 0) + turning);
    rate = fmax(rate, stokeslet_motion_reach(course, velocity) / (RANDOM_APPROACH * gap));
    return 1 / fmax(rate, spreading / pow(RANDOM_REACH * gap, 2));
}

static stokeslet_status find_motion(const stokeslet_nearby *nearby, stokeslet_stepper *stepper,
                                    double step, double motion[6]) {
    const stokeslet_course *course = nearby->course;
    double energy = course->plan->options.thermal_energy, normal[6], divergence[6], later[6];
    find_divergence(nearby, stepper, divergence);
    stokeslet_draw_normal(2 * energy * step, &stepper->march.random, normal);
    for (size_t k = 0; k < 6; k++)
        motion[k] = step * (stepper->velocity[k] + energy * divergence[k]) +
                    stokeslet_dot6(nearby->here.factor + 6 * k, normal);
    stokeslet_moment moment = stokeslet_march_now(&stepper->march);
    stokeslet_pose end = stokeslet_moved(course, &stepper->stance.pose, 1, motion);
    /* A callback need not be defined where the body cannot go. */
    if (stokeslet_gap_after(course, &stepper->stance, 1, motion) < stepper->stance.least_gap)
        return STOKESLET_OK;
    moment.time += step;
    STOKESLET_TRY(stokeslet_free_velocity(course, &nearby->here, moment, &end, later));
    for (size_t k = 0; k < 6; k++)
        motion[k] += step / 2 * (later[k] - stepper->velocity[k]);
    return STOKESLET_OK;
}

/* Contact forces act twice over. That mirrors the step in the metric of the mobility, in which the
 * noise is isotropic, so the equilibrium is kept. */
static bool move_reflecting(const stokeslet_nearby *nearby, stokeslet_stepper *stepper,
                            const double free[6]) {
    stokeslet_stance to;
    double motion[6];
    memcpy(motion, free, sizeof motion);
    if (!stokeslet_move_in_contact(nearby->course, &nearby->here, &stepper->stance, motion, &to))
        return false;
    stepper->touched = to.count > 0;
    if (stepper->touched) {
        stokeslet_stance mirrored;
        for (size_t k = 0; k < 6; k++)
            motion[k] += motion[k] - free[k];
        if (stokeslet_move_in_contact(nearby->course, &nearby->here, &stepper->stance, motion,
                                      &mirrored))
            to = mirrored;
    }
    stepper->stance.pose = to.pose, stepper->stance.nearest = to.nearest;
    stepper->stance.least_gap = to.least_gap;
    return true;
}

stokeslet_status stokeslet_brownian_step(const stokeslet_nearby *nearby, double stop,
                                         stokeslet_stepper *stepper) {
    stokeslet_march *march = &stepper->march;
    stokeslet_moment moment = stokeslet_march_now(march);
    STOKESLET_TRY(stokeslet_free_velocity(nearby->course, &nearby->here, moment, &march->pose,
                                          stepper->velocity));
    double longest =
        fmin(longest_step(nearby, &stepper->stance, stepper->velocity), march->plan->step);
    STOKESLET_TRY(stokeslet_relaxation_update(&march->relaxation, march->plan, moment, &march->pose,
                                              longest));
    longest = fmin(longest, stokeslet_relaxation_safe_step(&march->relaxation));
    double step = stokeslet_step_toward(march, stop, longest), motion[6];
    stokeslet_relaxation_add_step(&march->relaxation, step);
    STOKESLET_TRY(find_motion(nearby, stepper, step, motion));
    return stokeslet_stepper_advance(stepper, step, stop,
                                     !move_reflecting(nearby, stepper, motion));
}
