/* A fixed step that spoils the path is reported, and no other. */
#include "core/quaternion.h"
#include "core/random.h"
#include "paths.h"

static int shake(void *user, double time, const double state[7], double force[3],
                 double torque[3]) {
    (void)state, (void)torque;
    force[0] += cos(6 * time);
    if (user)
        ++*(size_t *)user;
    return 0;
}

static int wall(void *user, double time, const double state[7], double force[3], double torque[3]) {
    (void)user, (void)time, (void)torque;
    force[2] += -1 + 5 * fmax(0, -5000.1 - state[2]);
    return 0;
}

static double angle_between(const ending *a, const ending *b) {
    quat turn = quat_multiply(quat_conjugate(quat_load(a->row + 4)), quat_load(b->row + 4));
    return 2 * atan2(vec3_norm(turn.v), fabs(turn.w));
}

static stokeslet_load load_of_kind(int kind, double *long_step) {
    stokeslet_load load = default_load();
    *long_step = 1.9;
    if (kind == 1)
        load.rotation[0] = 0.1, *long_step = 1.6;
    if (kind == 2)
        load.switch_period = 150, load.switched_force[2] = -0.5;
    if (kind == 3)
        load.force[2] = -0.5, load.dipole[0] = 0.005, *long_step = 3.4;
    if (kind == 4)
        load.force[2] = 0, load.gradient[1] = 0.5;
    if (kind == 5)
        load = called_by(shake), *long_step = 0.7;
    if (kind == 6)
        load.callback = trap, *long_step = 0.15;
    return load;
}

START_TEST(every_load_warns_of_a_long_step_and_names_one_that_does) {
    SCOPED_MOBILITY body = _i == 4 ? spheroid_body() : chiral_body((vec3){0, 0, 0}, NAN);
    double step;
    stokeslet_load load = load_of_kind(_i, &step);
    /* Under a rotating force the motion is chaotic, and no step serves for long. */
    double duration = (_i == 1 ? 50 : 200) * step;
    ending coarse = run(body, load, lasting(duration, step, 0));
    ending fine = run(body, load, lasting(duration, figure_after(&coarse, "try a step of"), 0));
    ending exact = run(body, load, lasting(duration, step / 100, 0));
    ck_assert(!fine.warnings && !exact.warnings);
    ASSERT_NEAR(angle_between(&fine, &exact), 0, 1e-2);
}
END_TEST

START_TEST(the_stated_error_is_the_true_one) {
    SCOPED_MOBILITY body = chiral_body((vec3){0.03, 0.02, -0.025}, NAN);
    for (int rows = 0; rows < 2; rows++) {
        for (int steps = 400; steps <= 40000; steps *= 100) {
            double step = steps == 400 ? 1.2 : 0.5, duration = steps * step;
            ending coarse = run(body, default_load(), lasting(duration, step, rows * duration));
            ending exact = run(body, default_load(), lasting(duration, step / 8, duration));
            ASSERT_CLOSE(figure_after(&coarse, "off by about"), angle_between(&coarse, &exact),
                         0.3);
        }
    }
}
END_TEST

START_TEST(warnings_agree_with_the_error_for_random_loads) {
    uint64_t random = 5;
    size_t wrong = 0, right = 0;
    for (int i = 0; i < 60; i++) {
        SCOPED_MOBILITY body = chiral_body(vec3_scale(random_vector(&random), 0.01), NAN);
        stokeslet_load load = default_load();
        vec3_store(load.torque, vec3_scale(random_vector(&random), 0.005));
        double step = 0.05 + 1.6 * stokeslet_random(&random), worst = 0;
        ending coarse = {0};
        for (int part = 1; part <= 20; part++) {
            coarse = run(body, load, lasting(10 * part * step, step, 0));
            ending exact = run(body, load, lasting(10 * part * step, step / 8, 1e9));
            worst = fmax(worst, angle_between(&coarse, &exact));
        }
        ck_assert(worst < 2e-2 || coarse.warnings);
        ck_assert(worst > 3e-3 || !coarse.warnings);
        wrong += worst >= 2e-2, right += worst <= 3e-3;
    }
    ck_assert(wrong > 10 && right > 10);
}
END_TEST

START_TEST(a_late_collision_is_noticed) {
    SCOPED_MOBILITY sphere = isotropic_body(1);
    ending end = run(sphere, called_by(wall), lasting(5030, 1, 0));
    ck_assert(fabs(end.row[3] + 5000.3) > 0.1 && strstr(end.warning, "position"));
    end = run(sphere, called_by(wall), lasting(5030, 0.1, 0));
    ASSERT_NEAR(end.row[3], -5000.3, 1e-9);
    ck_assert(!end.warnings);
}
END_TEST

