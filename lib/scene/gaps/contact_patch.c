/* The points that hold a pair are those that a small motion can bring nearest. So the first body is
 * lifted clear, and then tilted each way over each surface that is near. Every point that this
 * finds is measured again at the true pose, so that none blocks a motion that is free. */
#include "scene/gaps/contact_patch.h"

#include "mesh/box.h"

#include <stdlib.h>

enum { MOST_SURFACES = 6, MOST_LIFTS = 6, TILTS = 6 };

/* A lift, in reaches and at most in radii. */
#define LIFT 6.0
#define HIGHEST_LIFT 0.2
/* Of the gap after the lift, what a probe takes to approach a surface, and again to tilt. */
#define PROBE_SHARE 0.45
/* In radians. It keeps the tilts off a box's axes, where a whole edge would be lowest. */
#define FIRST_TILT 0.3
/* Between two points: in radii, and in lifts where a lift moves the nearest point that far. */
#define LEAST_SPACING 0.01
#define ROUND_SPACING 1.5
#define CROSSED_SHARE 0.75
/* Cosines between two normals. */
#define SAME_SURFACE 0.8
#define SAME_NORMAL 0.99
/* Of a gap: how well a probe and a contact are measured, and what a point may add to the others. */
#define PROBE_PRECISION 1e-3
#define CONTACT_PRECISION 1e-6
#define CONVEX_PRECISION 1e-8
#define NEGLIGIBLE 2e-3

typedef struct search {
    stokeslet_pair pair;
    double reach, height, spacing; /* height is that of a lift */
    stokeslet_contact_patch *found;
} search;

/* From a point in the lab to one of the two, with the normal toward the point. */
static stokeslet_approach approach_of_point(const stokeslet_pair *pair, size_t side, vec3 point) {
    const stokeslet_outline *outline =
        pair->shapes[side] ? stokeslet_quickest(pair->shapes[side]) : pair->boundary->tank.outline;
    const stokeslet_pose *pose = pair->poses + side;
    stokeslet_precision precision = {STOKESLET_GAP_PRECISION * pair->radius, CONTACT_PRECISION,
                                     true};
    stokeslet_approach found =
        stokeslet_point_to_outline(stokeslet_pose_unapply(pose, point), outline, precision);
    return (stokeslet_approach){found.gap, point, quat_rotate(pose->orientation, found.normal)};
}

static vec3 foot_of(const stokeslet_approach *approach) {
    return vec3_add_scaled(approach->point, -approach->gap, approach->normal);
}

static bool has_plane(const stokeslet_pair *pair) {
    return !pair->shapes[1] && !pair->boundary->tank.mesh;
}

/* For a point of the first body that faces a surface, whose tangent plane is that of `facing`. It
 * crosses most of the gap first, lest another surface be nearer. Then it comes back, since the
 * corner may be either body's. */
static stokeslet_approach contact_near(const stokeslet_pair *pair, vec3 point,
                                       const stokeslet_approach *facing) {
    double height = vec3_dot(vec3_sub(point, foot_of(facing)), facing->normal);
    if (has_plane(pair))
        return (stokeslet_approach){height, point, facing->normal};
    stokeslet_approach across =
        approach_of_point(pair, 1, vec3_add_scaled(point, -CROSSED_SHARE * height, facing->normal));
    stokeslet_approach back = approach_of_point(pair, 0, foot_of(&across));
    return (stokeslet_approach){back.gap, foot_of(&back), vec3_scale(back.normal, -1)};
}

/* NULL if none on that surface is so near. */
static stokeslet_approach *known_near(stokeslet_contact_patch *found, vec3 point, vec3 normal,
                                      double distance) {
    for (stokeslet_approach *known = found->points; known < found->points + found->count; known++)
        if (vec3_distance(known->point, point) < distance &&
            vec3_dot(known->normal, normal) > SAME_SURFACE)
            return known;
    return NULL;
}

