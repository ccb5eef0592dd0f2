#include "core/memory.h"
#include "core/random.h"
#include "core/skyline.h"
#include "support/suite.h"

enum { ORDER = 60, COLUMNS = 3 };

START_TEST(a_ragged_system_is_solved) {
    uint64_t random = (uint64_t)_i;
    size_t lengths[ORDER];
    double solution[ORDER][COLUMNS], sides[ORDER][COLUMNS] = {{0}};
    for (size_t i = 0; i < ORDER; i++) {
        lengths[i] = stokeslet_random_bits(&random) % (i + 1);
        for (size_t c = 0; c < COLUMNS; c++)
            solution[i][c] = stokeslet_random(&random);
    }
    stokeslet_run run;
    STOKESLET_SCOPED_BY(stokeslet_skyline_release) stokeslet_skyline matrix = {0};
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_skyline_allocate(&matrix, ORDER, lengths, &run));
    for (size_t i = 0; i < ORDER; i++)
        for (size_t j = i - lengths[i]; j <= i; j++) {
            double entry = *stokeslet_skyline_entry(&matrix, j, i) =
                i == j ? ORDER : stokeslet_random(&random);
            for (size_t c = 0; c < COLUMNS; c++) {
                sides[i][c] += entry * solution[j][c];
                sides[j][c] += i == j ? 0 : entry * solution[i][c];
            }
        }
    ASSERT_OK(stokeslet_skyline_factorize(&matrix, &run));
    stokeslet_skyline_solve(&matrix, COLUMNS, (double *)sides);
    for (size_t k = 0; k < (size_t)ORDER * COLUMNS; k++)
        ck_assert_double_eq_tol(sides[k / COLUMNS][k % COLUMNS], solution[k / COLUMNS][k % COLUMNS],
                                1e-13);
    *stokeslet_skyline_entry(&matrix, 7, 7) = -1;
    ASSERT_FAILS(stokeslet_skyline_factorize(&matrix, &run), STOKESLET_ERROR_NUMERICAL,
                 "not positive definite");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_ragged_system_is_solved, 0, 4);
}
