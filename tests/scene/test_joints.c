/* Hinges, motors and fixed bodies at one instant. */
#include "core/matrix.h"
#include "support/scenes.h"

#define ARGUMENT STOKESLET_ERROR_ARGUMENT

static const vec3 zero = {0, 0, 0}, x_axis = {1, 0, 0}, y_axis = {0, 1, 0};

static vec3 velocity_at(const stokeslet_scene *scene, const double *motions, size_t body,
                        vec3 point) {
    return vec3_add(vec3_load(motions + 6 * body),
                    vec3_cross(vec3_load(motions + 6 * body + 3),
                               vec3_sub(point, scene->poses[body].position)));
}

static vec3 torque_about(const stokeslet_scene *scene, const double *forces, size_t body,
                         vec3 point) {
    return vec3_add(
        vec3_load(forces + 6 * body + 3),
        vec3_cross(vec3_sub(scene->poses[body].position, point), vec3_load(forces + 6 * body)));
}

START_TEST(locked_spheres_move_as_one_body_of_beads) {
    const double centers[9] = {0, 0, 0, 3.5, 0, 0, 3.5, 3, 1}, load[6] = {1, -2, 3, 2, 1, -4};
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    for (size_t i = 0; i < 3; i++) {
        stokeslet_scene_body body = body_at(vec3_load(centers + 3 * i), zero);
        if (i == 0)
            memcpy(body.load, load, sizeof load);
        add(scene, body);
    }
    join(scene, 0, motor(1, (vec3){1, 2, 3e6}, x_axis, 0));
    join(scene, 1, motor(2, zero, (vec3){1, 1, 1}, 0));
    double motions[18], expected[6];
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motions, NULL, NULL));

    stokeslet_mesh *beads;
    ASSERT_OK(stokeslet_mesh_from_beads(centers, (double[3]){1, 1, 1}, 3, NULL, &beads));
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    vec3_store(options.origin, zero);
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at)
    stokeslet_mobility *rigid = solved_body(beads, options);
    stokeslet_matrix_multiply(6, 6, 1, rigid->record.tensor.matrix, load, expected);
    for (size_t k = 0; k < 6; k++)
        ck_assert_double_eq_tol(motions[k], expected[k], 2e-3 * vec3_norm(vec3_load(expected)));
}
END_TEST

/* Far apart, each sphere has the torque 8 pi a^3 Omega, and the two cancel. */
START_TEST(a_motor_turns_its_parent_the_other_way) {
    SCOPED_SCENE scene = scene_of("sphere:radius=2", 1e-3);
    stokeslet_scene_body rotor = body_at((vec3){60, 0, 0}, zero);
    rotor.shape = add_mesh(scene, exact_mesh(SPHERE));
    add(scene, body_at(zero, zero)), add(scene, rotor);
    join(scene, 1, motor(0, zero, (vec3){5, 0, 0}, 1));
    ASSERT_OK(stokeslet_scene_set_rate(scene, 1, 9));
    double motions[12], forces[12];
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motions, forces, NULL));
    ck_assert_double_eq_tol(motions[3], -1, 8e-3);
    ck_assert_double_eq_tol(motions[9], 8, 8e-3);
    ck_assert_double_eq_tol(forces[9], 64 * M_PI, 1e-3 * 64 * M_PI);
    ck_assert_double_eq_tol(forces[3], -forces[9], 1e-9);
}
END_TEST

/* A sphere on an arm of 3 has the drag 6 pi 9 + 8 pi against turning. */
START_TEST(a_bent_hinge_turns_back_by_its_spring) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    add(scene, held(body_at((vec3){0, 1e6, 0}, zero)));
    add(scene, body_at((vec3){3, 0, 0}, zero));
    stokeslet_joint joint = hinge(0, zero, y_axis, 5);
    joint.angle = 0.4;
    join(scene, 1, joint);
    double motions[12], forces[12], rate = -2 / (62 * M_PI);
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motions, forces, NULL));
    ck_assert_double_eq_tol(motions[10], rate, -1e-3 * rate);
    ck_assert_double_eq_tol(motions[8], -3 * rate, -3e-3 * rate);
    ck_assert_double_eq_tol(torque_about(scene, forces, 1, zero).y, -2, 1e-9);
}
END_TEST

