/* Candidates come from the bounding spheres, and are measured in batches of a fixed size. So the
 * list is the same for any number of threads. */
#include "core/memory.h"
#include "mesh/box.h"
#include "scene/gaps/neighbors.h"

/* A search may miss a gap by its share, and misstate the one that it finds by as much again. */
#define WIDE_SHARE 0.04
/* Between facets and beads it misstates none, so the middle of a range twice as wide will do. */
#define FACETED_SHARE 0.085
#define NARROW_SHARE 5e-4
#define NARROW_GAP 0.11 /* in radii of the smaller body */

enum { BATCH = 1024, MOST_TOUCHING = 1000, GRAIN = 8, CONVEX_GRAIN = 256 };

typedef struct search {
    const stokeslet_gap_finder *finder;
    const stokeslet_arrangement *bodies;
    stokeslet_run *run;
    stokeslet_gap_list *list;
    size_t measured; /* the rest of the list are candidates */
    size_t touching, grain;
} search;

void stokeslet_gap_list_release(stokeslet_gap_list *list) {
    free(list->gaps);
    *list = (stokeslet_gap_list){0};
}

stokeslet_status stokeslet_gap_list_append(stokeslet_gap_list *list, stokeslet_gap gap) {
    STOKESLET_TRY(stokeslet_reserve(&list->gaps, &list->capacity, list->count + 1, sizeof gap));
    list->gaps[list->count++] = gap;
    return STOKESLET_OK;
}

int stokeslet_compare_pairs(const void *first, const void *second) {
    const stokeslet_gap *a = first, *b = second;
    size_t k = a->bodies[0] == b->bodies[0];
    return (a->bodies[k] > b->bodies[k]) - (a->bodies[k] < b->bodies[k]);
}

/* A body may lie inside another however small it is, so such a pair is always listed. */
static double reach_of(const stokeslet_pair *pair) {
    double radius = pair->shapes[0]->body.radius;
    if (!pair->shapes[1])
        return pair->boundary->tank.mesh ? INFINITY : radius;
    radius = real_max(radius, pair->shapes[1]->body.radius);
    return vec3_distance(pair->poses[0].position, pair->poses[1].position) < radius ? INFINITY
                                                                                    : radius;
}

static bool is_faceted(const stokeslet_shape_outline *shape) {
    return shape && !shape->body.mesh->curved && !shape->is_sphere;
}

static stokeslet_approach measure(const stokeslet_pair *pair) {
    stokeslet_scope scope = {reach_of(pair), .is_rough = true};
    bool are_faceted = is_faceted(pair->shapes[0]) && is_faceted(pair->shapes[1]);
    stokeslet_approach found =
        stokeslet_pair_approach(pair, are_faceted ? FACETED_SHARE : WIDE_SHARE, scope);
    if (are_faceted)
        found.gap *= 1 - FACETED_SHARE / 2;
    if (!(found.gap > 0 && found.gap < NARROW_GAP * pair->radius))
        return found;
    scope = (stokeslet_scope){.reach = 1.2 * found.gap};
    stokeslet_approach narrow = stokeslet_pair_approach(pair, NARROW_SHARE, scope);
    return narrow.gap < scope.reach ? narrow : found;
}

static stokeslet_status measure_some(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const search *s = context;
    for (size_t i = begin; i < end; i++) {
        stokeslet_gap *gap = s->list->gaps + s->measured + i;
        stokeslet_pair pair = stokeslet_pair_of(s->finder, s->bodies, gap->bodies);
        stokeslet_approach found = measure(&pair);
        gap->width = found.gap, gap->point = found.point, gap->normal = found.normal;
    }
    return STOKESLET_OK;
}

static stokeslet_status measure_candidates(search *s) {
    stokeslet_gap_list *list = s->list;
    STOKESLET_TRY(
        stokeslet_parallel_for(s->run, list->count - s->measured, s->grain, measure_some, s));
    for (size_t i = s->measured; i < list->count; i++) {
        s->touching += list->gaps[i].width <= 0;
        if (list->gaps[i].width < INFINITY)
            list->gaps[s->measured++] = list->gaps[i];
    }
    list->count = s->measured;
    return stokeslet_run_afford(s->run, 2 * (double)list->count * sizeof *list->gaps,
                                "the list of neighboring bodies");
}

static stokeslet_status add_candidate(void *context, const uint32_t indices[2]) {
    search *s = context;
    stokeslet_gap_list *list = s->list;
    if (s->touching > MOST_TOUCHING)
        return STOKESLET_OK;
    STOKESLET_TRY(
        stokeslet_gap_list_append(list, (stokeslet_gap){.bodies = {indices[0], indices[1]}}));
    return list->count - s->measured < BATCH ? STOKESLET_OK : measure_candidates(s);
}

static bool is_near_boundary(const stokeslet_surroundings *surroundings, vec3 centroid,
                             double radius) {
    return surroundings &&
           (surroundings->tank || vec3_dot(centroid, surroundings->normal) < 2 * radius);
}

static stokeslet_status list_gaps(search *s) {
    STOKESLET_SCOPED_BY(stokeslet_neighbors_release) stokeslet_neighbors neighbors = {0};
    STOKESLET_TRY(stokeslet_neighbors_build(s->finder, s->bodies, &neighbors));
    for (size_t i = 0; i < s->bodies->count && s->touching <= MOST_TOUCHING; i++) {
        double radius = neighbors.radii[i];
        STOKESLET_TRY(stokeslet_neighbors_visit(&neighbors, i, radius, add_candidate, s));
        if (is_near_boundary(s->bodies->surroundings, vec3_load(neighbors.centroids + 3 * i),
                             radius))
            STOKESLET_TRY(add_candidate(s, (uint32_t[2]){(uint32_t)i, STOKESLET_NO_BODY}));
    }
    STOKESLET_TRY(measure_candidates(s));
    if (s->list->count)
        qsort(s->list->gaps, s->list->count, sizeof *s->list->gaps, stokeslet_compare_pairs);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_find_gaps(stokeslet_gap_finder *finder,
                                     const stokeslet_arrangement *bodies, stokeslet_run *run,
                                     stokeslet_gap_list *list) {
    list->count = 0;
    STOKESLET_TRY(stokeslet_gap_finder_update(finder, bodies, run));
    search s = {finder, bodies, run, list,
                .grain = finder->boundary.tank.mesh ? GRAIN : CONVEX_GRAIN};
    for (size_t i = 0; i < finder->count; i++)
        s.grain = finder->shapes[i].convex ? s.grain : GRAIN;
    stokeslet_status status = list_gaps(&s);
    if (status < 0)
        list->count = 0;
    return status;
}
