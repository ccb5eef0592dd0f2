/* The nearest approach by branch and bound: the gap between two regions' hulls is no more than that
 * between their surfaces, and tends to it as they are halved. */
#include "mesh/box.h"
#include "mesh/distance/region.h"

/* Ties cannot be pruned, so the share by which a gap may be off grows with the fourth power of the
 * work: from 1e-9 at this many halvings to the widest at 30 times as many. */
#define USUAL_HALVINGS 3000.0
#define HURRIED_HALVINGS 150.0
#define WIDEST_SHARE 1e-3
/* Of the share that a gap may be off, the part that is left to the hulls of ellipsoids. Their
 * nearest points are only as good as the root of that. */
#define HULL_SHARE 0.01

typedef struct search {
    const stokeslet_outline *outlines[2];
    double turn[9];   /* with `position`, takes the first to the axes of the second */
    quat orientation; /* the same turn */
    vec3 position;
    vec3 normal; /* of the plane that stands for the second, in the first's axes */
    double size; /* of the first, beside a plane: the lowest point is found as well as at that
                    distance */
    stokeslet_precision precision;
    stokeslet_scope scope;
    vec3 center; /* the scope's, in the first's axes */
    double halvings;
    stokeslet_approach best;
} search;

/* The gap under which a pair of regions is worth a look. */
static double reach_of(const search *s) {
    if (isinf(s->best.gap))
        return s->scope.reach;
    double work = s->halvings / (s->precision.hurried ? HURRIED_HALVINGS : USUAL_HALVINGS);
    double share = real_min(1e-9 * (work * work) * (work * work), WIDEST_SHARE);
    share = real_max(share, s->precision.share);
    return s->best.gap - real_max(s->precision.length, share * fabs(s->best.gap));
}

static stokeslet_approach approach_of(const search *s, const stokeslet_region *first,
                                      const stokeslet_region *second, vec3 guess) {
    const stokeslet_hull *hull = &first->hull;
    if (!second) {
        vec3 point =
            vec3_add_scaled(stokeslet_hull_lowest(hull, s->normal), -hull->radius, s->normal);
        return (stokeslet_approach){vec3_dot(vec3_add(point, s->position), s->normal), point,
                                    s->normal};
    }
    stokeslet_hull moved;
    moved.count = hull->count, moved.radius = hull->radius, moved.has_axes = hull->has_axes;
    for (size_t k = 0; hull->has_axes && k < 3; k++)
        moved.axes[k] = mat3_apply(s->turn, hull->axes[k]);
    for (size_t i = 0; i < hull->count; i++)
        moved.points[i] = vec3_add(mat3_apply(s->turn, hull->points[i]), s->position);
    return stokeslet_hull_approach(&moved, &second->hull, guess, reach_of(s),
                                   HULL_SHARE * s->precision.share);
}

/* With a length of 0 if the region is precise enough. */
static stokeslet_excess excess_of(const search *s, const stokeslet_region *region, vec3 normal,
                                  double distance, double gap) {
    stokeslet_excess excess = {0};
    if (region)
        excess = stokeslet_region_excess(region, normal, distance);
    if (region && !region->node &&
        excess.length <= real_max(s->precision.length, s->precision.share * fabs(gap)) / 2)
        excess.length = 0;
    return excess;
}

