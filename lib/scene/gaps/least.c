#include "core/memory.h"
#include "scene/gaps/neighbors.h"

#define STAGE "measuring the gaps"

/* A listed width is off by less than this factor. */
#define MARGIN 1.1
/* Gaps that are nearly alike, as on a lattice, are told apart to this share. */
#define TIE_SHARE 1e-6

typedef struct search {
    const stokeslet_gap_finder *finder;
    const stokeslet_arrangement *bodies;
    stokeslet_run *run;
    double reach; /* a gap must be under this to be the least */
    stokeslet_gap least;
} search;

static stokeslet_status try_pair(void *context, const uint32_t indices[2]) {
    search *s = context;
    stokeslet_pair pair = stokeslet_pair_of(s->finder, s->bodies, indices);
    stokeslet_approach found =
        stokeslet_pair_approach(&pair, 0, (stokeslet_scope){.reach = s->reach});
    if (found.gap < s->reach) {
        s->least = (stokeslet_gap){{indices[0], indices[1]}, found.gap, found.point, found.normal};
        s->reach = found.gap - TIE_SHARE * fabs(found.gap);
    }
    return stokeslet_run_report(s->run, STAGE, s->run->fraction);
}

/* No gap is wider than the far sides of two bounding spheres are apart. */
static double bound_by_centroids(const stokeslet_neighbors *neighbors) {
    double bound = INFINITY;
    for (size_t i = 1; i < neighbors->tree.count; i++) {
        uint32_t other;
        double squared;
        if (stokeslet_kdtree_nearest(&neighbors->tree, neighbors->centroids + 3 * i, i, 1, &other,
                                     &squared))
            bound = fmin(bound, sqrt(squared) + neighbors->radii[i] + neighbors->radii[other]);
    }
    return bound;
}

static stokeslet_status try_boundary(search *s, const stokeslet_gap_list *list,
                                     const stokeslet_neighbors *neighbors) {
    const stokeslet_surroundings *around = s->bodies->surroundings;
    for (size_t i = 0; around->tank && i < list->count; i++)
        if (list->gaps[i].bodies[1] == STOKESLET_NO_BODY && list->gaps[i].width < MARGIN * s->reach)
            STOKESLET_TRY(try_pair(s, list->gaps[i].bodies));
    for (size_t i = 0; !around->tank && i < s->bodies->count; i++) {
        double height = vec3_dot(vec3_load(neighbors->centroids + 3 * i), around->normal);
        if (height - neighbors->radii[i] < s->reach)
            STOKESLET_TRY(try_pair(s, (uint32_t[2]){(uint32_t)i, STOKESLET_NO_BODY}));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_least_gap(stokeslet_gap_finder *finder,
                                     const stokeslet_arrangement *bodies,
                                     const stokeslet_gap_list *list, stokeslet_run *run,
                                     stokeslet_gap *least) {
    *least = (stokeslet_gap){{0, STOKESLET_NO_BODY}, .width = INFINITY};
    for (size_t i = 0; i < list->count; i++)
        *least = list->gaps[i].width < least->width ? list->gaps[i] : *least;
    if (least->width <= 0)
        return STOKESLET_OK;
    STOKESLET_SCOPED_BY(stokeslet_neighbors_release) stokeslet_neighbors neighbors = {0};
    STOKESLET_TRY(stokeslet_gap_finder_update(finder, bodies, run));
    STOKESLET_TRY(stokeslet_neighbors_build(finder, bodies, &neighbors));
    double bound = fmin(least->width, bound_by_centroids(&neighbors));
    search s = {finder, bodies, run, MARGIN * bound, *least};
    if (bodies->surroundings)
        STOKESLET_TRY(try_boundary(&s, list, &neighbors));
    for (size_t i = 0; i < bodies->count; i++) {
        STOKESLET_TRY(stokeslet_run_report(run, STAGE, (double)i / (double)bodies->count));
        STOKESLET_TRY(stokeslet_neighbors_visit(&neighbors, i, s.reach, try_pair, &s));
    }
    *least = s.least;
    return STOKESLET_OK;
}
