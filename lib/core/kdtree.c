/* An implicit tree: the middle of each range of nodes splits it. */
#include "core/kdtree.h"

#include "core/memory.h"
#include "core/random.h"
#include "core/vector.h"

#include <math.h>
#include <string.h>

#define LEAF 8

typedef struct stokeslet_kdnode {
    double at[3];
    uint32_t index;
    uint32_t least; /* the lowest index in the range that this node splits */
    int axis;
} node;

static void select_middle(node *nodes, size_t count, int axis) {
    ptrdiff_t low = 0, high = (ptrdiff_t)count - 1, middle = (ptrdiff_t)count / 2;
    for (uint64_t draw = count; low < high;) {
        draw = stokeslet_scramble(draw + 1);
        double pivot = nodes[low + (ptrdiff_t)(draw % (uint64_t)(high - low + 1))].at[axis];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (nodes[i].at[axis] < pivot)
                i++;
            while (nodes[j].at[axis] > pivot)
                j--;
            if (i <= j) {
                node held = nodes[i];
                nodes[i++] = nodes[j];
                nodes[j--] = held;
            }
        }
        if (j < middle)
            low = i;
        if (i > middle)
            high = j;
    }
}

static void split(node *nodes, size_t count) {
    if (count <= LEAF)
        return;
    double lower[3] = {INFINITY, INFINITY, INFINITY}, upper[3] = {-INFINITY, -INFINITY, -INFINITY};
    uint32_t least = UINT32_MAX;
    for (size_t i = 0; i < count; i++) {
        least = nodes[i].index < least ? nodes[i].index : least;
        for (int k = 0; k < 3; k++) {
            lower[k] = nodes[i].at[k] < lower[k] ? nodes[i].at[k] : lower[k];
            upper[k] = nodes[i].at[k] > upper[k] ? nodes[i].at[k] : upper[k];
        }
    }
    int axis = 0;
    for (int k = 1; k < 3; k++)
        if (upper[k] - lower[k] > upper[axis] - lower[axis])
            axis = k;
    select_middle(nodes, count, axis);
    size_t middle = count / 2;
    nodes[middle].axis = axis;
    nodes[middle].least = least;
    split(nodes, middle);
    split(nodes + middle + 1, count - middle - 1);
}

stokeslet_status stokeslet_kdtree_build(stokeslet_kdtree *tree, const double *points,
                                        size_t count) {
    *tree = (stokeslet_kdtree){.count = count};
    STOKESLET_NEW(tree->nodes, count);
    for (size_t i = 0; i < count; i++) {
        memcpy(tree->nodes[i].at, points + 3 * i, sizeof tree->nodes[i].at);
        tree->nodes[i].index = (uint32_t)i;
    }
    split(tree->nodes, count);
    return STOKESLET_OK;
}

void stokeslet_kdtree_release(stokeslet_kdtree *tree) {
    free(tree->nodes);
    *tree = (stokeslet_kdtree){0};
}

size_t stokeslet_kdtree_point_at(const stokeslet_kdtree *tree, size_t place) {
    return tree->nodes[place].index;
}

typedef struct query {
    const double *point;
    size_t limit, wanted, found;
    uint32_t *indices;
    double *squares;
} query;

static bool in_reach(const query *q, double square) {
    return q->found < q->wanted || square < q->squares[q->found - 1];
}

static void consider(query *q, const node *candidate) {
    double x = candidate->at[0] - q->point[0], y = candidate->at[1] - q->point[1],
           z = candidate->at[2] - q->point[2], square = x * x + y * y + z * z;
    if (candidate->index >= q->limit || !in_reach(q, square))
        return;
    size_t place = q->found < q->wanted ? q->found++ : q->found - 1;
    for (; place > 0 && q->squares[place - 1] > square; place--) {
        q->squares[place] = q->squares[place - 1];
        q->indices[place] = q->indices[place - 1];
    }
    q->squares[place] = square;
    q->indices[place] = candidate->index;
}

static void search(query *q, const node *nodes, size_t count) {
    if (count <= LEAF) {
        for (size_t i = 0; i < count; i++)
            consider(q, nodes + i);
        return;
    }
    size_t middle = count / 2;
    const node *pivot = nodes + middle, *sides[2] = {nodes, pivot + 1};
    if (pivot->least >= q->limit)
        return;
    size_t counts[2] = {middle, count - middle - 1};
    double beyond = q->point[pivot->axis] - pivot->at[pivot->axis];
    int near = beyond > 0;
    search(q, sides[near], counts[near]);
    if (in_reach(q, beyond * beyond)) {
        consider(q, pivot);
        search(q, sides[!near], counts[!near]);
    }
}

size_t stokeslet_kdtree_nearest(const stokeslet_kdtree *tree, const double point[3], size_t limit,
                                size_t wanted, uint32_t *indices, double *squared_distances) {
    query q = {point, limit, wanted, 0, indices, squared_distances};
    if (wanted)
        search(&q, tree->nodes, tree->count);
    return q.found;
}

typedef struct ball {
    const double *center;
    double radius;
    stokeslet_point_visitor visitor;
    void *context;
} ball;

static stokeslet_status visit_node(const ball *b, const node *candidate) {
    bool within = vec3_distance(vec3_load(candidate->at), vec3_load(b->center)) <= b->radius;
    return within ? b->visitor(b->context, candidate->index) : STOKESLET_OK;
}

static stokeslet_status visit_range(const ball *b, const node *nodes, size_t count) {
    if (count <= LEAF) {
        for (size_t i = 0; i < count; i++)
            STOKESLET_TRY(visit_node(b, nodes + i));
        return STOKESLET_OK;
    }
    size_t middle = count / 2;
    const node *pivot = nodes + middle;
    double beyond = b->center[pivot->axis] - pivot->at[pivot->axis];
    if (beyond <= b->radius)
        STOKESLET_TRY(visit_range(b, nodes, middle));
    STOKESLET_TRY(visit_node(b, pivot));
    return -beyond <= b->radius ? visit_range(b, pivot + 1, count - middle - 1) : STOKESLET_OK;
}

stokeslet_status stokeslet_kdtree_visit(const stokeslet_kdtree *tree, const double point[3],
                                        double distance, stokeslet_point_visitor visitor,
                                        void *context) {
    return visit_range(&(ball){point, distance, visitor, context}, tree->nodes, tree->count);
}
