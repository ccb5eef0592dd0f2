/* Brownian paths against Boltzmann's distribution, and their random streams. */
#include "core/quaternion.h"
#include "core/random.h"
#include "paths.h"

static stokeslet_trajectory_options heated(double duration, double step, double interval) {
    stokeslet_trajectory_options options = lasting(duration, step, interval);
    options.thermal_energy = 1;
    return options;
}

/* Of x, y and z alike. */
static double variance(const ending *end) {
    return (end->squares[1] + end->squares[2] + end->squares[3]) / (3 * (double)end->rows);
}

/* These runs leave a standard error of about 0.4%. */
START_TEST(a_trap_has_its_variance_at_any_tolerance) {
    SCOPED_MOBILITY sphere = isotropic_body(1e-3);
    stokeslet_trajectory_options options = heated(1e4, NAN, 0.5);
    options.tolerance = _i ? 0.1 : 1e-3;
    ending end = run(sphere, called_by(trap), options);
    ASSERT_CLOSE(variance(&end), 0.25, 0.015);
    ck_assert(!end.warnings);
}
END_TEST

/* The mean cosine is Langevin's function, coth(100) - 1 / 100. */
START_TEST(a_strong_dipole_has_langevins_spread_at_any_tolerance) {
    SCOPED_MOBILITY sphere = isotropic_body(1);
    stokeslet_load load = default_load();
    load.force[2] = 0, load.dipole[2] = 100;
    stokeslet_trajectory_options options = heated(1500, NAN, 0.01);
    quat_store(options.start + 3, (quat){0, {1, 0, 0}});
    options.tolerance = 0.1;
    ending end = run(sphere, load, options);
    ASSERT_CLOSE(1 - end.sums[10] / (double)end.rows, 0.01, 0.01);
    options.step = 0.005, options.duration = 500;
    end = run(sphere, load, options);
    ASSERT_CLOSE(1 - end.sums[10] / (double)end.rows,
                 0.01 + 1e-4 * figure_after(&end, "variances at equilibrium may be"), 0.015);
    options.step = figure_after(&end, "try a step of"), options.duration = 10;
    ck_assert(!run(sphere, load, options).warnings);
}
END_TEST

START_TEST(a_fixed_step_in_a_trap_states_its_bias) {
    SCOPED_MOBILITY sphere = isotropic_body(1e-3);
    ending end = run(sphere, called_by(trap), heated(1e4, 0.175, 0));
    ASSERT_NEAR(figure_after(&end, "may be"), 100 * (0.7 / tanh(0.7) - 1), 0.5);
    ASSERT_CLOSE(variance(&end), 0.25 * 0.7 / tanh(0.7), 0.015);
    ASSERT_CLOSE(figure_after(&end, "try a step of"), 0.025, 0.01);
    ck_assert(!run(sphere, called_by(trap), heated(100, 0.04, 0)).warnings);
}
END_TEST

static int quartic_well(void *user, double time, const double state[7], double force[3],
                        double torque[3]) {
    (void)user, (void)time, (void)torque;
    for (size_t k = 0; k < 3; k++)
        force[k] -= 4 * pow(state[k], 3);
    return 0;
}

START_TEST(a_well_with_a_flat_bottom_has_its_variance) {
    SCOPED_MOBILITY sphere = isotropic_body(1e-3);
    stokeslet_trajectory_options options = heated(2000, NAN, 0.2);
    options.tolerance = 0.1;
    ending end = run(sphere, called_by(quartic_well), options);
    ASSERT_CLOSE(variance(&end), tgamma(0.75) / tgamma(0.25), 0.02);
}
END_TEST

static int channel(void *user, double time, const double state[7], double force[3],
                   double torque[3]) {
    trap(user, time, state, force, torque);
    force[2] = -1e8;
    return 0;
}

/* Error control weighs the error against the distance moved, which a fast drift makes large. */
START_TEST(a_bias_at_the_default_tolerance_is_corrected) {
    SCOPED_MOBILITY sphere = isotropic_body(1e-3);
    ending end = run(sphere, called_by(channel), heated(3000, NAN, 0.25));
    ASSERT_CLOSE((end.squares[1] + end.squares[2]) / (2 * (double)end.rows), 0.25, 0.03);
}
END_TEST

static int thrust(void *user, double time, const double state[7], double force[3],
                  double torque[3]) {
    (void)user, (void)time, (void)torque;
    vec3_store(force, quat_rotate(quat_load(state + 3), (vec3){1000, 0, 0}));
    return 0;
}

START_TEST(loads_that_restore_nothing_allow_a_long_step) {
    SCOPED_MOBILITY sphere = isotropic_body(1);
    ck_assert(!run(sphere, called_by(thrust), heated(10, 0.01, 0)).warnings);
    stokeslet_load load = default_load();
    load.force[2] = -1e4, load.torque[0] = 30;
    ck_assert(!run(sphere, load, heated(10, 0.01, 0)).warnings);
}
END_TEST

