/* The adaptive loop, on an element whose levels are scripted. */
#include "core/memory.h"
#include "solve/element.h"
#include "support/solved.h"

/* Every level claims a tenth of the last one's error, from 1e-2. The second may be wrong. */
static double second_resistance;

static stokeslet_status make_level(size_t count, stokeslet_level *level) {
    STOKESLET_NEW(level->resistance, 1);
    STOKESLET_NEW(level->indicators, count);
    level->count = count, level->columns = 1;
    level->resistance[0] = count == 2 ? second_resistance : 1;
    level->error = level->reducible = pow(0.1, (double)count + 1);
    return STOKESLET_OK;
}

static stokeslet_status first_level(const stokeslet_problem *problem, stokeslet_run *run,
                                    stokeslet_level *level) {
    (void)problem, (void)run;
    return make_level(1, level);
}

static stokeslet_status finer_level(const stokeslet_problem *problem, const stokeslet_level *coarse,
                                    const stokeslet_refinement *refinement, stokeslet_run *run,
                                    stokeslet_level *fine) {
    (void)problem, (void)refinement, (void)run;
    return make_level(coarse->count + 1, fine);
}

START_TEST(a_level_that_contradicts_the_last_is_not_believed) {
    const stokeslet_element scripted = {.first_level = first_level, .finer_level = finer_level};
    stokeslet_problem problem = {.velocities = {.columns = 1, .rigid = 1}, .tolerance = 2e-3};
    stokeslet_run run;
    STOKESLET_SCOPED_BY(stokeslet_level_release) stokeslet_level level = {0};
    const char *obstacle;
    second_resistance = _i ? 2 : 1.0005;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_adapt(&problem, &scripted, &run, &level, &obstacle));
    ck_assert_ptr_null(obstacle);
    ck_assert_uint_eq(level.count, _i ? 3 : 2);
    ck_assert_double_le(fabs(level.resistance[0] - 1), level.error);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_level_that_contradicts_the_last_is_not_believed, 0, 2);
}