/* Parents come before or after their children. */
static stokeslet_scene *random_tree(uint64_t *seed) {
    static const size_t parents[5] = {3, 0, SIZE_MAX, 2, 3};
    stokeslet_scene *scene = scene_of(SPHERE, 1e-2);
    for (size_t i = 0; i < 5; i++) {
        vec3 position = vec3_add_scaled(random_vector(seed), 7 * (double)i, x_axis);
        vec3 force = random_vector(seed);
        add(scene, turned(body_at(position, force), random_vector(seed)));
    }
    for (size_t i = 0; i < 5; i++) {
        vec3 point = vec3_add(scene->poses[i].position, random_vector(seed));
        vec3 axis = random_vector(seed);
        if (parents[i] != SIZE_MAX)
            join(scene, i,
                 i % 2 ? motor(parents[i], point, axis, 0.02) : hinge(parents[i], point, axis, 1));
    }
    return scene;
}

START_TEST(joints_hold_and_add_no_net_load) {
    for (uint64_t trial = 0, seed = 7; trial < 5; trial++) {
        SCOPED_SCENE scene = random_tree(&seed);
        double motions[30], forces[30], loads[30];
        stokeslet_scene_info info = {.size = sizeof info};
        ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motions, forces, &info));
        vec3 force = zero, torque = zero;
        for (size_t i = 0; i < 5; i++) {
            for (size_t k = 0; k < 6; k++)
                loads[6 * i + k] = forces[6 * i + k] - scene->members[i].load[k];
            force = vec3_add(force, vec3_load(loads + 6 * i));
            torque = vec3_add(torque, torque_about(scene, loads, i, zero));
            stokeslet_joint joint = joint_of(scene, i);
            if (!joint.kind)
                continue;
            vec3 point = vec3_load(joint.point), axis = vec3_load(joint.axis);
            vec3 spin =
                vec3_sub(vec3_load(motions + 6 * i + 3), vec3_load(motions + 6 * joint.parent + 3));
            double rate = i % 2 ? 0.02 : vec3_dot(spin, axis);
            ck_assert_double_le(vec3_distance(spin, vec3_scale(axis, rate)), 1e-3 * info.speed);
            ck_assert_double_le(vec3_distance(velocity_at(scene, motions, i, point),
                                              velocity_at(scene, motions, joint.parent, point)),
                                1e-3 * info.speed);
        }
        ck_assert_double_le(vec3_norm(force) + vec3_norm(torque), 1e-9);
    }
}
END_TEST

START_TEST(new_poses_give_a_jointed_body_its_angle_alone) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-2);
    add(scene, body_at((vec3){3, 0, 0}, zero)), add(scene, body_at(zero, zero));
    join(scene, 0, hinge(1, x_axis, (vec3){0, 0, 1}, 1));
    for (size_t turn = 1; turn <= 4; turn++) {
        double angle = 2.5 * (double)turn, poses[14] = {9, 9, 9, [9] = 5, [10] = 1};
        quat tilted =
            quat_multiply(quat_from_turn((vec3){0, 0, angle}), quat_from_turn((vec3){0.1, 0, 0}));
        quat_store(poses + 3, tilted);
        ASSERT_OK(stokeslet_scene_set_poses(scene, poses));
        ck_assert_double_eq_tol(joint_of(scene, 0).angle, angle, 1e-12);
        vec3 expected = {1 + 2 * cos(angle), 2 * sin(angle), 5};
        ck_assert_double_le(vec3_distance(scene->poses[0].position, expected), 1e-12);
        ck_assert_double_eq_tol(joint_of(scene, 0).point[2], 5, 1e-12);
    }
    ck_assert_int_eq(joint_of(scene, 1).kind, STOKESLET_JOINT_NONE);
}
END_TEST

