/* The midpoint rule, with steps over which the velocity changes little. Contact makes the motion
 * too rough for a higher order, and the model of the mobility is cheap. */
#include "motion/confined/step.h"

#include <float.h>
#include <string.h>

/* The velocity may change over half a step by FREE_CHANGE sqrt(tolerance), which leaves an error of
 * under a tenth of the tolerance. Contact forces are of first order, and allow CONTACT_CHANGE
 * tolerances. */
#define FREE_CHANGE 0.3
#define CONTACT_CHANGE 2.0
#define LEAST_CONTACT_CHANGE 5e-4
#define WIDEST_GAP_CHANGE 0.2
#define WIDEST_LOAD_TURN 0.05
#define LEAST_GROWTH 1.2
#define MOST_STALLS 10000
/* Jitter: this many steps, of at most this many resolutions in the mean, get the body no farther
 * than this share of their lengths. */
#define JITTER_STEPS 32
#define JITTER_LENGTH 4
#define JITTER_SHARE 0.25

stokeslet_status stokeslet_stepper_advance(stokeslet_stepper *stepper, double step, double stop,
                                           bool stalled) {
    stokeslet_march *march = &stepper->march;
    double time = step == stop - march->time ? stop : fmin(march->time + step, stop);
    march->stalled = stalled || time == march->time ? march->stalled + 1 : 0;
    march->time = time, march->pose = stepper->stance.pose;
    if (march->stalled > MOST_STALLS)
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the path cannot be followed past time %g, at a gap of %.3g: the "
                              "body is wedged, or its load changes too abruptly",
                              time, stepper->stance.nearest.gap);
    return STOKESLET_OK;
}

static stokeslet_status find_velocity(const stokeslet_model *model, stokeslet_moment moment,
                                      stokeslet_stepper *stepper) {
    const stokeslet_stance *stance = &stepper->stance;
    stokeslet_response response;
    stepper->excess = stokeslet_model_respond(model, &stance->pose, stance->nearest.gap, &response);
    STOKESLET_TRY(stokeslet_free_velocity(model->course, &response, moment, &stance->pose,
                                          stepper->velocity));
    stokeslet_constrain_velocity(model->course, &response, stance, stepper->velocity);
    stepper->knows_velocity = true;
    return STOKESLET_OK;
}

static double free_change(const stokeslet_course *course) {
    return FREE_CHANGE * sqrt(course->tolerance);
}

static double longest_step(const stokeslet_course *course, const stokeslet_stepper *stepper) {
    const double *velocity = stepper->velocity;
    double gap = stepper->stance.nearest.gap;
    double closing = fabs(stokeslet_gap_after(course, &stepper->stance, 1, velocity) - gap);
    double spin = vec3_norm(vec3_load(velocity + 3)) / course->radius;
    double turning = vec3_norm(vec3_load(course->plan->drive.load.rotation));
    double rate = fmax(closing / (WIDEST_GAP_CHANGE * gap),
                       fmax(spin / (2 * free_change(course)), turning / WIDEST_LOAD_TURN));
    if (course->in_tank)
        rate = fmax(rate, stokeslet_motion_reach(course, velocity) / gap);
    return fmin(stepper->march.suggested_step, 1 / rate);
}

static double departure(const double motion[6], double step, const double velocity[6]) {
    double difference[6];
    for (size_t k = 0; k < 6; k++)
        difference[k] = motion[k] - step * velocity[k];
    return stokeslet_norm6(difference);
}

typedef struct trial {
    stokeslet_stepper end;
    double length;
    double excess;      /* the error over the one allowed; infinite if there is no end */
    bool is_negligible; /* a shorter step would tell no more */
} trial;

