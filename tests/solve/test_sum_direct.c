#include "core/memory.h"
#include "support/clouds.h"
#include "support/suite.h"

#define COUNT 333

static const stokeslet_kernel kernels[] = {
    {STOKESLET_KERNEL_OSEEN, 0}, {STOKESLET_KERNEL_OSEEN, 0.3},        {STOKESLET_KERNEL_RPY, 0.2},
    {STOKESLET_KERNEL_RPY, 0},   {STOKESLET_KERNEL_REGULARIZED, 0.15},
};
enum { KERNELS = sizeof kernels / sizeof *kernels };

static double velocities[COUNT * 36], pressures[COUNT * 12];
static double plain_velocities[COUNT * 36], plain_pressures[COUNT * 12];

static stokeslet_run run_with(stokeslet_isa isa) {
    stokeslet_run run;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    run.isa = isa;
    return run;
}

static void apply(const stokeslet_sum_problem *problem, stokeslet_isa isa, const double *forces) {
    stokeslet_run run = run_with(isa);
    STOKESLET_SCOPED_BY(stokeslet_sum_free_at) stokeslet_sum *sum = NULL;
    ASSERT_OK(stokeslet_sum_create(problem, &run, &sum));
    ASSERT_OK(stokeslet_sum_apply(sum, &run, forces, velocities, pressures));
}

static void check_variants(const stokeslet_sum_problem *problem, const double *forces,
                           double bound) {
    size_t count = problem->targets ? problem->target_count : problem->source_count;
    cloud_plain_sum(problem, forces, plain_velocities, plain_pressures);
    for (stokeslet_isa isa = 0; isa <= stokeslet_machine_isa(); isa++) {
        apply(problem, isa, forces);
        ck_assert_double_lt(cloud_error(velocities, plain_velocities, 3 * count, problem->columns),
                            bound);
        ck_assert_double_lt(cloud_error(pressures, plain_pressures, count, problem->columns),
                            4 * bound);
    }
}

START_TEST(every_variant_matches_plain_sums) {
    size_t columns = (size_t)_i;
    STOKESLET_SCOPED double *points = cloud_points(_i % 2 ? CLOUD_SPHERE : CLOUD_REPEATED, COUNT);
    STOKESLET_SCOPED double *forces = cloud_noise(3 * COUNT * columns, columns);
    for (int k = 0; k < KERNELS; k++)
        check_variants(&(stokeslet_sum_problem){kernels[k], points, COUNT, .columns = columns},
                       forces, 5e-7);
}
END_TEST

START_TEST(energy_is_in_double_precision) {
    size_t columns = (size_t)_i, count = COUNT - 9 * columns;
    STOKESLET_SCOPED double *points = cloud_points(_i % 2 ? CLOUD_REPEATED : CLOUD_SPHERE, count);
    STOKESLET_SCOPED double *forces = cloud_smooth_forces(points, count, columns);
    stokeslet_sum_problem problem = {kernels[_i % KERNELS], points, count, .columns = columns};
    double energy[144], plain[144] = {0};
    cloud_plain_sum(&problem, forces, plain_velocities, NULL);
    for (size_t row = 0; row < 3 * count * columns; row += columns)
        for (size_t i = 0; i < columns * columns; i++)
            plain[i] += forces[row + i / columns] * plain_velocities[row + i % columns];
    for (stokeslet_isa isa = 0; isa <= stokeslet_machine_isa(); isa++) {
        stokeslet_run run = run_with(isa);
        ASSERT_OK(stokeslet_sum_energy(&problem, &run, forces, energy));
        ck_assert_double_lt(cloud_error(energy, plain, columns, columns), 1e-13);
    }
}
END_TEST

START_TEST(far_targets_do_not_blur_near_ones) {
    STOKESLET_SCOPED double *points = cloud_points(CLOUD_SPHERE, COUNT);
    STOKESLET_SCOPED double *forces = cloud_smooth_forces(points, COUNT, 1);
    const double targets[] = {-1e15, 3, 0, 0.1, 0.2, 1.1, 1e6, -1e7, 1e5, 1e300, 0, 0};
    stokeslet_sum_problem problem = {kernels[0], points, COUNT, targets, 4, .columns = 1};
    apply(&problem, stokeslet_machine_isa(), forces);
    problem.target_count = 3;
    cloud_plain_sum(&problem, forces, plain_velocities, NULL);
    for (int i = 0; i < 9; i += 3)
        ck_assert_double_lt(cloud_error(velocities + i, plain_velocities + i, 3, 1), 3e-6);
    ck_assert_double_lt(vec3_norm(vec3_load(velocities + 9)), 1e-15);
}
END_TEST

START_TEST(neighbors_on_the_grid_have_exact_differences) {
    const double step = STOKESLET_SUM_GRID;
    const double points[] = {0, 0, 0, 1 - step, -0.5, 0.25, 1 - 4 * step, step - 0.5, 0.25};
    STOKESLET_SCOPED double *forces = cloud_noise(9, 1);
    check_variants(&(stokeslet_sum_problem){kernels[0], points, 3, .columns = 1}, forces, 5e-7);
}
END_TEST

START_TEST(forces_may_be_outside_the_range_of_float) {
    STOKESLET_SCOPED double *points = cloud_points(CLOUD_DISK, COUNT);
    STOKESLET_SCOPED double *forces = cloud_noise(9 * COUNT, 2);
    for (size_t i = 0; i < 9 * COUNT; i += 3)
        forces[i] *= 1e-80, forces[i + 1] *= 1e80, forces[i + 2] = 0;
    check_variants(&(stokeslet_sum_problem){kernels[0], points, COUNT, .columns = 3}, forces, 5e-7);
}
END_TEST

START_TEST(no_sources_give_no_flow) {
    const double target[3] = {1, 2, 3};
    velocities[2] = pressures[0] = 1;
    apply(&(stokeslet_sum_problem){kernels[0], target, 0, target, 1, 1, 1e-4}, 0, target);
    ck_assert(velocities[2] == 0 && pressures[0] == 0);
}
END_TEST

START_TEST(bad_problems_are_refused) {
    stokeslet_run run = run_with(0);
    stokeslet_sum *sum;
    const double points[] = {0, 0, 0, 1, NAN, 0};
    stokeslet_sum_problem problem = {kernels[0], points, 2, .columns = 1};
    ASSERT_FAILS(stokeslet_sum_create(&problem, &run, &sum), STOKESLET_ERROR_ARGUMENT, "finite");
    problem.source_count = 1, problem.columns = 0;
    ASSERT_FAILS(stokeslet_sum_create(&problem, &run, &sum), STOKESLET_ERROR_ARGUMENT, "columns");
    ck_assert_ptr_null(sum);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_variant_matches_plain_sums, 1, 13);
    tcase_add_loop_test(tests, energy_is_in_double_precision, 1, 13);
    tcase_add_test(tests, far_targets_do_not_blur_near_ones);
    tcase_add_test(tests, neighbors_on_the_grid_have_exact_differences);
    tcase_add_test(tests, forces_may_be_outside_the_range_of_float);
    tcase_add_test(tests, no_sources_give_no_flow);
    tcase_add_test(tests, bad_problems_are_refused);
}
