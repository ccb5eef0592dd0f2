/* Shapes that are no spheres: their reduced models against boundary elements and closed forms. */
#include "support/grand.h"
#include "support/tensors.h"
#include "support/two_spheres.h"

#define EGG "ellipsoid:x=1,y=0.6,z=0.5"
#define NEARLY_A_SPHERE "ellipsoid:x=1,y=1,z=1.000001"

static const vec3 zero = {0, 0, 0}, down = {0, 0, -1};

static stokeslet_scene *pair_of(stokeslet_mesh *mesh, double distance, double tolerance) {
    stokeslet_scene_options options = scene_options(tolerance, NULL);
    stokeslet_scene *scene;
    options.viscosity = 3;
    vec3_store(options.origin, (vec3){0.2, -0.1, 0});
    ASSERT_OK(stokeslet_scene_create(&options, &scene));
    add_mesh(scene, mesh);
    add(scene, turned(body_at(zero, (vec3){1, 0, 1}), (vec3){0.3, 1, 0}));
    add(scene, turned(body_at((vec3){0, 0.6 * distance, 0.8 * distance}, down), (vec3){2, 0, 1}));
    return scene;
}

static stokeslet_mesh *test_shape(int index) {
    stokeslet_mesh *mesh = NULL;
    if (index < 2)
        return exact_mesh(index ? "disk:radius=1" : EGG);
    ASSERT_OK(stokeslet_mesh_from_shape("box", "x=1,y=1,z=1.2", &mesh));
    return mesh;
}

/* The first matrix of a pair is on elements, and all later calls are on its models. */
START_TEST(models_agree_with_elements) {
    SCOPED_SCENE tight = pair_of(test_shape(_i), 3, 1e-3);
    SCOPED_SCENE scene = pair_of(test_shape(_i), 3, 1e-2);
    grand truth = grand_of(tight), first = grand_of(scene);
    moving moved = moving_of(scene);
    grand next = grand_of(scene);
    double wanted[12], loads[12] = {1, 0, 1, [8] = -1};
    stokeslet_matrix_multiply(12, 12, 1, truth.matrix, loads, wanted);
    ck_assert_double_le(grand_error(first, truth), first.estimate);
    ck_assert_double_le(grand_error(next, truth), next.estimate);
    ck_assert_double_gt(grand_error(next, first), 0);
    ck_assert_double_le(motion_error(&moved, wanted, 2), moved.info.error_estimate);
}
END_TEST

/* With 6 and 12 nodes these rods are both 2% off, and agree. */
START_TEST(rods_near_each_other_stay_within_the_estimate) {
    static const double poses[3][7] = {{0.000, 0.000, 0.000, 0.214, 0.509, 0.205, -0.808},
                                       {-0.512, -0.113, -0.335, 0.706, 0.348, -0.419, 0.453},
                                       {0.342, 0.023, -0.167, 0.506, 0.408, 0.039, 0.759}};
    SCOPED_SCENE scene = scene_of("ellipsoid:x=1,y=0.1,z=0.1", 1e-2);
    double loads[18] = {0}, wanted[18];
    for (size_t b = 0; b < 3; b++) {
        stokeslet_scene_body body = body_at(zero, down);
        memcpy(body.pose, poses[b], sizeof body.pose);
        add(scene, body), loads[6 * b + 2] = -1;
    }
    grand on_elements = grand_of(scene);
    moving moved = moving_of(scene);
    stokeslet_matrix_multiply(18, 18, 1, on_elements.matrix, loads, wanted);
    for (size_t b = 0; b < 3; b++)
        ASSERT_AT(moved.motions + 6 * b, vec3_load(wanted + 6 * b),
                  moved.info.error_estimate * moved.info.speed);
}
END_TEST

static int count_shape_solves(void *user, const char *stage, double fraction) {
    (void)fraction;
    *(int *)user += !strcmp(stage, "integrating") || !strcmp(stage, "estimating the error");
    return 0;
}

