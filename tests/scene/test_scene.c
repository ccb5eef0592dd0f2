/* The handle: building it, its state, its units, and what it refuses. */
#include "support/scenes.h"
#include "support/two_spheres.h"

#define ARGUMENT STOKESLET_ERROR_ARGUMENT

static const vec3 zero = {0, 0, 0}, down = {0, 0, -1};

START_TEST(two_spheres_fall_as_stimson_and_jeffery_found) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    add(scene, body_at(zero, down));
    add(scene, body_at((vec3){0, 0, 4}, down));
    double motions[12], forces[12], matrix[144], speed = 1 / (6 * M_PI * pair_drag(2, true));
    stokeslet_scene_info info = {.size = sizeof info};
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motions, forces, &info));
    ASSERT_OK(stokeslet_scene_mobility(scene, NULL, matrix, NULL));
    ck_assert_double_eq_tol(motions[8], -speed, 1e-3 * speed);
    ck_assert_double_eq_tol(matrix[2 * 12 + 2] + matrix[2 * 12 + 8], speed, 1e-3 * speed);
    ck_assert_double_eq_tol(info.speed, speed, 1e-2 * speed);
    ck_assert_double_le(info.error_estimate, 1e-3);
    ck_assert_double_eq(forces[8], -1);
    ck_assert_ptr_null(stokeslet_scene_warning(scene, 0));
}
END_TEST

START_TEST(new_poses_and_loads_are_solved_afresh) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    add(scene, body_at(zero, down));
    add(scene, body_at((vec3){0, 0, 9}, down));
    double motions[12], gap, poses[14] = {0, 0, 0, 2, [7] = 5, [10] = 1}, read[14];
    size_t bodies[2];
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motions, NULL, NULL));
    ASSERT_OK(stokeslet_scene_set_poses(scene, poses));
    ASSERT_OK(stokeslet_scene_set_loads(scene, (double[12]){3, [6] = -3}));
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motions, NULL, NULL));
    double speed = 3 / (6 * M_PI * pair_drag(2.5, false));
    ck_assert_double_eq_tol(motions[0], speed, 1e-3 * speed);
    ASSERT_OK(stokeslet_scene_gap(scene, NULL, &gap, bodies));
    ck_assert_double_eq_tol(gap, 3, 1e-9);
    ck_assert(bodies[0] == 0 && bodies[1] == 1);
    ASSERT_OK(stokeslet_scene_get_poses(scene, read));
    ck_assert(read[3] == 1 && read[7] == 5);

    poses[0] = 1, poses[10] = 0;
    ASSERT_FAILS(stokeslet_scene_set_poses(scene, poses), ARGUMENT, "body 1: the orientation");
    ASSERT_FAILS(stokeslet_scene_set_loads(scene, (double[12]){7, [7] = NAN}), ARGUMENT, "body 1");
    stokeslet_scene_body body = {.size = sizeof body};
    ASSERT_OK(stokeslet_scene_get_body(scene, 0, &body));
    ck_assert(body.pose[0] == 0 && body.load[0] == 3);
}
END_TEST

/* Stokes's law, with the weight at the centroid and the reference point a radius from it. */
START_TEST(a_density_gives_the_settling_speed_in_si) {
    stokeslet_scene_options options = scene_options(1e-3, NULL);
    options.unit = 1e-6, options.viscosity = 1e-3, options.fluid_density = 1000;
    vec3_store(options.origin, (vec3){2, 0, 0});
    SCOPED_SCENE scene = scene_with(options, "sphere:radius=2");
    stokeslet_scene_body body = turned(body_at(zero, zero), (vec3){0, 0, M_PI / 2});
    body.density = 2500;
    add(scene, body);
    double motion[6], force[6], radius = 2e-6;
    double speed = 2 * radius * radius * 1500 * 9.80665 / (9 * 1e-3);
    double weight = 6 * M_PI * 1e-3 * radius * speed;
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motion, force, NULL));
    ck_assert_double_eq_tol(motion[2], -speed, 1e-3 * speed);
    ck_assert_double_le(radius * vec3_norm(vec3_load(motion + 3)), 1e-3 * speed);
    ck_assert_double_eq_tol(force[2], -weight, 1e-9 * weight);
    ck_assert_double_eq_tol(force[3], radius * weight, 1e-9 * radius * weight);
}
END_TEST

