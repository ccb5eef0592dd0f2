/* Beads as point stokeslets: unequal radii, unused radii, and the lack of drag against spin. */
#include "core/random.h"
#include "solve/sum/kernel.h"
#include "support/beads.h"
#include "support/solved.h"

/* The block's definition: the flow of a force spread evenly over one sphere, averaged over the
 * other. By symmetry that is an integral over the polar angle, here of zz or of xx. */
static double averaged_flow(double a, double b, double distance, bool along) {
    enum { STEPS = 20000 };
    double sum = 0;
    for (int k = 0; k < STEPS; k++) {
        double cosine = 2 * (k + 0.5) / STEPS - 1, z = distance + b * cosine;
        double across = b * b * (1 - cosine * cosine), square = z * z + across;
        double share = (along ? z * z : across / 2) / square, ratio = a * a / square;
        sum += ratio > 1 ? 1 / (6 * M_PI * a)
                         : (1 + ratio / 3 + (1 - ratio) * share) / (8 * M_PI * sqrt(square));
    }
    return sum / STEPS;
}

START_TEST(the_unequal_block_is_a_double_average_over_the_spheres) {
    const double distances[] = {0, 0.3, 0.61, 1, 1.39, 1.41, 5};
    double block[6], swapped[6], d = distances[_i];
    stokeslet_unequal_block(1, 0.4, (vec3){0, 0, d}, block);
    stokeslet_unequal_block(0.4, 1, (vec3){0, 0, -d}, swapped);
    ck_assert_double_eq_tol(block[2], averaged_flow(1, 0.4, d, true), 1e-9);
    ck_assert_double_eq_tol(block[0], averaged_flow(1, 0.4, d, false), 1e-9);
    ck_assert_double_eq_tol(block[0], swapped[0], 1e-16);
}
END_TEST

START_TEST(every_solver_gives_the_same_for_unequal_beads) {
    bead beads[MOST_TEST_BEADS];
    uint64_t seed = 5;
    size_t count = random_beads(_i, _i ? 300 : 20, beads);
    for (size_t i = 0; _i == 2 && i < count; i++)
        beads[i].radius = pow(10, 0.3 - 3 * stokeslet_random(&seed));
    beads[0].radius = 4, beads[1].radius = 0, beads[2].center = beads[3].center;
    stokeslet_mesh *mesh = bead_mesh(beads, count);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_RPY);
    options.solver = STOKESLET_SOLVER_DENSE;
    stokeslet_mobility_info dense = solved_with(mesh, &options);
    ck_assert_uint_eq(dense.points, count - 1);
    ck_assert_double_nan(dense.stokeslet_radius);
    for (int tree = 0; tree < 2; tree++) {
        options.solver = tree ? STOKESLET_SOLVER_TREE : STOKESLET_SOLVER_ITERATIVE;
        stokeslet_mobility_info info = solved_with(mesh, &options);
        ck_assert_double_le(relative_error(info.matrix, dense.matrix), tree ? 2e-5 : 1e-6);
        ck_assert_uint_le(info.iterations, 30);
    }
    stokeslet_mesh_free(mesh);
}
END_TEST

static stokeslet_mesh *centers_of(const stokeslet_mesh *beads, size_t count) {
    stokeslet_mesh *points;
    ASSERT_OK(
        stokeslet_mesh_from_arrays(stokeslet_mesh_vertices(beads), count, NULL, 0, NULL, &points));
    return points;
}

START_TEST(equal_beads_are_points_of_that_radius) {
    bead beads[30];
    random_beads(1, 30, beads);
    for (int i = 0; i < 30; i++)
        beads[i].radius = 0.3;
    stokeslet_mesh *mesh = bead_mesh(beads, 30), *points = centers_of(mesh, 30);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_RPY);
    stokeslet_mobility_info own = solved_with(mesh, &options);
    options.radius = 0.3;
    ck_assert_double_le(relative_error(own.matrix, solved_with(points, &options).matrix), 1e-12);
    ck_assert_double_eq_tol(own.stokeslet_radius, 0.3, 1e-15);
    stokeslet_mesh_free(points);
    stokeslet_mesh_free(mesh);
}
END_TEST

static bool warns_of(const stokeslet_mesh *mesh, const stokeslet_mobility_options *options,
                     const char *words) {
    stokeslet_mobility *mobility;
    bool found = false;
    ASSERT_OK(stokeslet_mobility_compute(mesh, options, NULL, &mobility));
    for (size_t i = 0; stokeslet_mobility_warning(mobility, i); i++)
        found |= strstr(stokeslet_mobility_warning(mobility, i), words) != NULL;
    stokeslet_mobility_free(mobility);
    return found;
}