START_TEST(a_shape_is_solved_once_for_all_poses) {
    SCOPED_SCENE scene = pair_of(test_shape(2 * _i), 5, 1e-2);
    int solves = 0;
    double motions[12], poses[14];
    stokeslet_control control = {sizeof control, .progress = count_shape_solves, .user = &solves};
    ASSERT_OK(stokeslet_scene_velocities(scene, &control, motions, NULL, NULL));
    ck_assert_int_gt(solves, 0);
    solves = 0;
    for (int step = 0; step < 5; step++) {
        ASSERT_OK(stokeslet_scene_get_poses(scene, poses));
        poses[0] -= 0.3, poses[4] += 0.2;
        ASSERT_OK(stokeslet_scene_set_poses(scene, poses));
        ASSERT_OK(stokeslet_scene_velocities(scene, &control, motions, NULL, NULL));
    }
    ck_assert_int_eq(solves, 0);
}
END_TEST

/* With two more bodies, far off, the pair is not solved whole: dampers bring in its film. */
START_TEST(dampers_give_the_squeeze_of_a_narrow_gap) {
    double gap = 0.08;
    SCOPED_SCENE scene = scene_of(NEARLY_A_SPHERE, 1e-2);
    add(scene, body_at(zero, (vec3){1, 0, 0}));
    add(scene, body_at((vec3){2 + gap, 0, 0}, (vec3){-1, 0, 0}));
    add(scene, body_at((vec3){0, 300, 0}, zero));
    add(scene, body_at((vec3){0, 0, 300}, zero));
    moving moved = moving_of(scene);
    ASSERT_CLOSE(moved.motions[0], 1 / (6 * M_PI * pair_drag(1 + gap / 2, false)),
                 moved.info.error_estimate);
}
END_TEST

/* Stokes's solution between concentric spheres. Asked for once, it is on elements; else on models.
 */
START_TEST(a_sphere_in_the_middle_of_a_globe) {
    double k = 0.25,
           drag = (1 - pow(k, 5)) / (1 - 2.25 * k + 2.5 * pow(k, 3) - 2.25 * pow(k, 5) + pow(k, 6));
    SCOPED_SURROUNDINGS globe = tank_of(exact_mesh("sphere:radius=4"));
    size_t unknowns[2];
    for (uint64_t once = 0; once < 2; once++) {
        stokeslet_scene_options options = scene_options(1e-2, globe);
        options.once = once;
        SCOPED_SCENE scene = scene_with(options, SPHERE);
        add(scene, body_at(zero, down));
        moving moved = moving_of(scene);
        ASSERT_CLOSE(-moved.motions[2], 1 / (6 * M_PI * drag), moved.info.error_estimate);
        unknowns[once] = moved.info.unknowns;
    }
    ck_assert_uint_ne(unknowns[0], unknowns[1]);
}
END_TEST

static int blowing(void *user, size_t count, const double *points, const double *normals,
                   double *velocities) {
    (void)user, (void)points;
    memcpy(velocities, normals, 3 * count * sizeof *normals);
    return 0;
}

static stokeslet_scene *swimmer_and_tracer(stokeslet_slip_fn callback, void *user) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-2);
    stokeslet_slip slip = {sizeof slip, 1, callback, user};
    stokeslet_scene_body swimmer = turned(body_at(zero, zero), (vec3){0.5, 0.5, 0});
    if (callback)
        ASSERT_OK(
            stokeslet_scene_add_shape(scene, scene->shapes->mesh, NULL, &slip, &swimmer.shape));
    else
        memcpy(swimmer.squirmer, user, sizeof swimmer.squirmer);
    add(scene, swimmer);
    add(scene, body_at((vec3){1, 2, 2}, zero));
    stokeslet_scene *made = scene;
    scene = NULL;
    return made;
}

START_TEST(a_callers_slip_moves_a_neighbor_as_the_squirmers_does) {
    double modes[2] = {1, 3};
    SCOPED_SCENE own = swimmer_and_tracer(stokeslet_squirmer_slip, modes);
    SCOPED_SCENE built_in = swimmer_and_tracer(NULL, modes);
    moving found = moving_of(own), truth = moving_of(built_in);
    ck_assert_double_gt(vec3_norm(vec3_load(truth.motions + 6)), 0.05);
    ck_assert_double_le(motion_error(&found, truth.motions, 2),
                        found.info.error_estimate + truth.info.error_estimate);
}
END_TEST

