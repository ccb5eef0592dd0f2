/* The boundary of a set of sides, as closed loops. */
#include "core/memory.h"
#include "mesh/body/patches.h"

#include <string.h>

typedef struct arc {
    uint32_t from, to;
    uint32_t next; /* in the list of a label, and then in that of a vertex */
} arc;

typedef struct boundary {
    arc *arcs;
    size_t count, capacity;
    uint32_t *of_label, *of_vertex; /* heads of lists */
    uint32_t *path, *places;        /* a walk, and each vertex's place in it plus one */
    int *balances;                  /* one a label */
} boundary;

static void release_boundary(boundary *b) {
    free(b->arcs);
    free(b->of_label);
    free(b->of_vertex);
    free(b->path);
    free(b->places);
    free(b->balances);
}

/* One arc, against the edge's direction, for each time that the label's sides leave it uncancelled.
 */
static stokeslet_status settle(boundary *b, uint32_t label, uint32_t lower, uint32_t upper) {
    for (int *balance = b->balances + label; *balance; *balance -= *balance > 0 ? 1 : -1) {
        STOKESLET_TRY(stokeslet_reserve(&b->arcs, &b->capacity, b->count + 1, sizeof(arc)));
        b->arcs[b->count] = *balance > 0 ? (arc){upper, lower, b->of_label[label]}
                                         : (arc){lower, upper, b->of_label[label]};
        b->of_label[label] = (uint32_t)b->count++;
    }
    return STOKESLET_OK;
}

static stokeslet_status add_arcs(boundary *b, const stokeslet_patches *patches,
                                 const uint32_t *labels, uint32_t last) {
    const uint32_t *ring = patches->draft->edges.ring, *triangles = patches->draft->soup->triangles;
    uint32_t start = triangles[last], end = triangles[stokeslet_next_corner(last)], corner = last;
    do {
        const uint32_t *pair = labels + 2 * (size_t)patches->of_triangle[corner / 3];
        int layers = (int)patches->all[patches->of_triangle[corner / 3]].layers;
        for (int side = 0; side < 2; side++)
            if (pair[side] != STOKESLET_NONE)
                b->balances[pair[side]] +=
                    (side ? -1 : 1) * layers * stokeslet_direction(patches, corner);
    } while ((corner = ring[corner]) != last);
    do {
        const uint32_t *pair = labels + 2 * (size_t)patches->of_triangle[corner / 3];
        for (int side = 0; side < 2; side++)
            if (pair[side] != STOKESLET_NONE)
                STOKESLET_TRY(
                    settle(b, pair[side], start < end ? start : end, start < end ? end : start));
    } while ((corner = ring[corner]) != last);
    return STOKESLET_OK;
}

/* As many arcs leave a vertex as reach it, so a walk can end only where it began. Whenever it comes
 * back to a vertex, the loop since then is cut off: holes that touch stay separate. */
static stokeslet_status walk(boundary *b, uint32_t label, uint32_t start,
                             stokeslet_loop_visitor visitor, void *context) {
    uint32_t length = 0, vertex = start;
    while (b->of_vertex[vertex] != STOKESLET_NONE) {
        b->path[length++] = vertex;
        b->places[vertex] = length;
        const arc *step = b->arcs + b->of_vertex[vertex];
        b->of_vertex[vertex] = step->next;
        vertex = step->to;
        if (!b->places[vertex])
            continue;
        uint32_t first = b->places[vertex] - 1;
        STOKESLET_TRY(visitor(context, label, b->path + first, length - first));
        while (length > first)
            b->places[b->path[--length]] = 0;
    }
    return STOKESLET_OK;
}

static stokeslet_status visit_label(boundary *b, uint32_t label, uint32_t *starts,
                                    stokeslet_loop_visitor visitor, void *context) {
    size_t count = 0;
    for (uint32_t at = b->of_label[label], next; at != STOKESLET_NONE; at = next) {
        uint32_t *head = b->of_vertex + b->arcs[at].from;
        if (*head == STOKESLET_NONE)
            starts[count++] = b->arcs[at].from;
        next = b->arcs[at].next;
        b->arcs[at].next = *head;
        *head = at;
    }
    for (size_t i = 0; i < count; i++)
        STOKESLET_TRY(walk(b, label, starts[i], visitor, context));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_visit_loops(const stokeslet_patches *patches, const uint32_t *labels,
                                       stokeslet_loop_visitor visitor, void *context) {
    if (!patches->border_count)
        return STOKESLET_OK;
    size_t label_count = 2 * patches->count, vertex_count = patches->draft->soup->vertex_count;
    STOKESLET_SCOPED_BY(release_boundary) boundary b = {0};
    STOKESLET_SCOPED uint32_t *starts = NULL;
    STOKESLET_NEW(b.of_label, label_count);
    STOKESLET_NEW(b.balances, label_count);
    STOKESLET_NEW(b.of_vertex, vertex_count);
    STOKESLET_NEW(b.path, vertex_count);
    STOKESLET_NEW(b.places, vertex_count);
    STOKESLET_NEW(starts, vertex_count);
    memset(b.of_label, 0xff, label_count * sizeof *b.of_label);
    memset(b.of_vertex, 0xff, vertex_count * sizeof *b.of_vertex);
    for (size_t i = 0; i < patches->border_count; i++)
        STOKESLET_TRY(add_arcs(&b, patches, labels, patches->borders[i]));
    for (uint32_t label = 0; b.count && label < label_count; label++) {
        STOKESLET_TRY(stokeslet_report_step(patches->draft->run, "orienting", label, label_count));
        STOKESLET_TRY(visit_label(&b, label, starts, visitor, context));
    }
    return STOKESLET_OK;
}
