#include "mesh/remesh/twins.h"

#include "core/memory.h"

#include <string.h>

/* The half-edges seen so far between the current lower vertex and one upper vertex. */
typedef struct meeting {
    uint32_t lower, first, count;
} meeting;

static void meet(meeting *at, uint32_t lower, uint32_t half, uint32_t *twins) {
    twins[half] = NO_INDEX;
    if (at->lower != lower || !at->count) {
        *at = (meeting){lower, half, 1};
    } else if (++at->count == 2) {
        twins[half] = at->first;
        twins[at->first] = half;
    } else if (at->count == 3) {
        twins[twins[at->first]] = NO_INDEX;
        twins[at->first] = NO_INDEX;
    }
}

stokeslet_status stokeslet_find_twins(const uint32_t *triangles, const uint8_t *exposure,
                                      size_t triangle_count, size_t vertex_count, uint32_t *twins) {
    STOKESLET_SCOPED uint32_t *heads = NULL;
    STOKESLET_SCOPED meeting *meetings = NULL;
    STOKESLET_NEW(heads, vertex_count);
    STOKESLET_NEW(meetings, vertex_count);
    memset(heads, 0xff, vertex_count * sizeof *heads);
    /* At first, twins links the half-edges that share their lower vertex. */
    for (size_t half = 0; half < 3 * triangle_count; half++) {
        twins[half] = NO_INDEX;
        if (exposure && exposure[half / 3] & STOKESLET_BURIED)
            continue;
        uint32_t a = triangles[half], b = triangles[next_half_edge(half)], lower = a < b ? a : b;
        twins[half] = heads[lower];
        heads[lower] = half;
    }
    for (uint32_t lower = 0; lower < vertex_count; lower++)
        for (uint32_t half = heads[lower], link; half != NO_INDEX; half = link) {
            link = twins[half];
            uint32_t upper = triangles[half] ^ triangles[next_half_edge(half)] ^ lower;
            meet(meetings + upper, lower, half, twins);
        }
    return STOKESLET_OK;
}
