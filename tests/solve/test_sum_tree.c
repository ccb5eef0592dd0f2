#include "core/memory.h"
#include "support/clouds.h"
#include "support/suite.h"

#define COUNT 4001
#define VALUES (3 * COUNT * 12)

static const stokeslet_kernel oseen = {STOKESLET_KERNEL_OSEEN, 0};
static const double tolerances[] = {1e-3, 1e-4, 1e-5, 1e-6};

typedef struct flow {
    double velocities[VALUES], pressures[VALUES / 3];
} flow;

static flow direct, tree;

static stokeslet_run usual_run(void) {
    stokeslet_run run;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    return run;
}

static void apply(stokeslet_sum_problem problem, double tolerance, stokeslet_run run,
                  const double *forces, flow *result) {
    problem.tolerance = tolerance;
    STOKESLET_SCOPED_BY(stokeslet_sum_free_at) stokeslet_sum *sum = NULL;
    ASSERT_OK(stokeslet_sum_create(&problem, &run, &sum));
    ASSERT_OK(stokeslet_sum_apply(sum, &run, forces, result->velocities,
                                  problem.targets ? result->pressures : NULL));
}

static double work(const double *forces, size_t column, const flow *result, size_t other,
                   size_t columns) {
    double sum = 0;
    for (size_t row = 0; row < 3 * COUNT * columns; row += columns)
        sum += forces[row + column] * result->velocities[row + other];
    return sum;
}

static void sweep(stokeslet_kernel kernel, cloud_shape shape) {
    STOKESLET_SCOPED double *points = cloud_points(shape, COUNT);
    STOKESLET_SCOPED double *forces = cloud_smooth_forces(points, COUNT, 6);
    stokeslet_sum_problem problem = {kernel, points, COUNT, .columns = 6};
    apply(problem, 0, usual_run(), forces, &direct);
    for (int i = 0; i < 4; i++) {
        apply(problem, tolerances[i], usual_run(), forces, &tree);
        ck_assert_double_lt(cloud_error(tree.velocities, direct.velocities, 3 * COUNT, 6),
                            2 * tolerances[i]);
        for (size_t c = 0; c < 6; c++)
            ck_assert_double_eq_tol(work(forces, c, &tree, c, 6) / work(forces, c, &direct, c, 6),
                                    1, tolerances[i]);
    }
}

START_TEST(error_and_bias_follow_the_tolerance) {
    sweep(oseen, _i);
}
END_TEST

START_TEST(kernels_with_a_radius_keep_the_tolerance) {
    static const double radii[] = {0.008, 0.1};
    static const cloud_shape shapes[] = {CLOUD_DISK, CLOUD_THREAD, CLOUD_REPEATED};
    sweep((stokeslet_kernel){_i % 3, radii[_i / 3 % 2]}, shapes[_i / 6]);
}
END_TEST

START_TEST(every_variant_takes_any_number_of_columns) {
    size_t columns = (size_t)_i, count = 1500;
    STOKESLET_SCOPED double *points = cloud_points(CLOUD_SPHERE, count);
    STOKESLET_SCOPED double *forces = cloud_smooth_forces(points, count, columns);
    stokeslet_sum_problem problem = {
        {STOKESLET_KERNEL_RPY, 0.02}, points, count, .columns = columns};
    stokeslet_run run = usual_run();
    apply(problem, 0, run, forces, &direct);
    double tolerance = tolerances[_i % 4];
    for (run.isa = 0; run.isa <= stokeslet_machine_isa(); run.isa++) {
        apply(problem, tolerance, run, forces, &tree);
        ck_assert_double_lt(cloud_error(tree.velocities, direct.velocities, 3 * count, columns),
                            tolerance);
    }
}
END_TEST

/* At a loose tolerance, any part that is not symmetric would stand far above rounding. */
START_TEST(the_operator_is_symmetric_to_rounding) {
    STOKESLET_SCOPED double *points = cloud_points(_i, COUNT);
    STOKESLET_SCOPED double *forces = cloud_noise(3 * COUNT * 4, 5);
    stokeslet_sum_problem problem = {{_i % 3, 0.01}, points, COUNT, .columns = 4};
    apply(problem, 1e-3, usual_run(), forces, &tree);
    double square = 0;
    for (size_t i = 0; i < 3 * COUNT * 4; i += 4)
        square += tree.velocities[i] * tree.velocities[i];
    for (size_t c = 1; c < 4; c++)
        ck_assert_double_eq_tol(work(forces, 0, &tree, c, 4), work(forces, c, &tree, 0, 4),
                                2e-6 * sqrt(square));
}
END_TEST

