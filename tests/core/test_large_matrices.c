/* The blocked products, triangles and Lanczos's radius, against plain loops on seeded matrices. */
#include "core/lanczos.h"
#include "core/matrix.h"
#include "core/product.h"
#include "core/random.h"
#include "support/suite.h"

#include <math.h>

enum { MOST = 150 };

static double a[MOST * MOST], b[MOST * MOST], c[MOST * MOST], d[MOST * MOST];

static void fill(uint64_t *random, double *matrix) {
    for (size_t k = 0; k < (size_t)MOST * MOST; k++)
        matrix[k] = stokeslet_random(random) - 0.5;
}

static size_t random_size(uint64_t *random) {
    return 1 + stokeslet_random_bits(random) % MOST;
}

static void assert_same(size_t count, const double *found, const double *wanted, double tolerance) {
    double most = 0;
    for (size_t k = 0; k < count; k++)
        most = fabs(found[k] - wanted[k]) <= most ? most : fabs(found[k] - wanted[k]);
    ck_assert_double_le(most, tolerance);
}

START_TEST(products_of_any_shape_add_to_what_is_there) {
    uint64_t random = (uint64_t)_i;
    size_t rows = random_size(&random), inner = random_size(&random);
    size_t columns = _i % 3 ? random_size(&random) : 1;
    fill(&random, a), fill(&random, b);
    for (int isa = 0; isa <= (int)stokeslet_machine_isa(); isa++) {
        fill(&random, c), memcpy(d, c, sizeof c);
        stokeslet_matrix_product p =
            (_i % 2 ? stokeslet_times : stokeslet_transposed_times)(rows, inner, columns, a, b, c);
        stokeslet_add_product((stokeslet_isa)isa, p);
        for (size_t k = 0; k < rows * columns; k++)
            for (size_t l = 0; l < inner; l++)
                d[k] +=
                    a[k / columns * p.a_steps[0] + l * p.a_steps[1]] * b[l * columns + k % columns];
        assert_same(sizeof c / sizeof *c, c, d, 1e-12);
    }
}
END_TEST

/* c = a^T a, for an a of that rank. */
static void make_gram(uint64_t *random, size_t n, size_t rank) {
    fill(random, a), memset(c, 0, sizeof c);
    stokeslet_add_product(STOKESLET_ISA_BASELINE, stokeslet_transposed_times(n, rank, n, a, a, c));
}

START_TEST(a_factor_solves_its_matrix) {
    static const size_t orders[] = {31, 32, 33, 64, 101};
    uint64_t random = (uint64_t)_i;
    size_t n = orders[_i], columns = 7;
    make_gram(&random, n, MOST), fill(&random, b);
    stokeslet_matrix_multiply(n, n, columns, c, b, d);
    ck_assert(stokeslet_matrix_cholesky(n, c));
    stokeslet_matrix_forward(n, columns, c, d);
    stokeslet_matrix_backward(n, columns, c, d);
    assert_same(n * columns, d, b, 1e-11);
}
END_TEST

START_TEST(a_singular_matrix_drops_all_but_its_rank) {
    uint64_t random = 3;
    size_t n = 70, rank = 41;
    bool dropped[70];
    make_gram(&random, n, rank), memcpy(d, c, sizeof c);
    stokeslet_matrix_semidefinite_cholesky(n, c, 1e-8, dropped);
    for (size_t i = 0; i < n; i++) {
        ck_assert_int_eq(dropped[i], i >= rank);
        c[i * (n + 1)] *= !dropped[i];
    }
    stokeslet_matrix_transpose(n, n, c, a);
    stokeslet_matrix_multiply(n, n, n, c, a, b);
    assert_same(n * n, b, d, 1e-8);
}
END_TEST

static void times_c(const void *context, const double *x, double *y) {
    size_t n = *(const size_t *)context;
    stokeslet_matrix_multiply(n, n, 1, c, x, y);
}

START_TEST(the_spectral_radius_is_the_largest_eigenvalue_of_either_sign) {
    uint64_t random = (uint64_t)_i;
    size_t n = _i ? 60 : 5;
    make_gram(&random, n, _i == 1 ? 2 : n);
    for (size_t i = 0; i < n; i++)
        c[i * (n + 1)] -= _i == 3 ? 30 : 0;
    double radius = stokeslet_spectral_radius(n, times_c, &n, b), largest = 0;
    stokeslet_matrix_diagonalize(n, c, d);
    for (size_t i = 0; i < n; i++)
        largest = fmax(largest, fabs(c[i * (n + 1)]));
    ck_assert_double_eq_tol(radius, largest, 3e-3 * largest);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, products_of_any_shape_add_to_what_is_there, 0, 12);
    tcase_add_loop_test(tests, a_factor_solves_its_matrix, 0, 5);
    tcase_add_test(tests, a_singular_matrix_drops_all_but_its_rank);
    tcase_add_loop_test(tests, the_spectral_radius_is_the_largest_eigenvalue_of_either_sign, 0, 4);
}
