#include "motion/analysis.h"
#include "motion/drive.h"
#include "support/tensors.h"

static const double wobbler[9] = {-1, 0.04, -0.68, -0.04, 0.5, -0.02, 0.68, 0.02, 1};

static stokeslet_analysis analyzed(const stokeslet_mobility *body, const stokeslet_load *load) {
    stokeslet_analysis *made;
    ASSERT_OK(stokeslet_analysis_compute(body, load, NULL, &made));
    stokeslet_analysis copy = *made;
    stokeslet_analysis_free(made);
    return copy;
}

static stokeslet_analysis of_chiral(vec3 offset, double error) {
    SCOPED_MOBILITY body = chiral_body(offset, error);
    return analyzed(body, NULL);
}

static stokeslet_analysis of_coupling(const double b[9], double error) {
    SCOPED_MOBILITY body = coupled_body(b, error);
    return analyzed(body, NULL);
}

static void assert_verdict(stokeslet_analysis found, stokeslet_verdict verdict, int uncertain) {
    ck_assert_msg(found.info.verdict == verdict && found.info.uncertain == uncertain, "%s",
                  found.summary);
}

/* The share of an even lattice of directions that plain RK4 takes to a fixed point. */
static double counted_share(const double b[9], const stokeslet_fixed_point *point,
                            double duration) {
    enum { STARTS = 600 };
    const double step = 0.4;
    int arrived = 0;
    for (int i = 0; i < STARTS; i++) {
        double z = 1 - (2 * i + 1.0) / STARTS, angle = M_PI * (1 + sqrt(5)) * i;
        vec3 f = {sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z};
        for (int n = 0; n < duration / step; n++) {
            vec3 slope = {0, 0, 0}, next = f;
            for (int stage = 0; stage < 4; stage++) {
                vec3 trial = vec3_add_scaled(f, stage == 3 ? step : step / 2, slope);
                slope = vec3_cross(trial, mat3_apply(b, trial));
                next = vec3_add_scaled(next, step / (stage % 3 ? 3 : 6), slope);
            }
            f = vec3_unit(next);
        }
        arrived += vec3_distance(f, vec3_load(point->direction)) < 0.1;
    }
    return (double)arrived / STARTS;
}

START_TEST(verdicts_are_weighed_against_the_error) {
    const double faint[9] = {1e-4, 2e-4, 0, -1e-4, 0, 3e-4, 1e-4, 0, 0}, none[9] = {0};
    assert_verdict(of_coupling(none, NAN), STOKESLET_VERDICT_NO_ROTATION, 0);
    assert_verdict(of_coupling(faint, 1e-3), STOKESLET_VERDICT_NO_ROTATION, 1);
    assert_verdict(of_coupling(faint, NAN), STOKESLET_VERDICT_ATTRACTORS, 0);
    assert_verdict(of_chiral((vec3){0, 0, 0}, 1e-3), STOKESLET_VERDICT_CLOSED_ORBITS, 0);
    assert_verdict(of_chiral((vec3){0.1, 0, 0}, NAN), STOKESLET_VERDICT_CLOSED_ORBITS, 0);
    assert_verdict(of_chiral((vec3){0.3, 0.2, -0.25}, 1e-3), STOKESLET_VERDICT_ATTRACTORS, 0);
    const vec3 astray = {0.1, 2e-4, -3e-4};
    stokeslet_analysis blurred = of_chiral(astray, 1e-3);
    assert_verdict(blurred, STOKESLET_VERDICT_CLOSED_ORBITS, 1);
    assert_verdict(of_chiral(astray, blurred.info.settling_tolerance), STOKESLET_VERDICT_ATTRACTORS,
                   0);
}
END_TEST

START_TEST(fixed_points_are_eigenvectors_and_shares_add_up) {
    uint64_t random = 1;
    for (int trial = 0; trial < 100; trial++) {
        double b[9], total = 0;
        for (size_t i = 0; i < 3; i++)
            vec3_store(b + 3 * i, random_vector(&random));
        stokeslet_analysis found = of_coupling(b, NAN);
        int index = 0;
        for (size_t i = 0; i < found.info.fixed_points; i++) {
            const stokeslet_fixed_point *point = &found.points[i];
            vec3 f = vec3_load(point->direction);
            ASSERT_NEAR(vec3_distance(mat3_apply(b, f), vec3_scale(f, point->spin)), 0, 1e-12);
            index += point->stability == STOKESLET_STABILITY_SADDLE ? -1 : 1;
            total += point->share;
        }
        for (size_t i = 0; i < found.info.limit_cycles; i++)
            total += found.cycles[i].share;
        ck_assert_int_eq(index, 2);
        ASSERT_NEAR(total, 1, 1e-12);
    }
}
END_TEST

