#include "core/triangular.h"

#define BLOCK STOKESLET_TRIANGLE_BLOCK

static void negate_result(const stokeslet_matrix_product *p) {
    for (size_t i = 0; i < p->rows; i++)
        for (size_t j = 0; j < p->columns; j++)
            p->c[i * p->c_step + j] = -p->c[i * p->c_step + j];
}

void stokeslet_subtract_product(stokeslet_isa isa, stokeslet_matrix_product product) {
    negate_result(&product);
    stokeslet_add_product(isa, product);
    negate_result(&product);
}

static double entry(const stokeslet_triangular_system *s, size_t i, size_t k) {
    return s->l[i * s->l_steps[0] + k * s->l_steps[1]];
}

static void subtract_row(const stokeslet_triangular_system *s, double weight, size_t from,
                         size_t to) {
    const double *restrict source = s->b + from * s->b_step;
    double *restrict target = s->b + to * s->b_step;
    for (size_t j = 0; j < s->columns; j++)
        target[j] -= weight * source[j];
}

static void divide_row(const stokeslet_triangular_system *s, size_t i) {
    double diagonal = entry(s, i, i), *row = s->b + i * s->b_step;
    for (size_t j = 0; j < s->columns; j++)
        row[j] /= diagonal;
}

/* Takes the solved rows from `first` to `end` out of the block of rows at `at`. */
static void subtract_solved(const stokeslet_triangular_system *s, size_t at, size_t first,
                            size_t end, bool transposed) {
    size_t down = s->l_steps[transposed], along = s->l_steps[!transposed];
    if (first < end)
        stokeslet_subtract_product(
            stokeslet_machine_isa(),
            (stokeslet_matrix_product){s->order - at < BLOCK ? s->order - at : BLOCK,
                                       end - first,
                                       s->columns,
                                       s->l + at * down + first * along,
                                       {down, along},
                                       s->b + first * s->b_step,
                                       s->b_step,
                                       s->b + at * s->b_step,
                                       s->b_step});
}

void stokeslet_substitute_forward(stokeslet_triangular_system system) {
    for (size_t i = 0; i < system.order; i++) {
        if (i % BLOCK == 0)
            subtract_solved(&system, i, 0, i, false);
        for (size_t k = i - i % BLOCK; k < i; k++)
            subtract_row(&system, entry(&system, i, k), k, i);
        divide_row(&system, i);
    }
}

void stokeslet_substitute_backward(stokeslet_triangular_system system) {
    for (size_t i = system.order; i-- > 0;) {
        if (i % BLOCK == BLOCK - 1)
            subtract_solved(&system, i + 1 - BLOCK, i + 1, system.order, true);
        divide_row(&system, i);
        for (size_t k = i - i % BLOCK; k < i; k++)
            subtract_row(&system, entry(&system, i, k), i, k);
    }
}

void stokeslet_substitute_columns(stokeslet_triangular_system system, size_t begin, size_t end) {
    system.columns = end - begin, system.b += begin;
    stokeslet_substitute_forward(system);
    stokeslet_substitute_backward(system);
}
