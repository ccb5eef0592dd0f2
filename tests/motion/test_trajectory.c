#include "motion/plan.h"
#include "paths.h"

/* Jacobi's amplitude, by the arithmetic-geometric mean. */
static double amplitude(double u, double m) {
    double a[9] = {1}, c[9], b = sqrt(1 - m);
    for (size_t n = 1; n < 9; n++) {
        a[n] = (a[n - 1] + b) / 2, c[n] = (a[n - 1] - b) / 2;
        b = sqrt(a[n - 1] * b);
    }
    double angle = 256 * a[8] * u;
    for (size_t n = 8; n > 0; n--)
        angle = (angle + asin(c[n] / a[n] * sin(angle))) / 2;
    return angle;
}

START_TEST(symmetric_coupling_gives_jacobis_functions) {
    /* From (x, 0, z), f = (x cn, -2^(1/2) x sn, z dn) at the rate z / 2^(1/2), with m = (x / z)^2.
     */
    SCOPED_MOBILITY body = coupled_body((double[]){-0.5, 0, 0, 0, 0, 0, 0, 0, 0.5}, NAN);
    stokeslet_load load = default_load();
    vec3_store(load.force, (vec3){0.6, 0, 0.8});
    stokeslet_trajectory_options options = lasting(40, NAN, 0);
    quat_store(options.start + 3, (quat){1, {0, 0, 0}});
    double m = 0.36 / 0.64, angle = amplitude(40 * 0.8 * M_SQRT1_2, m), sn = sin(angle);
    vec3 exact = {0.6 * cos(angle), -0.6 * M_SQRT2 * sn, 0.8 * sqrt(1 - m * sn * sn)};
    for (int digits = 5; digits <= 11; digits += 2) {
        options.tolerance = pow(10, -digits);
        ASSERT_AT(run(body, load, options).row + 8, exact, 20 * options.tolerance);
    }
}
END_TEST

START_TEST(every_kernel_takes_the_single_steps) {
    SCOPED_MOBILITY body = chiral_body((vec3){0.02, 0.01, -0.03}, NAN);
    stokeslet_load load = default_load();
    load.force[0] = 0.3, load.torque[1] = -0.1, load.dipole[2] = 0.05, load.field[1] = 0.5;
    double state[7], fast[7];
    memcpy(state, tilted, sizeof state);
    for (int i = 0; i < 100; i++)
        ASSERT_OK(stokeslet_step(body, &load, 0.1 * i, 0.1, state));
    stokeslet_trajectory_options options = lasting(10, 0.1, 0);
    for (stokeslet_isa isa = 0; isa <= stokeslet_machine_isa(); isa++) {
        stokeslet_plan plan;
        ASSERT_OK(stokeslet_plan_make(body, &load, &options, isa, &plan));
        plan.steady->advance(plan.forms, 0.1, 100, &plan.start);
        stokeslet_pose_out(&plan.start, fast);
        ASSERT_NEAR(gap(fast, state), 0, 1e-12);
    }
    ending exact = run(body, load, lasting(10, 0.005, 10)),
           half = run(body, load, lasting(10, 0.05, 0));
    ASSERT_NEAR(gap(state, exact.row + 1) / gap(half.row + 1, exact.row + 1), 16, 3);
    ck_assert(exact.rows == 2 && half.rows == 201 && half.row[0] == 10);
}
END_TEST

START_TEST(steps_land_on_switches_samples_and_the_end) {
    SCOPED_MOBILITY sphere = body_of(sphere_record(), NULL);
    stokeslet_load load = default_load();
    load.switch_period = 0.7, load.switched_force[0] = 2;
    const vec3 exact = {2 * 1.1 / (6 * M_PI), 0, -1.4 / (6 * M_PI)};
    ending end = run(sphere, load, lasting(2.5, 0.13, 0.3));
    ASSERT_AT(end.row + 1, exact, 1e-14);
    ASSERT_NEAR(end.sums[0], 0.3 * 36 + 2.5, 1e-13);
    double state[7] = {0, 0, 0, 1};
    ASSERT_OK(stokeslet_step(sphere, &load, 0, 2.5, state));
    ASSERT_AT(state, exact, 1e-14);
    ASSERT_OK(stokeslet_step(sphere, &load, 2.5, -2.5, state));
    ASSERT_AT(state, ((vec3){0, 0, 0}), 1e-14);
    ck_assert_uint_eq(run(sphere, load, lasting(0, NAN, 0)).rows, 1);
    ASSERT_NEAR(run(sphere, default_load(), lasting(NAN, NAN, 0)).row[3], -100, 1e-10);
}
END_TEST

