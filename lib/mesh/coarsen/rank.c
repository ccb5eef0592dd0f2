/* Orders the edges by a cheap form of the quadric error. All the planes about a vertex pass through
 * it, so its quadric is only the sum of area times n n^T. */
#include "core/memory.h"
#include "mesh/coarsen/draft.h"

#include <string.h>

#define RANKS 256
#define LENGTH_WEIGHT 1e-5 /* where nothing is lost, short edges go first */

typedef struct moments {
    float xx, yy, zz, xy, xz, yz, normal[3];
} moments;

static void sum_moments(const stokeslet_draft *draft, moments *sums) {
    const stokeslet_surface *surface = draft->surface;
    for (size_t t = 0; t < surface->triangle_count; t++) {
        vec3 n = draft_area_normal(draft, t), u = vec3_unit(n);
        moments own = {n.x * u.x, n.y * u.y, n.z * u.z,      n.x * u.y,
                       n.x * u.z, n.y * u.z, {n.x, n.y, n.z}};
        for (size_t k = 0; k < 3; k++) {
            moments *sum = sums + surface->triangles[3 * t + k];
            sum->xx += own.xx, sum->yy += own.yy, sum->zz += own.zz;
            sum->xy += own.xy, sum->xz += own.xz, sum->yz += own.yz;
            for (int axis = 0; axis < 3; axis++)
                sum->normal[axis] += own.normal[axis];
        }
    }
}

static void find_headings(stokeslet_draft *draft, const moments *sums) {
    for (size_t v = 0; v < draft->surface->vertex_count; v++) {
        vec3 sum = {0};
        for (size_t i = draft->star_starts[v]; i < draft->star_starts[v + 1]; i++) {
            const float *n =
                sums[draft->surface->triangles[next_half_edge(draft->stars[i])]].normal;
            sum = vec3_add(sum, (vec3){n[0], n[1], n[2]});
        }
        sum = vec3_unit(sum);
        memcpy(draft->headings[v], (float[3]){sum.x, sum.y, sum.z}, sizeof draft->headings[v]);
    }
}

/* The cost of moving a vertex by e. */
static double cost_of_move(const moments *m, vec3 e) {
    double square = m->xx * e.x * e.x + m->yy * e.y * e.y + m->zz * e.z * e.z +
                    2 * (m->xy * e.x * e.y + m->xz * e.x * e.z + m->yz * e.y * e.z);
    return fabs(square) + 1e-300;
}

static uint32_t rank_of(const stokeslet_draft *draft, const moments *sums, uint32_t a, uint32_t b) {
    vec3 edge = vec3_sub(draft_vertex(draft, a), draft_vertex(draft, b));
    double of_a = cost_of_move(sums + a, edge), of_b = cost_of_move(sums + b, edge);
    int lead = draft->traits[a].freedom - draft->traits[b].freedom;
    /* Between equals, the least cost along the edge. */
    double cost = lead < 0 ? of_a : lead > 0 ? of_b : of_a * of_b / (of_a + of_b);
    double square = vec3_dot(edge, edge);
    float total = (float)(cost + LENGTH_WEIGHT * square * square);
    uint32_t bits;
    memcpy(&bits, &total, sizeof bits);
    return bits >> 23 & (RANKS - 1); /* the exponent */
}

/* An inner edge is taken in one direction; an edge that may be on a rim has only one. */
static bool is_candidate(const stokeslet_draft *draft, uint32_t a, uint32_t b) {
    uint8_t of_a = draft->traits[a].freedom, of_b = draft->traits[b].freedom;
    if (of_a == VERTEX_FREE || of_b == VERTEX_FREE)
        return a < b;
    return of_a == VERTEX_ON_RIM || of_b == VERTEX_ON_RIM;
}

/* A counting sort, which keeps each rank in the order of memory. */
stokeslet_status stokeslet_rank_edges(stokeslet_draft *draft, stokeslet_ranked_edge **edges,
                                      size_t *count) {
    const uint32_t *triangles = draft->surface->triangles;
    size_t halves = 3 * draft->surface->triangle_count, starts[RANKS + 1] = {0};
    STOKESLET_SCOPED moments *sums = NULL;
    STOKESLET_SCOPED uint8_t *ranks = NULL;
    STOKESLET_NEW(sums, draft->surface->vertex_count);
    STOKESLET_NEW(ranks, halves);
    sum_moments(draft, sums);
    find_headings(draft, sums);
    for (size_t half = 0; half < halves; half++) {
        uint32_t a = triangles[half], b = triangles[next_half_edge(half)];
        if (is_candidate(draft, a, b)) {
            ranks[half] = rank_of(draft, sums, a, b);
            starts[ranks[half] + 1]++;
        }
    }
    for (size_t rank = 0; rank < RANKS; rank++)
        starts[rank + 1] += starts[rank];
    *count = starts[RANKS];
    STOKESLET_NEW(*edges, *count);
    for (size_t half = 0; half < halves; half++) {
        uint32_t a = triangles[half], b = triangles[next_half_edge(half)];
        if (is_candidate(draft, a, b))
            (*edges)[starts[ranks[half]]++] = (stokeslet_ranked_edge){{a, b}, ranks[half]};
    }
    return STOKESLET_OK;
}
