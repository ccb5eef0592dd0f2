/* Triangular systems with many right-hand sides, in blocks for the vector loops. */
#ifndef STOKESLET_CORE_TRIANGULAR_H
#define STOKESLET_CORE_TRIANGULAR_H

#include "core/product.h"

#define STOKESLET_TRIANGLE_BLOCK ((size_t)32)

/* Entry (i, k) of the lower triangle L is at i l_steps[0] + k l_steps[1]. b (order x columns) is
 * row-major, with rows b_step numbers apart. */
typedef struct stokeslet_triangular_system {
    size_t order, columns;
    const double *l;
    size_t l_steps[2];
    double *b;
    size_t b_step;
} stokeslet_triangular_system;

/* Replace b by L^-1 b, and by L^-T b. */
void stokeslet_substitute_forward(stokeslet_triangular_system system);
void stokeslet_substitute_backward(stokeslet_triangular_system system);

/* Both in turn, on the columns begin to end alone. */
void stokeslet_substitute_columns(stokeslet_triangular_system system, size_t begin, size_t end);

/* c -= a b */
void stokeslet_subtract_product(stokeslet_isa isa, stokeslet_matrix_product product);

#endif
