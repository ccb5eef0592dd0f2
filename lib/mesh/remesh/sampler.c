/* Each box of a tree knows its farthest candidate, so a new node visits only the boxes near it. */
#include "core/memory.h"
#include "mesh/remesh/stages.h"

#include <float.h>

#define LEAF 32
#define MOST_DEPTH 128

typedef struct stokeslet_sampler_box {
    vec3 lower, upper;
    float gap;         /* the largest among its candidates */
    uint32_t farthest; /* the candidate that has it */
    uint32_t first, count;
    uint32_t second; /* its second half, or 0 for a leaf; the first half follows it */
} box;

static inline double lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

static box enclose(const stokeslet_site *sites, size_t first, size_t count) {
    vec3 lower = sites[first].at, upper = lower;
    for (size_t i = first; i < first + count; i++) {
        vec3 at = sites[i].at;
        lower = (vec3){lesser(lower.x, at.x), lesser(lower.y, at.y), lesser(lower.z, at.z)};
        upper = (vec3){greater(upper.x, at.x), greater(upper.y, at.y), greater(upper.z, at.z)};
    }
    return (box){.lower = lower, .upper = upper, .first = first, .count = count};
}

/* Moves the sites below the middle of the box's longest side to the front, and counts them. */
static size_t halve(stokeslet_site *sites, const box *whole) {
    vec3 size = vec3_sub(whole->upper, whole->lower);
    vec3 axis = size.x >= size.y && size.x >= size.z ? (vec3){1, 0, 0}
                : size.y >= size.z                   ? (vec3){0, 1, 0}
                                                     : (vec3){0, 0, 1};
    double middle = vec3_dot(axis, vec3_mix(whole->lower, whole->upper, 0.5));
    size_t below = 0;
    for (size_t i = 0; i < whole->count; i++) {
        stokeslet_site held = sites[i];
        sites[i] = sites[below];
        sites[below] = held;
        below += vec3_dot(axis, held.at) < middle;
    }
    return below;
}

static stokeslet_status grow(stokeslet_sampler *sampler, size_t first, size_t count, int depth) {
    size_t index = sampler->box_count++;
    STOKESLET_TRY(
        stokeslet_reserve(&sampler->boxes, &sampler->box_capacity, index + 1, sizeof(box)));
    sampler->boxes[index] = enclose(sampler->candidates.items, first, count);
    if (count <= LEAF || depth == MOST_DEPTH)
        return STOKESLET_OK;
    size_t below = halve(sampler->candidates.items + first, sampler->boxes + index);
    if (below == 0 || below == count)
        return STOKESLET_OK;
    STOKESLET_TRY(grow(sampler, first, below, depth + 1));
    sampler->boxes[index].second = sampler->box_count;
    return grow(sampler, first + below, count - below, depth + 1);
}

stokeslet_status stokeslet_sampler_prepare(stokeslet_sampler *sampler) {
    STOKESLET_NEW(sampler->gaps, sampler->candidates.count);
    return grow(sampler, 0, sampler->candidates.count, 0);
}

void stokeslet_sampler_release(stokeslet_sampler *sampler) {
    stokeslet_sites_release(&sampler->candidates);
    free(sampler->gaps);
    free(sampler->boxes);
    *sampler = (stokeslet_sampler){0};
}

static inline bool is_affected(const box *b, vec3 node) {
    vec3 nearest = {lesser(greater(node.x, b->lower.x), b->upper.x),
                    lesser(greater(node.y, b->lower.y), b->upper.y),
                    lesser(greater(node.z, b->lower.z), b->upper.z)};
    vec3 gap = vec3_sub(nearest, node);
    return vec3_dot(gap, gap) <= b->gap;
}

static void update_leaf(stokeslet_sampler *sampler, box *leaf, vec3 node) {
    float largest = -1;
    uint32_t farthest = leaf->first;
    for (uint32_t i = leaf->first; i < leaf->first + leaf->count; i++) {
        vec3 gap = vec3_sub(sampler->candidates.items[i].at, node);
        float square = (float)vec3_dot(gap, gap);
        square = square < sampler->gaps[i] ? square : sampler->gaps[i];
        sampler->gaps[i] = square;
        farthest = square > largest ? i : farthest;
        largest = square > largest ? square : largest;
    }
    leaf->gap = largest;
    leaf->farthest = farthest;
}

static void update(stokeslet_sampler *sampler, box *whole, vec3 node) {
    if (!whole->second) {
        update_leaf(sampler, whole, node);
        return;
    }
    box *halves[2] = {whole + 1, sampler->boxes + whole->second};
    for (int k = 0; k < 2; k++)
        if (is_affected(halves[k], node))
            update(sampler, halves[k], node);
    const box *wider = halves[halves[1]->gap > halves[0]->gap];
    whole->gap = wider->gap;
    whole->farthest = wider->farthest;
}

static void reset(stokeslet_sampler *sampler) {
    for (size_t i = 0; i < sampler->candidates.count; i++)
        sampler->gaps[i] = FLT_MAX;
    for (size_t b = 0; b < sampler->box_count; b++) {
        sampler->boxes[b].gap = FLT_MAX;
        sampler->boxes[b].farthest = sampler->boxes[b].first;
    }
}

stokeslet_status stokeslet_sampler_fill(stokeslet_sampler *sampler, size_t count,
                                        stokeslet_run *run, stokeslet_sites *nodes,
                                        double *clearance) {
    box *root = sampler->boxes;
    size_t given = nodes->count;
    reset(sampler);
    for (size_t i = 0; i < count; i++) {
        if (i % 4096 == 0)
            STOKESLET_TRY(stokeslet_run_report(run, REMESHING, 0.2));
        *clearance = sqrt((double)root->gap);
        if (i >= given)
            sampler->gaps[root->farthest] = -1;
        /* Nodes along one curve would each be the nearest to much of the body: skip about. */
        size_t pin = given ? (uint64_t)i * 2654435761u % given : 0;
        update(sampler, root,
               i < given ? nodes->items[pin].at : sampler->candidates.items[root->farthest].at);
    }
    /* In the tree's order, neighbors are close in memory too. */
    for (size_t i = 0; i < sampler->candidates.count; i++)
        if (sampler->gaps[i] < 0)
            STOKESLET_TRY(stokeslet_sites_add(nodes, sampler->candidates.items[i]));
    return STOKESLET_OK;
}
