#include "mesh/bvh.h"

#include "core/memory.h"

#include <string.h>

enum {
    LEAF_SIZE = 4,
    MORTON_BITS = 16, /* on each axis */
    RADIX_BITS = 12,
    /* Each level uses up a bit of the key, or halves a run of equal keys. */
    MOST_DEPTH = 3 * MORTON_BITS + 34
};

typedef struct node {
    box3 box;
    uint32_t first; /* a leaf's place in `order`; else the first of two adjacent children */
    uint32_t count; /* 0: not a leaf */
    uint32_t group; /* of all its triangles, if they share one */
} node;

struct stokeslet_bvh {
    const double *vertices;
    const uint32_t *triangles, *groups;
    uint32_t *order;
    node *nodes; /* children come after their parent */
    size_t triangle_count, node_count;
};

static inline void load_triangle(const stokeslet_bvh *bvh, size_t triangle, vec3 corners[3]) {
    for (size_t k = 0; k < 3; k++)
        corners[k] = vec3_load(bvh->vertices + 3 * (size_t)bvh->triangles[3 * triangle + k]);
}

static inline box3 triangle_box(const stokeslet_bvh *bvh, size_t triangle) {
    vec3 corners[3];
    load_triangle(bvh, triangle, corners);
    return box3_of_triangle(corners);
}

/* Puts two zeros between the bits of a coordinate in [0, 1]. */
static uint64_t spread_bits(double coordinate) {
    uint64_t bits = (uint64_t)(coordinate * ((1 << MORTON_BITS) - 1));
    bits = (bits | bits << 16) & 0x0000ff0000ffu;
    bits = (bits | bits << 8) & 0x00f00f00f00fu;
    bits = (bits | bits << 4) & 0x0c30c30c30c3u;
    return (bits | bits << 2) & 0x249249249249u;
}

static void compute_keys(stokeslet_bvh *bvh, uint64_t *keys) {
    box3 all = box3_empty();
    for (size_t t = 0; t < bvh->triangle_count; t++)
        all = box3_join(all, triangle_box(bvh, t));
    double size = box3_diagonal(all), scale = size > 0 ? 1 / size : 0;
    for (size_t t = 0; t < bvh->triangle_count; t++) {
        vec3 p = vec3_scale(vec3_sub(box3_center(triangle_box(bvh, t)), all.lower), scale);
        keys[t] = spread_bits(p.x) | spread_bits(p.y) << 1 | spread_bits(p.z) << 2;
        bvh->order[t] = (uint32_t)t;
    }
}

/* A radix sort in an even number of passes, so that the result lands where the input was. */
static stokeslet_status sort_by_key(uint64_t *keys, uint32_t *order, size_t count,
                                    stokeslet_run *run) {
    STOKESLET_SCOPED uint64_t *spare_keys = NULL;
    STOKESLET_SCOPED uint32_t *spare_order = NULL, *starts = NULL;
    const size_t digits = 1 << RADIX_BITS;
    STOKESLET_NEW(spare_keys, count);
    STOKESLET_NEW(spare_order, count);
    STOKESLET_NEW(starts, digits + 1);
    uint64_t *key_arrays[2] = {keys, spare_keys};
    uint32_t *order_arrays[2] = {order, spare_order};
    for (int shift = 0, from = 0; shift < 3 * MORTON_BITS; shift += RADIX_BITS, from = !from) {
        STOKESLET_TRY(stokeslet_run_report(run, run->stage, run->fraction));
        memset(starts, 0, (digits + 1) * sizeof *starts);
        for (size_t i = 0; i < count; i++)
            starts[(key_arrays[from][i] >> shift) % digits + 1]++;
        for (size_t digit = 0; digit < digits; digit++)
            starts[digit + 1] += starts[digit];
        for (size_t i = 0; i < count; i++) {
            uint32_t place = starts[(key_arrays[from][i] >> shift) % digits]++;
            key_arrays[!from][place] = key_arrays[from][i];
            order_arrays[!from][place] = order_arrays[from][i];
        }
    }
    return STOKESLET_OK;
}

/* How many of these sorted keys have a zero in the highest bit in which they differ. */
static uint32_t find_split(const uint64_t *keys, uint32_t count) {
    uint64_t differing = keys[0] ^ keys[count - 1];
    if (!differing)
        return count / 2;
    uint64_t bit = (uint64_t)1 << (63 - __builtin_clzll(differing));
    uint32_t low = 0, high = count - 1;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        *(keys[middle] & bit ? &high : &low) = middle;
    }
    return high;
}