START_TEST(separate_targets_may_lie_anywhere) {
    enum { TARGETS = 600 };
    static const double sizes[] = {1e-12, 0.5, 1.05, 3, 1e3, 1e12};
    STOKESLET_SCOPED double *points = cloud_points(CLOUD_SPHERE, COUNT);
    STOKESLET_SCOPED double *forces = cloud_noise(3 * COUNT, 7);
    STOKESLET_SCOPED double *targets = cloud_points(CLOUD_SPHERE, TARGETS);
    for (size_t i = 0; i < 3 * COUNT; i++)
        forces[i] = 0.1 * forces[i] + 1 + points[i];
    for (size_t i = 0; i < 3 * TARGETS; i++)
        targets[i] *= sizes[i / 300];
    stokeslet_sum_problem problem = {{_i, 0.01}, points, COUNT, targets, TARGETS, .columns = 1};
    cloud_plain_sum(&problem, forces, direct.velocities, direct.pressures);
    apply(problem, 1e-5, usual_run(), forces, &tree);
    for (size_t i = 0; i < TARGETS; i += 100) {
        ck_assert_double_lt(cloud_error(tree.velocities + 3 * i, direct.velocities + 3 * i, 300, 1),
                            2e-5);
        ck_assert_double_lt(cloud_error(tree.pressures + i, direct.pressures + i, 100, 1), 2e-4);
    }
}
END_TEST

/* Single precision about the origin could not tell these points apart. */
START_TEST(a_tiny_cluster_keeps_its_digits) {
    size_t count = 700;
    STOKESLET_SCOPED double *points = cloud_points(CLOUD_SPHERE, count);
    STOKESLET_SCOPED double *forces = cloud_smooth_forces(points, count, 2);
    for (size_t i = 0; i < 3 * count; i++)
        points[i] = (i < 900 ? 0.5 : -0.4) + 1e-7 * points[i];
    stokeslet_sum_problem problem = {oseen, points, count, .columns = 2};
    cloud_plain_sum(&problem, forces, direct.velocities, NULL);
    apply(problem, 1e-5, usual_run(), forces, &tree);
    ck_assert_double_lt(cloud_error(tree.velocities, direct.velocities, 3 * count, 2), 1e-5);
}
END_TEST

START_TEST(degenerate_sets_give_finite_flows) {
    size_t count = _i == 0 ? 1 : 900;
    STOKESLET_SCOPED double *points = cloud_noise(3 * count, 3);
    STOKESLET_SCOPED double *forces = cloud_noise(3 * count, 4);
    for (size_t i = 0; i < 3 * count; i++)
        points[i] = _i < 2 ? 0.25 : i % 3 ? 0 : pow(0.97, (double)i / 3);
    stokeslet_sum_problem problem = {oseen, points, count, .columns = 1};
    cloud_plain_sum(&problem, forces, direct.velocities, NULL);
    apply(problem, 1e-5, usual_run(), forces, &tree);
    ck_assert_double_lt(cloud_error(tree.velocities, direct.velocities, 3 * count, 1), 1e-5);
}
END_TEST

START_TEST(bits_depend_on_neither_threads_nor_earlier_products) {
    STOKESLET_SCOPED double *points = cloud_points(CLOUD_GRADED, COUNT);
    STOKESLET_SCOPED double *forces = cloud_noise(18 * COUNT + 1, 6);
    stokeslet_sum_problem problem = {oseen, points, COUNT, .columns = 6, .tolerance = _i * 1e-4};
    stokeslet_run run = usual_run();
    double energies[2][36];
    run.threads = 1;
    apply(problem, problem.tolerance, run, forces, &direct);
    ASSERT_OK(stokeslet_sum_energy(&problem, &run, forces, energies[0]));

    run.threads = 5;
    STOKESLET_SCOPED_BY(stokeslet_sum_free_at) stokeslet_sum *sum = NULL;
    ASSERT_OK(stokeslet_sum_create(&problem, &run, &sum));
    ASSERT_OK(stokeslet_sum_apply(sum, &run, forces + 1, tree.velocities, tree.pressures));
    ASSERT_OK(stokeslet_sum_apply(sum, &run, forces, tree.velocities, NULL));
    ASSERT_OK(stokeslet_sum_energy(&problem, &run, forces, energies[1]));
    ck_assert_double_eq(cloud_error(tree.velocities, direct.velocities, 3 * COUNT, 6), 0);
    ck_assert_double_eq(cloud_error(energies[0], energies[1], 6, 6), 0);
}
END_TEST

