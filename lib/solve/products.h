/* The solvers' inner loops, for each instruction set. A tall matrix has rows of `width` numbers. */
#ifndef STOKESLET_SOLVE_PRODUCTS_H
#define STOKESLET_SOLVE_PRODUCTS_H

#include "core/simd.h"
#include "solve/operator.h"

/* A whole number of vectors at any width. */
#define STOKESLET_PATCH_ORDER 24
typedef double stokeslet_patch_matrix[STOKESLET_PATCH_ORDER][STOKESLET_PATCH_ORDER];

typedef struct stokeslet_product_loops {
    void (*sparse_add)(const stokeslet_sparse *matrix, bool transposed, size_t begin, size_t end,
                       size_t width, const float *packed, double *y);
    /* gram = a^T b */
    void (*gram)(size_t rows, size_t width, const double *a, const double *b, double *gram);
    /* y = base + x mix; base may be NULL, and y may be base or x; spare has room for a row */
    void (*combine)(size_t rows, size_t width, const double *base, const double *x,
                    const double *mix, double *spare, double *y);
    /* Reads the upper triangle of a, and destroys it. With a = L L^T, inverse is L^-1. False unless
     * a is positive definite. */
    bool (*inverse_factor)(size_t order, stokeslet_patch_matrix a, stokeslet_patch_matrix inverse);
    /* The stokeslet between two elements' points, in the precision of the sums. */
    void (*point_block)(const stokeslet_packed_points *own, const stokeslet_packed_points *other,
                        vec3 apart, double radius, double block[6]);
} stokeslet_product_loops;

STOKESLET_DECLARE_VARIANTS(stokeslet_product_loops, stokeslet_products);

#endif
