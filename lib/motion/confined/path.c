/* A step is kept only if the model's error at its end is within the tolerance. Where it is not, a
 * forecast runs ahead until the error is many times that, and the body is solved there: the stretch
 * between is then interpolated, and the error that the forecast really had tunes the model. */
#include "motion/confined/path.h"

#include "core/memory.h"

#define STINT_SECONDS 0.02
/* In allowed errors: where a forecast ends, and how good a new fit must be to spare a solve. */
#define FORECAST_EXCESS 20.0
#define REFITTED_EXCESS 0.8
#define LONGEST_FORECAST 4000 /* steps */
/* Of the gap: the most that a lattice is spaced by, so that no corner is much nearer the wall. */
#define LATTICE_SHARE 0.35
/* Automatic rows are no farther apart than this, in radians or in distances from the boundary. */
#define ROW_SPACING 0.05
/* At rest: within this many radii of contact, at this share of the speed in endless fluid. */
#define RESTING_GAP 0.1
#define RESTING_SPEED 1e-4

static stokeslet_spot spot_of(const stokeslet_stepper *stepper) {
    return (stokeslet_spot){stepper->stance.pose, stepper->stance.nearest.gap};
}

static void want(stokeslet_path *path, stokeslet_spot spot) {
    path->wants_solve = true, path->wanted = spot;
}

stokeslet_status stokeslet_path_start(const stokeslet_course *course, const stokeslet_march *march,
                                      double gap, stokeslet_path *path) {
    bool is_brownian = course->plan->options.thermal_energy > 0;
    *path = (stokeslet_path){.stepper.march = *march, .last_row = march->pose, .contact_time = NAN};

    path->stepper.stance =
        (stokeslet_stance){march->pose, stokeslet_approach_at(course, &march->pose, gap),
                           .least_gap = fmin(gap, course->contact_gap)};
    path->ended = course->plan->options.duration == 0;
    if (is_brownian && !course->in_tank)
        return STOKESLET_OK;
    STOKESLET_NEW(path->model, 1);
    if (!is_brownian)
        STOKESLET_NEW(path->forecast, 1);
    if (!path->ended)
        want(path, (stokeslet_spot){march->pose, gap});
    return STOKESLET_OK;
}

void stokeslet_path_release(stokeslet_path *path) {
    free(path->known);
    free(path->model);
    free(path->forecast);
}

/* Fits the model for a spot, and gives its error there over the one allowed. */
static double refit(stokeslet_path *path, const stokeslet_samples *samples, stokeslet_spot spot) {
    stokeslet_response response;
    stokeslet_model_fit(samples, path->known, path->known_count, &spot.pose, spot.gap, path->model);
    path->stepper.knows_velocity = false;
    return stokeslet_model_respond(path->model, &spot.pose, spot.gap, &response);
}

static stokeslet_status is_at_rest(const stokeslet_course *course, const stokeslet_stepper *stepper,
                                   bool *at_rest) {
    const stokeslet_stance *stance = &stepper->stance;
    *at_rest = false;
    if (!course->plan->ends_at_rest ||
        stance->nearest.gap > stance->least_gap + RESTING_GAP * course->radius)
        return STOKESLET_OK;
    stokeslet_response endless;
    double velocity[6];
    stokeslet_response_of(course, &stance->pose, &(stokeslet_hindrance){0}, (quat){.w = 1},
                          &endless);
    STOKESLET_TRY(stokeslet_free_velocity(course, &endless, stokeslet_march_now(&stepper->march),
                                          &stance->pose, velocity));
    *at_rest = stokeslet_norm6(stepper->velocity) < RESTING_SPEED * stokeslet_norm6(velocity);
    return STOKESLET_OK;
}

/* A switch of the load changes the velocity at once. */
static stokeslet_status arrive(stokeslet_stepper *stepper) {
    uint64_t switches = stepper->march.switches;
    STOKESLET_TRY(stokeslet_march_arrive(&stepper->march));
    stepper->knows_velocity &= switches == stepper->march.switches;
    return STOKESLET_OK;
}