static stokeslet_status split_nodes(stokeslet_bvh *bvh, const uint64_t *keys) {
    size_t capacity = 0, pending = 0;
    uint32_t stack[MOST_DEPTH];
    STOKESLET_TRY(stokeslet_reserve(&bvh->nodes, &capacity, bvh->triangle_count + 1, sizeof(node)));
    bvh->nodes[bvh->node_count++] = (node){.count = (uint32_t)bvh->triangle_count};
    stack[pending++] = 0;
    while (pending) {
        uint32_t at = stack[--pending], child = (uint32_t)bvh->node_count;
        uint32_t first = bvh->nodes[at].first, count = bvh->nodes[at].count;
        if (count <= LEAF_SIZE)
            continue;
        STOKESLET_TRY(stokeslet_reserve(&bvh->nodes, &capacity, child + 2, sizeof(node)));
        uint32_t left = find_split(keys + first, count);
        bvh->nodes[at] = (node){.first = child};
        bvh->nodes[child] = (node){.first = first, .count = left};
        bvh->nodes[child + 1] = (node){.first = first + left, .count = count - left};
        bvh->node_count += 2;
        stack[pending++] = child + 1;
        stack[pending++] = child;
    }
    return STOKESLET_OK;
}

static void fit_boxes(stokeslet_bvh *bvh) {
    for (size_t at = bvh->node_count; at-- > 0;) {
        node *n = bvh->nodes + at;
        n->group = STOKESLET_NO_GROUP;
        n->box = n->count ? box3_empty()
                          : box3_join(bvh->nodes[n->first].box, bvh->nodes[n->first + 1].box);
        for (size_t i = 0; i < n->count; i++)
            n->box = box3_join(n->box, triangle_box(bvh, bvh->order[n->first + i]));
    }
}

stokeslet_status stokeslet_bvh_build(const double *vertices, const uint32_t *triangles,
                                     size_t triangle_count, stokeslet_run *run,
                                     stokeslet_bvh **bvh) {
    STOKESLET_SCOPED_BY(stokeslet_bvh_free_at) stokeslet_bvh *tree = NULL;
    STOKESLET_SCOPED uint64_t *keys = NULL;
    *bvh = NULL;
    STOKESLET_REQUIRE(triangle_count > 0, "the mesh has no triangles");
    STOKESLET_NEW(tree, 1);
    *tree = (stokeslet_bvh){vertices, triangles, .triangle_count = triangle_count};
    STOKESLET_NEW(tree->order, triangle_count);
    STOKESLET_NEW(keys, triangle_count);
    compute_keys(tree, keys);
    STOKESLET_TRY(sort_by_key(keys, tree->order, triangle_count, run));
    STOKESLET_TRY(split_nodes(tree, keys));
    fit_boxes(tree);
    *bvh = tree;
    tree = NULL;
    return STOKESLET_OK;
}

void stokeslet_bvh_free_at(stokeslet_bvh **bvh) {
    if (!*bvh)
        return;
    free((*bvh)->order);
    free((*bvh)->nodes);
    free(*bvh);
    *bvh = NULL;
}

void stokeslet_bvh_set_groups(stokeslet_bvh *bvh, const uint32_t *groups) {
    bvh->groups = groups;
    for (size_t at = bvh->node_count; at-- > 0;) {
        node *n = bvh->nodes + at;
        n->group = n->count ? groups[bvh->order[n->first]] : bvh->nodes[n->first].group;
        if (!n->count && bvh->nodes[n->first + 1].group != n->group)
            n->group = STOKESLET_NO_GROUP;
        for (size_t i = 1; i < n->count; i++)
            if (groups[bvh->order[n->first + i]] != n->group)
                n->group = STOKESLET_NO_GROUP;
    }
}

static vec3 closest_on_segment(vec3 a, vec3 b, vec3 point) {
    vec3 along = vec3_sub(b, a);
    double reach = vec3_dot(vec3_sub(point, a), along), squared = vec3_dot(along, along);
    return reach <= 0 ? a : reach >= squared ? b : vec3_add_scaled(a, reach / squared, along);
}

static double squared_distance(vec3 a, vec3 b) {
    return vec3_dot(vec3_sub(a, b), vec3_sub(a, b));
}

