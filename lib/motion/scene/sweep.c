/* A gap changes no faster than the two bodies move relative to each other. So a motion that is
 * shorter than the sum of the gaps before and after it has crossed nothing. Where it is longer, the
 * step is halved. */
#include "motion/scene/sweep.h"

#include "core/memory.h"

/* A margin for the errors of widths, and for paths that are not straight. */
#define SAFE_REACH 0.85
/* In the smaller radius. A slide this short dips by less than its length times its change of
 * direction. One that passed through a surface would have reversed the normal. */
#define SHORT_SLIDE 0.25
#define MOST_HALVINGS 40

void stokeslet_snapshot_release(stokeslet_snapshot *snapshot) {
    free(snapshot->values);
    free(snapshot->poses);
    stokeslet_gap_list_release(&snapshot->gaps);
}

stokeslet_status stokeslet_snapshot_place(const stokeslet_curve *curve, double time,
                                          stokeslet_snapshot *snapshot) {
    if (!snapshot->values)
        STOKESLET_NEW(snapshot->values, curve->coordinates->length);
    if (!snapshot->poses)
        STOKESLET_NEW(snapshot->poses, curve->coordinates->scene->count);
    stokeslet_history_evaluate(curve->history, curve->order, time, snapshot->values, NULL);
    stokeslet_coordinates_place(curve->coordinates, snapshot->values, snapshot->poses);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_snapshot_take(const stokeslet_curve *curve, double time,
                                         stokeslet_run *run, stokeslet_snapshot *snapshot) {
    const stokeslet_scene *scene = curve->coordinates->scene;
    STOKESLET_TRY(stokeslet_snapshot_place(curve, time, snapshot));
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(scene, snapshot->poses);
    for (size_t body = 0; body < scene->count; body++)
        STOKESLET_REQUIRE(isfinite(vec3_norm(stokeslet_centroid_of(&bodies, body))),
                          "body %zu goes so far that its position overflows", body);
    return stokeslet_find_gaps(scene->finder, &bodies, run, &snapshot->gaps);
}

bool stokeslet_is_blocked(const stokeslet_least_gaps *least, const stokeslet_gap_list *gaps) {
    for (size_t i = 0; i < gaps->count; i++)
        if (gaps->gaps[i].width < stokeslet_bounds_of(least, gaps->gaps + i).least / 2)
            return true;
    return false;
}

typedef struct slide {
    double reach; /* no point of the body moves farther */
    double bend;  /* the body's turn, and the normal's */
} slide;

/* Of one body of a pair, in the axes of the other, or of the lab. */
static slide slide_of(const stokeslet_scene *scene, const stokeslet_snapshot *const ends[2],
                      const stokeslet_gap *const gaps[2], uint32_t body, uint32_t frame) {
    const stokeslet_body_shape *shape = scene->shapes + scene->shape_of[body];
    vec3 centers[2], normals[2] = {0};
    quat orientations[2];
    for (size_t k = 0; k < 2; k++) {
        stokeslet_pose pose = ends[k]->poses[body], to_frame = {.orientation.w = 1};
        if (frame != STOKESLET_NO_BODY)
            to_frame = stokeslet_pose_inverse(ends[k]->poses[frame]);
        pose = stokeslet_pose_compose(to_frame, pose);
        centers[k] = stokeslet_pose_apply(&pose, shape->centroid);
        orientations[k] = pose.orientation;
        if (gaps[k])
            normals[k] = quat_rotate(to_frame.orientation, gaps[k]->normal);
    }
    vec3 shift = vec3_sub(centers[1], centers[0]);
    double turn = vec3_norm(stokeslet_turn_between(orientations[0], orientations[1]));
    bool at_plane = frame == STOKESLET_NO_BODY && !scene->surroundings->tank;
    double way = at_plane ? fabs(vec3_dot(shift, scene->surroundings->normal)) : vec3_norm(shift);
    return (slide){way + turn * shape->radius, turn + vec3_distance(normals[0], normals[1])};
}

/* BLOCKED here means that it cannot tell. One of the two gaps may be NULL: too wide to be listed.
 */
static stokeslet_passage judge_pair(const stokeslet_scene *scene,
                                    const stokeslet_snapshot *const ends[2],
                                    const stokeslet_gap *const gaps[2], const uint32_t bodies[2]) {
    slide moved = slide_of(scene, ends, gaps, bodies[0], bodies[1]);
    double radius = stokeslet_scene_radius(scene, bodies[0]), other = radius, room = 0;
    if (bodies[1] != STOKESLET_NO_BODY) {
        slide reverse = slide_of(scene, ends, gaps, bodies[1], bodies[0]);
        moved = reverse.reach < moved.reach ? reverse : moved;
        other = stokeslet_scene_radius(scene, bodies[1]);
    }
    for (size_t k = 0; k < 2; k++)
        room += SAFE_REACH * (gaps[k] ? gaps[k]->width : fmax(radius, other));
    if (moved.reach < room)
        return STOKESLET_PROVEN_CLEAR;
    return moved.reach < SHORT_SLIDE * fmin(radius, other) && moved.reach * moved.bend < room
               ? STOKESLET_SAMPLED_CLEAR
               : STOKESLET_BLOCKED;
}

static stokeslet_passage worse(stokeslet_passage a, stokeslet_passage b) {
    return a < b ? a : b;
}

static stokeslet_passage judge_ends(const stokeslet_scene *scene,
                                    const stokeslet_snapshot *const ends[2]) {
    stokeslet_passage passage = STOKESLET_PROVEN_CLEAR;
    for (size_t k = 0; k < 2; k++)
        for (size_t i = 0; i < ends[k]->gaps.count && passage != STOKESLET_BLOCKED; i++) {
            const stokeslet_gap *gap = ends[k]->gaps.gaps + i, *gaps[2];
            gaps[k] = gap, gaps[1 - k] = stokeslet_same_pair(&ends[1 - k]->gaps, gap);
            if (k == 0 || !gaps[0])
                passage = worse(passage, judge_pair(scene, ends, gaps, gap->bodies));
        }
    return passage;
}

typedef struct sweep {
    const stokeslet_curve *curve;
    const stokeslet_least_gaps *least;
    stokeslet_run *run;
    stokeslet_passage passage;
} sweep;

// NOLINTNEXTLINE(misc-no-recursion): at most MOST_HALVINGS deep
static stokeslet_status halve(sweep *s, double from, double to,
                              const stokeslet_snapshot *const ends[2], int halvings) {
    stokeslet_passage passage = judge_ends(s->curve->coordinates->scene, ends);
    if (passage != STOKESLET_BLOCKED || halvings == MOST_HALVINGS) {
        s->passage = worse(s->passage, passage);
        return STOKESLET_OK;
    }
    STOKESLET_SCOPED_BY(stokeslet_snapshot_release) stokeslet_snapshot middle = {0};
    double time = (from + to) / 2;
    STOKESLET_TRY(stokeslet_run_report(s->run, s->run->stage, s->run->fraction));
    STOKESLET_TRY(stokeslet_snapshot_take(s->curve, time, s->run, &middle));
    if (stokeslet_is_blocked(s->least, &middle.gaps))
        s->passage = STOKESLET_BLOCKED;
    const stokeslet_snapshot *three[3] = {ends[0], &middle, ends[1]};
    for (size_t k = 0; k < 2 && s->passage != STOKESLET_BLOCKED; k++)
        STOKESLET_TRY(halve(s, k ? time : from, k ? to : time, three + k, halvings + 1));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_sweep(const stokeslet_curve *curve, const stokeslet_least_gaps *least,
                                 const double times[2], const stokeslet_snapshot *const ends[2],
                                 stokeslet_run *run, stokeslet_passage *passage) {
    sweep s = {curve, least, run, STOKESLET_PROVEN_CLEAR};
    STOKESLET_TRY(halve(&s, times[0], times[1], ends, 0));
    *passage = s.passage;
    return STOKESLET_OK;
}
