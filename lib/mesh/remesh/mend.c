/* Both sides of a thin wall give the same triangles, and a thin fiber gives none. */
#include "core/kdtree.h"
#include "core/memory.h"
#include "mesh/remesh/stages.h"

#include <string.h>

#define JOIN_CANDIDATES 6

enum { SINGLE, TWO_SIDED, SETTLED };

static void turn_over(uint32_t *triangle) {
    uint32_t held = triangle[1];
    triangle[1] = triangle[2];
    triangle[2] = held;
}

/* Triangles start at their lowest node. Equal for the same three nodes in either winding. */
static int compare_nodes(const void *left, const void *right) {
    const uint32_t *pair[2] = {left, right};
    uint64_t keys[2];
    for (int k = 0; k < 2; k++) {
        uint64_t b = pair[k][1], c = pair[k][2];
        keys[k] = b < c ? b << 32 | c : c << 32 | b;
    }
    if (pair[0][0] != pair[1][0])
        return pair[0][0] < pair[1][0] ? -1 : 1;
    return (keys[0] > keys[1]) - (keys[0] < keys[1]);
}

/* Leaves one triangle for any three nodes, wound as most of its copies were. */
static void merge_copies(stokeslet_soup *soup, uint8_t *states) {
    uint32_t *triangles = soup->triangles;
    size_t kept = 0, count = soup->triangle_count;
    qsort(triangles, count, 3 * sizeof *triangles, compare_nodes);
    for (size_t first = 0, end; first < count; first = end) {
        int balance = 0;
        for (end = first; end < count && !compare_nodes(triangles + 3 * first, triangles + 3 * end);
             end++)
            balance += triangles[3 * end + 1] < triangles[3 * end + 2] ? 1 : -1;
        uint32_t *merged = memmove(triangles + 3 * kept, triangles + 3 * first, 3 * sizeof *merged);
        if ((merged[1] < merged[2]) != (balance >= 0))
            turn_over(merged);
        states[kept++] = balance ? SINGLE : TWO_SIDED;
    }
    soup->triangle_count = kept;
}

/* Winds each patch of two-sided triangles alike. */
static stokeslet_status wind_sheets(stokeslet_soup *soup, uint8_t *states) {
    size_t count = soup->triangle_count;
    STOKESLET_SCOPED uint32_t *twins = NULL;
    STOKESLET_SCOPED uint32_t *stack = NULL;
    STOKESLET_SCOPED bool *turned = NULL;
    STOKESLET_NEW(twins, 3 * count);
    STOKESLET_NEW(stack, count);
    STOKESLET_NEW(turned, count);
    STOKESLET_TRY(stokeslet_find_twins(soup->triangles, NULL, count, soup->vertex_count, twins));
    for (size_t start = 0; start < count; start++) {
        if (states[start] != TWO_SIDED)
            continue;
        states[start] = SETTLED;
        stack[0] = start;
        for (size_t height = 1; height > 0;) {
            size_t t = stack[--height];
            for (size_t half = 3 * t; half < 3 * t + 3; half++) {
                uint32_t twin = twins[half];
                if (twin == NO_INDEX || states[twin / 3] != TWO_SIDED)
                    continue;
                states[twin / 3] = SETTLED;
                turned[twin / 3] = turned[t] != (soup->triangles[half] == soup->triangles[twin]);
                stack[height++] = twin / 3;
            }
        }
    }
    for (size_t t = 0; t < count; t++)
        if (turned[t])
            turn_over(soup->triangles + 3 * t);
    return STOKESLET_OK;
}

