/* What must hold for any body, on seeded and on awkward ones. */
#include "core/matrix.h"
#include "core/random.h"
#include "core/vector.h"
#include "support/galerkin.h"

#include <stdio.h>

static const double nowhere[3] = {0};

static stokeslet_mesh *grain(int seed) {
    char parameters[64];
    snprintf(parameters, sizeof parameters, "seed=%d,roughness=0.35,facets=80", seed + 1);
    return built_in("grain", parameters);
}

static void assert_alike(const stokeslet_mobility_info *a, const stokeslet_mobility_info *b,
                         double slack) {
    double gap = relative_error(a->resistance, b->resistance);
    ck_assert_msg(gap <= a->error_estimate + b->error_estimate + slack,
                  "gap %g, estimates %g and %g", gap, a->error_estimate, b->error_estimate);
}

/* Reflections in random planes: two make a rotation, three a mirror image. */
static void random_orthogonal(uint64_t seed, int reflections, double q[9]) {
    for (int row = 0; row < 3; row++) {
        uint64_t state = seed;
        vec3 v = {row == 0, row == 1, row == 2};
        for (int i = 0; i < reflections; i++) {
            double n[3];
            for (int k = 0; k < 3; k++)
                n[k] = stokeslet_random(&state) - 0.5;
            vec3 unit = vec3_unit(vec3_load(n));
            v = vec3_add_scaled(v, -2 * vec3_dot(v, unit), unit);
        }
        vec3_store(q + 3 * row, v);
    }
}

START_TEST(the_tensor_follows_rotation_mirroring_scaling_and_moving) {
    double q[9], map[9], t[36] = {0}, scale = pow(10, 3 - 3 * _i), handed = _i % 2 ? -1 : 1;
    random_orthogonal((uint64_t)_i, 2 + _i % 2, q);
    for (int k = 0; k < 9; k++) {
        map[k] = scale * q[k];
        t[k / 3 * 6 + k % 3] = sqrt(scale) * q[k];
        t[k / 3 * 6 + k % 3 + 21] = handed * pow(scale, 1.5) * q[k];
    }
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = 2e-3;
    vec3_store(options.origin, vec3_scale((vec3){3000, -200, 10}, scale));
    stokeslet_mesh *body = grain(_i), *image = mapped(body, map, options.origin);
    stokeslet_mobility_info before = solved_to(body, 2e-3), after = solved_with(image, &options),
                            expected = before;
    stokeslet_matrix_congruence(6, 6, t, before.resistance, expected.resistance);
    assert_alike(&after, &expected, 0);
    stokeslet_mesh_free(body);
    stokeslet_mesh_free(image);
}
END_TEST

START_TEST(a_body_that_contains_another_resists_more) {
    stokeslet_mesh *inner = grain(_i), *rod = built_in("box", "x=3,y=0.3,z=0.2");
    stokeslet_mesh *outer = joined(inner, rod, (double[]){0.3 * _i, 0.1, 0});
    stokeslet_mobility_info small = solved_to(inner, 5e-3), large = solved_to(outer, 5e-3);
    for (int k = 0; k < 36; k++)
        large.resistance[k] -=
            (1 - small.error_estimate - large.error_estimate) * small.resistance[k];
    ck_assert(stokeslet_matrix_cholesky(6, large.resistance));
    stokeslet_mesh_free(inner);
    stokeslet_mesh_free(rod);
    stokeslet_mesh_free(outer);
}
END_TEST

START_TEST(retriangulating_changes_nothing_beyond_the_estimate) {
    stokeslet_mesh *few = built_in("box", "x=2,y=1,z=0.3,facets=12");
    stokeslet_mesh *many =
        built_in("box", _i ? "x=2,y=1,z=0.3,facets=30000" : "x=2,y=1,z=0.3,facets=300");
    stokeslet_mobility_info a = solved_to(few, 2e-3), b = solved_to(many, 2e-3);
    assert_alike(&a, &b, 0);
    stokeslet_mesh_free(few);
    stokeslet_mesh_free(many);
}
END_TEST

static const char *const swept[][2] = {
    {"grain", "seed=5,roughness=0.4,facets=80"},
    {"box", "x=1,y=0.5,z=0.002,facets=12"},   /* a thin wall */
    {"box", "x=1,y=0.002,z=0.002,facets=12"}, /* a needle */
    {"paddles", "facets=4"},
    {"cylinder", "radius=1,height=0.3,facets=60"},
    {"ribbon", "facets=40"},
};

