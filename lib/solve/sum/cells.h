/* Points sorted into a binary tree of balls. */
#ifndef STOKESLET_SOLVE_SUM_CELLS_H
#define STOKESLET_SOLVE_SUM_CELLS_H

#include "core/run.h"
#include "core/vector.h"

/* Leaf sizes are multiples of the first, which fills two of the widest vectors. */
#define STOKESLET_LEAF_STEP 32
#define STOKESLET_LARGEST_LEAF 192

/* More than the depth of any tree. */
#define STOKESLET_MOST_LEVELS 96

typedef struct stokeslet_span {
    uint32_t begin, end;
} stokeslet_span;

typedef struct stokeslet_cell {
    vec3 center;
    double radius;
    double fullness; /* the mean of (r / radius)^8: near 1 if most points lie at the edge */
    stokeslet_span points;
    uint32_t parent, child; /* the children are child and child + 1; 0 in a leaf */
} stokeslet_cell;

typedef struct stokeslet_cells {
    size_t point_count, count, levels;
    double *axes[3]; /* sorted coordinates, with STOKESLET_LEAF_STEP zeros after them */
    uint32_t *order; /* the caller's index of each sorted point */
    stokeslet_cell *at;
    size_t level_start[STOKESLET_MOST_LEVELS + 1]; /* cells are stored level by level */
} stokeslet_cells;

/* Of at least one finite point. Nearly all leaves hold exactly `leaf` points, and none more.
 * `cells` starts zeroed, and is to be released on failure too. */
stokeslet_status stokeslet_cells_build(stokeslet_cells *cells, stokeslet_run *run,
                                       const double *points, size_t count, size_t leaf);
void stokeslet_cells_release(stokeslet_cells *cells);

static inline size_t stokeslet_cell_size(const stokeslet_cell *cell) {
    return cell->points.end - cell->points.begin;
}

#endif