START_TEST(a_helix_is_the_path_that_is_followed) {
    SCOPED_MOBILITY body = chiral_body((vec3){0.3, 0.2, -0.25}, NAN);
    stokeslet_fixed_point point = analyzed(body, NULL).points[0];
    stokeslet_load load = default_load();
    memcpy(load.force, point.direction, sizeof load.force);
    double state[7] = {0, 0, 0, 1};
    for (int i = 0; i < 500; i++)
        ASSERT_OK(stokeslet_step(body, &load, 0, M_PI / fabs(point.spin) / 500, state));
    vec3 f = vec3_load(point.direction), moved = vec3_load(state);
    ASSERT_CLOSE(vec3_norm(vec3_cross(moved, f)), 2 * point.helix_radius, 1e-8);
    ASSERT_CLOSE(vec3_dot(moved, f), copysign(1, point.spin) * point.helix_pitch / 2, 1e-8);
}
END_TEST

START_TEST(a_limit_cycle_closes_after_its_period) {
    SCOPED_MOBILITY body = coupled_body(wobbler, NAN);
    stokeslet_analysis found = analyzed(body, NULL);
    ck_assert(found.info.limit_cycles == 2 &&
              found.cycles[0].stability == STOKESLET_STABILITY_STABLE);
    stokeslet_load load = default_load();
    memcpy(load.force, found.cycles[0].direction, sizeof load.force);
    double state[7] = {0, 0, 0, 1};
    for (int i = 0; i < 4000; i++)
        ASSERT_OK(stokeslet_step(body, &load, 0, found.cycles[0].period / 4000, state));
    ASSERT_AT(load.force, quat_unrotate(quat_load(state + 3), vec3_load(load.force)), 1e-9);
    for (size_t i = 0; i < 2; i++)
        ASSERT_NEAR(found.points[i].share, counted_share(wobbler, &found.points[i], 500), 0.03);
}
END_TEST

START_TEST(shares_match_counting) {
    const double couplings[][9] = {
        {0.02, -0.04, 0.02, 0.04, -0.5, -0.03, -0.02, 0.03, 0.45}, /* two attractors */
        {0.02, 0, 0.05, 0, -0.5, 0, -0.05, 0, 0.45},               /* closed orbits beside one */
        {1, 1, 0, 0, 1, 0, 0, 0, 2},                               /* merged with a saddle */
    };
    const double *b = couplings[_i];
    stokeslet_analysis found = of_coupling(b, NAN);
    ASSERT_NEAR(found.points[0].share, counted_share(b, found.points, 300), 0.03);
    ck_assert_uint_eq(found.info.limit_cycles, 0);
}
END_TEST

START_TEST(slow_convergence_has_the_adiabatic_shares) {
    /* As a tends to 0 in B = diag(-1, 0, 1) + [a]x, the separatrices cut the sphere into quarters.
     * With a along (1, 0, 3), its flux fills those around z and x at the rates 6 and 2, and empties
     * the opposite ones alike. All of -x drains to z, and so do 6 - 2 of the 6 from -z. */
    for (int i = 0; i < 3; i++) {
        double a = pow(1e-3, i + 1);
        stokeslet_analysis found =
            of_coupling((double[]){-1, -3 * a, 0, 3 * a, 0, -a, 0, a, 1}, NAN);
        ASSERT_CLOSE(found.points[0].convergence_time, 1 / (3 * a), 1e-4);
        ASSERT_NEAR(found.points[0].share, (2 + 4 / 6.0) / 4, 5e-3);
    }
}
END_TEST

