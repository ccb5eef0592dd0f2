#include "motion/step_error.h"

#include <float.h>

/* The first long steps are all checked, and then one in CHECK_RATIO, in windows that double in
 * length so as to show how the motion magnifies errors. */
#define FIRST_CHECKS 1024
#define CHECK_RATIO 16
/* In radians and in sizes of the body: less is put down to rounding. */
#define NEGLIGIBLE 1e-9

/* For y' = y / T, the second differences of the slopes come to (step / T)^2 / 2 of a slope. */
static bool bends(const vec3 slopes[4], double negligible) {
    double bend = vec3_distance(slopes[1], slopes[2]) +
                  vec3_distance(vec3_add(slopes[0], slopes[3]), vec3_add(slopes[1], slopes[2]));
    double share = STOKESLET_SHORT_STEP * STOKESLET_SHORT_STEP / 2;
    return bend > negligible + share * vec3_norm(slopes[0]);
}

/* A callback has no known rate, so the stages have to tell. */
static bool is_long(const stokeslet_plan *plan, const stokeslet_steps *steps) {
    if (plan->rate * steps->step > STOKESLET_SHORT_STEP)
        return true;
    if (!plan->drive.load.callback)
        return false;
    vec3 velocities[4], spins[4];
    for (size_t i = 0; i < 4; i++) {
        const stokeslet_pose *slope = &steps->stages->slopes[i];
        velocities[i] = slope->position;
        spins[i] = quat_multiply(quat_conjugate(steps->from.orientation), slope->orientation).v;
    }
    return steps->stages->turn > STOKESLET_SHORT_STEP ||
           bends(velocities, NEGLIGIBLE * plan->size / steps->step) ||
           bends(spins, NEGLIGIBLE / steps->step);
}

static void close_window(stokeslet_step_error *error) {
    if (!error->in_window)
        return;
    error->earlier.angle += error->window.angle;
    error->earlier.distance += error->window.distance;
    error->earlier.reach += error->window.reach;
    error->window.angle = error->window.distance = error->window.reach = 0;
    error->in_window = false;
}

/* A half step that cannot be taken leaves the second path behind, which shows as an error. */
static stokeslet_status take_half_steps(const stokeslet_plan *plan, const stokeslet_steps *steps,
                                        size_t count, stokeslet_pose *pose) {
    double half = steps->step / 2;
    stokeslet_moment moment = steps->moment;
    if (plan->steady) {
        plan->steady->advance(&plan->forms[moment.switched], half, 2 * count, pose);
        return STOKESLET_OK;
    }
    for (size_t i = 0; i < 2; i++, moment.time += half) {
        stokeslet_stages stages;
        if (stokeslet_drive_try_step(&plan->drive, moment, half, pose, &stages) ==
            STOKESLET_ERROR_CANCELLED)
            return STOKESLET_ERROR_CANCELLED;
    }
    return STOKESLET_OK;
}

static void compare(stokeslet_step_error *error, const stokeslet_pose *whole) {
    quat gap = quat_multiply(quat_conjugate(whole->orientation), error->halved.orientation);
    double rounding = 4 * FIRST_CHECKS * DBL_EPSILON * vec3_norm(whole->position);
    error->window.angle = fmax(error->window.angle, 2 * atan2(vec3_norm(gap.v), fabs(gap.w)));
    error->window.distance = fmax(
        error->window.distance, vec3_distance(whole->position, error->halved.position) - rounding);
    error->window.reach =
        fmax(error->window.reach, vec3_distance(whole->position, error->window_start));
}

stokeslet_status stokeslet_step_error_add(stokeslet_step_error *error, const stokeslet_plan *plan,
                                          const stokeslet_steps *steps) {
    vec3 moved = vec3_sub(steps->to.position, plan->start.position);
    if (vec3_dot(moved, moved) > error->squared_reach)
        error->squared_reach = vec3_dot(moved, moved);
    if (!error->in_window && !is_long(plan, steps))
        return STOKESLET_OK;
    error->long_steps += (double)steps->count;
    error->longest_step = fmax(error->longest_step, steps->step);
    double allowed = FIRST_CHECKS + floor(error->long_steps / CHECK_RATIO) - error->checked_steps;
    if (!error->in_window) {
        if (allowed < error->checked_steps)
            return STOKESLET_OK;
        error->halved = steps->from;
        error->window_start = steps->from.position;
        error->in_window = true;
    }
    size_t count = (size_t)fmin(allowed, (double)steps->count);
    stokeslet_pose whole = steps->to;
    if (count < steps->count) {
        whole = steps->from;
        plan->steady->advance(&plan->forms[steps->moment.switched], steps->step, count, &whole);
    }
    STOKESLET_TRY(take_half_steps(plan, steps, count, &error->halved));
    compare(error, &whole);
    error->checked_steps += (double)count;
    /* A step that was cut short by a row or a switch says nothing of the next. */
    bool calm = steps->step > 0.999 * plan->full_step && !is_long(plan, steps);
    if (calm || (double)count == allowed || plan->options.thermal_energy > 0)
        close_window(error);
    return STOKESLET_OK;
}

/* The steps that were not checked are taken to be like the others. */
static double scale_to_path(const stokeslet_step_error *error, double sum) {
    return sum > 0 ? sum * error->long_steps / error->checked_steps : 0;
}

/* Errors add up only for as long as rotational diffusion remembers an orientation. */
double stokeslet_step_error_angle(const stokeslet_step_error *error, const stokeslet_plan *plan) {
    return scale_to_path(error, error->earlier.angle + error->window.angle) /
           fmax(1, 2 * plan->diffusion * plan->options.duration);
}

/* A long fall excuses no error at its end that is large beside the body. */
double stokeslet_step_error_distance(const stokeslet_step_error *error,
                                     const stokeslet_plan *plan) {
    double reach = fmax(scale_to_path(error, error->earlier.reach + error->window.reach),
                        fmin(sqrt(error->squared_reach), plan->size));
    return scale_to_path(error, error->earlier.distance + error->window.distance) /
           (reach + NEGLIGIBLE * plan->size);
}