static bool needs_row(const stokeslet_course *course, const stokeslet_path *path) {
    const stokeslet_trajectory_options *options = &course->plan->options;
    if (options->interval > 0 || !isnan(options->step) || options->thermal_energy > 0)
        return false;
    const stokeslet_stance *stance = &path->stepper.stance;
    quat turn = quat_multiply(stance->pose.orientation, quat_conjugate(path->last_row.orientation));
    double closing =
        vec3_dot(vec3_sub(stance->pose.position, path->last_row.position), stance->nearest.normal);
    return 2 * vec3_norm(turn.v) > ROW_SPACING ||
           fabs(closing) > ROW_SPACING * (stance->nearest.gap + course->radius);
}

/* What follows a step that is kept. */
static stokeslet_status record_step(const stokeslet_course *course, stokeslet_path *path,
                                    double stop) {
    stokeslet_stepper *stepper = &path->stepper;
    const stokeslet_march *march = &stepper->march;
    if (stepper->touched && isnan(path->contact_time))
        path->contact_time = march->time, path->contact_gap = stepper->stance.least_gap;
    if (march->time == course->plan->options.duration) {
        path->ended = true;
        return arrive(stepper);
    }
    STOKESLET_TRY(is_at_rest(course, stepper, &path->ended));
    if (march->time < stop && !path->ended && !needs_row(course, path))
        return STOKESLET_OK;
    path->last_row = march->pose;
    return march->time < stop || path->ended ? stokeslet_march_emit_row(march) : arrive(stepper);
}

static stokeslet_status drop_row(void *context, const double row[STOKESLET_ROW]) {
    (void)context, (void)row;
    return STOKESLET_OK;
}

static void start_forecast(stokeslet_path *path, stokeslet_spot blocked) {
    *path->forecast =
        (stokeslet_forecast){true, path->stepper, .blocked = blocked, .worst = blocked};
    path->forecast->stepper.march.sink = drop_row;
}

/* It also ends once the error has passed its peak, on the way to an earlier solve. */
static stokeslet_status forecast_step(stokeslet_path *path, const stokeslet_samples *samples) {
    stokeslet_forecast *forecast = path->forecast;
    stokeslet_stepper *stepper = &forecast->stepper;
    double stop = stokeslet_march_next_stop(&stepper->march);
    bool at_rest;
    STOKESLET_TRY(stokeslet_midpoint_step(path->model, stop, stepper));
    if (stepper->march.time == stop)
        STOKESLET_TRY(arrive(stepper));
    STOKESLET_TRY(is_at_rest(samples->course, stepper, &at_rest));
    if (stepper->excess > forecast->worst_excess)
        forecast->worst_excess = stepper->excess, forecast->worst = spot_of(stepper);
    if (!at_rest && stepper->march.time < samples->course->plan->options.duration &&
        stepper->excess < FORECAST_EXCESS && stepper->excess >= forecast->worst_excess / 2 &&
        ++forecast->steps < LONGEST_FORECAST)
        return STOKESLET_OK;
    forecast->under_way = false;
    want(path, refit(path, samples, forecast->worst) > REFITTED_EXCESS ? forecast->worst
                                                                       : forecast->blocked);
    return STOKESLET_OK;
}

static stokeslet_status deterministic_step(stokeslet_path *path, const stokeslet_samples *samples) {
    if (path->forecast->under_way)
        return forecast_step(path, samples);
    stokeslet_stepper trial = path->stepper;
    double stop = stokeslet_march_next_stop(&trial.march);
    STOKESLET_TRY(stokeslet_midpoint_step(path->model, stop, &trial));
    if (trial.excess <= 1) {
        path->stepper = trial, path->refitted = false;
        return record_step(samples->course, path, stop);
    }
    if (path->refitted || refit(path, samples, spot_of(&trial)) > REFITTED_EXCESS)
        start_forecast(path, spot_of(&trial));
    path->refitted = true;
    return STOKESLET_OK;
}

static bool is_known(const stokeslet_path *path, const stokeslet_samples *samples, vec3 position) {
    for (size_t i = 0; i < path->known_count; i++)
        if (vec3_distance(samples->all[path->known[i]].pose.position, position) == 0)
            return true;
    return false;
}

/* A sphere in a tank is solved on a lattice, so that paths share their solves: at the nearest
 * corner of its cell that this path does not know yet. */