/* Of two near points on a flat patch, the outer holds better. */
static void add_point(search *s, const stokeslet_approach *contact) {
    if (!(contact->gap > 0 && contact->gap < s->reach))
        return;
    stokeslet_approach *known = known_near(s->found, contact->point, contact->normal, s->spacing);
    vec3 center = s->pair.poses[0].position;
    if (!known && s->found->count < STOKESLET_MOST_PATCH_POINTS)
        s->found->points[s->found->count++] = *contact;
    else if (known && contact->gap < (1 + CONVEX_PRECISION) * known->gap &&
             vec3_distance(contact->point, center) > vec3_distance(known->point, center))
        *known = *contact;
}

/* On a curved surface a probe finds a point beside the narrowest place. */
static void add_narrowest_near(search *s, const stokeslet_approach *contact) {
    stokeslet_scope scope = {real_min((1 - NEGLIGIBLE) * contact->gap, s->reach), contact->point,
                             .radius = 2 * s->height};
    stokeslet_approach narrowest = stokeslet_pair_approach(&s->pair, CONTACT_PRECISION, scope);
    if (narrowest.gap < scope.reach &&
        vec3_distance(narrowest.point, scope.center) < 0.9 * scope.radius)
        add_point(s, &narrowest);
}

/* Adds the point that is nearest with the first body at that pose, and returns the gap there. */
static double probe(search *s, stokeslet_pose pose) {
    stokeslet_pair moved = s->pair;
    moved.poses[0] = pose;
    stokeslet_approach nearest = stokeslet_pair_approach(
        &moved, PROBE_PRECISION, (stokeslet_scope){INFINITY, .is_rough = true});
    vec3 point = stokeslet_pose_apply(s->pair.poses, stokeslet_pose_unapply(&pose, nearest.point));
    if (!(nearest.gap > 0) ||
        known_near(s->found, point, nearest.normal, LEAST_SPACING * s->pair.radius))
        return nearest.gap;
    stokeslet_approach contact = contact_near(&s->pair, point, &nearest);
    add_narrowest_near(s, &contact);
    add_point(s, &contact);
    return nearest.gap;
}

static bool is_first_on_its_surface(const stokeslet_contact_patch *found, size_t index) {
    for (size_t i = 0; i < index; i++)
        if (vec3_dot(found->points[i].normal, found->points[index].normal) > SAME_SURFACE)
            return false;
    return true;
}

static stokeslet_pose shifted(stokeslet_pose pose, double length, vec3 direction) {
    return (stokeslet_pose){vec3_add_scaled(pose.position, length, direction), pose.orientation};
}

/* Each lift may meet another surface, and the next leaves that too. Returns the widest gap. */
static double lift_clear(search *s, stokeslet_pose *clear) {
    double widest = s->found->points[0].gap, height = s->height;
    *clear = s->pair.poses[0];
    for (size_t lift = 0, known = 0; lift < MOST_LIFTS && known < s->found->count; lift++) {
        vec3 away = {0, 0, 0};
        for (size_t i = 0; i < s->found->count; i++)
            if (is_first_on_its_surface(s->found, i))
                away = vec3_add(away, s->found->points[i].normal);
        size_t before = s->found->count;
        stokeslet_pose lifted = shifted(s->pair.poses[0], height, away);
        double gap = probe(s, lifted);
        if (gap > widest)
            widest = gap, *clear = lifted;
        if (gap > 0)
            known = before;
        else
            height /= 3;
    }
    return widest;
}

/* A body that cannot be lifted has surfaces on several sides. */
static void shift_each_way(search *s, const stokeslet_pose *clear, double length) {
    vec3 normal = s->found->points[0].normal, across = vec3_perpendicular(normal);
    const vec3 axes[3] = {normal, across, vec3_cross(normal, across)};
    for (size_t k = 0; k < 6; k++)
        probe(s, shifted(*clear, k % 2 ? length : -length, axes[k / 2]));
}

/* The two can meet only within the smaller, so no point that matters moves by more than twice
 * `step`. */
static void tilt_over(search *s, stokeslet_approach surface, const stokeslet_pose *clear,
                      double step) {
    vec3 arm = vec3_sub(surface.point, s->pair.poses[0].position);
    vec3 pivot = vec3_add_scaled(vec3_add(clear->position, arm), -step, surface.normal);
    vec3 first = vec3_perpendicular(surface.normal), second = vec3_cross(surface.normal, first);
    for (int k = 0; k < TILTS; k++) {
        double angle = FIRST_TILT + 2 * M_PI * k / TILTS;
        vec3 axis = vec3_add_scaled(vec3_scale(first, cos(angle)), sin(angle), second);
        quat turn = quat_from_turn(vec3_scale(axis, step / (2 * s->pair.radius)));
        probe(s, (stokeslet_pose){vec3_sub(pivot, quat_rotate(turn, arm)),
                                  quat_multiply(turn, clear->orientation)});
    }
}