START_TEST(bad_joints_are_named) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-2);
    add_fiber(scene, 3, 3, 1, false);
    add(scene, body_at((vec3){0, 5, 0}, zero));
    stokeslet_joint joint;
    const struct {
        double *field, value;
        const char *words;
    } faults[] = {
        {joint.axis, 0, "axis"},
        {joint.point, NAN, "point"},
        {&joint.stiffness, -1, "stiffness"},
        {&joint.rate, 1, "a hinge has no rate"},
        {&joint.angle, INFINITY, "angle"},
    };
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
        joint = hinge(0, zero, x_axis, 1), *faults[k].field = faults[k].value;
        ASSERT_FAILS(stokeslet_scene_add_joint(scene, 3, &joint), ARGUMENT, faults[k].words);
    }
    joint = hinge(2, zero, x_axis, 1);
    ASSERT_FAILS(stokeslet_scene_add_joint(scene, 0, &joint), ARGUMENT, "loop");
    ASSERT_FAILS(stokeslet_scene_add_joint(scene, 2, &joint), ARGUMENT, "its own parent");
    ASSERT_FAILS(stokeslet_scene_add_joint(scene, 1, &joint), ARGUMENT, "already has a parent");
    ASSERT_FAILS(stokeslet_scene_add_joint(scene, 4, &joint), ARGUMENT, "no body 4");
    joint.kind = STOKESLET_JOINT_MOTOR;
    ASSERT_FAILS(stokeslet_scene_add_joint(scene, 3, &joint), ARGUMENT, "a motor has no stiffness");
    joint.kind = STOKESLET_JOINT_NONE;
    ASSERT_FAILS(stokeslet_scene_add_joint(scene, 3, &joint), ARGUMENT, "kind");
    joint.parent = 4;
    ASSERT_FAILS(stokeslet_scene_add_joint(scene, 3, &joint), ARGUMENT, "parent 4 does not exist");
    ASSERT_FAILS(stokeslet_scene_set_rate(scene, 1, 2), ARGUMENT, "motor");
    ck_assert_int_eq(joint_of(scene, 3).kind, STOKESLET_JOINT_NONE);
}
END_TEST

static stokeslet_scene *between_two_fixed_bodies(stokeslet_joint first, stokeslet_joint second) {
    stokeslet_scene *scene = scene_of(SPHERE, 1e-2);
    add(scene, body_at(zero, (vec3){0, 0, -1}));
    add(scene, held(body_at((vec3){-5, 0, 0}, zero)));
    add(scene, held(body_at((vec3){5, 0, 0}, zero)));
    join(scene, 1, first), join(scene, 2, second);
    return scene;
}

START_TEST(two_fixed_bodies_of_a_tree_share_its_weight_and_allow_no_motor) {
    stokeslet_joint locked = motor(0, zero, x_axis, 0), axle = hinge(0, zero, x_axis, 0);
    SCOPED_SCENE scene = between_two_fixed_bodies(locked, axle);
    double motions[18], forces[18];
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motions, forces, NULL));
    ck_assert_double_le(fabs(motions[2]) + fabs(forces[2]), 1e-4);
    move_on(scene, 10);
    ck_assert_double_le(vec3_norm(scene->poses[0].position), 1e-9);
    ASSERT_OK(stokeslet_scene_set_rate(scene, 1, 1));
    ASSERT_FAILS(stokeslet_scene_velocities(scene, NULL, motions, NULL, NULL), ARGUMENT,
                 "bodies 1 and 2 are both fixed, so the motor of body 1");

    SCOPED_SCENE loop = between_two_fixed_bodies(axle, axle);
    ASSERT_OK(stokeslet_scene_set_loads(loop, (double[18]){[3] = 8 * M_PI}));
    ASSERT_OK(stokeslet_scene_velocities(loop, NULL, motions, NULL, NULL));
    ck_assert_double_eq_tol(motions[3], 1, 1e-2);
    ASSERT_FAILS(stokeslet_scene_sediment(loop, NULL, NULL), ARGUMENT, "close a loop");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, locked_spheres_move_as_one_body_of_beads);
    tcase_add_test(tests, a_motor_turns_its_parent_the_other_way);
    tcase_add_test(tests, a_bent_hinge_turns_back_by_its_spring);
    tcase_add_test(tests, joints_hold_and_add_no_net_load);
    tcase_add_test(tests, new_poses_give_a_jointed_body_its_angle_alone);
    tcase_add_test(tests, bad_joints_are_named);
    tcase_add_test(tests, two_fixed_bodies_of_a_tree_share_its_weight_and_allow_no_motor);
}
