/* Surfaces that do not meet may still be nested, and then one point of each part tells. */
#include "scene/gaps/finder.h"

enum { NAME_SIZE = 32 };

static size_t count_enclosed(const stokeslet_pair *pair, size_t inner) {
    const stokeslet_outlined *body = &pair->shapes[inner]->body;
    const stokeslet_shape_outline *outer = pair->shapes[!inner];
    size_t count = 0;
    /* A convex body's gap counts its inside. */
    for (size_t i = 0; !outer->convex && outer->body.solid && i < body->mark_count; i++)
        count += stokeslet_outlined_encloses_at(
            &outer->body, pair->poses + !inner,
            stokeslet_pose_apply(pair->poses + inner, body->marks[i]));
    return count;
}

static stokeslet_status refuse_meeting(const stokeslet_pair *pair, const stokeslet_gap *gap) {
    unsigned first = gap->bodies[0], second = gap->bodies[1];
    double touching = STOKESLET_TOUCHING * pair->radius;
    bool is_concentric = vec3_distance(pair->poses[0].position, pair->poses[1].position) < touching;
    vec3 at = is_concentric ? pair->poses[0].position : gap->point;
    if (is_concentric)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "bodies %u and %u overlap: both have their centroid at (%.3g, %.3g, "
                              "%.3g)",
                              first, second, at.x, at.y, at.z);
    if (gap->width < -touching && pair->shapes[0]->is_sphere && pair->shapes[1]->is_sphere)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY, "bodies %u and %u overlap by %.3g", first,
                              second, -gap->width);
    return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                          "bodies %u and %u %soverlap near (%.3g, %.3g, %.3g)", first, second,
                          gap->width < -touching ? "" : "touch or ", at.x, at.y, at.z);
}

static stokeslet_status check_bodies(const stokeslet_pair *pair, const stokeslet_gap *gap) {
    if (!(gap->width > 0))
        return refuse_meeting(pair, gap);
    for (size_t inner = 0; inner < 2; inner++) {
        size_t enclosed = count_enclosed(pair, inner);
        if (enclosed)
            return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                                  "bodies %u and %u overlap: %sbody %u lies inside body %u",
                                  gap->bodies[0], gap->bodies[1],
                                  enclosed < pair->shapes[inner]->body.mark_count ? "part of " : "",
                                  gap->bodies[inner], gap->bodies[!inner]);
    }
    return STOKESLET_OK;
}

static stokeslet_status check_boundary(const stokeslet_pair *pair, const stokeslet_gap *gap) {
    const stokeslet_outlined *body = &pair->shapes[0]->body;
    stokeslet_approach nearest = {gap->width, gap->point, gap->normal};
    if (stokeslet_require_in_fluid(body, "", pair->poses, pair->boundary, &nearest) >= 0)
        return STOKESLET_OK;
    /* The message gives the gap, to more digits than the list has. */
    char name[NAME_SIZE];
    stokeslet_format(name, sizeof name, "body %u", gap->bodies[0]);
    if (gap->width != 0)
        nearest = stokeslet_pair_approach(pair, 0, STOKESLET_EVERYWHERE);
    return stokeslet_require_in_fluid(body, name, pair->poses, pair->boundary, &nearest);
}

stokeslet_status stokeslet_require_apart(stokeslet_gap_finder *finder,
                                         const stokeslet_arrangement *bodies,
                                         const stokeslet_gap_list *list, stokeslet_run *run,
                                         uint32_t culprits[2]) {
    STOKESLET_TRY(stokeslet_gap_finder_update(finder, bodies, run));
    for (size_t i = 0; i < list->count; i++) {
        const stokeslet_gap *gap = list->gaps + i;
        stokeslet_pair pair = stokeslet_pair_of(finder, bodies, gap->bodies);
        stokeslet_status status =
            pair.shapes[1] ? check_bodies(&pair, gap) : check_boundary(&pair, gap);
        if (status < 0) {
            culprits[0] = gap->bodies[0], culprits[1] = gap->bodies[1];
            return status;
        }
    }
    return STOKESLET_OK;
}
