/* Sums over pairs of points, vectorized. All leave out the factor 1 / (8 pi). */
#ifndef STOKESLET_SOLVE_SUM_PAIRS_H
#define STOKESLET_SOLVE_SUM_PAIRS_H

#include "core/simd.h"
#include "solve/sum/cells.h"
#include "solve/sum/image.h"
#include "solve/sum/kernel.h"

#define STOKESLET_MOST_COLUMNS 12

/* A symmetric block times a force takes six products instead of nine, if the force is kept as the
 * terms x, y, z, y - x, z - x, z - y. Arrays of terms are count x 6 x columns, and are read up to
 * STOKESLET_TERMS numbers past their end. */
#define STOKESLET_TERMS 6

static inline void stokeslet_force_terms(const double *force, size_t stride,
                                         double terms[STOKESLET_TERMS]) {
    double x = force[0], y = force[stride], z = force[2 * stride];
    terms[0] = x, terms[1] = y, terms[2] = z, terms[3] = y - x, terms[4] = z - x, terms[5] = z - y;
}

/* An odd number of cache lines, so that the rows do not evict one another. */
#define STOKESLET_FLOW_ROW (STOKESLET_LARGEST_LEAF + 8)

/* Three velocity components and the pressure at the targets of one leaf. */
typedef struct stokeslet_leaf_flow {
    double at[STOKESLET_MOST_COLUMNS][4][STOKESLET_FLOW_ROW];
} stokeslet_leaf_flow;

typedef struct stokeslet_pairs {
    stokeslet_kernel kernel;
    const stokeslet_image_kernel *image; /* takes its place, unless NULL */
    const stokeslet_cells *sources, *targets;
    size_t columns;
    const float *terms;    /* in the order of the sorted sources */
    size_t flush_interval; /* sums move from float to double after this many sources */
    bool pressures;
} stokeslet_pairs;

typedef struct stokeslet_pair_kernels {
    /* Adds the flow of some spans of sources at a leaf of targets. */
    void (*add_flow)(const stokeslet_pairs *pairs, const stokeslet_span *spans, size_t span_count,
                     stokeslet_span leaf, stokeslet_leaf_flow *flow);
} stokeslet_pair_kernels;

typedef struct stokeslet_energy_kernels {
    /* Adds f_i^T G f_j (columns x columns) for i in the rows and j < i, in such a way that the sum
     * over all rows plus its transpose is f^T G f. axes are padded as in stokeslet_cells. */
    void (*add_rows)(stokeslet_kernel kernel, double *const axes[3], const double *terms,
                     size_t columns, stokeslet_span rows, double *energy);
} stokeslet_energy_kernels;

STOKESLET_DECLARE_VARIANTS(stokeslet_pair_kernels, stokeslet_pair_kernels);
STOKESLET_DECLARE_VARIANTS(stokeslet_pair_kernels, stokeslet_image_kernels);
STOKESLET_DECLARE_VARIANTS(stokeslet_energy_kernels, stokeslet_energy_kernels);

#endif