static stokeslet_status try_step(const stokeslet_model *model, const stokeslet_stepper *start,
                                 double step, trial *t) {
    const stokeslet_course *course = model->course;
    stokeslet_moment moment = stokeslet_march_now(&start->march);
    stokeslet_pose middle = stokeslet_moved(course, &start->stance.pose, step / 2, start->velocity);
    stokeslet_response response;
    double motion[6];
    stokeslet_model_respond(model, &middle,
                            stokeslet_gap_after(course, &start->stance, step / 2, start->velocity),
                            &response);
    moment.time += step / 2;
    STOKESLET_TRY(stokeslet_free_velocity(course, &response, moment, &middle, motion));
    for (size_t k = 0; k < 6; k++)
        motion[k] *= step;
    double free_length = fmax(stokeslet_norm6(motion), step * stokeslet_norm6(start->velocity));
    t->end = *start, t->excess = INFINITY;
    t->is_negligible = free_length <= fmin(course->resolution, start->stance.nearest.gap) / 4;
    if (!stokeslet_move_in_contact(course, &response, &start->stance, motion, &t->end.stance))
        return STOKESLET_OK;
    moment.time += step / 2;
    STOKESLET_TRY(find_velocity(model, moment, &t->end));
    t->end.touched = t->end.stance.count > 0, t->length = stokeslet_norm6(motion);
    t->is_negligible &= step * stokeslet_norm6(t->end.velocity) <= course->resolution;
    double change = t->end.touched ? fmax(CONTACT_CHANGE * course->tolerance, LEAST_CONTACT_CHANGE)
                                   : free_change(course);
    double floor = course->resolution * (t->end.touched || start->touched ? 1 : 0.1);
    t->excess =
        fmax(departure(motion, step, start->velocity), departure(motion, step, t->end.velocity)) /
        (change * t->length + floor);
    return STOKESLET_OK;
}

static bool is_steady(const stokeslet_course *course) {
    return !course->plan->drive.rotates && !course->plan->drive.load.callback;
}

/* A body that would not move in all the time that is left, unless the load switches. */
static bool stays(const stokeslet_course *course, const stokeslet_stepper *stepper) {
    double left = course->plan->options.duration - stepper->march.time;
    return is_steady(course) && stepper->touched &&
           left * stokeslet_norm6(stepper->velocity) < course->resolution;
}

/* Points of contact on true surfaces are a little uncertain, so a body at rest would go to and fro
 * for ever by about the resolution. Steps that do so stop it. */
static void stop_jitter(const stokeslet_course *course, double length, stokeslet_stepper *stepper) {
    const stokeslet_pose *now = &stepper->stance.pose, *then = &stepper->window_start;
    stepper->window_length += length;
    bool counts = stepper->touched && stepper->window_steps > 0 && is_steady(course);
    if (counts && stepper->window_steps++ < JITTER_STEPS)
        return;
    quat turn = quat_multiply(now->orientation, quat_conjugate(then->orientation));
    double net =
        vec3_distance(stokeslet_centroid_at(course, now), stokeslet_centroid_at(course, then)) +
        2 * course->radius * vec3_norm(turn.v);
    if (counts && net < JITTER_SHARE * stepper->window_length &&
        stepper->window_length < JITTER_STEPS * JITTER_LENGTH * course->resolution)
        memset(stepper->velocity, 0, sizeof stepper->velocity);
    stepper->window_start = *now, stepper->window_steps = 1, stepper->window_length = 0;
}

/* An error that is not finite means that the step could not be made, and the body stays. */
static stokeslet_status keep(const stokeslet_course *course, const trial *t, double step,
                             double stop, stokeslet_stepper *stepper) {
    if (isfinite(t->excess)) {
        *stepper = t->end;
        stop_jitter(course, t->length, stepper);
    }
    return stokeslet_stepper_advance(stepper, step, stop, !isfinite(t->excess));
}

stokeslet_status stokeslet_midpoint_step(const stokeslet_model *model, double stop,
                                         stokeslet_stepper *stepper) {
    stokeslet_march *march = &stepper->march;
    if (!stepper->knows_velocity) {
        STOKESLET_TRY(find_velocity(model, stokeslet_march_now(march), stepper));
        stepper->window_steps = 0;
    }
    if (stays(model->course, stepper))
        return stokeslet_stepper_advance(stepper, stop - march->time, stop, false);
    for (;;) {
        trial t;
        double longest = longest_step(model->course, stepper);
        double step = stokeslet_step_toward(march, stop, longest);
        STOKESLET_TRY(try_step(model, stepper, step, &t));
        double factor = fmin(fmax(0.8 / t.excess, 0.3), 2);
        if (!(t.excess <= 1) && !t.is_negligible && step > DBL_EPSILON * stop) {
            march->suggested_step = factor * step;
            continue;
        }
        t.end.march.suggested_step = march->suggested_step =
            factor < 1 && !t.is_negligible ? factor * step
                                           : fmax(fmax(factor, LEAST_GROWTH) * step, longest);
        return keep(model->course, &t, step, stop, stepper);
    }
}
