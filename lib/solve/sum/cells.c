#include "solve/sum/cells.h"

#include "core/memory.h"
#include "core/random.h"

/* Below this level cells are halved by count, which bounds the depth. */
#define GEOMETRIC_LEVELS (STOKESLET_MOST_LEVELS - 34)

/* A cut through a void of this share of the cell's length is not moved to fill the leaves. */
#define VOID_SHARE 0.125

/* Coordinates are drawn in to this, so that squared distances are finite in single precision. */
#define FARTHEST 1e18

#define POINTS_PER_TASK 1024

typedef struct point {
    double x[3];
    uint32_t index;
} point;

typedef struct builder {
    stokeslet_cells *cells;
    point *points;
    size_t leaf, capacity;
} builder;

typedef struct box {
    double low[3], high[3];
} box;

static double lesser(double a, double b) {
    return a < b ? a : b;
}

static double greater(double a, double b) {
    return a > b ? a : b;
}

static box bound(const point *points, size_t count) {
    vec3 low = vec3_load(points->x), high = low;
    for (size_t i = 1; i < count; i++) {
        vec3 x = vec3_load(points[i].x);
        low = (vec3){lesser(low.x, x.x), lesser(low.y, x.y), lesser(low.z, x.z)};
        high = (vec3){greater(high.x, x.x), greater(high.y, x.y), greater(high.z, x.z)};
    }
    return (box){{low.x, low.y, low.z}, {high.x, high.y, high.z}};
}

static void enclose(stokeslet_cell *cell, const point *points, size_t count, const box *bounds) {
    vec3 center = vec3_scale(vec3_add(vec3_load(bounds->low), vec3_load(bounds->high)), 0.5);
    double largest = 0, moment = 0;
    for (size_t i = 0; i < count; i++) {
        vec3 d = vec3_sub(vec3_load(points[i].x), center);
        double square = vec3_dot(d, d);
        largest = greater(largest, square);
        moment += (square * square) * (square * square);
    }
    double full = (double)count * (largest * largest) * (largest * largest);
    cell->center = center;
    cell->radius = sqrt(largest);
    cell->fullness = full > 0 ? moment / full : 0;
}

/* Moves the points below the plane to the front, without a branch, and counts them. */
static size_t partition(point *points, size_t count, int axis, double plane) {
    size_t below = 0;
    for (size_t i = 0; i < count; i++) {
        point moved = points[i];
        points[i] = points[below];
        points[below] = moved;
        below += moved.x[axis] < plane;
    }
    return below;
}

/* Moves the `wanted` lowest points to the front. */
static void select_lowest(point *points, size_t count, int axis, size_t wanted) {
    while (count > 1 && wanted > 0 && wanted < count) {
        double pivot = points[stokeslet_scramble(count) % count].x[axis];
        size_t below = partition(points, count, axis, pivot);
        if (below == 0)
            below = partition(points, count, axis, nextafter(pivot, INFINITY));
        if (below == count)
            return;
        if (wanted < below)
            count = below;
        else
            points += below, count -= below, wanted -= below;
    }
}

/* The multiple of the leaf size nearest to `cut` that leaves points on both sides. */
static size_t whole_leaves(size_t cut, size_t count, size_t leaf) {
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): the build refuses empty leaves */
    size_t leaves = (cut + leaf / 2) / leaf, most = (count - 1) / leaf;
    return leaf * (leaves < 1 ? 1 : leaves > most ? most : leaves);
}

