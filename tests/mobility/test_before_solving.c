/* What needs no solve in surroundings: a mesh's gaps, shear along a wall, and settling. */
#include "support/surroundings.h"

static const double tilted[7] = {0.3, -0.2, 4, 0.8, 0.2, -0.4, 0.4};

START_TEST(a_mesh_has_the_gap_of_its_tensor) {
    const double centers[] = {0, 0, 0, 2, 0, 0, 0, 2, 0, 1, 1, 2}, radii[] = {1, 0.5, 0.7, 0.2};
    stokeslet_mesh *mesh = NULL;
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_AUTO);
    options.tolerance = 1e-2;
    if (_i == 0)
        mesh = exact_mesh("ellipsoid:x=1,y=0.6,z=0.3"), options.normalize = 1;
    else
        ASSERT_OK(stokeslet_mesh_from_beads(centers, radii, 4, NULL, &mesh));
    options.method = _i == 0 ? STOKESLET_METHOD_PANEL : STOKESLET_METHOD_RPY;
    options.ignore_radii = _i == 2;
    if (_i < 2)
        vec3_store(options.origin, (vec3){0.5, 0.1, -0.2});
    SCOPED_SURROUNDINGS tank = tank_of(exact_mesh("box:x=16,y=18,z=14"));
    double before, after;
    ASSERT_OK(stokeslet_mesh_gaps(mesh, &options, tank, tilted, 1, NULL, &before));
    SCOPED_MOBILITY body = solved_body(mesh, options);
    ASSERT_OK(stokeslet_mobility_gap(body, tank, tilted, NULL, &after));
    ck_assert_double_eq_tol(before, after, 1e-9);
}

START_TEST(gaps_are_in_si_and_a_wrong_pose_is_named) {
    stokeslet_mesh *mesh = exact_mesh("sphere:radius=2");
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_AUTO);
    options.unit = 1e-6;
    SCOPED_SURROUNDINGS wall = wall_facing((vec3){0, 0, 1});
    double poses[3][7] = {{0, 0, 3e-6, 1}, {1, 0, 7e-6, 0, 2}, {0, 0, 1.5e-6, 1}}, gaps[3];
    ASSERT_OK(stokeslet_mesh_gaps(mesh, &options, wall, *poses, 2, NULL, gaps));
    ck_assert_double_eq_tol(gaps[0], 1e-6, 1e-15);
    ck_assert_double_eq_tol(gaps[1], 5e-6, 1e-15);
    ASSERT_FAILS(stokeslet_mesh_gaps(mesh, &options, wall, *poses, 3, NULL, gaps),
                 STOKESLET_ERROR_GEOMETRY, "pose 3 of 3: the body crosses the wall by 5e-07");
    ASSERT_FAILS(stokeslet_mesh_gaps(mesh, NULL, NULL, *poses, 1, NULL, gaps),
                 STOKESLET_ERROR_ARGUMENT, "surroundings");
    stokeslet_mesh_free(mesh);
}

START_TEST(shear_runs_along_the_plane) {
    const struct {
        vec3 normal;
        double gradient[9];
    } cases[] = {
        {{0, 1, 0}, {0, 2}},
        {{0, 0, -5}, {0, 0, -2}},
        {{1, 0, 0}, {0, 0, 0, 2}},
        {{3, 0, 4}, {0.96, 0, 1.28, 0, 0, 0, -0.72, 0, -0.96}},
    };
    SCOPED_SURROUNDINGS wall = wall_facing(cases[_i].normal);
    double gradient[9];
    ASSERT_OK(stokeslet_surroundings_shear(wall, 2, gradient));
    for (size_t k = 0; k < 9; k++)
        ck_assert_double_eq_tol(gradient[k], cases[_i].gradient[k], 1e-15);
}

START_TEST(shear_needs_a_wall_or_endless_fluid) {
    double gradient[9];
    ASSERT_OK(stokeslet_surroundings_shear(NULL, 2, gradient));
    for (size_t k = 0; k < 9; k++)
        ck_assert_double_eq(gradient[k], k == 1 ? 2 : 0);
    SCOPED_SURROUNDINGS tank = tank_of(exact_mesh("sphere:radius=2"));
    ASSERT_FAILS(stokeslet_surroundings_shear(tank, 2, gradient), STOKESLET_ERROR_ARGUMENT, "tank");
    SCOPED_SURROUNDINGS surface = NULL;
    ASSERT_OK(stokeslet_surroundings_free_surface((double[3]){0, 0, 1}, &surface));
    ASSERT_FAILS(stokeslet_surroundings_shear(surface, 2, gradient), STOKESLET_ERROR_ARGUMENT,
                 "bears no shear");
    ASSERT_FAILS(stokeslet_surroundings_shear(NULL, NAN, gradient), STOKESLET_ERROR_ARGUMENT,
                 "finite");
}

/* The file is a sphere in one twice as large, turned about y by an angle whose cosine is -0.28. */
START_TEST(a_weight_turns_with_the_body) {
    SCOPED_MOBILITY placed = NULL;
    SCOPED_MOBILITY unplaced = NULL;
    ASSERT_OK(stokeslet_mobility_read("tests/abi/tensor_format_2.txt", NULL, NULL, &placed));
    stokeslet_weight weight = {.size = sizeof weight, .force = 6 * M_PI, .dipole = {32 * M_PI}};
    stokeslet_settling settling = {.size = sizeof settling};
    ASSERT_OK(stokeslet_mobility_settle(placed, &weight, &settling));
    const double unbounded[6] = {0, 0, -1, 0, -0.28, 0};
    for (size_t k = 0; k < 6; k++) {
        ck_assert_double_eq_tol(settling.unbounded[k], unbounded[k], 1e-14);
        ck_assert_double_eq_tol(settling.motion[k], unbounded[k] * (k < 3 ? 17.0 / 124 : 7.0 / 8),
                                1e-14);
    }
    ASSERT_OK(stokeslet_mobility_read("tests/abi/tensor_format_1.txt", NULL, NULL, &unplaced));
    ASSERT_FAILS(stokeslet_mobility_settle(unplaced, &weight, &settling), STOKESLET_ERROR_ARGUMENT,
                 "place it first");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_mesh_has_the_gap_of_its_tensor, 0, 3);
    tcase_add_test(tests, gaps_are_in_si_and_a_wrong_pose_is_named);
    tcase_add_loop_test(tests, shear_runs_along_the_plane, 0, 4);
    tcase_add_test(tests, shear_needs_a_wall_or_endless_fluid);
    tcase_add_test(tests, a_weight_turns_with_the_body);
}