static int cancel(void *user, const char *stage, double fraction) {
    (void)user, (void)stage, (void)fraction;
    return 1;
}

static stokeslet_run cancelling_run(void) {
    stokeslet_run run = usual_run();
    run.threads = 1, run.progress = cancel, run.stage = "summing";
    return run;
}

START_TEST(every_call_can_be_cancelled) {
    STOKESLET_SCOPED double *points = cloud_points(CLOUD_DISK, COUNT);
    stokeslet_sum_problem problem = {oseen, points, COUNT, .columns = 1, .tolerance = _i * 1e-4};
    STOKESLET_SCOPED_BY(stokeslet_sum_free_at) stokeslet_sum *sum = NULL;
    stokeslet_run run = cancelling_run(), usual = usual_run();
    ASSERT_FAILS(stokeslet_sum_create(&problem, &run, &sum), STOKESLET_ERROR_CANCELLED, "summing");
    ck_assert_ptr_null(sum);
    ASSERT_OK(stokeslet_sum_create(&problem, &usual, &sum));
    run = cancelling_run();
    ASSERT_FAILS(stokeslet_sum_apply(sum, &run, points, tree.velocities, NULL),
                 STOKESLET_ERROR_CANCELLED, "summing");
    run = cancelling_run();
    ASSERT_FAILS(stokeslet_sum_energy(&problem, &run, points, tree.velocities),
                 STOKESLET_ERROR_CANCELLED, "summing");
}
END_TEST

START_TEST(the_estimate_of_memory_is_what_a_limit_must_allow) {
    STOKESLET_SCOPED double *points = cloud_points(CLOUD_SPHERE, COUNT);
    stokeslet_sum_problem problem = {oseen, points, COUNT, .columns = 6, .tolerance = 1e-5};
    STOKESLET_SCOPED_BY(stokeslet_sum_free_at) stokeslet_sum *sum = NULL;
    stokeslet_run run = usual_run();
    run.memory_limit = (size_t)(stokeslet_sum_bytes(&problem) / 2);
    ASSERT_FAILS(stokeslet_sum_create(&problem, &run, &sum), STOKESLET_ERROR_MEMORY, "limit");
    run.memory_limit *= 2;
    ASSERT_OK(stokeslet_sum_create(&problem, &run, &sum));
    problem.source_count = 1000000;
    ck_assert_double_lt(stokeslet_sum_bytes(&problem), 1e9);
}
END_TEST

START_TEST(the_tree_is_preferred_for_many_sources_and_targets) {
    ck_assert(stokeslet_sum_prefers_tree(10000, 10000, 1e-6));
    ck_assert(!stokeslet_sum_prefers_tree(500, 500, 1e-3));
    ck_assert(!stokeslet_sum_prefers_tree(1000000, 10, 1e-4));
    ck_assert(!stokeslet_sum_prefers_tree(1000000, 1000000, 0));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, error_and_bias_follow_the_tolerance, 0, CLOUD_SHAPES);
    tcase_add_loop_test(tests, kernels_with_a_radius_keep_the_tolerance, 0, 18);
    tcase_add_loop_test(tests, every_variant_takes_any_number_of_columns, 1, 13);
    tcase_add_loop_test(tests, the_operator_is_symmetric_to_rounding, 0, CLOUD_SHAPES);
    tcase_add_loop_test(tests, separate_targets_may_lie_anywhere, 0, 3);
    tcase_add_test(tests, a_tiny_cluster_keeps_its_digits);
    tcase_add_loop_test(tests, degenerate_sets_give_finite_flows, 0, 3);
    tcase_add_loop_test(tests, bits_depend_on_neither_threads_nor_earlier_products, 0, 2);
    tcase_add_loop_test(tests, every_call_can_be_cancelled, 0, 2);
    tcase_add_test(tests, the_estimate_of_memory_is_what_a_limit_must_allow);
    tcase_add_test(tests, the_tree_is_preferred_for_many_sources_and_targets);
}