/* The second mode is nothing on these faces. */
START_TEST(a_box_squirms_as_it_does_alone) {
    double modes[2] = {1, 0}, alone[6], error;
    SCOPED_MOBILITY box = panel_body(exact_mesh("box:x=1"), 1e-2);
    stokeslet_slip slip = {sizeof slip, 1, stokeslet_squirmer_slip, modes};
    ASSERT_OK(stokeslet_mobility_swim(box, &slip, NULL, alone, NULL, &error));
    SCOPED_SCENE scene = scene_of("box:x=1", 1e-2);
    add(scene, body_at(zero, zero));
    ASSERT_OK(stokeslet_scene_set_slip(scene, 0, modes, NULL));
    moving moved = moving_of(scene);
    ASSERT_NEAR(moved.motions[2], alone[2], error);
}
END_TEST

START_TEST(a_slip_with_a_net_flux_is_refused) {
    SCOPED_SCENE scene = swimmer_and_tracer(blowing, NULL);
    for (int call = 0; call < 2; call++)
        ASSERT_FAILS(stokeslet_scene_velocities(scene, NULL, (double[12]){0}, NULL, NULL),
                     STOKESLET_ERROR_ARGUMENT, "net flux");
}
END_TEST

START_TEST(a_time_limit_leaves_a_result_with_its_own_estimate) {
    SCOPED_SCENE scene = pair_of(exact_mesh(EGG), 3, 1e-4);
    stokeslet_control control = {sizeof control, .time_limit = 1e-9};
    stokeslet_scene_info info = {.size = sizeof info};
    grand quick = {.order = 12};
    ASSERT_FAILS(stokeslet_scene_mobility(scene, &control, quick.matrix, &info), STOKESLET_INEXACT,
                 "time limit");
    SCOPED_SCENE unhurried = pair_of(exact_mesh(EGG), 3, 1e-3);
    ck_assert_double_le(grand_error(quick, grand_of(unhurried)), info.error_estimate);
}
END_TEST

START_TEST(a_time_limit_leaves_a_swimmer_a_result) {
    SCOPED_SCENE scene = pair_of(exact_mesh(EGG), 4, 1e-3);
    ASSERT_OK(stokeslet_scene_set_slip(scene, 0, (double[]){1, 0}, NULL));
    stokeslet_control control = {sizeof control, .time_limit = 1e-9};
    ASSERT_FAILS(stokeslet_scene_velocities(scene, &control, (double[12]){0}, NULL, NULL),
                 STOKESLET_INEXACT, "time limit");
}
END_TEST

START_TEST(a_memory_limit_holds_for_its_own_call) {
    stokeslet_mesh *beads;
    ASSERT_OK(stokeslet_mesh_from_beads((double[]){3, 1, 2, 3.9, 1, 2, 3, 2.5, 2.2},
                                        (double[]){0.7, 0.5, 0.3}, 3, NULL, &beads));
    stokeslet_scene_options options = scene_options(2e-3, NULL);
    SCOPED_SCENE scene = NULL;
    ASSERT_OK(stokeslet_scene_create(&options, &scene));
    add_mesh(scene, beads);
    add(scene, body_at(zero, down));
    stokeslet_control control = {sizeof control, .memory_limit = 5000000};
    ck_assert_int_eq(stokeslet_scene_velocities(scene, &control, (double[6]){0}, NULL, NULL),
                     STOKESLET_INEXACT);
    moving_of(scene);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, models_agree_with_elements, 0, 3);
    tcase_add_test(tests, rods_near_each_other_stay_within_the_estimate);
    tcase_add_loop_test(tests, a_shape_is_solved_once_for_all_poses, 0, 2);
    tcase_add_test(tests, dampers_give_the_squeeze_of_a_narrow_gap);
    tcase_add_test(tests, a_sphere_in_the_middle_of_a_globe);
    tcase_add_test(tests, a_callers_slip_moves_a_neighbor_as_the_squirmers_does);
    tcase_add_test(tests, a_time_limit_leaves_a_swimmer_a_result);
    tcase_add_test(tests, a_memory_limit_holds_for_its_own_call);
    tcase_add_test(tests, a_box_squirms_as_it_does_alone);
    tcase_add_test(tests, a_slip_with_a_net_flux_is_refused);
    tcase_add_test(tests, a_time_limit_leaves_a_result_with_its_own_estimate);
}
