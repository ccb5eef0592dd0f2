/* The time limit stops the panel method wherever it is. The progress callback plays the clock, by
 * moving the limit into the past at a chosen stage, so nothing here is timed. */
#include "solve/solution.h"
#include "support/beads.h"
#include "support/solved.h"

#define AMPLE 1e9

typedef struct alarm_clock {
    stokeslet_run *run;
    const char *stage, *last;
    int visits; /* to that stage before time runs out */
    int reports_after;
} alarm_clock;

static int watch(void *user, const char *stage, double fraction) {
    (void)fraction;
    alarm_clock *alarm = user;
    alarm->reports_after += alarm->run->time_limit < AMPLE && strcmp(stage, alarm->last) != 0;
    if (!strcmp(stage, alarm->stage) && strcmp(stage, alarm->last) != 0 && !--alarm->visits)
        alarm->run->time_limit = 1e-9;
    alarm->last = stage;
    return 0;
}

START_TEST(no_new_stage_starts_after_the_limit_and_the_estimate_holds) {
    const char *const stages[] = {"integrating over panels", "solving", "estimating the error",
                                  "refining"};
    stokeslet_mesh *mesh = built_in("disk", "radius=1");
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = 1e-5;
    stokeslet_run run;
    alarm_clock alarm = {&run, stages[_i % 4], "", _i < 4 ? 2 : 3, 0};
    ASSERT_OK(stokeslet_run_start(&run, &(stokeslet_control){sizeof(stokeslet_control),
                                                             .time_limit = AMPLE, .progress = watch,
                                                             .user = &alarm}));
    stokeslet_solution *solution;
    ck_assert_int_eq(stokeslet_solve(mesh, &options, &run, &solution), STOKESLET_INEXACT);
    ck_assert_int_eq(alarm.reports_after, 0);
    ck_assert_ptr_nonnull(strstr(stokeslet_warnings_get(&solution->warnings, 0), "time limit"));
    double exact[36], radius = 1 / solution->length;
    ellipsoid_resistance((double[]){radius, radius, 0}, exact);
    ck_assert_double_le(relative_error(solution->resistance, exact), solution->error_estimate);
    stokeslet_solution_free_at(&solution);
    stokeslet_mesh_free(mesh);
}
END_TEST

/* A clump of unequal beads, some of no size; a chain; and beads far apart. */
static stokeslet_mesh *many_beads(int kind) {
    enum { COUNT = 70 };
    bead beads[COUNT];
    uint64_t seed = 5;
    for (int i = 0; i < COUNT; i++) {
        vec3 offset = random_offset(&seed);
        beads[i] = kind == 0   ? (bead){offset, i % 9 ? 0.5 + 0.2 * offset.x : 0}
                   : kind == 1 ? (bead){{i, 0, 0}, 1}
                               : (bead){offset, 0.02};
    }
    return bead_mesh(beads, COUNT);
}

START_TEST(a_limit_that_is_not_reached_changes_no_bit) {
    stokeslet_mesh *mesh = _i ? many_beads(0) : built_in("box", NULL);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = 3e-3;
    stokeslet_mobility *mobility;
    stokeslet_mobility_info info = {.size = sizeof info};
    ASSERT_OK(stokeslet_mobility_compute(
        mesh, &options, &(stokeslet_control){sizeof(stokeslet_control), .time_limit = AMPLE},
        &mobility));
    ASSERT_OK(stokeslet_mobility_get_info(mobility, &info));
    ck_assert_mem_eq(info.matrix, solved_with(mesh, &options).matrix, sizeof info.matrix);
    stokeslet_mobility_free(mobility);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(many_beads_give_an_upper_bound_whose_estimate_holds) {
    stokeslet_mesh *mesh = many_beads(_i);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = 1e-2;
    stokeslet_run run;
    stokeslet_solution *rough, *fine;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_solve(mesh, &options, &run, &fine));
    ASSERT_OK(stokeslet_run_start(
        &run, &(stokeslet_control){sizeof(stokeslet_control), .time_limit = 1e-9}));
    ck_assert_int_eq(stokeslet_solve(mesh, &options, &run, &rough), STOKESLET_INEXACT);
    ck_assert_ptr_nonnull(strstr(stokeslet_warnings_get(&rough->warnings, 0), "time limit"));
    ck_assert_double_le(relative_error(rough->resistance, fine->resistance), rough->error_estimate);
    ck_assert_double_le(relative_error(fine->resistance, rough->resistance), rough->error_estimate);
    for (int k = 0; k < 36; k += 7)
        ck_assert_double_gt(rough->resistance[k], fine->resistance[k]);
    stokeslet_solution_free_at(&rough);
    stokeslet_solution_free_at(&fine);
    stokeslet_mesh_free(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, no_new_stage_starts_after_the_limit_and_the_estimate_holds, 0, 8);
    tcase_add_loop_test(tests, a_limit_that_is_not_reached_changes_no_bit, 0, 2);
    tcase_add_loop_test(tests, many_beads_give_an_upper_bound_whose_estimate_holds, 0, 3);
}