START_TEST(repeated_and_complex_eigenvalues_are_ordinary) {
    stokeslet_analysis screw = of_coupling((double[]){1, 0, 0, 0, 1, 0, 0, 0, -1}, NAN);
    assert_verdict(screw, STOKESLET_VERDICT_CLOSED_ORBITS, 0);
    ck_assert(strstr(screw.summary, "circle"));
    assert_verdict(of_coupling((double[]){1, 0, 0, 0, 1, 0, 0, 0, 1}, NAN),
                   STOKESLET_VERDICT_CLOSED_ORBITS, 0);
    ASSERT_NEAR(of_coupling((double[]){0, 0, 1, 0, 0, 0, 0, 0, 1}, NAN).points[0].share, M_SQRT1_2,
                1e-12);

    stokeslet_mobility_options options = stokeslet_default_mobility_options;
    options.unit = 1e-6, options.viscosity = 1e-3;
    SCOPED_MOBILITY cell = body_of(sphere_record(), &options);
    stokeslet_load load = default_load();
    load.force[2] = 0, load.dipole[1] = 1e-20;
    stokeslet_analysis found = analyzed(cell, &load);
    ck_assert(found.info.fixed_points == 2 && isnan(found.points[0].helix_radius));
    ASSERT_AT(found.points[0].direction, ((vec3){0, 1, 0}), 1e-12);
    ASSERT_CLOSE(found.points[0].convergence_time, 8 * M_PI * 1e-21 / 1e-20, 1e-12);
    ASSERT_NEAR(found.points[0].share, 1, 1e-12);
    stokeslet_analysis *made;
    load.force[0] = 1e-15;
    ASSERT_FAILS(stokeslet_analysis_compute(cell, &load, NULL, &made), STOKESLET_ERROR_ARGUMENT,
                 "along the force");
    load.torque[0] = 1;
    ASSERT_FAILS(stokeslet_analysis_compute(cell, &load, NULL, &made), STOKESLET_ERROR_ARGUMENT,
                 "torque");
}
END_TEST

START_TEST(a_sweep_is_an_analysis_at_each_offset) {
    SCOPED_MOBILITY body = chiral_body((vec3){0, 0, 0}, NAN);
    stokeslet_table *sweep;
    ASSERT_OK(stokeslet_offset_sweep(body, 2, (double[]){0.02, 0, 0, 0.03, 0.02, -0.01}, 2, NULL,
                                     &sweep));
    const double *rows = stokeslet_table_values(sweep);
    stokeslet_fixed_point point = of_chiral((vec3){0.03, 0.02, -0.01}, NAN).points[0];
    ck_assert(rows[3] == STOKESLET_VERDICT_CLOSED_ORBITS && isnan(rows[7]) && rows[14 + 5] == 2);
    ASSERT_AT(rows + 14 + 7, vec3_load(point.direction), 1e-12);
    ASSERT_CLOSE(rows[14 + 11], 2 * point.settling_speed, 1e-12);
    stokeslet_table_free(sweep);
}
END_TEST

/* Infinite unless f is a stable point. */
static double return_time(vec3 offset, vec3 f) {
    stokeslet_analysis found = of_chiral(offset, NAN);
    for (size_t i = 0; i < found.info.fixed_points; i++)
        if (vec3_distance(vec3_load(found.points[i].direction), f) < 1e-8)
            return fmin(found.points[i].convergence_time, INFINITY);
    ck_abort_msg("the direction is not a fixed point");
    return NAN;
}

START_TEST(a_stabilizing_offset_is_the_smallest) {
    SCOPED_MOBILITY body = chiral_body((vec3){0, 0, 0}, NAN);
    uint64_t random = 2;
    for (int trial = 0; trial < 20; trial++) {
        double direction[3], offset[3];
        vec3 f = vec3_unit(random_vector(&random));
        vec3_store(direction, vec3_scale(f, 3));
        ASSERT_OK(stokeslet_offset_stabilize(body, direction, 0.1, offset));
        vec3 d = vec3_load(offset);
        ck_assert_double_le(return_time(d, f), 10 + 1e-6);
        double along = vec3_dot(d, f);
        if (fabs(along) > 1e-12)
            ck_assert_double_gt(return_time(vec3_add_scaled(d, -0.01 * along, f), f), 10);
    }
}
END_TEST

