/* Unions of spheres by the panel method: the estimate covers the error against the true spheres. */
#include "core/random.h"
#include "support/beads.h"
#include "support/solved.h"

static const double tolerances[] = {1e-2, 3e-3, 1e-3, 2e-4};

static stokeslet_mobility_info solved_beads(const bead *beads, size_t count, double tolerance) {
    stokeslet_mesh *mesh = bead_mesh(beads, count);
    stokeslet_mobility_info info = solved_to(mesh, tolerance);
    stokeslet_mesh_free(mesh);
    return info;
}

static void assert_covered(double found, double exact, const stokeslet_mobility_info *info) {
    ck_assert_double_le(fabs(found / exact - 1), info->error_estimate);
}

START_TEST(one_bead_is_a_sphere) {
    double exact[36];
    ellipsoid_resistance((double[]){2.5, 2.5, 2.5}, exact);
    stokeslet_mobility_info info = solved_beads(&(bead){{0, 0, 0}, 2.5}, 1, tolerances[_i]);
    ck_assert_double_le(relative_error(info.resistance, exact), info.error_estimate);
    ck_assert_int_eq(info.method, STOKESLET_METHOD_PANEL);
}
END_TEST

/* Along the line, Faxen's integral; about it, 3 zeta(3) / 2 (Jeffery 1915). Across it, the method
 * of fundamental solutions gives 1.44932. */
START_TEST(two_touching_beads) {
    stokeslet_mobility_info info =
        solved_beads((bead[]){{{-1, 0, 0}, 1}, {{1, 0, 0}, 1}}, 2, tolerances[_i]);
    assert_covered(info.resistance[0], 6 * M_PI * 1.290282, &info);
    assert_covered(info.resistance[7], 6 * M_PI * 1.44932, &info);
    assert_covered(info.resistance[21], 8 * M_PI * 1.5 * 1.2020569, &info);
}
END_TEST

/* Spin about an axis of symmetry is a problem of electrostatics in five dimensions, and spheres
 * that cross at right angles need one image: the torque is 8 pi (a^3 + b^3 - (a b / d)^3). */
START_TEST(spheres_that_cross_at_right_angles) {
    double b = _i % 2 ? 0.75 : 0.3, d = hypot(1, b);
    stokeslet_mobility_info info =
        solved_beads((bead[]){{{0, 0, 0}, 1}, {{0, 0, d}, b}}, 2, tolerances[_i]);
    assert_covered(info.resistance[35], 8 * M_PI * (1 + pow(b, 3) - pow(b / d, 3)), &info);
}
END_TEST

/* Such beads only translate, where the flatness of the panels counts most beside the estimate.
 * Rotne and Prager's error is of the fourth power of radius over distance, and spin is added. */
START_TEST(far_apart_beads_agree_with_rotne_and_prager) {
    uint64_t seed = _i;
    bead beads[3];
    for (int k = 0; k < 3; k++) {
        vec3 corner = {k == 0, k == 1, k == 2};
        beads[k].center = vec3_add_scaled(vec3_scale(corner, 600), 150, random_offset(&seed));
        beads[k].radius = 0.3 + stokeslet_random(&seed);
    }
    stokeslet_mesh *mesh = bead_mesh(beads, 3);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_RPY);
    stokeslet_mobility_info exact = solved_with(mesh, &options),
                            info = solved_to(mesh, tolerances[_i % 3]);
    for (int k = 0; k < 9; k++)
        exact.resistance[21 + 7 * (k % 3)] += 8 * M_PI * pow(beads[k / 3].radius, 3);
    ck_assert_double_le(relative_error(info.resistance, exact.resistance),
                        0.8 * info.error_estimate);
    stokeslet_mesh_free(mesh);
}
END_TEST

/* The grooves between the beads are 5e-4 deep. */
START_TEST(a_ring_of_many_beads_is_a_torus) {
    enum { COUNT = 200 };
    bead beads[COUNT];
    for (int k = 0; k < COUNT; k++)
        beads[k] = (bead){{cos(2 * M_PI * k / COUNT), sin(2 * M_PI * k / COUNT), 0}, 0.25};
    stokeslet_mobility_info info = solved_beads(beads, COUNT, 1e-2);
    stokeslet_mesh *torus = built_in("torus", "radius=1,tube=0.25");
    stokeslet_mobility_info smooth = solved_to(torus, 2e-3);
    ck_assert_double_le(relative_error(info.resistance, smooth.resistance), info.error_estimate);
    ck_assert_double_eq_tol(info.volume / (M_PI * M_PI / 8), 1, 2e-3);
    stokeslet_mesh_free(torus);
}
END_TEST

