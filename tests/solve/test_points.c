/* The point methods against the paper's equations, solved here by plain elimination. */
#include "core/vector.h"
#include "support/clouds.h"
#include "support/solved.h"

#include <stdlib.h>

enum { NODES = 40, ORDER = 3 * NODES };

static stokeslet_mesh *point_list(const double *points, size_t count) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_arrays(points, count, NULL, 0, NULL, &mesh));
    return mesh;
}

/* 8 pi times the pair's block is isotropic I + radial (unit d)(unit d). */
static void pair_terms(stokeslet_method method, double r, double a, double *isotropic,
                       double *radial) {
    double epsilon = 1.5 * a, blurred = pow(r * r + epsilon * epsilon, 1.5);
    if (r == 0)
        *isotropic = 8.0 / (6 * a), *radial = 0;
    else if (method == STOKESLET_METHOD_OSEEN)
        *isotropic = *radial = 1 / r;
    else if (method == STOKESLET_METHOD_REGULARIZED)
        *isotropic = (r * r + 2 * epsilon * epsilon) / blurred, *radial = r * r / blurred;
    else if (r > 2 * a)
        *isotropic = (1 + 2 * a * a / (3 * r * r)) / r, *radial = (1 - 2 * a * a / (r * r)) / r;
    else
        *isotropic = 8 / (6 * a) * (1 - 9 * r / (32 * a)), *radial = 8 / (6 * a) * 3 * r / (32 * a);
}

/* Eliminating the forces from [[G, K], [K^T, 0]] leaves minus the resistance in the corner. */
static void plain_resistance(stokeslet_method method, const double *x, double a,
                             double resistance[36]) {
    static double m[ORDER + 6][ORDER + 6];
    memset(m, 0, sizeof m);
    for (int i = 0; i < ORDER; i++) {
        const double *own = x + i - i % 3;
        for (int j = 0; j < ORDER; j++) {
            vec3 d = vec3_sub(vec3_load(own), vec3_load(x + j - j % 3));
            double unit[3], isotropic, radial;
            vec3_store(unit, vec3_unit(d));
            pair_terms(method, vec3_norm(d), a, &isotropic, &radial);
            m[i][j] =
                (isotropic * (i % 3 == j % 3) + radial * unit[i % 3] * unit[j % 3]) / (8 * M_PI);
        }
        m[i][ORDER + i % 3] = 1;
        m[i][ORDER + 3 + (i + 1) % 3] = own[(i + 2) % 3];
        m[i][ORDER + 3 + (i + 2) % 3] = -own[(i + 1) % 3];
        for (int k = ORDER; k < ORDER + 6; k++)
            m[k][i] = m[i][k];
    }
    for (int pivot = 0; pivot < ORDER; pivot++)
        for (int i = pivot + 1; i < ORDER + 6; i++)
            for (int j = pivot + 1; j < ORDER + 6; j++)
                m[i][j] -= m[i][pivot] * m[pivot][j] / m[pivot][pivot];
    for (int k = 0; k < 36; k++)
        resistance[k] = -m[ORDER + k / 6][ORDER + k % 6];
}

/* A bent screw whose nodes are about 0.2 apart. */
static void make_screw(double *x) {
    for (int i = 0; i < NODES; i++) {
        double s = 0.2 * (i >> 2) - 1, w = 0.2 * (i & 3) - 0.3;
        vec3_store(x + 3 * i, (vec3){w * cos(2 * s) + 0.2 * s * s, w * sin(2 * s), s + 0.4});
    }
}

START_TEST(each_method_and_solver_gives_the_papers_equations) {
    double x[ORDER], expected[36];
    make_screw(x);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_OSEEN + _i / 3);
    options.solver = STOKESLET_SOLVER_DENSE + _i % 3;
    options.radius = options.method == STOKESLET_METHOD_RPY ? 0.13 : 0.05;
    plain_resistance(options.method, x, options.radius, expected);
    stokeslet_mesh *mesh = point_list(x, NODES);
    stokeslet_mobility_info info = solved_with(mesh, &options);
    ck_assert_int_eq(info.solver, options.solver);
    ck_assert_double_le(relative_error(info.resistance, expected),
                        ((double[]){1e-11, 1e-6, 2e-5})[_i % 3]);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(the_radius_is_beta_times_the_median_spacing) {
    const double x[] = {0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, -5};
    stokeslet_mesh *mesh = point_list(x, 5);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_AUTO);
    options.beta = 0.1;
    stokeslet_mobility_info info = solved_with(mesh, &options);
    ck_assert_int_eq(info.method, STOKESLET_METHOD_OSEEN);
    ck_assert_double_eq_tol(info.stokeslet_radius, 0.2, 1e-14);
    stokeslet_mesh_free(mesh);
}
END_TEST

/* First two nodes that nearly touch; then a radius that no pair objects to, but the whole does. */
START_TEST(an_indefinite_matrix_is_solved_with_a_warning_or_refused) {
    double x[ORDER], expected[36];
    make_screw(x);
    if (_i == 0)
        vec3_store(x, vec3_add(vec3_load(x + 3), (vec3){0.01, 0, 0}));
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_OSEEN);
    options.radius = _i ? 0.128 : 0.05;
    plain_resistance(options.method, x, options.radius, expected);
    stokeslet_mesh *mesh = point_list(x, NODES);
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_compute(mesh, &options, NULL, &mobility));
    ck_assert_ptr_nonnull(strstr(stokeslet_mobility_warning(mobility, 0), "not positive definite"));
    stokeslet_mobility_free(mobility);
    ck_assert_double_le(relative_error(solved_with(mesh, &options).resistance, expected), 1e-8);
    options.solver = STOKESLET_SOLVER_ITERATIVE;
    ASSERT_FAILS(stokeslet_mobility_compute(mesh, &options, NULL, &mobility),
                 STOKESLET_ERROR_NUMERICAL, "not positive definite");
    stokeslet_mesh_free(mesh);
}
END_TEST

