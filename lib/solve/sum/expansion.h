/* Multipole and local expansions of Stokes flow, vectorized.
 *
 * With x and y measured from a cell's center, a column's flow (times 8 pi) is
 *     u_i = phi_i - x_j d_i phi_j + d_i phi_4,
 * where phi_j is the Laplace potential of the charges f_j and phi_4 that of y . f. These four
 * fields lie in neighboring lanes, so a vector holds one coefficient of one, two or four columns.
 * An expansion is a run of such vectors, a slab, for each group of columns. Harmonics take
 * positions in units of the cell's scale. */
#ifndef STOKESLET_SOLVE_SUM_EXPANSION_H
#define STOKESLET_SOLVE_SUM_EXPANSION_H

#include "solve/sum/harmonics.h"
#include "solve/sum/pairs.h"

typedef struct stokeslet_expansions {
    const stokeslet_harmonics *tables;
    int order; /* multipoles go up to this degree, and locals one further */
    size_t slabs;
    /* The kernel's far field is Oseen's plus their sum times (I - 3 n n) / r^3. */
    double source_dipole, target_dipole;
} stokeslet_expansions;

typedef struct stokeslet_ball {
    vec3 center;
    double scale;
} stokeslet_ball;

typedef enum stokeslet_move {
    STOKESLET_MOVE_UP,     /* a child's multipole to its parent's */
    STOKESLET_MOVE_ACROSS, /* a multipole to a distant cell's local */
    STOKESLET_MOVE_DOWN    /* a parent's local to its child's */
} stokeslet_move;

typedef struct stokeslet_translation {
    stokeslet_move move;
    int order; /* that of the expansions, or less for a move across */
    stokeslet_ball from, to;
} stokeslet_translation;

/* Scratch space takes this many vectors for each slab, and this many floats besides. */
#define STOKESLET_SCRATCH_PER_SLAB (3 * STOKESLET_HARMONICS)
#define STOKESLET_SCRATCH_SHARED (sizeof(stokeslet_shift) / sizeof(float))

typedef struct stokeslet_translation_kernels {
    /* Adds the translated input to the output. */
    void (*translate)(const stokeslet_expansions *kind, const stokeslet_translation *translation,
                      const float *input, float *output, float *scratch);
} stokeslet_translation_kernels;

typedef struct stokeslet_leaf_kernels {
    size_t lanes;
    /* Adds a leaf's sources to its zeroed multipole. */
    void (*expand)(const stokeslet_expansions *kind, const stokeslet_pairs *pairs,
                   stokeslet_ball ball, stokeslet_span leaf, float *multipole, float *scratch);
    /* Adds the flow of a local expansion at a leaf's targets. */
    void (*evaluate)(const stokeslet_expansions *kind, const stokeslet_pairs *pairs,
                     stokeslet_ball ball, stokeslet_span leaf, const float *local,
                     stokeslet_leaf_flow *flow, float *scratch);
} stokeslet_leaf_kernels;

STOKESLET_DECLARE_VARIANTS(stokeslet_translation_kernels, stokeslet_translation_kernels);
STOKESLET_DECLARE_VARIANTS(stokeslet_leaf_kernels, stokeslet_leaf_kernels);

static inline size_t stokeslet_harmonics_up_to(int degree) {
    return (size_t)(degree + 1) * (size_t)(degree + 1);
}

#endif
