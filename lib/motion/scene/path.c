/* The loop over a path's steps: frames, progress, warnings, and the state that resumes it. */
#include "motion/scene/path.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "motion/confined/samples.h"
#include "motion/scene/stepper.h"
#include "scene/linkage.h"

#include <string.h>

#define STAGE "following the scene"
#define MOST_COUNT 1e9 /* of frames, or of a motor's radians */

/* What a saved state starts with. The history's values follow. */
typedef struct saved_head {
    stokeslet_path_state state;
    double points, ages[STOKESLET_MOST_POINTS];
} saved_head;

enum { HEAD = sizeof(saved_head) / sizeof(double) };

typedef struct path {
    stokeslet_scene_stepper stepper;
    const stokeslet_path_observer *observer;
    stokeslet_run *caller; /* the stepper's own run only asks this one whether to go on */
    stokeslet_run quiet;
    double *saved, *frame;
} path;

size_t stokeslet_scene_state_length(const stokeslet_scene *scene) {
    return HEAD + STOKESLET_MOST_POINTS * stokeslet_coordinate_count(scene);
}

static void release_path(path *p) {
    stokeslet_scene_stepper *s = &p->stepper;
    stokeslet_snapshot *snapshots[] = {&s->now, &s->predicted, &s->corrected, s->scratch,
                                       s->scratch + 1};
    void *arrays[] = {s->history.values,    s->extended.values, s->torques, s->motions, s->rates,
                      s->predicted_motions, s->predicted_rates, p->saved,   p->frame};
    for (size_t k = 0; k < sizeof snapshots / sizeof(stokeslet_snapshot *); k++)
        stokeslet_snapshot_release(snapshots[k]);
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        free(arrays[k]);
    stokeslet_gap_list_release(&s->contact_points.constrained);
    stokeslet_gap_list_release(&s->contact_points.tracked);
    stokeslet_equations_release(&s->equations);
    stokeslet_least_gaps_release(&s->least);
    stokeslet_coordinates_release(&s->coordinates);
    s->scene->is_on_path = false;
}

static stokeslet_status allocate(path *p) {
    stokeslet_scene_stepper *s = &p->stepper;
    size_t count = s->scene->count, length = s->coordinates.length;
    s->history.length = s->extended.length = length;
    STOKESLET_NEW(s->history.values, STOKESLET_MOST_POINTS * length);
    STOKESLET_NEW(s->extended.values, STOKESLET_MOST_POINTS * length);
    STOKESLET_NEW(s->torques, count);
    STOKESLET_NEW(s->motions, 6 * count);
    STOKESLET_NEW(s->predicted_motions, 6 * count);
    STOKESLET_NEW(s->rates, length);
    STOKESLET_NEW(s->predicted_rates, length);
    STOKESLET_NEW(p->saved, stokeslet_scene_state_length(s->scene));
    STOKESLET_NEW(p->frame, 7 * count);
    return STOKESLET_OK;
}

static stokeslet_status report(path *p) {
    const stokeslet_path_state *state = &p->stepper.state;
    return stokeslet_run_report(p->caller, STAGE,
                                state->duration > 0 ? state->elapsed / state->duration : 0);
}

/* The stages of each solve would hide the progress of the path. */
static int report_path_instead(void *context, const char *stage, double fraction) {
    (void)stage, (void)fraction;
    return report(context) < 0;
}

static bool is_count(double value, double most) {
    return value >= 0 && value <= most && value == floor(value);
}

static bool makes_sense(const saved_head *head, double duration) {
    const stokeslet_path_state *state = &head->state;
    if (!is_count(head->points, STOKESLET_MOST_POINTS) || head->points < 1 || head->ages[0] != 0)
        return false;
    for (size_t j = 1; j < (size_t)head->points; j++)
        if (!(head->ages[j] > head->ages[j - 1]))
            return false;
    return (isnan(duration) || duration == state->duration) && state->elapsed >= 0 &&
           state->elapsed <= state->duration && is_count(state->frames, 0x1p53) &&
           state->frames >= 1 && state->frames_due >= 0 && state->step >= 0 &&
           (head->points == 1 || (is_count(state->order, head->points - 1) && state->order >= 1)) &&
           is_count(state->contact_bodies[0], STOKESLET_NO_BODY) &&
           is_count(state->contact_bodies[1], STOKESLET_NO_BODY);
}