START_TEST(random_clusters_converge_within_their_estimates) {
    bead beads[6];
    random_beads(_i, 6, beads);
    stokeslet_mobility_info loose = solved_beads(beads, 6, 1e-2),
                            tight = solved_beads(beads, 6, 1e-3);
    ck_assert_double_le(relative_error(loose.resistance, tight.resistance) + tight.error_estimate,
                        loose.error_estimate);
}
END_TEST

/* Its drag, far out, is 0.8% of the resistance to turning. */
START_TEST(a_bead_too_small_for_panels_is_counted_in_the_estimate) {
    stokeslet_mesh *mesh = bead_mesh((bead[]){{{0, 0, 0}, 1}, {{30, 0, 0}, 1.2e-5}}, 2);
    stokeslet_mobility *mobility;
    stokeslet_mobility_info info = {.size = sizeof info};
    ck_assert_int_eq(stokeslet_mobility_compute(mesh, NULL, NULL, &mobility), STOKESLET_INEXACT);
    ASSERT_OK(stokeslet_mobility_get_info(mobility, &info));
    assert_covered(info.resistance[35], 8 * M_PI + 6 * M_PI * 1.2e-5 * 900, &info);
    stokeslet_mobility_free(mobility);
    stokeslet_mesh_free(mesh);
    mesh = bead_mesh((bead[]){{{0, 0, 0}, 1e-9}, {{30, 0, 0}, 1e-9}}, 2);
    ASSERT_FAILS(stokeslet_mobility_compute(mesh, NULL, NULL, &mobility), STOKESLET_ERROR_GEOMETRY,
                 "unit of the radii");
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(a_bead_has_the_tractions_flow_and_viscosity_of_a_sphere) {
    stokeslet_mesh *mesh = bead_mesh((bead[]){{{4, 5, 6}, 1}, {{4, 5, 6.2}, 0.5}}, 2);
    stokeslet_mobility_options options;
    stokeslet_mobility *mobility;
    stokeslet_table *forces;
    stokeslet_transport transport = {.size = sizeof transport};
    const double pull[6] = {0, 0, 1};
    double misfit = 0, velocity[3], residual;
    ASSERT_OK(stokeslet_mobility_options_defaults(&options, sizeof options));
    options.strain = 1;
    ASSERT_OK(stokeslet_mobility_compute(mesh, &options, NULL, &mobility));
    ASSERT_OK(stokeslet_mobility_forces(mobility, pull, NULL, &forces));
    for (size_t i = 0; i < stokeslet_table_rows(forces); i++) {
        const double *row = stokeslet_table_values(forces) + 7 * i;
        misfit += vec3_distance(vec3_load(row + 3), (vec3){0, 0, row[6] / (4 * M_PI)});
    }
    ck_assert_double_le(misfit, 0.03);
    ASSERT_OK(stokeslet_mobility_flow(mobility, pull, NULL, (double[]){0, 0, 2}, 1, NULL, velocity,
                                      NULL));
    ck_assert_double_eq_tol(6 * M_PI * velocity[2], 3.0 / 4 - 1.0 / 16, 1e-3);
    ASSERT_OK(stokeslet_mobility_transport(mobility, 1, &transport));
    ck_assert_double_eq_tol(transport.intrinsic_viscosity, 2.5, 2.5e-3);
    ASSERT_OK(stokeslet_mobility_interior_flow(mobility, mesh, pull, NULL, &residual));
    ck_assert_double_le(residual, 1e-3);
    stokeslet_table_free(forces);
    stokeslet_mobility_free(mobility);
    stokeslet_mesh_free(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, one_bead_is_a_sphere, 0, 4);
    tcase_add_loop_test(tests, two_touching_beads, 0, 4);
    tcase_add_loop_test(tests, spheres_that_cross_at_right_angles, 0, 4);
    tcase_add_loop_test(tests, far_apart_beads_agree_with_rotne_and_prager, 0, 9);
    tcase_add_test(tests, a_ring_of_many_beads_is_a_torus);
    tcase_add_loop_test(tests, random_clusters_converge_within_their_estimates, 0, 3);
    tcase_add_test(tests, a_bead_too_small_for_panels_is_counted_in_the_estimate);
    tcase_add_test(tests, a_bead_has_the_tractions_flow_and_viscosity_of_a_sphere);
}