static bool is_outside(const stokeslet_region *region, vec3 center, double radius) {
    if (!region || radius == 0)
        return false;
    stokeslet_hull point = {1, .points = {center}};
    return stokeslet_hull_approach(&point, &region->hull, (vec3){0, 0, 0}, radius, HULL_SHARE).gap >
           radius;
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as two trees and the halvings of two cells
static void descend(search *s, const stokeslet_region *first, const stokeslet_region *second,
                    const stokeslet_approach *bound) {
    if (!(bound->gap < reach_of(s)) || is_outside(first, s->center, s->scope.radius) ||
        is_outside(second, s->scope.center, s->scope.radius))
        return;
    double distance = second ? bound->gap + first->hull.radius + second->hull.radius : s->size;
    vec3 turned = second ? quat_unrotate(s->orientation, bound->normal) : s->normal;
    const stokeslet_excess excesses[2] = {
        excess_of(s, first, turned, distance, bound->gap),
        excess_of(s, second, bound->normal, distance, bound->gap)};
    if (excesses[0].length == 0 && excesses[1].length == 0) {
        s->best = *bound;
        return;
    }
    bool in_second = excesses[1].length > excesses[0].length;
    stokeslet_region halves[2];
    stokeslet_approach bounds[2];
    stokeslet_region_halve(s->outlines[in_second], in_second ? second : first,
                           excesses[in_second].direction, halves);
    s->halvings++;
    for (size_t k = 0; k < 2; k++)
        bounds[k] = approach_of(s, in_second ? first : halves + k, in_second ? halves + k : second,
                                bound->normal);
    size_t nearer = bounds[1].gap < bounds[0].gap;
    for (size_t i = 0, k = nearer; i < 2; i++, k = !k)
        descend(s, in_second ? first : halves + k, in_second ? halves + k : second, bounds + k);
}

/* A rough search. Two boxes are apart by at least their separation along any direction, and two
 * samples bound the gap from above. Both cost far less than the gap between two hulls. */
typedef struct placed_box {
    const stokeslet_outline_node *node;
    vec3 middle, edges[3], sample;
    double squared_size;
} placed_box;

static inline placed_box place_box(const search *s, size_t side,
                                   const stokeslet_outline_node *node) {
    const vec3 *edges = node->edges;
    vec3 diagonal = vec3_add(vec3_add(edges[0], edges[1]), edges[2]);
    placed_box box = {node,
                      vec3_add_scaled(node->corner, 0.5, diagonal),
                      {edges[0], edges[1], edges[2]},
                      node->sample,
                      vec3_dot(diagonal, diagonal)};
    if (side)
        return box;
    box.middle = vec3_add(mat3_apply(s->turn, box.middle), s->position);
    box.sample = vec3_add(mat3_apply(s->turn, box.sample), s->position);
    for (size_t k = 0; k < 3; k++)
        box.edges[k] = mat3_apply(s->turn, edges[k]);
    return box;
}

static inline double separation(const placed_box *first, const placed_box *second, vec3 direction) {
    double widths = 0;
    for (size_t k = 0; k < 3; k++)
        widths += fabs(vec3_dot(first->edges[k], direction)) +
                  fabs(vec3_dot(second->edges[k], direction));
    return vec3_dot(vec3_sub(first->middle, second->middle), direction) - widths / 2 -
           first->node->radius - second->node->radius;
}

static inline double bound_of_boxes(search *s, const placed_box *first, const placed_box *second) {
    vec3 offset = vec3_sub(first->sample, second->sample);
    double gap = vec3_norm(offset) - first->node->sample_radius - second->node->sample_radius;
    if (gap < real_min(s->best.gap, s->scope.reach)) {
        vec3 normal = vec3_unit(offset);
        s->best = (stokeslet_approach){
            gap, vec3_add_scaled(first->sample, -first->node->sample_radius, normal), normal};
    }
    double along = separation(first, second, vec3_unit(vec3_sub(first->middle, second->middle)));
    return isinf(s->best.gap) ? along : real_max(along, separation(first, second, s->best.normal));
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as two trees
static void descend_boxes(search *s, const placed_box *first, const placed_box *second) {
    bool in_second = second->squared_size > first->squared_size;
    const stokeslet_outline_node *halved = (in_second ? second : first)->node;
    if (!halved->child) {
        stokeslet_region regions[2];
        stokeslet_region_of_node(s->outlines[0], first->node, regions);
        stokeslet_region_of_node(s->outlines[1], second->node, regions + 1);
        stokeslet_approach bound = approach_of(s, regions, regions + 1,
                                               vec3_unit(vec3_sub(first->middle, second->middle)));
        descend(s, regions, regions + 1, &bound);
        return;
    }
    placed_box halves[2];
    double bounds[2];
    for (size_t k = 0; k < 2; k++) {
        halves[k] = place_box(s, in_second, s->outlines[in_second]->nodes + halved->child + k);
        bounds[k] =
            bound_of_boxes(s, in_second ? first : halves + k, in_second ? halves + k : second);
    }
    for (size_t i = 0, k = bounds[1] < bounds[0]; i < 2; i++, k = !k)
        if (bounds[k] < reach_of(s))
            descend_boxes(s, in_second ? first : halves + k, in_second ? halves + k : second);
}

static stokeslet_approach search_from(search *s, const stokeslet_region *first) {
    stokeslet_region all, *second = s->outlines[1] ? &all : NULL;
    if (second)
        stokeslet_region_of_node(s->outlines[1], s->outlines[1]->nodes, second);
    s->best.gap = INFINITY;
    stokeslet_approach bound = approach_of(s, first, second, (vec3){0, 0, 0});
    descend(s, first, second, &bound);
    return s->best;
}

stokeslet_approach stokeslet_outline_to_plane(const stokeslet_outline *outline,
                                              const stokeslet_pose *pose, vec3 normal,
                                              stokeslet_precision precision,
                                              stokeslet_scope scope) {
    search s = {{outline},
                .normal = quat_unrotate(pose->orientation, normal),
                .precision = precision,
                .scope = scope,
                .center = stokeslet_pose_unapply(pose, scope.center)};
    s.position = vec3_scale(s.normal, vec3_dot(pose->position, normal));
    s.size = vec3_norm(outline->nodes->edges[2]) / 2;
    stokeslet_region all;
    stokeslet_region_of_node(outline, outline->nodes, &all);
    stokeslet_approach found = search_from(&s, &all);
    vec3 point = vec3_add(pose->position, quat_rotate(pose->orientation, found.point));
    return (stokeslet_approach){found.gap, point, normal};
}

stokeslet_approach stokeslet_outline_to_outline(const stokeslet_outline *outline,
                                                const stokeslet_pose *pose,
                                                const stokeslet_outline *other,
                                                stokeslet_precision precision,
                                                stokeslet_scope scope) {
    search s = {{outline, other},
                .orientation = pose->orientation,
                .position = pose->position,
                .precision = precision,
                .scope = scope,
                .center = stokeslet_pose_unapply(pose, scope.center)};
    quat_matrix(pose->orientation, s.turn);
    if (scope.is_rough && outline->nodes->child && other->nodes->child) {
        placed_box first = place_box(&s, 0, outline->nodes),
                   second = place_box(&s, 1, other->nodes);
        s.best.gap = INFINITY;
        descend_boxes(&s, &first, &second);
        return s.best;
    }
    stokeslet_region all;
    stokeslet_region_of_node(outline, outline->nodes, &all);
    return search_from(&s, &all);
}

stokeslet_approach stokeslet_point_to_outline(vec3 point, const stokeslet_outline *outline,
                                              stokeslet_precision precision) {
    search s = {
        {NULL, outline}, .position = point, .precision = precision, .scope = STOKESLET_EVERYWHERE};
    return search_from(&s, &(stokeslet_region){.hull.count = 1});
}