static stokeslet_status load_state(stokeslet_scene_stepper *s, const double *saved) {
    saved_head head;
    memcpy(&head, saved, sizeof head);
    memcpy(s->history.values, saved + HEAD,
           STOKESLET_MOST_POINTS * s->history.length * sizeof *saved);
    memcpy(s->extended.values, saved + HEAD, s->history.length * sizeof *saved);
    if (!stokeslet_all_finite(saved, stokeslet_scene_state_length(s->scene)) ||
        !makes_sense(&head, s->state.duration) ||
        !stokeslet_coordinates_normalize(&s->coordinates, s->extended.values))
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "the saved state is not one of this path");
    s->state = head.state, s->history.count = (size_t)head.points;
    memcpy(s->history.ages, head.ages, sizeof head.ages);
    return STOKESLET_OK;
}

/* No step that the time limit loosened is kept, so that a resumed run meets the tolerance. */
static stokeslet_status give_state(path *p) {
    const stokeslet_history *history = &p->stepper.history;
    if (!p->observer->state || p->stepper.state.is_late != 0)
        return STOKESLET_OK;
    saved_head head = {.state = p->stepper.state, .points = (double)history->count};
    size_t used = history->count * history->length;
    memcpy(head.ages, history->ages, history->count * sizeof *head.ages);
    memcpy(p->saved, &head, sizeof head);
    memcpy(p->saved + HEAD, history->values, used * sizeof *p->saved);
    memset(p->saved + HEAD + used, 0,
           (STOKESLET_MOST_POINTS * history->length - used) * sizeof *p->saved);
    return p->observer->state(p->observer->context, p->saved);
}

static stokeslet_status give_frame(path *p, double elapsed, const stokeslet_pose *poses) {
    p->stepper.state.frames++;
    for (size_t body = 0; body < p->stepper.scene->count; body++)
        stokeslet_pose_out(poses + body, p->frame + 7 * body);
    if (p->observer->frame)
        STOKESLET_TRY(
            p->observer->frame(p->observer->context, p->stepper.start_time + elapsed, p->frame));
    return report(p);
}

static stokeslet_status give_step_frames(path *p) {
    stokeslet_scene_stepper *s = &p->stepper;
    double elapsed;
    while (stokeslet_frame_time(&s->span, s->state.frames, &elapsed)) {
        STOKESLET_TRY(stokeslet_snapshot_place(&s->curve, elapsed - s->state.elapsed, s->scratch));
        STOKESLET_TRY(give_frame(p, elapsed, s->scratch->poses));
    }
    return s->state.elapsed == s->state.duration ? give_frame(p, s->state.elapsed, s->now.poses)
                                                 : STOKESLET_OK;
}

static stokeslet_status warn_of_contact(const stokeslet_scene_stepper *s) {
    const stokeslet_path_state *state = &s->state;
    if (state->has_touched == 0 || s->scene->has_touched)
        return STOKESLET_OK;
    char pair[STOKESLET_PAIR_NAME_SIZE];
    stokeslet_name_pair(
        (uint32_t[2]){(uint32_t)state->contact_bodies[0], (uint32_t)state->contact_bodies[1]},
        pair);
    STOKESLET_TRY(stokeslet_warn(&s->scene->warnings,
                                 "contact forces first acted at time %.4g, to keep a gap of %.3g "
                                 "between %s: they have no friction, and the motion from then on "
                                 "depends on that gap",
                                 s->start_time + state->contact_time, state->contact_gap, pair));
    s->scene->has_touched = true;
    return STOKESLET_OK;
}

static stokeslet_status move_scene(const stokeslet_scene_stepper *s) {
    stokeslet_scene *scene = s->scene;
    memcpy(scene->poses, s->now.poses, scene->count * sizeof *scene->poses);
    for (size_t body = 0; body < scene->count; body++)
        if (scene->members[body].link.kind)
            scene->angles[body] = s->now.values[s->coordinates.offsets[body]];
    scene->time = s->start_time + s->state.elapsed;
    stokeslet_scene_moved(scene);
    return warn_of_contact(s);
}

static stokeslet_status check_counts(const stokeslet_scene_stepper *s) {
    double duration = s->state.duration;
    STOKESLET_REQUIRE(s->interval == 0 || duration / s->interval <= MOST_COUNT,
                      "a duration of %g at an interval of %g has %.2g frames, over the limit of %g",
                      duration, s->interval, duration / s->interval, MOST_COUNT);
    for (size_t body = 0; body < s->scene->count; body++) {
        double turn = fabs(s->scene->members[body].link.rate) * duration;
        STOKESLET_REQUIRE(turn <= MOST_COUNT,
                          "in a duration of %g the motor of body %zu turns by %.2g radians, over "
                          "the limit of %g",
                          duration, body, turn, MOST_COUNT);
    }
    return STOKESLET_OK;
}

