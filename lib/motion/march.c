#include "motion/march.h"

#include <float.h>

/* Work between pauses, in steady steps, and what other kinds of step count as. */
#define STINT 65536
#define GENERAL_COST 8
#define CALLBACK_COST 256
/* Two times closer than this share of them are the same time. */
#define SAME_TIME (16 * DBL_EPSILON)
#define MOST_STALLS 10000
#define STALLED_STEP 1e-10 /* of the duration */
#define SETTLING_IN 0.01   /* of the duration: too little to judge a bias by */

stokeslet_status stokeslet_march_emit_row(const stokeslet_march *march) {
    double row[STOKESLET_ROW] = {march->time};
    vec3 direction;
    STOKESLET_TRY(stokeslet_drive_direction(&march->plan->drive, stokeslet_march_now(march),
                                            &march->pose, &direction));
    stokeslet_pose_out(&march->pose, row + 1);
    vec3_store(row + 8, direction);
    return march->sink(march->context, row);
}

static void open_leg(stokeslet_march *march) {
    const stokeslet_plan *plan = march->plan;
    double interval = plan->options.interval, half = plan->drive.load.switch_period / 2;
    double sample = interval > 0 ? (double)(march->samples + 1) * interval : INFINITY;
    double flip = half > 0 ? (double)(march->switches + 1) * half : INFINITY;
    double reach = fmin(plan->options.duration, fmin(sample, flip)) * (1 + SAME_TIME);
    double end = plan->options.duration <= reach ? plan->options.duration
                 : sample <= reach               ? sample
                                                 : flip;
    double steps = fmax(1, ceil((end - march->time - SAME_TIME * end) / plan->step));
    march->leg = (stokeslet_leg){
        .start = march->time,
        .end = end,
        .step = isnan(plan->options.step) ? (end - march->time) / steps : plan->step,
        .steps = (uint64_t)steps,
        .ends_on_sample = sample <= reach,
        .ends_on_switch = flip <= reach,
    };
}

static void kick(stokeslet_march *march, double duration) {
    if (march->plan->options.thermal_energy > 0)
        stokeslet_brownian_kick(march->plan, duration, &march->random, &march->pose);
}

static stokeslet_status update_relaxation(stokeslet_march *march, double step) {
    return stokeslet_relaxation_update(&march->relaxation, march->plan, stokeslet_march_now(march),
                                       &march->pose, step);
}

/* The deterministic part of equal steps. */
static stokeslet_status drift(stokeslet_march *march, double step, size_t count) {
    const stokeslet_plan *plan = march->plan;
    stokeslet_stages stages;
    stokeslet_pose from = march->pose;
    if (plan->steady)
        plan->steady->advance(&plan->forms[stokeslet_march_now(march).switched], step, count,
                              &march->pose);
    else
        STOKESLET_TRY(stokeslet_drive_step(&plan->drive, stokeslet_march_now(march), step,
                                           &march->pose, &stages));
    if (!plan->checked)
        return STOKESLET_OK;
    stokeslet_steps steps = {stokeslet_march_now(march),   step, count, from, march->pose,
                             plan->steady ? NULL : &stages};
    return stokeslet_step_error_add(&march->step_error, plan, &steps);
}

/* Takes as many of the leg's steps as can go in one go, and says what they cost. */
static stokeslet_status take_equal_steps(stokeslet_march *march, size_t *cost) {
    const stokeslet_plan *plan = march->plan;
    stokeslet_leg *leg = &march->leg;
    uint64_t before_last = leg->steps - leg->taken - 1, count = 1;
    double step = before_last ? leg->step : leg->end - march->time;
    if (before_last && plan->steady && plan->options.interval > 0 &&
        plan->options.thermal_energy == 0)
        count = before_last < STINT ? before_last : STINT;
    if (plan->options.thermal_energy > 0) {
        STOKESLET_TRY(update_relaxation(march, step));
        stokeslet_relaxation_add_step(&march->relaxation, step);
    }
    kick(march, step / 2);
    STOKESLET_TRY(drift(march, step, count));
    kick(march, step / 2);
    leg->taken += count;
    march->time = before_last ? leg->start + (double)leg->taken * leg->step : leg->end;
    *cost = count + (plan->drive.load.callback ? CALLBACK_COST : GENERAL_COST);
    return STOKESLET_OK;
}

/* Two half steps, and their error over what is allowed, from the difference to one whole step. */
static stokeslet_status try_halves(const stokeslet_march *march, double step, stokeslet_pose *fine,
                                   double *excess) {
    const stokeslet_plan *plan = march->plan;
    stokeslet_moment first = stokeslet_march_now(march),
                     second = {first.time + step / 2, first.switched};
    stokeslet_pose coarse = *fine = march->pose;
    stokeslet_stages stages[3];
    STOKESLET_TRY(stokeslet_drive_try_step(&plan->drive, first, step, &coarse, &stages[0]));
    STOKESLET_TRY(stokeslet_drive_try_step(&plan->drive, first, step / 2, fine, &stages[1]));
    STOKESLET_TRY(stokeslet_drive_try_step(&plan->drive, second, step / 2, fine, &stages[2]));
    *excess = INFINITY;
    if (!(stages[0].turn + stages[1].turn + stages[2].turn <= STOKESLET_WIDEST_TURN))
        return STOKESLET_OK;
    double tolerance = plan->options.tolerance,
           moved = vec3_distance(fine->position, march->pose.position);
    /* The floor lets a step cross a jump in the load, where the error is first order. */
    double floor = fmax(1e-4 * tolerance, DBL_EPSILON);
    double angle_error =
        2 * sqrt(quat_squared_norm(quat_add_scaled(coarse.orientation, -1, fine->orientation)));
    double allowed_distance =
        tolerance * moved + floor * plan->size + DBL_EPSILON * vec3_norm(fine->position);
    *excess = fmax(angle_error / (tolerance * (stages[1].turn + stages[2].turn) + floor),
                   vec3_distance(coarse.position, fine->position) / allowed_distance) /
              8;
    return STOKESLET_OK;
}

