/* A step is predicted, cut short where it would run into contact, solved, corrected and judged.
 * The velocity jumps at an impact, so the history starts afresh there. */
#include "core/matrix.h"
#include "motion/scene/stepper.h"
#include "motion/scene/stride.h"

#define DEFAULT_RADII 20 /* that the fastest body goes in the default duration */
#define STRIDE_SHARE 0.7 /* of the longest stride: what a step is planned to take */
#define STRIDES_AHEAD                                                                              \
    20.0 /* in steps: as far as a stride could matter to the next, or to frames                    \
          */
/* With no interval, there are this many frames in the duration, or in a stride if that is more. */
#define FEWEST_FRAMES 100
#define FRAMES_A_STRIDE 5
/* Margins of gaps: a step that is cut is predicted to end under the first, any step must end over
 * the second, and contact forces that work leave more than the third. */
#define CUT_MARGIN 0.4
#define KEPT_MARGIN 0.5
#define SOUND_MARGIN 0.7
#define MOST_CUTS 60
/* A new contact that stops a point by this many slacks is an impact. Such a step may be off by that
 * many more, most of which is the stop itself, and no error. */
#define IMPACT_ARREST 0.2
#define IMPACT_ERROR 2.0
/* So is a correction in contact that a shorter step leaves above this share of what it was. */
#define UNDIMINISHED 0.7
#define MOST_BREACHES 12 /* after which bodies are jammed */
#define MOST_REJECTIONS 100
#define DIFFERENCE 1e-3 /* of the gain: the step of a central difference */

static bool has_springs(const stokeslet_scene *scene) {
    for (size_t body = 0; body < scene->count; body++)
        if (scene->members[body].link.stiffness > 0)
            return true;
    return false;
}

static stokeslet_status choose_duration(stokeslet_scene_stepper *stepper) {
    stokeslet_stepper_note_solve(stepper, stepper->now.poses);
    double duration = DEFAULT_RADII / stokeslet_stepper_pace(stepper, stepper->now.poses);
    STOKESLET_REQUIRE(stepper->state.is_at_rest == 0 && isfinite(stepper->start_time + duration),
                      "no body moves at first, so the scene has no time scale: give a duration");
    stepper->state.duration = duration;
    return STOKESLET_OK;
}

/* Stiff springs relax within the first step, so the velocity is taken as that step will find it. */
stokeslet_status stokeslet_stepper_begin(stokeslet_scene_stepper *stepper) {
    stokeslet_path_state *state = &stepper->state;
    const stokeslet_snapshot *now = &stepper->now;
    stokeslet_prediction start = {.poses = now->poses, .gaps = &now->gaps};
    bool is_first = state->step == 0;
    for (int pass = is_first && has_springs(stepper->scene) ? 2 : 1; pass > 0; pass--) {
        STOKESLET_TRY(stokeslet_stepper_solve(stepper, now, &start, state->step));
        if (isnan(state->duration))
            STOKESLET_TRY(choose_duration(stepper));
        double pace = stokeslet_stepper_pace(stepper, now->poses);
        state->step =
            fmin(stokeslet_first_step(stepper, pace), is_first ? state->duration : state->step);
    }
    stokeslet_stepper_note_solve(stepper, now->poses);
    stokeslet_history_seed(&stepper->history, state->step, stepper->rates);
    state->order = 1, state->steps_at_order = 0, state->is_seeded = 1;
    return STOKESLET_OK;
}

static stokeslet_status refuse_jam(const stokeslet_scene_stepper *stepper, const stokeslet_gap *gap,
                                   double step) {
    double time = stepper->start_time + stepper->state.elapsed + step;
    char pair[STOKESLET_PAIR_NAME_SIZE];
    stokeslet_name_pair(gap->bodies, pair);
    return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                          "at time %.4g %s are jammed: a motor or a joint drives them together, "
                          "and no contact force can keep them apart",
                          time, pair);
}