/* Of the first calls, one is for the first row and the next seven measure the stiffness. */
static int fail_when_probed(void *user, double time, const double state[7], double force[3],
                            double torque[3]) {
    int *calls = user;
    trap(NULL, time, state, force, torque);
    if (++calls[0] == 4)
        force[0] = NAN;
    return calls[0] == 4 && calls[1];
}

START_TEST(a_probe_may_cancel_but_cannot_spoil_a_path) {
    SCOPED_MOBILITY sphere = isotropic_body(1);
    stokeslet_load load = called_by(fail_when_probed);
    stokeslet_trajectory_options options = heated(1, 0.01, 0);
    load.user = (int[]){0, 0};
    ending spoiled = run(sphere, load, options), plain = run(sphere, called_by(trap), options);
    ASSERT_NEAR(gap(spoiled.row + 1, plain.row + 1), 0, 0);
    load.user = (int[]){0, 1};
    ASSERT_FAILS(stokeslet_trajectory_stream(sphere, &load, &options, NULL, note_row, &plain),
                 STOKESLET_ERROR_CANCELLED, "callback at time 0");
}
END_TEST

START_TEST(a_seed_keeps_its_path_of_release_1_0) {
    SCOPED_MOBILITY body = chiral_body((vec3){0.5, -0.3, 0.4}, NAN);
    stokeslet_trajectory_options options = heated(1, NAN, 0);
    options.seed = 7;
    stokeslet_load load = default_load();
    load.dipole[2] = 2;
    ASSERT_NEAR(run(body, load, options).row[1], 1.2311202306004163, 1e-9);
    ASSERT_NEAR(run(body, called_by(trap), options).row[1], -0.002390202476426073, 1e-5);
    options.step = 0.01;
    ASSERT_NEAR(run(body, called_by(trap), options).row[1], -0.313302692056201, 1e-9);
}
END_TEST

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A shifted copy would repeat numbers. The last seed gives stream 1 the state of seed 0's stream 0.
 */
START_TEST(streams_share_no_number_and_are_uncorrelated) {
    enum { SEEDS = 5, STREAMS = 5, DRAWS = 2000, PAIRS = SEEDS * STREAMS };
    const uint64_t seeds[SEEDS] = {0, 1, 2, 3, -stokeslet_scramble(1)};
    static double draws[PAIRS * DRAWS];
    for (size_t i = 0; i < PAIRS; i++) {
        stokeslet_random_stream stream = stokeslet_random_start(seeds[i / STREAMS], i % STREAMS);
        for (size_t k = 0; k < DRAWS; k++)
            draws[i * DRAWS + k] = stokeslet_random_next(&stream) - 0.5;
        for (size_t j = 0; j <= i; j++) {
            double sum = 0;
            for (size_t k = 0; k < DRAWS; k++)
                sum += draws[i * DRAWS + k] * draws[j * DRAWS + k];
            ASSERT_NEAR(12 * sum / DRAWS, i == j, 4.5 / sqrt(DRAWS));
        }
    }
    qsort(draws, sizeof draws / sizeof *draws, sizeof *draws, ascending);
    for (size_t i = 1; i < sizeof draws / sizeof *draws; i++)
        ck_assert(draws[i - 1] < draws[i]);
}
END_TEST

START_TEST(an_ensemble_counts_up_its_streams_or_its_seeds) {
    SCOPED_MOBILITY sphere = isotropic_body(1);
    const double orientations[2][4] = {{1, 0, 0, 0}, {0.8, 0.2, -0.4, 0.4}};
    double ends[2];
    for (int independent = 0; independent < 2; independent++) {
        stokeslet_trajectory_options options = heated(1, NAN, 1);
        options.seed = 7, options.stream = 3, options.independent_streams = independent;
        stokeslet_trajectory *many[2];
        ASSERT_OK(stokeslet_trajectory_compute_many(sphere, NULL, &options, *orientations, 2, NULL,
                                                    many));
        options.seed += !independent, options.stream += independent;
        ending single = run(sphere, default_load(), options);
        ASSERT_NEAR(gap(stokeslet_trajectory_values(many[1]) + 12, single.row + 1), 0, 0);
        ends[independent] = single.row[1];
        stokeslet_trajectory_free(many[0]);
        stokeslet_trajectory_free(many[1]);
    }
    ck_assert(ends[0] != ends[1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_trap_has_its_variance_at_any_tolerance, 0, 2);
    tcase_add_test(tests, a_strong_dipole_has_langevins_spread_at_any_tolerance);
    tcase_add_test(tests, a_fixed_step_in_a_trap_states_its_bias);
    tcase_add_test(tests, a_well_with_a_flat_bottom_has_its_variance);
    tcase_add_test(tests, a_bias_at_the_default_tolerance_is_corrected);
    tcase_add_test(tests, loads_that_restore_nothing_allow_a_long_step);
    tcase_add_test(tests, a_probe_may_cancel_but_cannot_spoil_a_path);
    tcase_add_test(tests, a_seed_keeps_its_path_of_release_1_0);
    tcase_add_test(tests, streams_share_no_number_and_are_uncorrelated);
    tcase_add_test(tests, an_ensemble_counts_up_its_streams_or_its_seeds);
}