/* Joins a node to its nearest neighbor and the next that is not in line with them. */
static stokeslet_status join(const stokeslet_kdtree *tree, uint32_t node, stokeslet_soup *soup) {
    uint32_t near[JOIN_CANDIDATES];
    double squares[JOIN_CANDIDATES];
    const double *at = soup->vertices + 3 * (size_t)node;
    size_t count = stokeslet_kdtree_nearest(tree, at, SIZE_MAX, JOIN_CANDIDATES, near, squares);
    size_t third = 2;
    for (size_t k = count - 1; k >= 2; k--) {
        vec3 normal =
            vec3_area_normal(vec3_load(at), vec3_load(soup->vertices + 3 * (size_t)near[1]),
                             vec3_load(soup->vertices + 3 * (size_t)near[k]));
        third = vec3_norm(normal) > 1e-9 * squares[k] ? k : third;
    }
    uint32_t corners[3] = {node, near[1], near[third]};
    size_t lowest = corners[1] < corners[0];
    lowest = corners[2] < corners[lowest] ? 2 : lowest;
    uint32_t a = corners[lowest], b = corners[(lowest + 1) % 3], c = corners[(lowest + 2) % 3];
    STOKESLET_TRY(stokeslet_soup_add_triangle(soup, a, b, c));
    return stokeslet_soup_add_triangle(soup, a, c, b);
}

static stokeslet_status join_loose_nodes(stokeslet_soup *soup) {
    STOKESLET_SCOPED_BY(stokeslet_kdtree_release) stokeslet_kdtree tree = {0};
    STOKESLET_SCOPED bool *used = NULL;
    STOKESLET_NEW(used, soup->vertex_count);
    for (size_t half = 0; half < 3 * soup->triangle_count; half++)
        used[soup->triangles[half]] = true;
    for (uint32_t node = 0; node < soup->vertex_count; node++) {
        if (used[node])
            continue;
        if (!tree.count)
            STOKESLET_TRY(stokeslet_kdtree_build(&tree, soup->vertices, soup->vertex_count));
        STOKESLET_TRY(join(&tree, node, soup));
    }
    return STOKESLET_OK;
}

typedef struct incidence {
    uint32_t triangles;
    uint32_t fin; /* one more than the half-edge that leads from here to a spike's tip */
} incidence;

/* Replaces the triangle of half-edge a -> b by three that meet at the tip of the fin on that edge.
 */
static stokeslet_status raise_spike(stokeslet_soup *soup, size_t half, incidence *at) {
    uint32_t *triangles = soup->triangles;
    uint32_t a = triangles[half], b = triangles[next_half_edge(half)];
    if (!at[a].fin)
        return STOKESLET_OK;
    size_t to_tip = at[a].fin - 1, from_tip = next_half_edge(to_tip);
    if (triangles[next_half_edge(from_tip)] != b)
        return STOKESLET_OK;
    uint32_t tip = triangles[from_tip], c = triangles[next_half_edge(next_half_edge(half))];
    at[a].fin = 0;
    turn_over(triangles + to_tip - to_tip % 3);
    triangles[half] = tip;
    return stokeslet_soup_add_triangle(soup, c, a, tip);
}

/* The cell at the tip of a spike may border only two others, which leaves a flat fin. */
static stokeslet_status raise_spikes(stokeslet_soup *soup, const uint8_t *states) {
    size_t halves = 3 * soup->triangle_count;
    STOKESLET_SCOPED incidence *at = NULL;
    STOKESLET_NEW(at, soup->vertex_count);
    for (size_t half = 0; half < halves; half++)
        at[soup->triangles[half]].triangles++;
    for (size_t half = 0; half < halves; half++)
        if (states[half / 3] != SINGLE && at[soup->triangles[next_half_edge(half)]].triangles == 1)
            at[soup->triangles[half]].fin = half + 1;
    for (size_t half = 0; half < halves; half++)
        if (states[half / 3] == SINGLE)
            STOKESLET_TRY(raise_spike(soup, half, at));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mend_thin_parts(stokeslet_soup *soup) {
    STOKESLET_SCOPED uint8_t *states = NULL;
    STOKESLET_TRY(join_loose_nodes(soup));
    STOKESLET_NEW(states, soup->triangle_count);
    merge_copies(soup, states);
    STOKESLET_TRY(wind_sheets(soup, states));
    return raise_spikes(soup, states);
}