typedef struct attempt {
    double step;
    size_t rejections;
    bool is_cut, is_impact, is_kept;
    stokeslet_gap tightest;
    stokeslet_step_verdict verdict;
    double stride, margin;
} attempt;

/* The margin at the predicted end, or -1 if the way there is blocked. */
static stokeslet_status predict(stokeslet_scene_stepper *stepper, attempt *a, double *margin) {
    stokeslet_curve curve = {&stepper->coordinates, &stepper->history,
                             (size_t)stepper->state.order};
    const stokeslet_snapshot *ends[2] = {&stepper->now, &stepper->predicted};
    stokeslet_passage passage = STOKESLET_BLOCKED;
    STOKESLET_TRY(stokeslet_snapshot_take(&curve, a->step, stepper->run, &stepper->predicted));
    *margin = stokeslet_gap_margin(&stepper->least, &stepper->predicted.gaps, &a->tightest);
    if (*margin >= 0)
        STOKESLET_TRY(stokeslet_sweep(&curve, &stepper->least, (double[2]){0, a->step}, ends,
                                      stepper->run, &passage));
    if (passage == STOKESLET_BLOCKED)
        *margin = -1;
    return STOKESLET_OK;
}

/* Bisects for a step that ends just inside the first contact. That takes no solve. */
static stokeslet_status cut_at_contact(stokeslet_scene_stepper *stepper, attempt *a) {
    double clear = 0, blocked = a->step, margin;
    STOKESLET_TRY(predict(stepper, a, &margin));
    a->is_cut = margin < 0;
    if (!a->is_cut)
        return STOKESLET_OK;
    for (int cut = 0; cut < MOST_CUTS; cut++) {
        a->step = (clear + blocked) / 2;
        STOKESLET_TRY(predict(stepper, a, &margin));
        if (margin >= 0 && margin <= CUT_MARGIN)
            return stokeslet_bounds_of(&stepper->least, &a->tightest).is_driven
                       ? refuse_jam(stepper, &a->tightest, a->step)
                       : STOKESLET_OK;
        if (margin >= 0 && blocked - clear < 1e-6 * blocked)
            return STOKESLET_OK;
        *(margin < 0 ? &blocked : &clear) = a->step;
    }
    a->step = clear;
    return clear > 0 ? predict(stepper, a, &margin) : refuse_jam(stepper, &a->tightest, 0);
}

/* The motions that the predicted rates stand for. */
static stokeslet_status find_predicted_motions(stokeslet_scene_stepper *stepper, double step,
                                               double gain) {
    stokeslet_curve curve = {&stepper->coordinates, &stepper->history,
                             (size_t)stepper->state.order};
    double half = DIFFERENCE * gain;
    STOKESLET_TRY(stokeslet_snapshot_place(&curve, step - half, stepper->scratch));
    STOKESLET_TRY(stokeslet_snapshot_place(&curve, step + half, stepper->scratch + 1));
    for (size_t body = 0; body < stepper->scene->count; body++) {
        stokeslet_pose from = stepper->scratch[0].poses[body], to = stepper->scratch[1].poses[body];
        double *motion = stepper->predicted_motions + 6 * body;
        vec3_store(motion, vec3_scale(vec3_sub(to.position, from.position), 0.5 / half));
        vec3_store(motion + 3, vec3_scale(stokeslet_turn_between(from.orientation, to.orientation),
                                          0.5 / half));
    }
    return STOKESLET_OK;
}