static vec3 closest_on_triangle(const vec3 corners[3], vec3 point) {
    vec3 normal = vec3_area_normal(corners[0], corners[1], corners[2]), best = corners[0];
    double squared = vec3_dot(normal, normal);
    bool inside = true;
    for (size_t k = 0; k < 3; k++) {
        vec3 a = corners[k], b = corners[(k + 1) % 3];
        if (vec3_dot(vec3_area_normal(a, b, point), normal) > 0)
            continue;
        vec3 candidate = closest_on_segment(a, b, point);
        if (inside || squared_distance(candidate, point) < squared_distance(best, point))
            best = candidate;
        inside = false;
    }
    if (!inside)
        return best;
    return vec3_add_scaled(point, vec3_dot(vec3_sub(corners[0], point), normal) / squared, normal);
}

size_t stokeslet_bvh_closest_outside(const stokeslet_bvh *bvh, vec3 point, uint32_t skipped,
                                     vec3 *closest) {
    bool skipping = bvh->groups && skipped != STOKESLET_NO_GROUP;
    uint32_t stack[MOST_DEPTH] = {0};
    size_t pending = 1, nearest = 0;
    double best = INFINITY;
    *closest = point;
    while (pending) {
        const node *n = bvh->nodes + stack[--pending];
        if ((skipping && n->group == skipped) || box3_squared_distance(n->box, point) >= best)
            continue;
        if (!n->count) {
            bool second_is_nearer = box3_squared_distance(bvh->nodes[n->first + 1].box, point) <
                                    box3_squared_distance(bvh->nodes[n->first].box, point);
            stack[pending++] = n->first + !second_is_nearer;
            stack[pending++] = n->first + second_is_nearer;
        }
        for (size_t i = 0; i < n->count; i++) {
            if (skipping && bvh->groups[bvh->order[n->first + i]] == skipped)
                continue;
            vec3 corners[3];
            load_triangle(bvh, bvh->order[n->first + i], corners);
            if (box3_squared_distance(box3_of_triangle(corners), point) >= best)
                continue;
            vec3 candidate = closest_on_triangle(corners, point);
            double squared = squared_distance(candidate, point);
            if (squared < best)
                best = squared, *closest = candidate, nearest = bvh->order[n->first + i];
        }
    }
    return nearest;
}

size_t stokeslet_bvh_closest(const stokeslet_bvh *bvh, vec3 point, vec3 *closest) {
    return stokeslet_bvh_closest_outside(bvh, point, STOKESLET_NO_GROUP, closest);
}

/* Whether the line through two points passes within a margin of the box, along each axis. */
static bool line_meets(const vec3 line[2], double margin, box3 box) {
    vec3 along = vec3_sub(line[1], line[0]);
    vec3 half = vec3_sub(box3_widen(box, margin).upper, box3_center(box));
    vec3 miss = vec3_cross(along, vec3_sub(box3_center(box), line[0]));
    return fabs(miss.x) <= half.y * fabs(along.z) + half.z * fabs(along.y) &&
           fabs(miss.y) <= half.z * fabs(along.x) + half.x * fabs(along.z) &&
           fabs(miss.z) <= half.x * fabs(along.y) + half.y * fabs(along.x);
}

/* line may be NULL. */
static inline stokeslet_status traverse(const stokeslet_bvh *bvh, box3 box, const vec3 *line,
                                        double margin, uint32_t skipped, stokeslet_visitor visitor,
                                        void *context) {
    uint32_t stack[MOST_DEPTH];
    size_t pending = 0;
    bool skipping = bvh->groups && skipped != STOKESLET_NO_GROUP;
    stack[pending++] = 0;
    while (pending) {
        const node *n = bvh->nodes + stack[--pending];
        if ((skipping && n->group == skipped) || !box3_meets(n->box, box) ||
            (line && !line_meets(line, margin, n->box)))
            continue;
        if (!n->count) {
            stack[pending++] = n->first + 1;
            stack[pending++] = n->first;
        }
        for (size_t i = 0; i < n->count; i++) {
            uint32_t triangle = bvh->order[n->first + i];
            if (!(skipping && bvh->groups[triangle] == skipped) &&
                box3_meets(triangle_box(bvh, triangle), box))
                STOKESLET_TRY(visitor(context, triangle));
        }
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_bvh_visit(const stokeslet_bvh *bvh, box3 box, uint32_t skipped,
                                     stokeslet_visitor visitor, void *context) {
    return traverse(bvh, box, NULL, 0, skipped, visitor, context);
}

stokeslet_status stokeslet_bvh_visit_segment(const stokeslet_bvh *bvh, const vec3 ends[2],
                                             double margin, stokeslet_visitor visitor,
                                             void *context) {
    box3 box = box3_widen(box3_add((box3){ends[0], ends[0]}, ends[1]), margin);
    return traverse(bvh, box, ends, margin, STOKESLET_NO_GROUP, visitor, context);
}