static bool is_within(const stokeslet_hull *hull, vec3 point, double distance) {
    stokeslet_hull single = {1, .points = {point}};
    return hull->count &&
           stokeslet_hull_approach(&single, hull, (vec3){0, 0, 0}, distance, 0).gap <= distance;
}

/* As the middle of a flat face does: on both bodies it lies between other points. */
static bool adds_nothing(const stokeslet_contact_patch *found, size_t index) {
    const stokeslet_approach *own = found->points + index;
    stokeslet_hull points = {0}, feet = {0};
    for (size_t i = 0; i < found->count && points.count < sizeof points.points / sizeof(vec3);
         i++) {
        if (i == index || vec3_dot(found->points[i].normal, own->normal) < SAME_NORMAL)
            continue;
        points.points[points.count++] = found->points[i].point;
        feet.points[feet.count++] = foot_of(found->points + i);
    }
    return is_within(&points, own->point, NEGLIGIBLE * own->gap) &&
           is_within(&feet, foot_of(own), NEGLIGIBLE * own->gap);
}

static int compare_widths(const void *first, const void *second) {
    const stokeslet_approach *a = first, *b = second;
    return (a->gap > b->gap) - (a->gap < b->gap);
}

static bool has_no_corners(const stokeslet_shape_outline *shape) {
    return shape && shape->is_ellipsoid;
}

static void spread_points(search *s) {
    stokeslet_contact_patch *found = s->found;
    s->height = real_min(LIFT * s->reach, HIGHEST_LIFT * s->pair.radius);
    bool is_round = has_no_corners(s->pair.shapes[0]) || has_no_corners(s->pair.shapes[1]);
    s->spacing = real_max((is_round ? ROUND_SPACING : PROBE_SHARE) * s->height,
                          LEAST_SPACING * s->pair.radius);
    stokeslet_pose clear;
    double widest = lift_clear(s, &clear), step = PROBE_SHARE * widest;
    if (widest < s->height / 2)
        shift_each_way(s, &clear, 2 * step);
    for (size_t i = 0, surfaces = 0; i < found->count && surfaces < MOST_SURFACES; i++)
        if (is_first_on_its_surface(found, i))
            tilt_over(s, found->points[i], &clear, step), surfaces++;
    for (size_t i = 0; i < found->count;)
        if (adds_nothing(found, i))
            found->points[i] = found->points[--found->count];
        else
            i++;
    qsort(found->points, found->count, sizeof *found->points, compare_widths);
}

/* A normal is only as good as the root of its gap's precision. */
static void sharpen(const stokeslet_pair *pair, double share, stokeslet_approach *nearest) {
    stokeslet_scope scope = {1.1 * nearest->gap, nearest->point,
                             .radius = 2 * nearest->gap + LEAST_SPACING * pair->radius};
    stokeslet_approach sharper = stokeslet_pair_approach(pair, share, scope);
    if (sharper.gap < scope.reach)
        *nearest = sharper;
}

void stokeslet_find_contact_patch(const stokeslet_pair *pair, double reach,
                                  stokeslet_contact_patch *patch) {
    const stokeslet_shape_outline *first = pair->shapes[0], *second = pair->shapes[1];
    bool are_convex = first->convex && (second ? second->convex != NULL : has_plane(pair));
    bool has_one_point = are_convex && (has_no_corners(first) || has_no_corners(second));
    const stokeslet_gap *gap = patch->gap;
    patch->points[0] = (stokeslet_approach){gap->width, gap->point, gap->normal};
    patch->count = 1;
    if (gap->width > 0)
        sharpen(pair, are_convex ? CONVEX_PRECISION : CONTACT_PRECISION, patch->points);
    if (patch->points[0].gap > 0 && !has_one_point)
        spread_points(&(search){*pair, reach, .found = patch});
}