static stokeslet_spot shared_spot(const stokeslet_path *path, const stokeslet_samples *samples) {
    const stokeslet_course *course = samples->course;
    stokeslet_spot spot = spot_of(&path->stepper);
    if (course->symmetry != STOKESLET_SPHERICAL)
        return spot;
    double spacing = exp2(floor(log2(LATTICE_SHARE * spot.gap))), least = INFINITY;
    vec3 at = vec3_scale(stokeslet_centroid_at(course, &spot.pose), 1 / spacing);
    for (int k = 0; k < 8; k++) {
        vec3 corner = {floor(at.x) + (k & 1), floor(at.y) + (k >> 1 & 1), floor(at.z) + (k >> 2)};
        vec3 position = vec3_sub(vec3_scale(corner, spacing), course->centroid);
        if (vec3_distance(corner, at) < least && !is_known(path, samples, position))
            least = vec3_distance(corner, at), spot.pose = (stokeslet_pose){position, {.w = 1}};
    }
    spot.gap = stokeslet_approach_at(course, &spot.pose, course->radius).gap;
    return spot;
}

/* False if that takes a solve. */
static bool find_nearby(stokeslet_path *path, const stokeslet_samples *samples,
                        const stokeslet_mobility_table *table, stokeslet_nearby *nearby) {
    stokeslet_spot spot = spot_of(&path->stepper);
    nearby->course = samples->course, nearby->model = path->model, nearby->cell = NULL;
    if (path->model) {
        if (stokeslet_model_respond(path->model, &spot.pose, spot.gap, &nearby->here) <= 1)
            return true;
        if (refit(path, samples, spot) > REFITTED_EXCESS)
            want(path, shared_spot(path, samples));
        return false;
    }
    nearby->cell = stokeslet_table_cell_at(table, samples->course, spot.pose.orientation, spot.gap);
    if (!nearby->cell) {
        want(path, spot);
        return false;
    }
    stokeslet_cell_respond(samples->course, nearby->cell, &spot.pose, spot.gap, &nearby->here);
    path->miss = fmax(path->miss, stokeslet_cell_miss(nearby->cell));
    return true;
}

static stokeslet_status random_step(stokeslet_path *path, const stokeslet_samples *samples,
                                    const stokeslet_mobility_table *table) {
    stokeslet_nearby nearby;
    if (!find_nearby(path, samples, table, &nearby))
        return STOKESLET_OK;
    double stop = stokeslet_march_next_stop(&path->stepper.march);
    STOKESLET_TRY(stokeslet_brownian_step(&nearby, stop, &path->stepper));
    return record_step(samples->course, path, stop);
}

stokeslet_status stokeslet_path_go_on(stokeslet_path *path, const stokeslet_samples *samples,
                                      const stokeslet_mobility_table *table) {
    double pause = stokeslet_run_seconds(samples->run) + STINT_SECONDS;
    if (!path->stepper.march.started) {
        path->stepper.march.started = true;
        STOKESLET_TRY(stokeslet_march_emit_row(&path->stepper.march));
    }
    while (!path->ended && !path->wants_solve && stokeslet_run_seconds(samples->run) < pause)
        STOKESLET_TRY(path->forecast ? deterministic_step(path, samples)
                                     : random_step(path, samples, table));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_path_supply(stokeslet_path *path, stokeslet_samples *samples,
                                       stokeslet_mobility_table *table) {
    const stokeslet_spot *wanted = &path->wanted;
    path->wants_solve = false;
    if (!path->model)
        return stokeslet_table_fill(table, samples, wanted->pose.orientation, wanted->gap);
    STOKESLET_TRY(stokeslet_reserve(&path->known, &path->known_capacity, path->known_count + 1,
                                    sizeof *path->known));
    size_t *index = path->known + path->known_count;
    STOKESLET_TRY(stokeslet_sample_at(samples, &wanted->pose, wanted->gap, index));
    path->known_count++;
    path->miss = fmax(path->miss, samples->all[*index].miss);
    refit(path, samples, spot_of(&path->stepper));
    path->refitted = false;
    return STOKESLET_OK;
}
