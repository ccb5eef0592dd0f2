#include "mesh/edges.h"

#include "core/memory.h"

#include <string.h>

/* The latest corner on the edge from `lower` to some higher vertex. */
typedef struct sighting {
    uint32_t lower, corner;
} sighting;

/* Threads the corners, ascending, into one list for each edge's lower vertex. */
static void list_by_lower_vertex(const stokeslet_soup *soup, uint32_t *heads, uint32_t *next) {
    memset(heads, 0xff, soup->vertex_count * sizeof *heads);
    for (size_t corner = 3 * soup->triangle_count; corner-- > 0;) {
        uint32_t a = soup->triangles[corner], b = soup->triangles[stokeslet_next_corner(corner)];
        uint32_t *head = heads + (a < b ? a : b);
        next[corner] = *head;
        *head = (uint32_t)corner;
    }
}

/* Turns the list of one vertex into rings, in time linear in its length. */
static void close_rings(const uint32_t *triangles, uint32_t lower, uint32_t head, sighting *seen,
                        uint32_t *ring) {
    for (uint32_t corner = head, next; corner != STOKESLET_NONE; corner = next) {
        next = ring[corner];
        sighting *last =
            seen + (triangles[corner] ^ triangles[stokeslet_next_corner(corner)] ^ lower);
        if (last->lower == lower) {
            ring[corner] = ring[last->corner];
            ring[last->corner] = corner;
        } else {
            ring[corner] = corner;
        }
        *last = (sighting){lower, corner};
    }
}

stokeslet_status stokeslet_edges_link(stokeslet_edges *edges, const stokeslet_soup *soup,
                                      stokeslet_run *run) {
    STOKESLET_SCOPED uint32_t *heads = NULL;
    STOKESLET_SCOPED sighting *seen = NULL;
    free(edges->ring);
    *edges = (stokeslet_edges){.copies = edges->copies};
    STOKESLET_NEW(edges->ring, 3 * soup->triangle_count);
    STOKESLET_NEW(heads, soup->vertex_count);
    STOKESLET_NEW(seen, soup->vertex_count);
    memset(seen, 0xff, soup->vertex_count * sizeof *seen);
    list_by_lower_vertex(soup, heads, edges->ring);
    for (size_t v = 0; v < soup->vertex_count; v++) {
        STOKESLET_TRY(stokeslet_report_step(run, "connecting", v, soup->vertex_count));
        close_rings(soup->triangles, (uint32_t)v, heads[v], seen, edges->ring);
    }
    for (size_t corner = 0; corner < 3 * soup->triangle_count; corner++) {
        edges->open += edges->ring[corner] == corner;
        edges->nonmanifold += edges->ring[corner] < corner && !stokeslet_is_paired(edges, corner);
    }
    return STOKESLET_OK;
}

void stokeslet_edges_release(stokeslet_edges *edges) {
    free(edges->ring);
    free(edges->copies);
    *edges = (stokeslet_edges){0};
}