static stokeslet_mobility_info solved_cloud(cloud_shape shape, size_t count,
                                            stokeslet_solver solver) {
    double *x = cloud_points(shape, count);
    stokeslet_mesh *mesh = point_list(x, count);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_OSEEN);
    options.solver = solver;
    stokeslet_mobility_info info = solved_with(mesh, &options);
    stokeslet_mesh_free(mesh);
    free(x);
    return info;
}

START_TEST(the_solvers_agree_and_iterations_stay_flat) {
    cloud_shape shape = _i ? CLOUD_DISK : CLOUD_SPHERE;
    stokeslet_mobility_info dense = solved_cloud(shape, 450, STOKESLET_SOLVER_DENSE);
    stokeslet_mobility_info few = solved_cloud(shape, 450, STOKESLET_SOLVER_ITERATIVE);
    ck_assert_double_le(relative_error(few.matrix, dense.matrix), 1e-6);
    stokeslet_mobility_info many = solved_cloud(shape, 7200, STOKESLET_SOLVER_ITERATIVE);
    stokeslet_mobility_info tree = solved_cloud(shape, 7200, STOKESLET_SOLVER_TREE);
    ck_assert_double_le(relative_error(tree.matrix, many.matrix), 2e-5);
    ck_assert_double_le((double)many.iterations, 1.5 * (double)few.iterations);
}
END_TEST

START_TEST(the_estimate_on_request_covers_the_error) {
    double exact[36];
    ellipsoid_resistance((double[]){1, 1, _i}, exact);
    stokeslet_mesh *mesh = built_in(_i ? "sphere" : "disk", "facets=6000");
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_OSEEN);
    options.points = 1500;
    ck_assert_double_nan(solved_with(mesh, &options).error_estimate);
    options.estimate = 1;
    stokeslet_mobility_info info = solved_with(mesh, &options);
    double error = relative_error(info.resistance, exact);
    ck_assert_msg(error <= info.error_estimate && info.error_estimate < 5 * error,
                  "error %g, estimate %g", error, info.error_estimate);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(what_cannot_fit_is_refused_up_front) {
    stokeslet_mesh *mesh = built_in("box", NULL);
    stokeslet_mobility *mobility;
    stokeslet_control control = {sizeof control, .memory_limit = 1000000000};
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_OSEEN);
    options.points = 10000, options.solver = STOKESLET_SOLVER_DENSE;
    ASSERT_FAILS(stokeslet_mobility_compute(mesh, &options, &control, &mobility),
                 STOKESLET_ERROR_MEMORY, "7.2 GB");
    ck_assert_ptr_nonnull(strstr(stokeslet_error_message(), "iterative"));
    options.points = 5000000, options.solver = STOKESLET_SOLVER_TREE;
    ASSERT_FAILS(stokeslet_mobility_compute(mesh, &options, &control, &mobility),
                 STOKESLET_ERROR_MEMORY, "5000000 stokeslets");
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(bad_options_are_named) {
    double x[ORDER];
    make_screw(x);
    stokeslet_mesh *mesh = point_list(x, NODES);
    stokeslet_mobility *mobility;
    stokeslet_mobility_options options[8];
    for (int i = 0; i < 8; i++)
        options[i] = options_for(STOKESLET_METHOD_OSEEN);
    options[0].method = STOKESLET_METHOD_PANEL, options[1].method = 9, options[2].solver = 9;
    options[3].tolerance = 0.5, options[4].beta = NAN, options[5].radius = -1;
    options[6].estimate = 1, options[7].radius = 1e-30;
    const char *words[] = {"needs triangles", "no method",         "no solver", "tolerance", "beta",
                           "radius",          "second resolution", "radius"};
    for (int i = 0; i < 8; i++)
        ASSERT_FAILS(stokeslet_mobility_compute(mesh, options + i, NULL, &mobility),
                     STOKESLET_ERROR_ARGUMENT, words[i]);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(auto_falls_back_on_the_dense_solver) {
    enum { COUNT = 420 };
    double x[3 * COUNT];
    for (size_t row = 0, i = 0; row < COUNT / 20; row++)
        for (size_t column = 0; column < 20; column++)
            vec3_store(x + 3 * i++, (vec3){(double)row, (double)column, 0});
    x[0] = 0.9;
    stokeslet_mesh *mesh = point_list(x, COUNT);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_OSEEN);
    stokeslet_mobility_info chosen = solved_with(mesh, &options);
    ck_assert_int_eq(chosen.solver, STOKESLET_SOLVER_DENSE);
    options.solver = STOKESLET_SOLVER_DENSE;
    ck_assert_double_le(relative_error(chosen.resistance, solved_with(mesh, &options).resistance),
                        1e-10);
    stokeslet_mesh_free(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_method_and_solver_gives_the_papers_equations, 0, 9);
    tcase_add_test(tests, the_radius_is_beta_times_the_median_spacing);
    tcase_add_loop_test(tests, an_indefinite_matrix_is_solved_with_a_warning_or_refused, 0, 2);
    tcase_add_loop_test(tests, the_solvers_agree_and_iterations_stay_flat, 0, 2);
    tcase_add_loop_test(tests, the_estimate_on_request_covers_the_error, 0, 2);
    tcase_add_test(tests, what_cannot_fit_is_refused_up_front);
    tcase_add_test(tests, bad_options_are_named);
    tcase_add_test(tests, auto_falls_back_on_the_dense_solver);
}
