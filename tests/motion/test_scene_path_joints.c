/* Paths of bodies on hinges and motors. */
#include "support/scenes.h"

static const vec3 zero = {0, 0, 0}, y_axis = {0, 1, 0}, down = {0, 0, -1};

/* Two spheres on arms of 3 from a motor. They pull themselves along as they close. */
START_TEST(a_scallop_gets_nowhere) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    add(scene, body_at((vec3){-3, 0, 0}, zero)), add(scene, body_at((vec3){3, 0, 0}, zero));
    join(scene, 1, motor(0, zero, y_axis, 4));
    move_on(scene, 0.4);
    ck_assert_double_gt(fabs(scene->poses[0].position.z), 0.02);
    ASSERT_OK(stokeslet_scene_set_rate(scene, 1, -0.1));
    move_on(scene, 16);
    ck_assert_double_eq_tol(joint_of(scene, 1).angle, 0, 1e-9);
    ck_assert_double_le(vec3_distance(scene->poses[0].position, (vec3){-3, 0, 0}), 2e-3);
}
END_TEST

/* A sphere on an arm of 3 from a far fixed body, which is its child. */
static stokeslet_scene *pendulum(vec3 force, double stiffness, double angle) {
    stokeslet_scene *scene = scene_of(SPHERE, 1e-3);
    add(scene, body_at((vec3){3, 0, 0}, force));
    add(scene, held(body_at((vec3){0, 1e4, 0}, down)));
    stokeslet_joint joint = hinge(0, zero, y_axis, stiffness);
    joint.angle = angle;
    join(scene, 1, joint);
    return scene;
}

/* Its drag against turning is 6 pi 9 + 8 pi. */
START_TEST(a_spring_relaxes_exponentially_however_stiff) {
    for (int power = 0; power <= 12; power += 12) {
        double stiffness = pow(10, power), time = 62 * M_PI / stiffness;
        SCOPED_SCENE scene = pendulum(zero, stiffness, 1);
        move_on(scene, time);
        ck_assert_double_eq_tol(joint_of(scene, 1).angle, exp(-1), 1e-3);
        ck_assert_double_eq_tol(scene->poses[0].position.z, -3 * sin(1 - exp(-1)), 3e-3);
        ck_assert_uint_le(move_on(scene, 1e6 * time), 80);
        ck_assert_double_eq_tol(joint_of(scene, 1).angle, 0, 1e-4);
        ck_assert_double_eq(scene->poses[1].position.y, 1e4);
    }
}
END_TEST

/* 62 pi d(angle)/dt = 3 cos(angle) is solved by Gudermann's function. */
START_TEST(a_pendulum_sinks_and_comes_to_rest) {
    SCOPED_SCENE scene = pendulum(down, 0, 0);
    SCOPED_FILM f = filmed(scene, path_options(1e5, 50));
    for (size_t i = 0; i < f.frames; i++)
        ck_assert_double_eq_tol(film_pose(&f, i, 0).position.z,
                                -3 * tanh(3 * film_row(&f, i)[0] / (62 * M_PI)), 3e-3);
    ck_assert_uint_le(f.solves, 100);
}
END_TEST

START_TEST(a_stiff_fiber_falls_like_a_rod_in_few_steps) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-2);
    SCOPED_SCENE rod = scene_of(SPHERE, 1e-2);
    add_fiber(scene, 20, 4, 1e12, false);
    for (size_t i = 0; i < 20; i++) {
        add(rod, body_at(scene->poses[i].position, down));
        if (i)
            join(rod, i, motor(i - 1, zero, y_axis, 0));
    }
    double motions[120];
    ASSERT_OK(stokeslet_scene_velocities(rod, NULL, motions, NULL, NULL));
    ck_assert_uint_le(move_on(scene, 500), 12);
    for (size_t i = 0; i < 20; i++)
        ck_assert_double_eq_tol(scene->poses[i].position.z / (500 * motions[2]), 1, 1e-3);
}
END_TEST

/* At rest each spring bears the moment of the weights beyond it. */
START_TEST(a_clamped_fiber_sags_to_its_static_shape) {
    const double stiffnesses[2] = {1000, 3};
    for (size_t k = 0; k < 2; k++) {
        SCOPED_SCENE scene = scene_of(SPHERE, 1e-2);
        add_fiber(scene, 8, 4, stiffnesses[k], true);
        ck_assert_uint_le(move_on(scene, 1e6), 120);
        for (size_t i = 1; i < 8; i++) {
            stokeslet_joint joint = joint_of(scene, i);
            double moment = 0;
            for (size_t j = i; j < 8; j++)
                moment += scene->poses[j].position.x - joint.point[0];
            ck_assert_double_eq_tol(stiffnesses[k] * joint.angle, moment, 0.1);
        }
    }
}
END_TEST

START_TEST(links_do_not_drift_in_any_frame) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-2);
    for (size_t i = 0; i < 4; i++)
        add(scene, body_at((vec3){6 * (double)i, 0, 0}, (vec3){0, (double)(i % 2), -1}));
    for (size_t i = 0; i < 3; i++)
        join(scene, i,
             hinge(i + 1, (vec3){6 * (double)i + 3, 0, 0}, (vec3){0.3, 1, (double)i - 1}, 0.3));
    SCOPED_FILM f = filmed(scene, path_options(1000, 0));
    ck_assert_double_gt(fabs(joint_of(scene, 0).angle), 0.1);
    for (size_t frame = 0; frame < f.frames; frame++)
        for (size_t i = 0; i < 3; i++) {
            stokeslet_pose child = film_pose(&f, frame, i), parent = film_pose(&f, frame, i + 1);
            ck_assert_double_le(vec3_distance(stokeslet_pose_apply(&child, (vec3){3, 0, 0}),
                                              stokeslet_pose_apply(&parent, (vec3){-3, 0, 0})),
                                1e-12);
        }
}
END_TEST

/* Nothing here has an error to shorten the steps. */
START_TEST(a_motor_on_a_fixed_body_is_followed_turn_by_turn) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-2);
    add(scene, held(body_at(zero, zero))), add(scene, body_at((vec3){0, 6, 0}, zero));
    join(scene, 1, motor(0, zero, y_axis, 1));
    SCOPED_FILM f = filmed(scene, path_options(20 * M_PI, 0));
    ck_assert_double_eq_tol(joint_of(scene, 1).angle, 20 * M_PI, 1e-9);
    for (size_t i = 1; i < f.frames; i++)
        ck_assert_double_le(angle_between(film_pose(&f, i - 1, 1), film_pose(&f, i, 1)), 0.25);
    ck_assert_uint_le(f.solves, 100);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_scallop_gets_nowhere);
    tcase_add_test(tests, a_spring_relaxes_exponentially_however_stiff);
    tcase_add_test(tests, a_pendulum_sinks_and_comes_to_rest);
    tcase_add_test(tests, a_stiff_fiber_falls_like_a_rod_in_few_steps);
    tcase_add_test(tests, a_clamped_fiber_sags_to_its_static_shape);
    tcase_add_test(tests, links_do_not_drift_in_any_frame);
    tcase_add_test(tests, a_motor_on_a_fixed_body_is_followed_turn_by_turn);
}