START_TEST(options_for_points_leave_the_radii_unused_and_say_so) {
    bead beads[30];
    stokeslet_mesh *mesh = bead_mesh(beads, random_beads(2, 30, beads)),
                   *points = centers_of(mesh, 30);
    stokeslet_mobility_options options;
    ASSERT_OK(stokeslet_mobility_options_defaults(&options, sizeof options));
    const stokeslet_method methods[] = {STOKESLET_METHOD_OSEEN, STOKESLET_METHOD_REGULARIZED,
                                        STOKESLET_METHOD_AUTO, STOKESLET_METHOD_RPY,
                                        STOKESLET_METHOD_RPY};
    options.method = methods[_i], options.normalize = 1;
    options.radius = _i == 2 ? 0.05 : 0, options.beta = _i == 3 ? 0.2 : 0.25;
    options.ignore_radii = _i == 4;
    stokeslet_mobility_info with = solved_with(mesh, &options),
                            without = solved_with(points, &options);
    ck_assert_mem_eq(with.matrix, without.matrix, sizeof with.matrix);
    ck_assert(warns_of(mesh, &options, "radii are unused") && !warns_of(points, &options, "radii"));
    stokeslet_mesh_free(points);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(points_nearly_in_line_draw_a_warning) {
    const double bends[] = {0.01, 1, 12}, bend = bends[_i];
    stokeslet_mesh *mesh =
        bead_mesh((bead[]){{{0, 0, 0}, 1}, {{6, 0, 0}, 1}, {{12, bend, 0}, 1}}, 3);
    stokeslet_mesh *points = centers_of(mesh, 3);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_RPY);
    stokeslet_mobility_info found = solved_with(mesh, &options), truth = solved_to(mesh, 1e-2);
    bool far_off = relative_error(found.matrix, truth.matrix) > 0.5;
    ck_assert(far_off == (bend < 12) && far_off == warns_of(mesh, &options, "(panel)"));
    options.radius = 1;
    for (options.method = STOKESLET_METHOD_OSEEN; options.method <= STOKESLET_METHOD_REGULARIZED;
         options.method++)
        ck_assert(far_off == warns_of(points, &options, "column of radii"));
    stokeslet_mesh_free(points);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(beads_on_a_line_are_refused_with_the_method_that_works) {
    stokeslet_mesh *mesh =
        bead_mesh((bead[]){{{0, 0, 0}, 1}, {{1, 2, 3}, 2}, {{2, 4, 6}, 1}}, _i + 1);
    stokeslet_mobility *mobility;
    for (int oseen = 0; oseen < 2; oseen++) {
        stokeslet_mobility_options options =
            options_for(oseen ? STOKESLET_METHOD_OSEEN : STOKESLET_METHOD_RPY);
        ASSERT_FAILS(stokeslet_mobility_compute(mesh, &options, NULL, &mobility),
                     STOKESLET_ERROR_GEOMETRY, "(panel)");
    }
    stokeslet_mesh_free(mesh);
}
END_TEST

/* Two specks far away keep the large bead off a line, and take a millionth of the force. */
START_TEST(the_flow_around_a_bead_is_that_of_stokes) {
    stokeslet_mesh *mesh =
        bead_mesh((bead[]){{{0, 0, 0}, 2}, {{1e4, 0, 0}, 1e-6}, {{0, 1e4, 0}, 1e-6}}, 3);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_RPY);
    stokeslet_mobility *mobility;
    double velocities[9], pressures[3];
    ASSERT_OK(stokeslet_mobility_compute(mesh, &options, NULL, &mobility));
    ASSERT_OK(stokeslet_mobility_flow(mobility, (double[6]){0, 0, 12 * M_PI}, NULL,
                                      (double[]){0, 0, 4, 4, 0, 0, 2, 0, 0}, 3, NULL, velocities,
                                      pressures));
    ck_assert_double_eq_tol(velocities[2], 3.0 / 4 - 1.0 / 16, 1e-5);
    ck_assert_double_eq_tol(velocities[5], 3.0 / 8 + 1.0 / 32, 1e-5);
    ck_assert_double_eq_tol(velocities[8], 1, 1e-5);
    ck_assert_double_eq_tol(pressures[0], 3.0 / 16, 1e-5);
    stokeslet_mobility_free(mobility);
    stokeslet_mesh_free(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_unequal_block_is_a_double_average_over_the_spheres, 0, 7);
    tcase_add_loop_test(tests, every_solver_gives_the_same_for_unequal_beads, 0, 3);
    tcase_add_test(tests, equal_beads_are_points_of_that_radius);
    tcase_add_loop_test(tests, options_for_points_leave_the_radii_unused_and_say_so, 0, 5);
    tcase_add_loop_test(tests, points_nearly_in_line_draw_a_warning, 0, 3);
    tcase_add_loop_test(tests, beads_on_a_line_are_refused_with_the_method_that_works, 0, 3);
    tcase_add_test(tests, the_flow_around_a_bead_is_that_of_stokes);
}