/* Solves at the predicted end, and extends the history by the corrected one. */
static stokeslet_status correct(stokeslet_scene_stepper *stepper, double step) {
    size_t order = (size_t)stepper->state.order, length = stepper->history.length;
    stokeslet_snapshot *predicted = &stepper->predicted;
    double gain = stokeslet_history_gain(&stepper->history, order, step);
    stokeslet_history_evaluate(&stepper->history, order, step, predicted->values,
                               stepper->predicted_rates);
    STOKESLET_TRY(find_predicted_motions(stepper, step, gain));
    stokeslet_prediction prediction = {predicted->poses, &predicted->gaps,
                                       stepper->predicted_motions, gain};
    STOKESLET_TRY(stokeslet_stepper_solve(stepper, predicted, &prediction, gain));
    double *values = stepper->scratch->values;
    for (size_t i = 0; i < length; i++)
        values[i] = predicted->values[i] + gain * (stepper->rates[i] - stepper->predicted_rates[i]);
    STOKESLET_REQUIRE(stokeslet_all_finite(values, length) &&
                          stokeslet_coordinates_normalize(&stepper->coordinates, values),
                      "the motion is so fast that it overflows");
    stokeslet_history_extend(&stepper->history, step, values, &stepper->extended);
    stepper->curve = (stokeslet_curve){&stepper->coordinates, &stepper->extended, order};
    return stokeslet_snapshot_place(&stepper->curve, 0, &stepper->corrected);
}

static void set_span(stokeslet_scene_stepper *stepper, double step, double stride) {
    const stokeslet_path_state *state = &stepper->state;
    double end = step >= state->duration - state->elapsed ? state->duration : state->elapsed + step;
    double due = fmax(step / state->duration * FEWEST_FRAMES, step / stride * FRAMES_A_STRIDE);
    stepper->span = (stokeslet_frame_span){stepper->interval,
                                           state->duration,
                                           {state->elapsed, end},
                                           {state->frames_due, state->frames_due + due}};
}

/* Where the sweep has no proof, each frame is looked at. */
static stokeslet_status check_frames(stokeslet_scene_stepper *stepper, bool *is_clear) {
    double elapsed;
    for (size_t frame = (size_t)stepper->state.frames;
         *is_clear && stokeslet_frame_time(&stepper->span, (double)frame, &elapsed); frame++) {
        STOKESLET_TRY(
            stokeslet_run_report(stepper->run, stepper->run->stage, stepper->run->fraction));
        STOKESLET_TRY(stokeslet_snapshot_take(&stepper->curve, elapsed - stepper->span.elapsed[1],
                                              stepper->run, stepper->scratch));
        *is_clear = !stokeslet_is_blocked(&stepper->least, &stepper->scratch->gaps);
    }
    return STOKESLET_OK;
}

/* Whether the bodies stay apart on the corrected curve. */
static stokeslet_status check_way(stokeslet_scene_stepper *stepper, attempt *a) {
    stokeslet_arrangement bodies =
        stokeslet_scene_arrangement(stepper->scene, stepper->predicted.poses);
    STOKESLET_TRY(
        stokeslet_longest_stride(&bodies, stepper->motions, STRIDES_AHEAD * a->step, &a->stride));
    if (a->stride < a->step)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_snapshot_take(&stepper->curve, 0, stepper->run, &stepper->corrected));
    a->margin = stokeslet_gap_margin(&stepper->least, &stepper->corrected.gaps, &a->tightest);
    if (a->margin < KEPT_MARGIN)
        return ++stepper->breaches > MOST_BREACHES ? refuse_jam(stepper, &a->tightest, a->step)
                                                   : STOKESLET_OK;
    const stokeslet_snapshot *ends[2] = {&stepper->now, &stepper->corrected};
    stokeslet_passage passage;
    STOKESLET_TRY(stokeslet_sweep(&stepper->curve, &stepper->least, (double[2]){-a->step, 0}, ends,
                                  stepper->run, &passage));
    set_span(stepper, a->step, a->stride < STRIDES_AHEAD * a->step ? a->stride : INFINITY);
    a->is_kept = passage != STOKESLET_BLOCKED;
    return passage == STOKESLET_SAMPLED_CLEAR ? check_frames(stepper, &a->is_kept) : STOKESLET_OK;
}