START_TEST(a_tank_is_in_the_files_unit) {
    SCOPED_SURROUNDINGS tank = tank_of(exact_mesh("box:x=10,y=10,z=10"));
    stokeslet_scene_options options = scene_options(1e-2, tank);
    options.unit = 1e-3;
    SCOPED_SCENE scene = scene_with(options, SPHERE);
    add(scene, body_at((vec3){0, 0, 3.95e-3}, down));
    double gap;
    size_t bodies[2];
    ASSERT_OK(stokeslet_scene_gap(scene, NULL, &gap, bodies));
    ck_assert_double_eq_tol(gap, 5e-5, 5e-8);
    ck_assert(bodies[0] == 0 && bodies[1] == SIZE_MAX);
    ASSERT_FAILS(stokeslet_scene_set_gradient(scene, (double[9]){0, 1}), ARGUMENT, "tank");
}
END_TEST

/* Faxen's laws. */
START_TEST(a_fixed_sphere_in_shear_reports_the_load_that_holds_it) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    add(scene, held(body_at((vec3){0, 3, 0}, (vec3){5, 6, 7})));
    double motion[6], force[6], expected[6] = {-6 * M_PI * 6, [5] = 8 * M_PI};
    ASSERT_OK(stokeslet_scene_set_gradient(scene, (double[9]){0, 2}));
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motion, force, NULL));
    for (size_t k = 0; k < 6; k++) {
        ck_assert_double_eq(motion[k], 0);
        ck_assert_double_eq_tol(force[k], expected[k], 1e-3 * 36 * M_PI);
    }
    ASSERT_OK(stokeslet_scene_set_gradient(scene, NULL));
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motion, force, NULL));
    ck_assert_double_le(vec3_norm(vec3_load(force)), 1e-9);
}
END_TEST

START_TEST(a_squirmer_swims_at_two_thirds_of_b1) {
    double modes[2] = {1, 0}, motion[6];
    stokeslet_slip slip = {sizeof slip, 1, stokeslet_squirmer_slip, modes};
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    stokeslet_scene_body body = turned(body_at(zero, zero), (vec3){0, M_PI / 2, 0});
    ASSERT_OK(stokeslet_scene_add_shape(scene, stokeslet_scene_shape(scene, 0), NULL, &slip,
                                        &body.shape));
    body.squirmer[0] = 2, body.squirmer[1] = 1;
    add(scene, body);
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motion, NULL, NULL));
    ck_assert_double_eq_tol(motion[0], 2, 4e-3);
    ASSERT_OK(stokeslet_scene_set_slip(scene, 0, (double[2]){0, 0}, (double[1]){-1.5}));
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, motion, NULL, NULL));
    ck_assert_double_eq_tol(motion[0], -1, 2e-3);
    ASSERT_FAILS(stokeslet_scene_set_slip(scene, 0, NULL, (double[1]){NAN}), ARGUMENT, "finite");
}
END_TEST

START_TEST(bad_options_are_named) {
    stokeslet_scene *scene;
    stokeslet_scene_options good = scene_options(1e-3, NULL), options;
    const struct {
        double *field, value;
        const char *words;
    } faults[] = {
        {&options.tolerance, 0.1, "tolerance"}, {&options.tolerance, NAN, "tolerance"},
        {&options.viscosity, 0, "viscosity"},   {&options.unit, -1, "length unit"},
        {options.origin, 1, "origin"},          {&options.fluid_density, -1, "fluid density"},
        {&options.gravity, NAN, "gravity"},
    };
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
        options = good, *faults[k].field = faults[k].value;
        ASSERT_FAILS(stokeslet_scene_create(&options, &scene), ARGUMENT, faults[k].words);
        ck_assert_ptr_null(scene);
    }
}
END_TEST

START_TEST(bad_bodies_are_named_and_not_added) {
    stokeslet_scene_options options = scene_options(1e-3, NULL);
    options.unit = 1e-3;
    SCOPED_SCENE scene = scene_with(options, "disk:radius=1");
    stokeslet_scene_body body;
    const struct {
        double *field, value;
        const char *words;
    } faults[] = {
        {body.pose, INFINITY, "position"},    {body.pose + 3, 0, "orientation"},
        {body.load + 4, NAN, "torque"},       {&body.density, -1, "density is -1"},
        {&body.density, 2, "needs a volume"}, {body.squirmer, 1, "sheet"},
        {body.squirmer + 1, NAN, "finite"},
    };
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
        body = body_at(zero, down), *faults[k].field = faults[k].value;
        ASSERT_FAILS(stokeslet_scene_add_body(scene, &body, NULL), ARGUMENT, faults[k].words);
    }
    body = body_at(zero, down), body.shape = 1;
    ASSERT_FAILS(stokeslet_scene_add_body(scene, &body, NULL), ARGUMENT, "no shape 1");
    ck_assert_uint_eq(stokeslet_scene_body_count(scene), 0);
    ASSERT_FAILS(stokeslet_scene_velocities(scene, NULL, body.load, NULL, NULL), ARGUMENT,
                 "no bodies");
    ASSERT_FAILS(stokeslet_scene_get_body(scene, 0, &body), ARGUMENT, "no body 0");

    SCOPED_SCENE unitless = scene_of(SPHERE, 1e-3);
    body = body_at(zero, down), body.density = 2000;
    ASSERT_FAILS(stokeslet_scene_add_body(unitless, &body, NULL), ARGUMENT, "length unit");
    ASSERT_OK(stokeslet_scene_add_body(unitless, NULL, NULL));
    ASSERT_FAILS(stokeslet_scene_set_slip(unitless, 0, NULL, body.load), ARGUMENT, "no slip");
    ASSERT_FAILS(stokeslet_scene_set_gradient(unitless, (double[9]){1}), ARGUMENT, "trace");
}
END_TEST