START_TEST(meshed_bodies_keep_their_symmetry) {
    const struct {
        const char *name, *parameters;
        stokeslet_verdict verdict;
    } bodies[] = {{"sphere", "facets=300", STOKESLET_VERDICT_NO_ROTATION},
                  {"bent-disk", "facets=200", STOKESLET_VERDICT_CLOSED_ORBITS}};
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *mesh = NULL;
    SCOPED_MOBILITY body = NULL;
    stokeslet_mobility_options options = stokeslet_default_mobility_options;
    options.tolerance = 1e-2;
    ASSERT_OK(stokeslet_mesh_from_shape(bodies[_i].name, bodies[_i].parameters, &mesh));
    ASSERT_OK(stokeslet_mobility_compute(mesh, &options, NULL, &body));
    ck_assert_int_eq(analyzed(body, NULL).info.verdict, bodies[_i].verdict);
}
END_TEST

START_TEST(nearly_repeated_eigenvalues_give_shares_or_say_why_not) {
    const double singular[][9] = {{1, 0, 0.5, 0, 1, 0.3, 0, 0, -1}, {0, 1, 0, 0, 0, 0, 0, 0, 0}};
    uint64_t random = 3;
    for (int trial = 0; trial < 12; trial++) {
        double b[9], total = 0;
        for (size_t i = 0; i < 9; i += 3)
            vec3_store(b + i, vec3_add_scaled(vec3_load(singular[_i] + i), trial % 2 ? 1e-6 : 1e-10,
                                              random_vector(&random)));
        stokeslet_analysis found = of_coupling(b, NAN);
        for (size_t i = 0; i < found.info.fixed_points; i++)
            total += found.points[i].share;
        for (size_t i = 0; i < found.info.limit_cycles; i++)
            total += found.cycles[i].share;
        if (strstr(found.summary, "too slow"))
            ck_assert(isnan(total));
        else
            ASSERT_NEAR(total, 1, 1e-12);
    }
}
END_TEST

START_TEST(a_point_merged_with_a_saddle_is_named) {
    stokeslet_analysis found = of_coupling((double[]){1, 1, 0.3, 0, 1, 0.2, 0, 0, 2}, NAN);
    ck_assert(strstr(found.summary, "one side only") && isnan(found.points[1].convergence_time));
    ASSERT_AT(found.points[1].direction, ((vec3){-1, 0, 0}), 1e-7);
}
END_TEST

START_TEST(cycles_reach_the_caller_and_the_sweep) {
    SCOPED_MOBILITY body = coupled_body(wobbler, NAN);
    stokeslet_analysis found = analyzed(body, NULL);
    stokeslet_limit_cycle cycle = {.size = sizeof cycle};
    ASSERT_OK(stokeslet_analysis_get_limit_cycle(&found, 1, &cycle));
    ck_assert_int_eq(cycle.stability, STOKESLET_STABILITY_UNSTABLE);
    ASSERT_CLOSE(cycle.period, found.cycles[0].period, 1e-9);
    ASSERT_FAILS(stokeslet_analysis_get_limit_cycle(&found, 2, &cycle), STOKESLET_ERROR_ARGUMENT,
                 "has 2");
    stokeslet_table *sweep;
    ASSERT_OK(stokeslet_offset_sweep(body, 1, (double[3]){0}, 1, NULL, &sweep));
    ck_assert_double_eq(stokeslet_table_values(sweep)[6], 1);
    stokeslet_table_free(sweep);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, verdicts_are_weighed_against_the_error);
    tcase_add_test(tests, fixed_points_are_eigenvectors_and_shares_add_up);
    tcase_add_test(tests, a_helix_is_the_path_that_is_followed);
    tcase_add_test(tests, a_limit_cycle_closes_after_its_period);
    tcase_add_loop_test(tests, shares_match_counting, 0, 3);
    tcase_add_test(tests, slow_convergence_has_the_adiabatic_shares);
    tcase_add_test(tests, repeated_and_complex_eigenvalues_are_ordinary);
    tcase_add_test(tests, a_sweep_is_an_analysis_at_each_offset);
    tcase_add_test(tests, a_stabilizing_offset_is_the_smallest);
    tcase_add_loop_test(tests, meshed_bodies_keep_their_symmetry, 0, 2);
    tcase_add_loop_test(tests, nearly_repeated_eigenvalues_give_shares_or_say_why_not, 0, 2);
    tcase_add_test(tests, a_point_merged_with_a_saddle_is_named);
    tcase_add_test(tests, cycles_reach_the_caller_and_the_sweep);
}