/* One step of at most the suggested length toward `stop`, which it ends on exactly if it can. */
static stokeslet_status take_controlled_step(stokeslet_march *march, double stop) {
    const stokeslet_plan *plan = march->plan;
    while (march->stalled++ < MOST_STALLS) {
        double shortest = SAME_TIME * march->time, excess;
        double step = fmax(march->suggested_step, shortest);
        bool arrives = march->time + step * 1.01 >= stop;
        step = arrives ? stop - march->time : step;
        stokeslet_pose fine;
        STOKESLET_TRY(try_halves(march, step, &fine, &excess));
        double next = step * fmin(2, fmax(0.2, 0.9 / sqrt(sqrt(excess))));
        bool accepted = excess <= 1 || (step <= 2 * shortest && isfinite(excess));
        if (!accepted || !arrives || next > march->suggested_step)
            march->suggested_step = fmin(next, plan->step);
        if (accepted) {
            march->pose = fine;
            march->time = arrives ? stop : march->time + step;
            if (arrives || step > STALLED_STEP * plan->options.duration)
                march->stalled = 0;
            return STOKESLET_OK;
        }
    }
    return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                          "the load's callback changes too abruptly near time %g to keep the "
                          "tolerance: smooth it, or give a fixed step",
                          march->time);
}

/* The span of one draw of noise. A tolerance as tight as the default keeps it short for most loads,
 * and then it is left alone, so that a seed keeps its path, until a bias shows. */
static stokeslet_status choose_span(stokeslet_march *march, double *span) {
    const stokeslet_relaxation *relaxation = &march->relaxation;
    double duration = march->plan->options.duration;
    *span = march->suggested_step;
    STOKESLET_TRY(
        update_relaxation(march, fmin(*span, stokeslet_relaxation_safe_step(relaxation))));
    march->bounds_spans =
        march->bounds_spans || (march->time > SETTLING_IN * duration &&
                                stokeslet_relaxation_bias(relaxation) > STOKESLET_NOTABLE_ERROR);
    if (march->bounds_spans)
        *span = fmin(*span, stokeslet_relaxation_safe_step(relaxation));
    *span = fmax(*span, STALLED_STEP * duration);
    return STOKESLET_OK;
}

/* Noise is drawn for a span chosen beforehand: rejecting steps after the draw would bias it. */
static stokeslet_status take_controlled_span(stokeslet_march *march) {
    if (march->plan->options.thermal_energy == 0)
        return take_controlled_step(march, march->leg.end);
    double span;
    STOKESLET_TRY(choose_span(march, &span));
    double stop = fmin(march->leg.end, march->time + span);
    span = stop - march->time;
    stokeslet_relaxation_add_step(&march->relaxation, span);
    kick(march, span / 2);
    while (march->time < stop)
        STOKESLET_TRY(take_controlled_step(march, stop));
    kick(march, span / 2);
    return STOKESLET_OK;
}

static stokeslet_status finish_step(stokeslet_march *march) {
    const stokeslet_trajectory_options *options = &march->plan->options;
    bool wanted = options->interval == 0 || march->time == options->duration;
    if (march->time == march->leg.end) {
        march->samples += march->leg.ends_on_sample;
        march->switches += march->leg.ends_on_switch;
        wanted |= march->leg.ends_on_sample;
    }
    return wanted ? stokeslet_march_emit_row(march) : STOKESLET_OK;
}

double stokeslet_march_next_stop(stokeslet_march *march) {
    const stokeslet_leg *leg = &march->leg;
    if (leg->taken == leg->steps)
        open_leg(march);
    return leg->taken + 1 < leg->steps ? leg->start + (double)(leg->taken + 1) * leg->step
                                       : leg->end;
}

stokeslet_status stokeslet_march_arrive(stokeslet_march *march) {
    march->leg.taken++;
    return finish_step(march);
}

stokeslet_march stokeslet_march_start(const stokeslet_plan *plan, size_t index,
                                      stokeslet_row_sink sink, void *context) {
    const stokeslet_trajectory_options *options = &plan->options;
    return (stokeslet_march){
        .plan = plan,
        .pose = plan->start,
        .random = options->independent_streams
                      ? stokeslet_random_start(options->seed, options->stream + index)
                      : stokeslet_random_start(options->seed + index, options->stream),
        .sink = sink,
        .context = context,
        /* Short, lest the first step straddle whole periods of the load. */
        .suggested_step = plan->step / 1024,
        .bounds_spans = options->tolerance > STOKESLET_DEFAULT_STEP_TOLERANCE,
    };
}

stokeslet_status stokeslet_march_on(stokeslet_march *march) {
    const stokeslet_plan *plan = march->plan;
    if (!march->started) {
        march->started = true;
        STOKESLET_TRY(stokeslet_march_emit_row(march));
    }
    for (size_t spent = 0; spent < STINT && march->time < plan->options.duration;) {
        if (march->time == march->leg.end)
            open_leg(march);
        size_t cost = CALLBACK_COST;
        STOKESLET_TRY(plan->controlled ? take_controlled_span(march)
                                       : take_equal_steps(march, &cost));
        STOKESLET_TRY(finish_step(march));
        spent += cost;
    }
    return STOKESLET_OK;
}

double stokeslet_march_progress(const stokeslet_march *march) {
    double duration = march->plan->options.duration;
    if (march->time < duration)
        return fmin(march->time / duration, 1 - DBL_EPSILON);
    return march->started;
}