static stokeslet_status try_step(stokeslet_scene_stepper *stepper, attempt *a) {
    const stokeslet_contact_summary *contacts = &stepper->contacts;
    STOKESLET_TRY(cut_at_contact(stepper, a));
    STOKESLET_TRY(correct(stepper, a->step));
    double last_excess = a->verdict.excess;
    STOKESLET_TRY(stokeslet_judge_step(stepper, a->step, 0, &a->verdict));
    bool is_new =
        (double)contacts->touching > stepper->state.touching && contacts->arrest >= IMPACT_ARREST;
    bool is_undiminished =
        last_excess > 1 && a->verdict.excess > fmax(UNDIMINISHED * last_excess, 1);
    a->is_impact = contacts->bearing && (is_new || is_undiminished);
    if (a->is_impact)
        STOKESLET_TRY(
            stokeslet_judge_step(stepper, a->step, IMPACT_ERROR * contacts->slack, &a->verdict));
    stepper->state.noise = a->verdict.noise;
    return a->verdict.excess <= 1 ? check_way(stepper, a) : STOKESLET_OK;
}

static void set_order(stokeslet_path_state *state, size_t order) {
    if (state->order != (double)order)
        state->order = (double)order, state->steps_at_order = 0;
}

static void keep_step(stokeslet_scene_stepper *stepper, const attempt *a) {
    stokeslet_path_state *state = &stepper->state;
    stokeslet_history earlier = stepper->history;
    stokeslet_snapshot before = stepper->now;
    stepper->history = stepper->extended, stepper->extended = earlier;
    stepper->now = stepper->corrected, stepper->corrected = before;
    stepper->curve.history = &stepper->history;
    stokeslet_least_gaps_update(&stepper->least, &stepper->now.gaps);
    state->elapsed = stepper->span.elapsed[1], state->frames_due = stepper->span.due[1];
    stokeslet_stepper_note_solve(stepper, stepper->predicted.poses);

    double growth = a->rejections ? fmin(a->verdict.growth, 1) : a->verdict.growth;
    if (!a->is_impact)
        state->step = fmin(growth * a->step, STRIDE_SHARE * a->stride);
    state->steps_at_order++;
    set_order(state, a->verdict.order);
    if (a->is_impact || state->is_seeded != 0)
        stepper->history.count = a->is_impact ? 1 : 2;
    state->is_seeded = 0;
    stepper->breaches = a->margin < SOUND_MARGIN ? stepper->breaches : 0;
}

static void stand_still(stokeslet_scene_stepper *stepper) {
    stokeslet_path_state *state = &stepper->state;
    set_span(stepper, state->duration - state->elapsed, INFINITY);
    stepper->curve = (stokeslet_curve){&stepper->coordinates, &stepper->history, 0};
    state->elapsed = state->duration, state->frames_due = stepper->span.due[1];
}

stokeslet_status stokeslet_stepper_take_step(stokeslet_scene_stepper *stepper) {
    stokeslet_path_state *state = &stepper->state;
    if (stepper->history.count == 1 && state->is_at_rest == 0)
        STOKESLET_TRY(stokeslet_stepper_begin(stepper));
    if (state->is_at_rest != 0) {
        stand_still(stepper);
        return STOKESLET_OK;
    }
    attempt a = {.step = fmin(state->step, state->duration - state->elapsed)};
    for (;; a.rejections++) {
        if (a.rejections > MOST_REJECTIONS || !isnormal(DIFFERENCE * a.step))
            return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                                  "at time %.4g no step is short enough to follow the motion",
                                  stepper->start_time + state->elapsed);
        STOKESLET_TRY(try_step(stepper, &a));
        if (a.is_kept)
            break;
        if (a.verdict.excess > 1)
            set_order(state, a.verdict.order);
        a.step *= a.verdict.excess > 1 ? fmin(a.verdict.growth, 0.8) : 0.4;
    }
    keep_step(stepper, &a);
    return STOKESLET_OK;
}
