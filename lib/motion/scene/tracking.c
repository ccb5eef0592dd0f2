#include "motion/scene/tracking.h"

#include "core/memory.h"
#include "scene/gaps/finder.h"

/* In the smaller radius: how far a point may have moved, and how near two are the same. */
#define SEARCH_RADIUS 0.08
#define SAME_POINT 0.01
#define SAME_NORMAL 0.99 /* a cosine */
#define PRECISION 1e-6   /* of a gap */
/* Of the search's radius. A point farther out is held by the search's bound, not by the surfaces.
 */
#define INSIDE 0.9

stokeslet_status stokeslet_track_point(stokeslet_gap_list *tracked, const stokeslet_pose *poses,
                                       const stokeslet_gap *point) {
    stokeslet_gap own = *point;
    own.point = stokeslet_pose_unapply(poses + point->bodies[0], point->point);
    return stokeslet_gap_list_append(tracked, own);
}

static int compare_points(const void *first, const void *second) {
    const stokeslet_gap *a = first, *b = second;
    int order = stokeslet_compare_pairs(a, b);
    return order ? order : (a->width > b->width) - (a->width < b->width);
}

/* Of the points before it that are of the same pair. */
static bool repeats_one(const stokeslet_gap *points, size_t index, double distance) {
    const stokeslet_gap *own = points + index;
    for (size_t i = index; i-- > 0 && !stokeslet_compare_pairs(points + i, own);)
        if (vec3_distance(points[i].point, own->point) < distance &&
            vec3_dot(points[i].normal, own->normal) > SAME_NORMAL)
            return true;
    return false;
}

stokeslet_status stokeslet_find_tracked(const stokeslet_gap_finder *finder,
                                        const stokeslet_arrangement *bodies,
                                        const stokeslet_gap_list *tracked, double reach,
                                        stokeslet_gap_list *points) {
    size_t fresh = points->count, kept = 0;
    for (size_t i = 0; i < tracked->count; i++) {
        stokeslet_gap old = tracked->gaps[i];
        stokeslet_pair pair = stokeslet_pair_of(finder, bodies, old.bodies);
        stokeslet_scope scope = {reach * pair.radius,
                                 stokeslet_pose_apply(bodies->poses + old.bodies[0], old.point),
                                 .radius = SEARCH_RADIUS * pair.radius + 2 * old.width};
        stokeslet_approach found = stokeslet_pair_approach(&pair, PRECISION, scope);
        old.width = found.gap, old.point = found.point, old.normal = found.normal;
        if (found.gap > 0 && found.gap < scope.reach &&
            vec3_distance(found.point, scope.center) < INSIDE * scope.radius)
            STOKESLET_TRY(stokeslet_gap_list_append(points, old));
    }
    if (points->count == fresh)
        return STOKESLET_OK;
    qsort(points->gaps, points->count, sizeof *points->gaps, compare_points);
    for (size_t i = 0; i < points->count; i++) {
        points->gaps[kept] = points->gaps[i];
        double radius = stokeslet_pair_of(finder, bodies, points->gaps[i].bodies).radius;
        kept += !repeats_one(points->gaps, kept, SAME_POINT * radius);
    }
    points->count = kept;
    return STOKESLET_OK;
}
