#include "core/matrix.h"
#include "core/random.h"
#include "support/suite.h"

#include <math.h>

enum { MOST = STOKESLET_SMALL_ORDER };

static void random_definite(size_t n, uint64_t seed, double *a) {
    double factor[MOST * MOST], identity[MOST * MOST] = {0};
    for (size_t i = 0; i < n * n; i++)
        factor[i] = stokeslet_random(&seed) - 0.5 + (i % (n + 1) == 0);
    for (size_t i = 0; i < n; i++)
        identity[i * n + i] = 1;
    stokeslet_matrix_congruence(n, n, factor, identity, a);
}

START_TEST(an_inverse_times_its_matrix_is_the_identity) {
    size_t n = (size_t)_i;
    double a[MOST * MOST], inverse[MOST * MOST], product[MOST * MOST];
    random_definite(n, n, a);
    ck_assert(stokeslet_matrix_invert(n, a, inverse));
    stokeslet_matrix_multiply(n, n, n, a, inverse, product);
    for (size_t i = 0; i < n * n; i++)
        ck_assert_double_eq_tol(product[i], i % (n + 1) == 0, 1e-9);
}
END_TEST

START_TEST(eigenvectors_diagonalize) {
    size_t n = (size_t)_i;
    double a[MOST * MOST], values[MOST], vectors[MOST * MOST], diagonal[MOST * MOST];
    random_definite(n, 7 * n, a);
    a[0] -= 2;
    stokeslet_matrix_eigen(n, a, values, vectors);
    stokeslet_matrix_congruence(n, n, vectors, a, diagonal);
    for (size_t i = 0; i < n * n; i++)
        ck_assert_double_eq_tol(diagonal[i], i % (n + 1) ? 0 : values[i / n], 1e-13);
    for (size_t i = 1; i < n; i++)
        ck_assert_double_le(values[i - 1], values[i]);
}
END_TEST

START_TEST(the_relative_norm_ignores_units) {
    const double reference[4] = {1e-12, 0, 0, 1e12}, change[4] = {0, 0.25, 0.25, 0};
    ck_assert_double_eq_tol(stokeslet_matrix_relative_norm(2, change, reference), 0.25, 1e-15);
    ck_assert_double_infinite(stokeslet_matrix_relative_norm(2, reference, change));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_inverse_times_its_matrix_is_the_identity, 1, MOST + 1);
    tcase_add_loop_test(tests, eigenvectors_diagonalize, 1, MOST + 1);
    tcase_add_test(tests, the_relative_norm_ignores_units);
}