static int whirl(void *user, double time, const double state[7], double force[3],
                 double torque[3]) {
    (void)user, (void)state;
    force[0] += cos(30 * time), force[1] += sin(30 * time);
    torque[2] += time > 1.234 ? 8 * M_PI : 0;
    return 0;
}

START_TEST(a_callback_keeps_the_tolerance_across_a_jump) {
    SCOPED_MOBILITY sphere = body_of(sphere_record(), NULL);
    stokeslet_load called = default_load(), rotating = called;
    called.callback = whirl;
    rotating.force[0] = 1, rotating.rotation[2] = 30;
    vec3 exact = vec3_scale((vec3){sin(300) / 30, (1 - cos(300)) / 30, -10}, 1 / (6 * M_PI));
    ASSERT_AT(run(sphere, rotating, lasting(10, NAN, 10)).row + 1, exact, 1e-9);
    ending end = run(sphere, called, lasting(10, NAN, 10));
    ASSERT_AT(end.row + 1, exact, 1e-9);
    quat turned = quat_multiply(quat_from_turn((vec3){0, 0, 10 - 1.234}), quat_load(tilted + 3));
    ASSERT_AT(end.row + 5, turned.v, 1e-8);
}
END_TEST

START_TEST(a_spheroid_in_shear_has_jefferys_period) {
    SCOPED_MOBILITY spheroid = spheroid_body();
    const vec3 arm = {0.5, 0.2, 0}, axis = quat_rotate(quat_load(tilted + 3), (vec3){1, 0, 0});
    SCOPED_MOBILITY aside = shifted_body(spheroid, arm);
    stokeslet_load load = default_load();
    load.force[2] = 0, load.gradient[1] = 2;
    stokeslet_trajectory_options options = lasting(2 * M_PI * (3 + 1 / 3.0) / 2, NAN, 0);
    vec3_store(options.start, quat_rotate(quat_load(tilted + 3), arm));
    ending end = run(aside, load, options);
    ASSERT_NEAR(vec3_distance(quat_rotate(quat_load(end.row + 4), (vec3){1, 0, 0}), axis), 0, 1e-8);
    ASSERT_AT(end.row + 1, quat_rotate(quat_load(end.row + 4), arm), 1e-7);
}
END_TEST

START_TEST(brownian_motion_reaches_boltzmanns_equilibrium) {
    SCOPED_MOBILITY body = chiral_body((vec3){0.5, -0.3, 0.4}, NAN);
    stokeslet_load load = default_load();
    load.dipole[2] = 2;
    stokeslet_trajectory_options options = lasting(600, NAN, 0.05);
    options.thermal_energy = 1;
    load.force[2] = 0;
    ending end = run(body, load, options);
    ASSERT_NEAR(end.sums[10] / (double)end.rows, 1 / tanh(2) - 0.5, 0.02);
    load.callback = trap;
    options.duration = 100, options.tolerance = 1e-4;
    end = run(body, load, options);
    ASSERT_CLOSE((end.squares[1] + end.squares[2] + end.squares[3]) / (double)end.rows, 0.75, 0.06);
}
END_TEST

START_TEST(many_trajectories_match_single_ones) {
    SCOPED_MOBILITY body = chiral_body((vec3){0.1, 0, 0}, NAN);
    stokeslet_trajectory_options options = lasting(2, NAN, 0.5);
    options.thermal_energy = 0.1, options.seed = 7;
    double orientations[3][4] = {{1, 0, 0, 0}, {0, 2, 0, 0}, {0.8, 0.2, -0.4, 0.4}};
    stokeslet_trajectory *many[3];
    stokeslet_control control = {.size = sizeof control, .threads = 3};
    ASSERT_OK(stokeslet_trajectory_compute_many(body, NULL, &options, orientations[0], 3, &control,
                                                many));
    options.seed = 9;
    ck_assert_uint_eq(stokeslet_trajectory_rows(many[2]), 5);
    ending single = run(body, default_load(), options);
    ASSERT_NEAR(gap(stokeslet_trajectory_values(many[2]) + 45, single.row + 1), 0, 0);
    for (size_t i = 0; i < 3; i++)
        stokeslet_trajectory_free(many[i]);
    orientations[1][1] = 0;
    ASSERT_FAILS(
        stokeslet_trajectory_compute_many(body, NULL, &options, orientations[0], 3, NULL, many),
        STOKESLET_ERROR_ARGUMENT, "quaternion");
    ck_assert(!many[0] && !many[1]);
}
END_TEST

static int chatter(void *user, double time, const double state[7], double force[3],
                   double torque[3]) {
    (void)time, (void)state, (void)torque;
    vec3_store(force, random_vector(user));
    return 0;
}

