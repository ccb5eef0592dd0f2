/* The panel method against what is known exactly. The error estimate must cover the true error, but
 * for what the facets of a curved body account for themselves. */
#include "support/galerkin.h"
#include "support/two_spheres.h"

#include <math.h>
#include <stdio.h>

static void assert_covered(double error, const stokeslet_mobility_info *info, double faceting) {
    ck_assert_msg(fabs(error) <= info->error_estimate + faceting, "error %g, estimate %g", error,
                  info->error_estimate);
}

static stokeslet_mobility_info solved_shape(const char *name, const char *parameters,
                                            double tolerance) {
    stokeslet_mesh *mesh = built_in(name, parameters);
    stokeslet_mobility_info info = solved_to(mesh, tolerance);
    stokeslet_mesh_free(mesh);
    return info;
}

static const double ellipsoids[][3] = {{1, 1, 1}, {1, 1, 0.2}, {0.25, 0.25, 1}, {1, 0.6, 0.3}};

START_TEST(ellipsoids_match) {
    const double *axes = ellipsoids[_i];
    char parameters[100];
    snprintf(parameters, sizeof parameters, "x=%g,y=%g,z=%g,facets=20000", axes[0], axes[1],
             axes[2]);
    double exact[36];
    ellipsoid_resistance(axes, exact);
    stokeslet_mobility_info info = solved_shape("ellipsoid", parameters, 1e-3);
    assert_covered(relative_error(info.resistance, exact), &info, 2e-5);
}
END_TEST

START_TEST(the_disk_matches_at_each_tolerance_and_the_estimate_is_not_slack) {
    double exact[36], tolerance = 1e-2 * pow(0.3, _i);
    ellipsoid_resistance((double[]){1, 1, 0}, exact);
    ck_assert_double_eq_tol(exact[14], 16, 1e-9);
    stokeslet_mesh *disk = built_in("disk", "facets=900");
    stokeslet_mobility_info info = solved_to(disk, tolerance);
    assert_covered(relative_error(info.resistance, exact), &info, 0);
    assert_estimate_is_not_slack(disk, tolerance, exact, 0);
    stokeslet_mesh_free(disk);
}
END_TEST

/* Its rim is thinned to a few hundred corners, about the same area. */
START_TEST(a_fan_of_slivers_takes_fewer_panels_than_it_has_facets) {
    enum { SLIVERS = 8000 };
    stokeslet_mesh *fan = fan_of(SLIVERS);
    double exact[36];
    ellipsoid_resistance((double[]){1, 1, 0}, exact);
    stokeslet_mobility_info info = solved_to(fan, 1e-3);
    assert_covered(relative_error(info.resistance, exact), &info, 0);
    ck_assert_uint_lt(info.points, SLIVERS / 2);
    stokeslet_mesh_free(fan);
}
END_TEST

/* Collins's force and torque along the axis of a cap of the unit sphere. */
START_TEST(spherical_caps_match) {
    double angle = M_PI / 3 * _i;
    char parameters[100];
    snprintf(parameters, sizeof parameters, "angle=%.17g,facets=4000", angle);
    stokeslet_mobility_info info = solved_shape("cap", parameters, 2e-3);
    double force = 6 * angle + 8 * sin(angle) + sin(2 * angle);
    double torque = 8 * angle + 4 * sin(angle) - 4 * sin(2 * angle) - 4 * sin(3 * angle) / 3;
    assert_covered(info.resistance[14] / force - 1, &info, 5e-5);
    assert_covered(info.resistance[35] / torque - 1, &info, 5e-5);
}
END_TEST

START_TEST(two_spheres_match_along_their_axis) {
    double distance = _i ? 4 : 2.01;
    stokeslet_mesh *sphere = built_in("sphere", "facets=5000");
    stokeslet_mesh *pair = joined(sphere, sphere, (double[]){distance, 0, 0});
    stokeslet_mobility_info info = solved_to(pair, 1e-3);
    assert_covered(info.resistance[0] / (12 * M_PI * pair_drag(distance / 2, true)) - 1, &info,
                   2e-5);
    stokeslet_mesh_free(sphere);
    stokeslet_mesh_free(pair);
}
END_TEST

/* Mitchell's drag along the axis (arXiv:2102.01791, table 2), over that of the enclosing sphere.
 * The thin tube gets 18 sides: an octagon of its area would drag 1.4e-3 more than a circle. */
START_TEST(tori_match) {
    double tube = _i ? 0.01 : 0.1, ratio = _i ? 0.57731120 : 0.78430791;
    stokeslet_mobility_info info =
        solved_shape("torus", _i ? "tube=0.01,facets=60000" : "tube=0.1,facets=8000", 3e-3);
    assert_covered(info.resistance[14] / (6 * M_PI * (1 + tube) * ratio) - 1, &info, 2e-4);
}
END_TEST

/* The unit cube by an independent boundary-element code on edge-graded meshes, extrapolated; good
 * to 2e-4. */
START_TEST(the_cube_matches) {
    const double drag = 12.7164, torque = 8.0569;
    const double known[36] = {
        drag, [7] = drag, [14] = drag, [21] = torque, [28] = torque, [35] = torque};
    stokeslet_mobility_info info = solved_shape("box", "facets=12", 1e-3);
    assert_covered(relative_error(info.resistance, known), &info, 2e-4);
}
END_TEST

/* The first coarsening is chosen for the whole, and costs too much on spheres this small. */
START_TEST(small_parts_are_coarsened_again_more_finely) {
    stokeslet_mesh *ball = built_in("sphere", "radius=0.05,facets=8000");
    stokeslet_mesh *pair = joined(ball, ball, (double[]){2, 0, 0});
    stokeslet_mobility_info info = solved_to(pair, 1e-2);
    double near = 0.05 / 2, drag = 2 * 6 * M_PI * 0.05 / (1 + 1.5 * near - pow(near, 3));
    ck_assert_double_le(fabs(info.resistance[0] / drag - 1), info.error_estimate);
    stokeslet_mesh_free(pair);
    stokeslet_mesh_free(ball);
}
END_TEST

START_TEST(a_cavity_in_a_fine_mesh_changes_nothing) {
    stokeslet_mesh *ball = built_in("sphere", "facets=8000");
    stokeslet_mesh *void_inside = built_in("sphere", "radius=0.5,facets=2000");
    stokeslet_mesh *hollow = joined(ball, void_inside, (double[]){0.2, 0, 0});
    stokeslet_mobility_info info = solved_to(hollow, 1e-2);
    double exact[36];
    ellipsoid_resistance((double[]){1, 1, 1}, exact);
    ck_assert_double_le(relative_error(info.resistance, exact), info.error_estimate);
    stokeslet_mesh_free(hollow);
    stokeslet_mesh_free(void_inside);
    stokeslet_mesh_free(ball);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_fan_of_slivers_takes_fewer_panels_than_it_has_facets);
    tcase_add_loop_test(tests, ellipsoids_match, 0, sizeof ellipsoids / sizeof *ellipsoids);
    tcase_add_loop_test(tests, the_disk_matches_at_each_tolerance_and_the_estimate_is_not_slack, 0,
                        4);
    tcase_add_loop_test(tests, spherical_caps_match, 1, 3);
    tcase_add_loop_test(tests, two_spheres_match_along_their_axis, 0, 2);
    tcase_add_loop_test(tests, tori_match, 0, 2);
    tcase_add_test(tests, the_cube_matches);
    tcase_add_test(tests, small_parts_are_coarsened_again_more_finely);
    tcase_add_test(tests, a_cavity_in_a_fine_mesh_changes_nothing);
}
