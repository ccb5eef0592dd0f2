/* Closing cracks: welding the ends of open edges, and splitting open edges at T-junctions. */
#include "core/kdtree.h"
#include "core/memory.h"
#include "mesh/bvh.h"
#include "mesh/repair/repair.h"

#include <string.h>

/* Following only leaders keeps a chain of near points from collapsing into one. */
stokeslet_status stokeslet_find_leaders(const double *points, size_t count, double tolerance,
                                        stokeslet_run *run, uint32_t *leaders) {
    STOKESLET_SCOPED_BY(stokeslet_kdtree_release) stokeslet_kdtree tree = {0};
    STOKESLET_TRY(stokeslet_kdtree_build(&tree, points, count));
    for (size_t i = 0; i < count; i++) {
        STOKESLET_TRY(stokeslet_report_step(run, "welding", i, count));
        uint32_t nearest;
        double squared;
        leaders[i] = (uint32_t)i;
        if (stokeslet_kdtree_nearest(&tree, points + 3 * i, i, 1, &nearest, &squared) &&
            vec3_distance(vec3_load(points + 3 * i),
                          vec3_load(points + 3 * (size_t)leaders[nearest])) <= tolerance)
            leaders[i] = leaders[nearest];
    }
    return STOKESLET_OK;
}