/* Cuts the box across its longest side, near the middle. Returns the size of the first part. */
static size_t split(const builder *b, point *points, size_t count, const box *bounds) {
    int axis = 0;
    for (int k = 1; k < 3; k++)
        if (bounds->high[k] - bounds->low[k] > bounds->high[axis] - bounds->low[axis])
            axis = k;
    double low = bounds->low[axis], high = bounds->high[axis], middle = low / 2 + high / 2;
    size_t below = 0, cut = count / 2;
    if (b->cells->levels < GEOMETRIC_LEVELS && low < middle && middle <= high) {
        double last = low, first = high;
        cut = below = partition(points, count, axis, middle);
        for (size_t i = 0; i < below; i++)
            last = greater(last, points[i].x[axis]);
        for (size_t i = below; i < count; i++)
            first = lesser(first, points[i].x[axis]);
        if (first - last > VOID_SHARE * (high - low))
            return below;
    }
    cut = whole_leaves(cut, count, b->leaf);
    if (cut < below)
        select_lowest(points, below, axis, cut);
    else
        select_lowest(points + below, count - below, axis, cut - below);
    return cut;
}

/* Measures cells of the last level, and leaves in `child` where each is to be cut. */
static stokeslet_status shape_cells(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const builder *b = context;
    stokeslet_cell *level = b->cells->at + b->cells->level_start[b->cells->levels];
    for (stokeslet_cell *cell = level + begin; cell < level + end; cell++) {
        point *points = b->points + cell->points.begin;
        size_t count = stokeslet_cell_size(cell);
        box bounds = bound(points, count);
        enclose(cell, points, count, &bounds);
        if (count > b->leaf)
            cell->child = cell->points.begin + (uint32_t)split(b, points, count, &bounds);
    }
    return STOKESLET_OK;
}

static stokeslet_status add_level(builder *b, stokeslet_run *run) {
    stokeslet_cells *cells = b->cells;
    size_t first = cells->level_start[cells->levels], last = cells->count, width = last - first;
    size_t grain = 1 + width * POINTS_PER_TASK / cells->point_count;
    STOKESLET_TRY(stokeslet_parallel_for(run, width, grain, shape_cells, b));
    STOKESLET_TRY(stokeslet_reserve(&cells->at, &b->capacity, last + 2 * width, sizeof *cells->at));
    for (uint32_t i = (uint32_t)first; i < last; i++) {
        uint32_t cut = cells->at[i].child;
        if (!cut)
            continue;
        stokeslet_span span = cells->at[i].points;
        cells->at[i].child = (uint32_t)cells->count;
        cells->at[cells->count++] = (stokeslet_cell){.points = {span.begin, cut}, .parent = i};
        cells->at[cells->count++] = (stokeslet_cell){.points = {cut, span.end}, .parent = i};
    }
    cells->level_start[++cells->levels] = last;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_cells_build(stokeslet_cells *cells, stokeslet_run *run,
                                       const double *points, size_t count, size_t leaf) {
    STOKESLET_REQUIRE(count > 0 && leaf > 0, "a tree needs points, and room in its leaves");
    STOKESLET_SCOPED point *sorted = NULL;
    STOKESLET_NEW_UNSET(sorted, count);
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < 3; k++)
            sorted[i].x[k] = greater(-FARTHEST, lesser(points[3 * i + k], FARTHEST));
        sorted[i].index = (uint32_t)i;
    }
    builder b = {.cells = cells, .points = sorted, .leaf = leaf, .capacity = 1};
    STOKESLET_NEW(cells->at, 1);
    cells->at->points.end = (uint32_t)count;
    cells->point_count = count, cells->count = 1;
    while (cells->level_start[cells->levels] < cells->count)
        STOKESLET_TRY(add_level(&b, run));

    STOKESLET_NEW_UNSET(cells->order, count);
    for (int k = 0; k < 3; k++)
        STOKESLET_NEW(cells->axes[k], count + STOKESLET_LEAF_STEP);
    for (size_t i = 0; i < count; i++) {
        cells->order[i] = sorted[i].index;
        for (int k = 0; k < 3; k++)
            cells->axes[k][i] = sorted[i].x[k];
    }
    return STOKESLET_OK;
}

void stokeslet_cells_release(stokeslet_cells *cells) {
    for (int k = 0; k < 3; k++)
        free(cells->axes[k]);
    free(cells->order);
    free(cells->at);
}