static stokeslet_status take_present(stokeslet_scene_stepper *s) {
    stokeslet_curve still = {&s->coordinates, &s->history, 0};
    return stokeslet_snapshot_take(&still, 0, s->run, &s->now);
}

static void heed_time_limit(path *p) {
    if (p->caller->time_limit && stokeslet_run_seconds(p->caller) > p->caller->time_limit)
        p->stepper.state.is_late = 1, p->quiet.time_limit = 0;
}

static stokeslet_status start(path *p) {
    stokeslet_scene_stepper *s = &p->stepper;
    stokeslet_coordinates_read(&s->coordinates, s->history.values);
    s->history.count = 1;
    STOKESLET_TRY(take_present(s));
    if (isnan(s->state.duration))
        STOKESLET_TRY(stokeslet_stepper_begin(s));
    if (s->state.miss > 0)
        heed_time_limit(p);
    STOKESLET_TRY(check_counts(s));
    STOKESLET_TRY(give_frame(p, 0, s->scene->poses));
    return give_state(p);
}

static stokeslet_status resume(stokeslet_scene_stepper *s, const double *saved) {
    STOKESLET_TRY(load_state(s, saved));
    STOKESLET_TRY(check_counts(s));
    STOKESLET_TRY(take_present(s));
    if (stokeslet_is_blocked(&s->least, &s->now.gaps))
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "the saved state has bodies that overlap");
    stokeslet_least_gaps_update(&s->least, &s->now.gaps);
    return s->state.elapsed > 0 ? move_scene(s) : STOKESLET_OK;
}

static stokeslet_status conclude(const stokeslet_scene_stepper *s) {
    double tolerance = s->scene->options.tolerance;
    char text[STOKESLET_MESSAGE_SIZE];
    if (s->state.is_late != 0)
        stokeslet_format(text, sizeof text,
                         "the tolerance %g was not reached: the time limit passed, and the rest of "
                         "the path was followed to %g",
                         tolerance, fmax(STOKESLET_LATE_TOLERANCE, s->state.miss));
    else if (s->state.miss > 0)
        stokeslet_format(text, sizeof text,
                         "the tolerance %g was not reached along the whole path: the velocities' "
                         "error estimate is up to %.2g",
                         tolerance, s->state.miss);
    else
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_warn(&s->scene->warnings, "%s", text));
    return STOKESLET_FAIL(STOKESLET_INEXACT, "%s", text);
}

static stokeslet_status follow(path *p, const double *resumed) {
    stokeslet_scene_stepper *s = &p->stepper;
    STOKESLET_TRY(allocate(p));
    STOKESLET_TRY(resumed ? resume(s, resumed) : start(p));
    while (s->state.elapsed < s->state.duration) {
        STOKESLET_TRY(report(p));
        heed_time_limit(p);
        s->least.tolerance = stokeslet_stepper_tolerance(s);
        STOKESLET_TRY(stokeslet_stepper_take_step(s));
        if (s->state.miss > 0) /* the limit may have cut a solve short */
            heed_time_limit(p);
        STOKESLET_TRY(give_step_frames(p));
        STOKESLET_TRY(move_scene(s));
        STOKESLET_TRY(give_state(p));
    }
    return conclude(s);
}

stokeslet_status stokeslet_scene_follow(stokeslet_scene *scene,
                                        const stokeslet_scene_path_options *options,
                                        const double *resumed,
                                        const stokeslet_path_observer *observer,
                                        stokeslet_run *run) {
    STOKESLET_TRY(stokeslet_scene_require_idle(scene));
    STOKESLET_TRY(stokeslet_check_held_trees(scene, true));
    STOKESLET_SCOPED_BY(release_path)
    path p = {.stepper = {.scene = scene,
                          .run = &p.quiet,
                          .interval = options->interval,
                          .start_time = scene->time,
                          .state.duration = options->duration},
              .observer = observer,
              .caller = run,
              .quiet = *run};
    p.quiet.progress = run->progress ? report_path_instead : NULL, p.quiet.user = &p;
    p.quiet.stage = STAGE;
    scene->is_on_path = true;
    stokeslet_scene_stepper *s = &p.stepper;
    STOKESLET_TRY(stokeslet_scene_require_apart(scene, run, NULL));
    STOKESLET_TRY(stokeslet_coordinates_start(scene, &s->coordinates));
    STOKESLET_TRY(
        stokeslet_least_gaps_start(scene, &s->coordinates, options->contact_gap, &s->least));
    return follow(&p, resumed);
}