START_TEST(the_estimate_covers_the_error_and_is_not_slack) {
    stokeslet_mesh *made = built_in(swept[_i][0], swept[_i][1]), *mesh;
    ASSERT_OK(stokeslet_mesh_normalize(made, &mesh));
    stokeslet_mesh_free(made);
    stokeslet_mobility_info truth = solved_to(mesh, 3e-4);
    for (int step = 0; step < 2; step++) {
        stokeslet_mobility_info info = solved_to(mesh, step ? 3e-3 : 1e-2);
        double error = relative_error(info.resistance, truth.resistance);
        ck_assert_msg(error + truth.error_estimate <= info.error_estimate,
                      "%s: error %g, estimate %g", swept[_i][1], error, info.error_estimate);
        assert_estimate_is_not_slack(mesh, step ? 3e-3 : 1e-2, truth.resistance,
                                     truth.error_estimate);
    }
    stokeslet_mesh_free(mesh);
}
END_TEST

/* Two boxes that touch, that overlap, and one within the other, each against the box they fill. */
START_TEST(parts_act_as_their_union) {
    const char *parts[][2] = {{"x=1", "x=1"}, {"x=1.5", "x=1.5"}, {"x=2", "x=0.5,y=0.5,z=0.5"}};
    const double offsets[] = {1, 0.5, 0.3}, middles[] = {0.5, 0.25, 0};
    stokeslet_mesh *first = built_in("box", parts[_i][0]), *second = built_in("box", parts[_i][1]);
    stokeslet_mesh *both = joined(first, second, (double[]){offsets[_i], 0, 0}),
                   *whole = built_in("box", "x=2");
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = 2e-3, options.origin[0] = middles[_i];
    stokeslet_mobility_info a = solved_with(both, &options), b = solved_to(whole, 2e-3);
    assert_alike(&a, &b, 0);
    stokeslet_mesh *meshes[] = {first, second, both, whole};
    for (int i = 0; i < 4; i++)
        stokeslet_mesh_free(meshes[i]);
}
END_TEST

START_TEST(a_wall_of_no_thickness_to_speak_of_acts_as_a_sheet) {
    stokeslet_mesh *cylinder = built_in("cylinder", "radius=1,height=1,facets=900");
    stokeslet_mesh *coin = mapped(cylinder, (double[9]){1, [4] = 1, [8] = 1e-5}, nowhere);
    stokeslet_mobility_info info = solved_to(coin, 3e-3), disk = {0};
    ellipsoid_resistance((double[]){1, 1, 0}, disk.resistance);
    assert_alike(&info, &disk, 1e-4);
    stokeslet_mesh_free(cylinder);
    stokeslet_mesh_free(coin);
}
END_TEST

/* In gaps far narrower than the panels, errors of the blocks can draw forth forces that cancel. */
START_TEST(plates_with_narrow_gaps_are_within_their_estimate) {
    stokeslet_mesh *plate = built_in("box", "x=1,y=1,z=0.02,facets=12"),
                   *stack = built_in("box", "x=1,y=1,z=0.02,facets=12");
    for (int k = 1; k < 4; k++) {
        stokeslet_mesh *higher = joined(stack, plate, (double[]){0.01 * k, 0, 0.025 * k});
        stokeslet_mesh_free(stack);
        stack = higher;
    }
    stokeslet_mobility_info truth = solved_to(stack, 6e-4), loose = solved_to(stack, 3e-3);
    ck_assert_double_le(relative_error(loose.resistance, truth.resistance), loose.error_estimate);
    stokeslet_mesh_free(plate);
    stokeslet_mesh_free(stack);
}
END_TEST

/* Its facets start inside the sphere, and the error on them is at their far end. */
START_TEST(a_hair_with_its_root_in_a_sphere_is_within_its_estimate) {
    stokeslet_mesh *ball = built_in("sphere", "facets=320");
    stokeslet_mesh *hair = built_in("box", "x=4,y=0.006,z=0.006,facets=12");
    stokeslet_mesh *both = joined(ball, hair, (double[]){2.6 + 0.1 * _i, 0, 0});
    stokeslet_mobility_info truth = solved_to(both, 3e-4);
    for (int step = 0; step < 4; step++) {
        stokeslet_mobility_info loose = solved_to(both, 1e-2 * pow(0.65, step));
        ck_assert_double_le(relative_error(loose.resistance, truth.resistance),
                            loose.error_estimate);
    }
    stokeslet_mesh_free(ball);
    stokeslet_mesh_free(hair);
    stokeslet_mesh_free(both);
}
END_TEST

