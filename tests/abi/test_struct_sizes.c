/* Programs built against older and newer headers pass shorter and longer structs. */
#include "support/suite.h"

#include <stddef.h>
#include <stokeslet_scene.h>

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

static stokeslet_scene *scene_with_a_shape(const stokeslet_scene_options *options) {
    stokeslet_scene *scene;
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_scene_create(options, &scene));
    ASSERT_OK(stokeslet_mesh_read("sphere:radius=1", NULL, &mesh));
    ASSERT_OK(stokeslet_scene_add_shape(scene, mesh, NULL, NULL, NULL));
    stokeslet_mesh_free(mesh);
    return scene;
}

START_TEST(a_scene_takes_and_fills_shorter_structs) {
    stokeslet_scene_options options;
    stokeslet_scene_body body;
    stokeslet_scene_path_options path;
    memset(&options, 0xff, sizeof options);
    memset(&body, 0xff, sizeof body);
    memset(&path, 0xff, sizeof path);
    ASSERT_OK(stokeslet_scene_options_defaults(&options, offsetof(stokeslet_scene_options, unit)));
    ASSERT_OK(stokeslet_scene_body_defaults(&body, offsetof(stokeslet_scene_body, load)));
    ASSERT_OK(stokeslet_scene_path_options_defaults(
        &path, offsetof(stokeslet_scene_path_options, interval)));
    options.tolerance = 1e-2, options.viscosity = 2, path.duration = 12 * M_PI;
    stokeslet_scene *scene = scene_with_a_shape(&options);
    ASSERT_OK(stokeslet_scene_add_body(scene, &body, NULL));
    ASSERT_OK(stokeslet_scene_sediment(scene, &path, NULL));
    ASSERT_OK(stokeslet_scene_get_body(scene, 0, &body));
    ck_assert_double_eq_tol(body.pose[2], -1, 1e-2);
    ck_assert_double_nan(body.load[0]);
    double motion[6];
    stokeslet_scene_info info = {offsetof(stokeslet_scene_info, unknowns), .unknowns = 7};
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motion, NULL, &info));
    ck_assert(info.speed > 0 && info.unknowns == 7);
    stokeslet_scene_free(scene);
}
END_TEST

START_TEST(a_scene_takes_a_longer_struct_until_it_asks_for_something_new) {
    stokeslet_scene *scene = scene_with_a_shape(NULL);
    ASSERT_OK(stokeslet_scene_add_body(scene, NULL, NULL));
    ASSERT_OK(stokeslet_scene_add_body(scene, NULL, NULL));
    struct {
        stokeslet_joint joint;
        double newer;
    } longer;
    ASSERT_OK(stokeslet_joint_defaults(&longer.joint, sizeof longer));
    longer.joint.axis[0] = longer.joint.axis[1] = longer.joint.axis[2] = 1;
    longer.joint.point[0] = longer.joint.point[1] = longer.joint.point[2] = 0;
    longer.newer = 7;
    ASSERT_FAILS(stokeslet_scene_add_joint(scene, 1, &longer.joint), STOKESLET_ERROR_ARGUMENT,
                 "does not have");
    longer.newer = 0;
    ASSERT_OK(stokeslet_scene_add_joint(scene, 1, &longer.joint));
    longer.newer = 7;
    ASSERT_OK(stokeslet_scene_get_joint(scene, 1, &longer.joint));
    ck_assert(longer.joint.kind == STOKESLET_JOINT_HINGE && longer.newer == 0);
    stokeslet_scene_free(scene);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, what_a_shorter_struct_lacks_takes_its_default);
    tcase_add_test(tests, a_longer_struct_works_until_it_asks_for_something_new);
    tcase_add_test(tests, results_fill_just_the_size_given);
    tcase_add_test(tests, a_scene_takes_and_fills_shorter_structs);
    tcase_add_test(tests, a_scene_takes_a_longer_struct_until_it_asks_for_something_new);
}
