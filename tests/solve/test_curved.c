/* Exact bodies through the public calls. */
#include "core/vector.h"
#include "support/reading.h"
#include "support/solved.h"

static stokeslet_mesh *named(const char *text) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_read(text, NULL, &mesh));
    return mesh;
}

static stokeslet_mobility_info named_to(const char *text, double tolerance) {
    stokeslet_mesh *mesh = named(text);
    stokeslet_mobility_info info = solved_to(mesh, tolerance);
    stokeslet_mesh_free(mesh);
    return info;
}

static const struct {
    const char *text;
    double axes[3], tolerance;
} ELLIPSOIDS[] = {
    {"sphere:radius=3e-9", {3e-9, 3e-9, 3e-9}, 1e-2},
    {"sphere:radius=1", {1, 1, 1}, 1e-7},
    {"ellipsoid:x=1,y=0.6,z=0.3", {1, 0.6, 0.3}, 1e-3},
    {"ellipsoid:x=300,y=1000,z=600", {300, 1000, 600}, 1e-7},
    {"ellipsoid:x=0.05,y=0.05,z=1", {0.05, 0.05, 1}, 1e-5},
    {"ellipsoid:x=1,y=0.001,z=0.001", {1, 0.001, 0.001}, 1e-4},
    {"ellipsoid:x=1,y=0.002,z=1", {1, 0.002, 1}, 1e-5},
    {"ellipsoid:x=0.1,y=1,z=0.003", {0.1, 1, 0.003}, 1e-4},
    {"disk:radius=1", {1, 1, 0}, 1e-7},
    {"cylinder:radius=1,height=1e-9", {1, 1, 0}, 1e-5},
};

START_TEST(ellipsoids_are_within_the_estimate) {
    stokeslet_mobility_info info = named_to(ELLIPSOIDS[_i].text, ELLIPSOIDS[_i].tolerance);
    double exact[36];
    ellipsoid_resistance(ELLIPSOIDS[_i].axes, exact);
    ck_assert_double_le(relative_error(info.resistance, exact), info.error_estimate);
}
END_TEST

static const char *const OTHERS[] = {"box:x=1,y=2,z=0.5", "cylinder:radius=1,height=0.01",
                                     "torus:tube=0.8", "cap:angle=150deg", "bent-disk:bend=0.6"};

START_TEST(a_finer_solve_is_within_the_estimate) {
    stokeslet_mobility_info coarse = named_to(OTHERS[_i], 1e-3), fine = named_to(OTHERS[_i], 3e-5);
    ck_assert_double_le(relative_error(coarse.resistance, fine.resistance) + fine.error_estimate,
                        coarse.error_estimate);
}
END_TEST

START_TEST(flat_panels_give_the_same_box) {
    stokeslet_mesh *facets = built_in("box", "x=1,y=2,z=0.5");
    stokeslet_mobility_info flat = solved_to(facets, 3e-4), curved = named_to(OTHERS[0], 1e-4);
    ck_assert_double_le(relative_error(flat.resistance, curved.resistance),
                        flat.error_estimate + curved.error_estimate);
    stokeslet_mesh_free(facets);
}
END_TEST

START_TEST(every_solver_is_within_its_estimate) {
    stokeslet_mesh *mesh = named("ellipsoid:x=1,y=0.6,z=0.3");
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.solver = _i ? STOKESLET_SOLVER_TREE : STOKESLET_SOLVER_ITERATIVE;
    options.tolerance = 1e-5;
    stokeslet_mobility_info info = solved_with(mesh, &options);
    double exact[36];
    ellipsoid_resistance((double[3]){1, 0.6, 0.3}, exact);
    ck_assert_int_eq(info.solver, options.solver);
    ck_assert_double_le(relative_error(info.resistance, exact), info.error_estimate);
    stokeslet_mesh_free(mesh);
}
END_TEST

static stokeslet_mobility *read_to(const char *text, double tolerance, size_t threads) {
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_AUTO);
    stokeslet_control control = {.size = sizeof control, .threads = threads};
    stokeslet_mobility *mobility;
    options.tolerance = tolerance;
    ASSERT_OK(stokeslet_mobility_read(text, &options, &control, &mobility));
    return mobility;
}

START_TEST(the_number_of_threads_changes_no_bit) {
    stokeslet_mobility_info infos[2] = {{.size = sizeof *infos}, {.size = sizeof *infos}};
    for (size_t k = 0; k < 2; k++) {
        stokeslet_mobility *mobility = read_to("cylinder:", 1e-3, 1 + 2 * k);
        ASSERT_OK(stokeslet_mobility_get_info(mobility, infos + k));
        stokeslet_mobility_free(mobility);
    }
    ck_assert_mem_eq(infos[0].matrix, infos[1].matrix, sizeof infos->matrix);
}
END_TEST