/* The ends of the open edges, ascending. */
static stokeslet_status list_rim(const stokeslet_draft *draft, uint32_t **rim, size_t *count) {
    const stokeslet_soup *soup = draft->soup;
    STOKESLET_NEW(*rim, soup->vertex_count);
    for (size_t corner = 0; corner < 3 * soup->triangle_count; corner++)
        if (draft->edges.ring[corner] == corner) {
            (*rim)[soup->triangles[corner]] = 1;
            (*rim)[soup->triangles[stokeslet_next_corner(corner)]] = 1;
        }
    *count = 0;
    for (size_t v = 0; v < soup->vertex_count; v++)
        if ((*rim)[v])
            (*rim)[(*count)++] = (uint32_t)v;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_weld_seams(stokeslet_draft *draft, double tolerance, size_t *welded) {
    stokeslet_soup *soup = draft->soup;
    STOKESLET_SCOPED uint32_t *rim = NULL, *leaders = NULL, *numbers = NULL;
    STOKESLET_SCOPED double *points = NULL;
    size_t count;
    STOKESLET_TRY(list_rim(draft, &rim, &count));
    STOKESLET_NEW(points, 3 * count);
    STOKESLET_NEW(leaders, count);
    for (size_t i = 0; i < count; i++)
        vec3_store(points + 3 * i, vec3_load(soup->vertices + 3 * (size_t)rim[i]));
    STOKESLET_TRY(stokeslet_find_leaders(points, count, tolerance, draft->run, leaders));
    STOKESLET_NEW(numbers, soup->vertex_count);
    for (size_t v = 0; v < soup->vertex_count; v++)
        numbers[v] = (uint32_t)v;
    for (size_t i = 0; i < count; i++) {
        numbers[rim[i]] = rim[leaders[i]];
        *welded += leaders[i] != i;
    }
    stokeslet_renumber_corners(soup, numbers);
    return STOKESLET_OK;
}

typedef struct junction {
    double along; /* 0 to 1 */
    uint32_t vertex;
} junction;

/* Finds the rim vertices that lie on one open edge. */
typedef struct junction_search {
    stokeslet_soup *soup;
    uint32_t *dots; /* each rim vertex three times: a triangle that the tree can hold */
    stokeslet_bvh *tree;
    double tolerance;
    size_t corner;
    junction *found;
    size_t count, capacity;
} junction_search;

static void release_search(junction_search *search) {
    free(search->dots);
    free(search->found);
    stokeslet_bvh_free_at(&search->tree);
}

static stokeslet_status start_search(const stokeslet_draft *draft, junction_search *search) {
    STOKESLET_SCOPED uint32_t *rim = NULL;
    size_t count;
    STOKESLET_TRY(list_rim(draft, &rim, &count));
    STOKESLET_NEW(search->dots, 3 * count);
    for (size_t i = 0; i < 3 * count; i++)
        search->dots[i] = rim[i / 3];
    return stokeslet_bvh_build(draft->soup->vertices, search->dots, count, draft->run,
                               &search->tree);
}

static stokeslet_status test_vertex(void *context, size_t dot) {
    junction_search *search = context;
    const stokeslet_soup *soup = search->soup;
    uint32_t vertex = search->dots[3 * dot];
    const uint32_t *own = soup->triangles + search->corner / 3 * 3;
    if (vertex == own[0] || vertex == own[1] || vertex == own[2])
        return STOKESLET_OK;
    vec3 start = stokeslet_soup_corner(soup, search->corner);
    vec3 edge = vec3_sub(stokeslet_soup_corner(soup, stokeslet_next_corner(search->corner)), start);
    vec3 offset = vec3_sub(vec3_load(soup->vertices + 3 * (size_t)vertex), start);
    double along = vec3_dot(offset, edge) / vec3_dot(edge, edge);
    if (!(along > 0 && along < 1) ||
        vec3_distance(offset, vec3_scale(edge, along)) > search->tolerance)
        return STOKESLET_OK;
    STOKESLET_TRY(
        stokeslet_reserve(&search->found, &search->capacity, search->count + 1, sizeof(junction)));
    search->found[search->count++] = (junction){along, vertex};
    return STOKESLET_OK;
}

static int compare_junctions(const void *a, const void *b) {
    const junction *x = a, *y = b;
    return x->along != y->along ? (x->along > y->along ? 1 : -1)
                                : (x->vertex > y->vertex) - (x->vertex < y->vertex);
}

/* Makes the triangle a fan from its opposite corner to the junctions on this edge. */
static stokeslet_status split_edge(junction_search *search, size_t corner) {
    stokeslet_soup *soup = search->soup;
    size_t next = stokeslet_next_corner(corner);
    const vec3 ends[2] = {stokeslet_soup_corner(soup, corner), stokeslet_soup_corner(soup, next)};
    search->corner = corner;
    STOKESLET_TRY(
        stokeslet_bvh_visit_segment(search->tree, ends, search->tolerance, test_vertex, search));
    if (!search->count)
        return STOKESLET_OK;
    qsort(search->found, search->count, sizeof(junction), compare_junctions);
    uint32_t end = soup->triangles[next], apex = soup->triangles[stokeslet_opposite_corner(corner)];
    soup->triangles[next] = search->found[0].vertex;
    for (size_t i = 0; i < search->count; i++)
        STOKESLET_TRY(stokeslet_soup_add_triangle(
            soup, search->found[i].vertex,
            i + 1 < search->count ? search->found[i + 1].vertex : end, apex));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_split_t_junctions(stokeslet_draft *draft, double tolerance,
                                             size_t *split) {
    STOKESLET_SCOPED_BY(release_search)
    junction_search search = {.soup = draft->soup, .tolerance = tolerance};
    STOKESLET_TRY(start_search(draft, &search));
    size_t capacity = draft->soup->triangle_count; /* of the counts of copies */
    for (size_t t = 0, count = draft->soup->triangle_count; t < count; t++) {
        STOKESLET_TRY(stokeslet_report_step(draft->run, "closing cracks", t, count));
        search.count = 0;
        for (size_t corner = 3 * t; corner < 3 * t + 3 && !search.count; corner++)
            if (draft->edges.ring[corner] == corner)
                STOKESLET_TRY(split_edge(&search, corner));
        *split += search.count;
        if (!draft->edges.copies || !search.count)
            continue;
        size_t total = draft->soup->triangle_count;
        STOKESLET_TRY(stokeslet_reserve(&draft->edges.copies, &capacity, total, sizeof(int8_t)));
        memset(draft->edges.copies + total - search.count, draft->edges.copies[t], search.count);
    }
    return STOKESLET_OK;
}