START_TEST(long_steps_that_are_right_pass) {
    SCOPED_MOBILITY sphere = isotropic_body(1);
    ck_assert(!run(sphere, default_load(), lasting(1e6, 1e4, 0)).warnings);
    /* Locked to a turning field, the body forgets its errors. */
    stokeslet_load load = default_load();
    load.force[2] = 0, load.dipole[0] = 1, load.rotation[0] = 0.5;
    ck_assert(!run(sphere, load, lasting(1e4, 0.25, 0)).warnings);
    SCOPED_MOBILITY body = chiral_body((vec3){0, 0, 0}, NAN);
    ck_assert(!run(body, default_load(), lasting(200, 50, 0.1)).warnings);
}
END_TEST

START_TEST(weak_noise_hides_no_error) {
    SCOPED_MOBILITY body = chiral_body((vec3){0, 0, 0}, NAN);
    stokeslet_trajectory_options options = lasting(400, 1.9, 0);
    options.thermal_energy = 1e-6;
    ck_assert(strstr(run(body, default_load(), options).warning, "orientation"));
    options.step = 0.3, options.thermal_energy = 1e-2, options.duration = 1e4;
    ck_assert(!run(body, default_load(), options).warnings);
}
END_TEST

START_TEST(the_check_leaves_the_path_alone_and_costs_little) {
    SCOPED_MOBILITY body = chiral_body((vec3){0, 0, 0}, NAN);
    for (int fine = 0; fine < 2; fine++) {
        size_t calls = 0, steps = 50000;
        stokeslet_load load = called_by(shake);
        load.user = &calls;
        double step = fine ? 0x1p-8 : 0.5, state[7];
        ending end = run(body, load, lasting(step * (double)steps, step, 1e9));
        ASSERT_NEAR((double)calls / (double)(4 * steps), 1, fine ? 0.01 : 0.17);
        memcpy(state, tilted, sizeof state);
        for (size_t i = 0; i < steps && fine; i++)
            ASSERT_OK(stokeslet_step(body, &load, (double)i * step, step, state));
        ck_assert(!fine || gap(state, end.row + 1) < 1e-12);
    }
    stokeslet_load load = default_load();
    load.rotation[0] = 0.01;
    double state[7];
    memcpy(state, tilted, sizeof state);
    for (int i = 0; i < 50; i++)
        ASSERT_OK(stokeslet_step(body, &load, 1.75 * i, 1.75, state));
    ending end = run(body, load, lasting(50 * 1.75, 1.75, 0));
    ck_assert(end.warnings == 1 && gap(state, end.row + 1) < 1e-9);
}
END_TEST

START_TEST(each_path_keeps_its_warning_and_the_host_hears_one) {
    SCOPED_MOBILITY body = coupled_body((double[]){0.02, 0, 0, 0, 0.4, 0, 0, 0, 0.5}, NAN);
    ending heard = {0};
    stokeslet_trajectory_options options = lasting(200, 2, 0);
    options.warning = note_warning, options.user = &heard;
    /* The first has the force along x, where the body hardly turns. */
    const double orientations[3][4] = {{1, 0, 1, 0}, {0.8, 0.2, -0.4, 0.4}, {1, 2, 3, 4}};
    stokeslet_trajectory *many[3];
    ASSERT_OK(
        stokeslet_trajectory_compute_many(body, NULL, &options, *orientations, 3, NULL, many));
    ck_assert(heard.warnings == 1 && strstr(heard.warning, "step of 2 is too long"));
    ck_assert(!stokeslet_trajectory_warning(many[0], 0) && !stokeslet_trajectory_warning(NULL, 0));
    ck_assert_str_eq(stokeslet_trajectory_warning(many[1], 0),
                     run(body, default_load(), options).warning);
    ck_assert(stokeslet_trajectory_warning(many[2], 0) &&
              !stokeslet_trajectory_warning(many[2], 1));
    for (size_t i = 0; i < 3; i++)
        stokeslet_trajectory_free(many[i]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_load_warns_of_a_long_step_and_names_one_that_does, 0, 7);
    tcase_add_test(tests, the_stated_error_is_the_true_one);
    tcase_add_test(tests, warnings_agree_with_the_error_for_random_loads);
    tcase_add_test(tests, a_late_collision_is_noticed);
    tcase_add_test(tests, long_steps_that_are_right_pass);
    tcase_add_test(tests, weak_noise_hides_no_error);
    tcase_add_test(tests, the_check_leaves_the_path_alone_and_costs_little);
    tcase_add_test(tests, each_path_keeps_its_warning_and_the_host_hears_one);
}