START_TEST(a_shape_needs_a_surface_and_warns_once) {
    const double corners[12] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1};
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *mesh = NULL;
    ASSERT_OK(stokeslet_mesh_from_arrays(corners, 4, NULL, 0, NULL, &mesh));
    ASSERT_FAILS(stokeslet_scene_add_shape(scene, mesh, NULL, NULL, NULL), ARGUMENT, "point list");
    ck_assert_uint_eq(stokeslet_scene_shape_count(scene), 1);

    stokeslet_mesh *flawed = exact_mesh(SPHERE);
    ASSERT_OK(stokeslet_warn(&flawed->warnings, "a flaw"));
    stokeslet_scene_body body = body_at(zero, down);
    body.shape = add_mesh(scene, flawed);
    add(scene, body), add(scene, body);
    ck_assert_ptr_nonnull(strstr(stokeslet_scene_warning(scene, 0), "shape 1"));
    ck_assert_ptr_nonnull(strstr(stokeslet_scene_warning(scene, 0), "a flaw"));
    ck_assert_ptr_null(stokeslet_scene_warning(scene, 1));
}
END_TEST

START_TEST(overlap_is_found_by_the_first_solve) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-2);
    for (size_t i = 0; i < 3; i++)
        add(scene, body_at((vec3){i == 2 ? 6 : 5 * (double)i, 0, 0}, down));
    double motions[18], gap;
    size_t bodies[2];
    ASSERT_FAILS(stokeslet_scene_velocities(scene, NULL, motions, NULL, NULL),
                 STOKESLET_ERROR_GEOMETRY, "overlap");
    ASSERT_FAILS(stokeslet_scene_gap(scene, NULL, &gap, bodies), STOKESLET_ERROR_GEOMETRY,
                 "overlap");
    ck_assert(bodies[0] == 1 && bodies[1] == 2);
}
END_TEST

START_TEST(a_matrix_too_large_names_the_way_out) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-2);
    add_fiber(scene, 10000, 3, 1, false);
    stokeslet_control control = {.size = sizeof control, .memory_limit = (size_t)1 << 32};
    ASSERT_FAILS(stokeslet_scene_mobility(scene, &control, NULL, NULL), STOKESLET_ERROR_MEMORY,
                 "`velocity`");
    ck_assert_double_eq(joint_of(scene, 9999).point[0], 3 * 9998.5);
}
END_TEST

START_TEST(the_matrix_warns_that_it_ignores_what_holds_bodies) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    add(scene, held(body_at(zero, down)));
    double matrix[36];
    ASSERT_OK(stokeslet_scene_mobility(scene, NULL, matrix, NULL));
    ck_assert_double_eq_tol(6 * M_PI * matrix[0], 1, 1e-3);
    ck_assert_ptr_nonnull(strstr(stokeslet_scene_warning(scene, 0), "fixed"));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, two_spheres_fall_as_stimson_and_jeffery_found);
    tcase_add_test(tests, new_poses_and_loads_are_solved_afresh);
    tcase_add_test(tests, a_density_gives_the_settling_speed_in_si);
    tcase_add_test(tests, a_tank_is_in_the_files_unit);
    tcase_add_test(tests, a_fixed_sphere_in_shear_reports_the_load_that_holds_it);
    tcase_add_test(tests, a_squirmer_swims_at_two_thirds_of_b1);
    tcase_add_test(tests, bad_options_are_named);
    tcase_add_test(tests, bad_bodies_are_named_and_not_added);
    tcase_add_test(tests, a_shape_needs_a_surface_and_warns_once);
    tcase_add_test(tests, overlap_is_found_by_the_first_solve);
    tcase_add_test(tests, a_matrix_too_large_names_the_way_out);
    tcase_add_test(tests, the_matrix_warns_that_it_ignores_what_holds_bodies);
}