START_TEST(normalizing_measures_the_true_surface) {
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_AUTO);
    options.normalize = 1, options.origin[1] = 2 * _i, options.tolerance = 1e-2;
    stokeslet_mobility *mobility;
    stokeslet_mobility_info info = {.size = sizeof info};
    ASSERT_OK(stokeslet_mobility_read("sphere:radius=3,facets=20", &options, NULL, &mobility));
    ASSERT_OK(stokeslet_mobility_get_info(mobility, &info));
    ck_assert_double_eq_tol(info.radius, 3.0 / (3 + 2 * _i), 1e-12);
    stokeslet_mobility_free(mobility);
}
END_TEST

/* Few points are summed in double precision, and many by the shared sums. */
START_TEST(the_flow_is_stokes_s_up_to_the_surface) {
    enum { MOST = 3000 };
    static double points[3 * MOST], velocities[3 * MOST], pressures[MOST];
    const double heights[] = {0, 1e-5, 1e-2, 0.3, 5}, load[6] = {0, 0, 6 * M_PI};
    size_t count = _i ? MOST : 50;
    for (size_t i = 0; i < count; i++) {
        double turn = (double)i;
        vec3 direction =
            i < 5 ? (vec3){0, 0, 1} : vec3_unit((vec3){cos(turn), sin(turn), tan(3 * turn)});
        vec3_store(points + 3 * i, vec3_scale(direction, 1 + heights[i % 5]));
    }
    stokeslet_mobility *mobility = read_to("sphere:radius=1", 1e-5, 0);
    ASSERT_OK(
        stokeslet_mobility_flow(mobility, load, NULL, points, count, NULL, velocities, pressures));
    for (size_t i = 0; i < count; i++) {
        double r = 1 + heights[i % 5], cube = r * r * r;
        vec3 n = vec3_unit(vec3_load(points + 3 * i));
        vec3 exact = vec3_add_scaled((vec3){0, 0, 0.75 / r + 0.25 / cube},
                                     0.75 * n.z * (1 / r - 1 / cube), n);
        ck_assert_double_le(vec3_distance(vec3_load(velocities + 3 * i), exact), 1e-5);
        /* The pressure jumps on the surface. The first two points take it from beside a pole. */
        if (r > 1 || i < 2)
            ck_assert_double_eq_tol(pressures[i], 1.5 * n.z / (r * r), i < 2 ? 5e-3 : 1e-3);
    }
    stokeslet_mobility_free(mobility);
}
END_TEST

static int cancel_integration(void *user, const char *stage, double fraction) {
    (void)user, (void)fraction;
    return !strcmp(stage, "integrating");
}

START_TEST(limits_are_named) {
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_AUTO);
    stokeslet_mobility *mobility;
    options.tolerance = 1e-9;
    ASSERT_FAILS(stokeslet_mobility_read("sphere:", &options, NULL, &mobility),
                 STOKESLET_ERROR_ARGUMENT, "from 1e-8");
    options.tolerance = 1e-7;
    ASSERT_FAILS(stokeslet_mobility_read("helix:", &options, NULL, &mobility),
                 STOKESLET_ERROR_ARGUMENT, "from 1e-5");
    options.solver = STOKESLET_SOLVER_TREE;
    ASSERT_FAILS(stokeslet_mobility_read("sphere:", &options, NULL, &mobility),
                 STOKESLET_ERROR_ARGUMENT, "dense solver");
    stokeslet_control control = {.size = sizeof control, .memory_limit = 1000000};
    ASSERT_FAILS(stokeslet_mobility_read("sphere:", NULL, &control, &mobility),
                 STOKESLET_ERROR_MEMORY, "curved elements");
    control = (stokeslet_control){.size = sizeof control, .progress = cancel_integration};
    ASSERT_FAILS(stokeslet_mobility_read("sphere:", NULL, &control, &mobility),
                 STOKESLET_ERROR_CANCELLED, "integrating");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, normalizing_measures_the_true_surface, 0, 2);
    tcase_add_loop_test(tests, ellipsoids_are_within_the_estimate, 0, COUNT(ELLIPSOIDS));
    tcase_add_loop_test(tests, a_finer_solve_is_within_the_estimate, 0, COUNT(OTHERS));
    tcase_add_test(tests, flat_panels_give_the_same_box);
    tcase_add_loop_test(tests, every_solver_is_within_its_estimate, 0, 2);
    tcase_add_test(tests, the_number_of_threads_changes_no_bit);
    tcase_add_loop_test(tests, the_flow_is_stokes_s_up_to_the_surface, 0, 2);
    tcase_add_test(tests, limits_are_named);
}
