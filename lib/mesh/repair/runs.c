/* Welding fuses parts that share edges or faces, and where they overlap as well, geometry alone
 * cannot always tell them apart again. But exporters write one part after another: a file that is a
 * sequence of closed runs of triangles has told us its parts. */
#include "core/memory.h"
#include "core/random.h"
#include "mesh/body/body.h"
#include "mesh/repair/repair.h"

typedef struct closed_run {
    size_t begin, end; /* of its corners */
    uint64_t content;  /* a hash of its set of triangles */
    bool repeats;      /* an earlier run has the same */
} closed_run;

typedef struct run_list {
    closed_run *all;
    size_t count, capacity;
} run_list;

static void release_runs(run_list *runs) {
    free(runs->all);
}

static uint64_t vertex_hash(const stokeslet_soup *soup, size_t corner) {
    return stokeslet_scramble(soup->triangles[corner] + (uint64_t)1);
}

/* Leaves no runs unless they take up every triangle, with two on each edge of a run. */
static stokeslet_status find_runs(const stokeslet_draft *draft, run_list *runs) {
    const uint32_t *ring = draft->edges.ring;
    size_t corners = 3 * draft->soup->triangle_count, unmatched = 0;
    STOKESLET_SCOPED bool *awaited = NULL;
    STOKESLET_NEW(awaited, corners);
    closed_run run = {0};
    for (size_t first = 0; first < corners; first += 3) {
        uint64_t hash = 0;
        for (size_t corner = first; corner < first + 3; corner++) {
            hash += vertex_hash(draft->soup, corner);
            unmatched = awaited[corner] ? unmatched - 1 : unmatched + 1;
            awaited[ring[corner]] |= !awaited[corner];
        }
        run.content += stokeslet_scramble(hash);
        run.end = first + 3;
        if (unmatched)
            continue;
        STOKESLET_TRY(stokeslet_reserve(&runs->all, &runs->capacity, runs->count + 1, sizeof run));
        runs->all[runs->count++] = run;
        run = (closed_run){.begin = run.end};
    }
    if (unmatched)
        runs->count = 0;
    return STOKESLET_OK;
}

/* A triangle written twice is closed too, but is no part. */
static bool is_simple_surface(const uint32_t *ring, const closed_run *run) {
    for (size_t corner = run->begin; corner < run->end; corner++) {
        uint32_t second = ring[corner], third = ring[second];
        if (corner < second && second < third && third < run->end)
            return false;
    }
    return run->end - run->begin > 6;
}

static int compare_places(const void *a, const void *b) {
    const closed_run *x = a, *y = b;
    return (x->begin > y->begin) - (x->begin < y->begin);
}

static int compare_contents(const void *a, const void *b) {
    const closed_run *x = a, *y = b;
    return x->content != y->content ? (x->content > y->content ? 1 : -1) : compare_places(a, b);
}

static void mark_repeats(run_list *runs) {
    qsort(runs->all, runs->count, sizeof *runs->all, compare_contents);
    for (size_t i = 1; i < runs->count; i++)
        runs->all[i].repeats = runs->all[i].content == runs->all[i - 1].content;
    qsort(runs->all, runs->count, sizeof *runs->all, compare_places);
}

/* The latest run to use a vertex, counted from 1, and its copy of that vertex. */
typedef struct claim {
    uint32_t run, vertex;
} claim;

static stokeslet_status claim_vertex(stokeslet_soup *soup, uint32_t vertex, uint32_t run,
                                     claim *c) {
    if (c->run == run)
        return STOKESLET_OK;
    bool taken = c->run > 0;
    *c = (claim){run, taken ? (uint32_t)soup->vertex_count : vertex};
    double copy[3];
    vec3_store(copy, vec3_load(soup->vertices + 3 * (size_t)vertex));
    return taken ? stokeslet_soup_add_vertex(soup, copy) : STOKESLET_OK;
}

stokeslet_status stokeslet_separate_runs(stokeslet_draft *draft) {
    stokeslet_soup *soup = draft->soup;
    STOKESLET_SCOPED_BY(release_runs) run_list runs = {0};
    STOKESLET_TRY(find_runs(draft, &runs));
    if (runs.count < 2)
        return STOKESLET_OK;
    for (size_t i = 0; i < runs.count; i++)
        if (!is_simple_surface(draft->edges.ring, runs.all + i))
            return STOKESLET_OK;
    /* Such as voxels around an empty one. Apart, they would no longer seal it. */
    bool seals_a_void;
    STOKESLET_TRY(stokeslet_seals_a_void(draft, &seals_a_void));
    if (seals_a_void)
        return STOKESLET_OK;
    mark_repeats(&runs);
    STOKESLET_SCOPED claim *claims = NULL;
    STOKESLET_NEW(claims, soup->vertex_count);
    size_t kept = 0;
    for (uint32_t i = 0; i < runs.count; i++)
        for (size_t t = runs.all[i].begin / 3; !runs.all[i].repeats && t < runs.all[i].end / 3;
             t++) {
            for (uint32_t *corner = soup->triangles + 3 * t; corner < soup->triangles + 3 * t + 3;
                 corner++) {
                STOKESLET_TRY(claim_vertex(soup, *corner, i + 1, claims + *corner));
                *corner = claims[*corner].vertex;
            }
            stokeslet_move_triangle(draft, t, kept++);
        }
    draft->mesh->info.doubled_triangles += soup->triangle_count - kept;
    soup->triangle_count = kept;
    return stokeslet_edges_link(&draft->edges, soup, draft->run);
}
