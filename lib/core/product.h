/* Products of dense matrices of any size, in vector loops and without the BLAS. */
#ifndef STOKESLET_CORE_PRODUCT_H
#define STOKESLET_CORE_PRODUCT_H

#include "core/run.h"
#include "core/simd.h"

/* c (rows x columns) += a (rows x inner) b (inner x columns). b and c are row-major, with rows that
 * many numbers apart. Entry (i, k) of a is at i a_steps[0] + k a_steps[1]. c aliases neither. */
typedef struct stokeslet_matrix_product {
    size_t rows, inner, columns;
    const double *a;
    size_t a_steps[2];
    const double *b;
    size_t b_step;
    double *c;
    size_t c_step;
} stokeslet_matrix_product;

/* Of packed row-major matrices: a b, and a^T b for an a of inner x rows. */
static inline stokeslet_matrix_product stokeslet_times(size_t rows, size_t inner, size_t columns,
                                                       const double *a, const double *b,
                                                       double *c) {
    return (stokeslet_matrix_product){rows, inner, columns, a, {inner, 1}, b, columns, c, columns};
}

static inline stokeslet_matrix_product stokeslet_transposed_times(size_t rows, size_t inner,
                                                                  size_t columns, const double *a,
                                                                  const double *b, double *c) {
    return (stokeslet_matrix_product){rows, inner, columns, a, {1, rows}, b, columns, c, columns};
}

/* On this thread. */
void stokeslet_add_product(stokeslet_isa isa, stokeslet_matrix_product product);

/* On the run's threads, with the same bits for any number of them. */
stokeslet_status stokeslet_add_product_in_parallel(stokeslet_run *run,
                                                   stokeslet_matrix_product product);

typedef struct stokeslet_product_kernel {
    void (*add)(const stokeslet_matrix_product *product);
} stokeslet_product_kernel;

STOKESLET_DECLARE_VARIANTS(stokeslet_product_kernel, stokeslet_product_kernels);

#endif