static int give_up(void *user, const char *stage, double fraction) {
    (void)user, (void)stage;
    return fraction > 0;
}

START_TEST(bad_requests_name_their_cause) {
    SCOPED_MOBILITY body = chiral_body((vec3){0, 0, 0}, NAN);
    stokeslet_trajectory *made;
    stokeslet_trajectory_options options = lasting(100, 5, 0);
    ASSERT_FAILS(stokeslet_trajectory_compute(body, NULL, &options, NULL, &made),
                 STOKESLET_ERROR_NUMERICAL, "resolve the rotation");
    ASSERT_FAILS(stokeslet_step(body, NULL, 0, 5, options.start), STOKESLET_ERROR_NUMERICAL,
                 "resolve");
    ASSERT_NEAR(gap(options.start, tilted), 0, 0);
    options = lasting(1e9, NAN, 0);
    stokeslet_control control = {
        .size = sizeof control, .memory_limit = 1 << 20, .progress = give_up};
    ASSERT_FAILS(stokeslet_trajectory_compute(body, NULL, &options, &control, &made),
                 STOKESLET_ERROR_MEMORY, "interval");
    options.interval = 1e8;
    ASSERT_FAILS(stokeslet_trajectory_compute(body, NULL, &options, &control, &made),
                 STOKESLET_ERROR_CANCELLED, "integrating");
    options = lasting(10, NAN, 0);
    stokeslet_load load = default_load();
    uint64_t random = 0;
    load.callback = chatter, load.user = &random;
    ASSERT_FAILS(stokeslet_trajectory_compute(body, &load, &options, NULL, &made),
                 STOKESLET_ERROR_NUMERICAL, "abruptly");
    load.gradient[1] = 1;
    ASSERT_FAILS(stokeslet_step(body, &load, 0, 0.1, options.start), STOKESLET_ERROR_ARGUMENT,
                 "strain");
    load.gradient[0] = 1;
    ASSERT_FAILS(stokeslet_step(body, &load, 0, 0.1, options.start), STOKESLET_ERROR_ARGUMENT,
                 "trace");
}
END_TEST

static int twist_until(void *user, double time, const double state[7], double force[3],
                       double torque[3]) {
    (void)state, (void)force;
    torque[2] += 8 * M_PI;
    return time > *(double *)user;
}

static int refuse_row(void *user, const double row[11]) {
    (void)user;
    return row[0] > 0;
}

START_TEST(callbacks_cancel_a_trajectory) {
    SCOPED_MOBILITY sphere = body_of(sphere_record(), NULL);
    stokeslet_trajectory_options options = lasting(2, 0.1, 0);
    stokeslet_load load = default_load();
    ASSERT_FAILS(stokeslet_trajectory_stream(sphere, &load, &options, NULL, refuse_row, NULL),
                 STOKESLET_ERROR_CANCELLED, "row callback at time 0.1");
    load.callback = twist_until, load.user = &(double){1.02};
    ASSERT_FAILS(stokeslet_trajectory_stream(sphere, &load, &options, NULL, note_row, &(ending){0}),
                 STOKESLET_ERROR_CANCELLED, "load's callback at time 1.05");
}
END_TEST

START_TEST(a_default_duration_follows_the_load) {
    SCOPED_MOBILITY sphere = body_of(sphere_record(), NULL);
    stokeslet_trajectory_options options = lasting(NAN, NAN, 0);
    stokeslet_load steady = default_load(), called = steady, turning = steady;
    steady.torque[2] = 8 * M_PI;
    called.callback = twist_until, called.user = &(double){INFINITY};
    ASSERT_CLOSE(run(sphere, called, options).row[0], run(sphere, steady, options).row[0], 1e-9);
    turning.rotation[0] = 1e-4;
    ASSERT_CLOSE(run(sphere, turning, options).row[0], 2 * M_PI / 1e-4, 1e-12);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, symmetric_coupling_gives_jacobis_functions);
    tcase_add_test(tests, every_kernel_takes_the_single_steps);
    tcase_add_test(tests, steps_land_on_switches_samples_and_the_end);
    tcase_add_test(tests, a_callback_keeps_the_tolerance_across_a_jump);
    tcase_add_test(tests, a_spheroid_in_shear_has_jefferys_period);
    tcase_add_test(tests, brownian_motion_reaches_boltzmanns_equilibrium);
    tcase_add_test(tests, many_trajectories_match_single_ones);
    tcase_add_test(tests, bad_requests_name_their_cause);
    tcase_add_test(tests, callbacks_cancel_a_trajectory);
    tcase_add_test(tests, a_default_duration_follows_the_load);
}