/* One facet, and a strip of two, against the same cut in four. */
START_TEST(a_sheet_one_facet_wide_is_a_body) {
    const double x[] = {0, 0,   0, 1, 0,   0,    0, 0.1, 0,    1, 0.1,
                        0, 0.5, 0, 0, 0.5, 0.05, 0, 0,   0.05, 0};
    const uint32_t whole[] = {1, 3, 2, 0, 1, 2};
    const uint32_t cut[] = {1, 3, 2, 0, 4, 6, 4, 1, 5, 6, 5, 2, 4, 5, 6};
    stokeslet_mesh *few, *more;
    ASSERT_OK(stokeslet_mesh_from_arrays(x, 7, whole + 3 * !_i, 1 + (size_t)_i, NULL, &few));
    ASSERT_OK(stokeslet_mesh_from_arrays(x, 7, cut + 3 * !_i, 4 + (size_t)_i, NULL, &more));
    stokeslet_mobility_info a = solved_to(few, 5e-3), b = solved_to(more, 5e-3);
    assert_alike(&a, &b, 0);
    stokeslet_mesh_free(few);
    stokeslet_mesh_free(more);
}
END_TEST

START_TEST(every_solver_gives_the_same) {
    stokeslet_mesh *mesh = grain(7);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = 1e-2, options.solver = STOKESLET_SOLVER_DENSE + _i;
    stokeslet_mobility_info automatic = solved_to(mesh, 1e-2), chosen = solved_with(mesh, &options);
    ck_assert_int_eq(chosen.solver, options.solver);
    assert_alike(&automatic, &chosen, 0);
    ck_assert_mem_eq(solved_with(mesh, &options).matrix, chosen.matrix, sizeof chosen.matrix);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(a_tolerance_out_of_reach_gives_the_best_result_and_its_own_status) {
    stokeslet_mesh *mesh = built_in("box", NULL);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = 1e-5;
    stokeslet_control control = {sizeof control, .memory_limit = _i ? 20000000 : 0,
                                 .time_limit = _i ? 0 : 1e-9};
    stokeslet_mobility *mobility;
    ck_assert_int_eq(stokeslet_mobility_compute(mesh, &options, &control, &mobility),
                     STOKESLET_INEXACT);
    ck_assert_ptr_nonnull(strstr(stokeslet_mobility_warning(mobility, 0), _i ? "memory" : "time"));
    stokeslet_mobility_info info = {.size = sizeof info}, truth = solved_to(mesh, 1e-3);
    ASSERT_OK(stokeslet_mobility_get_info(mobility, &info));
    ck_assert_double_gt(info.error_estimate, options.tolerance);
    assert_alike(&info, &truth, 0);
    stokeslet_mobility_free(mobility);
    stokeslet_mesh_free(mesh);
}
END_TEST

/* On a sphere pulled by a unit force, the traction is that force over the area, everywhere. */
START_TEST(tractions_are_physical_and_add_up) {
    stokeslet_mesh *mesh = built_in("sphere", "facets=900");
    stokeslet_mobility *mobility;
    stokeslet_table *forces;
    ASSERT_OK(stokeslet_mobility_compute(mesh, NULL, NULL, &mobility));
    ASSERT_OK(stokeslet_mobility_forces(mobility, (double[6]){0.6, 0, 0.8}, NULL, &forces));
    vec3 total = {0}, pull = {0.6, 0, 0.8};
    double misfit = 0;
    for (size_t i = 0; i < stokeslet_table_rows(forces); i++) {
        const double *row = stokeslet_table_values(forces) + 7 * i;
        total = vec3_add(total, vec3_load(row + 3));
        misfit += vec3_distance(vec3_load(row + 3), vec3_scale(pull, row[6] / (4 * M_PI)));
    }
    ck_assert_double_le(vec3_distance(total, pull), 1e-9);
    ck_assert_double_le(misfit, 0.05);
    stokeslet_table_free(forces);
    stokeslet_mobility_free(mobility);
    stokeslet_mesh_free(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_hair_with_its_root_in_a_sphere_is_within_its_estimate, 0, 2);
    tcase_add_test(tests, plates_with_narrow_gaps_are_within_their_estimate);
    tcase_add_loop_test(tests, the_tensor_follows_rotation_mirroring_scaling_and_moving, 0, 4);
    tcase_add_loop_test(tests, a_body_that_contains_another_resists_more, 0, 3);
    tcase_add_loop_test(tests, retriangulating_changes_nothing_beyond_the_estimate, 0, 2);
    tcase_add_loop_test(tests, the_estimate_covers_the_error_and_is_not_slack, 0,
                        sizeof swept / sizeof *swept);
    tcase_add_loop_test(tests, parts_act_as_their_union, 0, 3);
    tcase_add_test(tests, a_wall_of_no_thickness_to_speak_of_acts_as_a_sheet);
    tcase_add_loop_test(tests, a_sheet_one_facet_wide_is_a_body, 0, 2);
    tcase_add_loop_test(tests, every_solver_gives_the_same, 0, 3);
    tcase_add_loop_test(tests, a_tolerance_out_of_reach_gives_the_best_result_and_its_own_status, 0,
                        2);
    tcase_add_test(tests, tractions_are_physical_and_add_up);
}
