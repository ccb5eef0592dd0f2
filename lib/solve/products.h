/* The inner loops over tall matrices, whose rows are `width` numbers, for each instruction set. */
#ifndef STOKESLET_SOLVE_PRODUCTS_H
#define STOKESLET_SOLVE_PRODUCTS_H

#include "core/simd.h"
#include "solve/sparse.h"

typedef struct stokeslet_product_loops {
    void (*sparse_add)(const stokeslet_sparse *matrix, bool transposed, size_t begin, size_t end,
                       size_t width, const double *x, double *y);
    /* gram = a^T b */
    void (*gram)(size_t rows, size_t width, const double *a, const double *b, double *gram);
    /* y = base + x mix; base may be NULL, and y may be base or x */
    void (*combine)(size_t rows, size_t width, const double *base, const double *x,
                    const double *mix, double *y);
} stokeslet_product_loops;

STOKESLET_DECLARE_VARIANTS(stokeslet_product_loops, stokeslet_products);

#endif
