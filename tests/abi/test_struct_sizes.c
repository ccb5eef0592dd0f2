/* Programs built against older and newer headers pass shorter and longer structs. */
#include "support/suite.h"

#include <stddef.h>

static stokeslet_mobility *some_tensor(void) {
    const double matrix[36] = {2, [7] = 2, [14] = 2, [21] = 1, [28] = 1, [35] = 1};
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_from_matrix(matrix, 1e-3, &mobility));
    return mobility;
}

START_TEST(what_a_shorter_struct_lacks_takes_its_default) {
    stokeslet_mobility *mobility = some_tensor();
    stokeslet_load load;
    memset(&load, 0xff, sizeof load);
    ASSERT_OK(stokeslet_load_defaults(&load, offsetof(stokeslet_load, torque)));
    ck_assert_double_nan(load.torque[0]);
    load.force[2] = -3;
    double state[7] = {0, 0, 0, 1};
    ASSERT_OK(stokeslet_step(mobility, &load, 0, 1, state));
    ck_assert_double_eq_tol(state[2], -6, 1e-14);
    stokeslet_mobility_free(mobility);
}
END_TEST

START_TEST(a_longer_struct_works_until_it_asks_for_something_new) {
    stokeslet_mobility *mobility = some_tensor();
    struct {
        stokeslet_load load;
        double newer;
    } longer = {.newer = 7};
    double state[7] = {0, 0, 0, 1};
    ASSERT_OK(stokeslet_load_defaults(&longer.load, sizeof longer));
    ASSERT_OK(stokeslet_step(mobility, &longer.load, 0, 1, state));
    ck_assert_double_eq_tol(state[2], -2, 1e-14);
    longer.newer = 7;
    ASSERT_FAILS(stokeslet_step(mobility, &longer.load, 0, 1, state), STOKESLET_ERROR_ARGUMENT,
                 "does not have");
    stokeslet_mobility_free(mobility);
}
END_TEST

START_TEST(results_fill_just_the_size_given) {
    stokeslet_mobility *mobility = some_tensor();
    struct {
        stokeslet_mobility_info info;
        double newer;
    } longer = {{.size = sizeof longer}, 7};
    ASSERT_OK(stokeslet_mobility_get_info(mobility, &longer.info));
    ck_assert(longer.info.error_estimate == 1e-3 && longer.newer == 0);
    stokeslet_mobility_info shorter = {offsetof(stokeslet_mobility_info, resistance),
                                       .resistance = {7}};
    ASSERT_OK(stokeslet_mobility_get_info(mobility, &shorter));
    ck_assert(shorter.matrix[35] == 1 && shorter.resistance[0] == 7);
    shorter.size = 0;
    ASSERT_FAILS(stokeslet_mobility_get_info(mobility, &shorter), STOKESLET_ERROR_ARGUMENT,
                 "sizeof");
    stokeslet_mobility_free(mobility);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, what_a_shorter_struct_lacks_takes_its_default);
    tcase_add_test(tests, a_longer_struct_works_until_it_asks_for_something_new);
    tcase_add_test(tests, results_fill_just_the_size_given);
}
