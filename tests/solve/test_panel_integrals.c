/* The panel's closed form and rules, against brute force in plain double precision. */
#include "core/random.h"
#include "solve/panel/integral.h"
#include "solve/panel/quadrature.h"
#include "solve/sum/kernel.h"
#include "support/suite.h"

static vec3 random_point(uint64_t *seed) {
    double x = stokeslet_random(seed), y = stokeslet_random(seed), z = stokeslet_random(seed);
    return (vec3){2 * x - 1, 2 * y - 1, 2 * z - 1};
}

/* A tilted triangle or irregular quadrilateral. */
static stokeslet_panel_geometry random_panel(uint64_t *seed, bool triangle) {
    vec3 origin = random_point(seed), u = vec3_unit(random_point(seed));
    vec3 v = vec3_scale(vec3_unit(vec3_cross(u, random_point(seed))), 0.6);
    vec3 far = vec3_add_scaled(vec3_add_scaled(origin, 0.7, u), 1.2, v);
    stokeslet_panel panel = {
        .corners = {origin, vec3_add(origin, u), far, triangle ? far : vec3_add(origin, v)}};
    stokeslet_panel_geometry geometry;
    stokeslet_panel_measure(&panel, &geometry);
    return geometry;
}

static void midpoint_rule(const stokeslet_panel_geometry *panel, vec3 x, double values[9]) {
    enum { CELLS = 200 };
    memset(values, 0, 9 * sizeof *values);
    for (int i = 0; i < CELLS; i++)
        for (int j = 0; j < CELLS; j++) {
            vec3 c[4];
            for (int k = 0; k < 4; k++)
                c[k] =
                    stokeslet_panel_point(panel->corners, (double)(i + (k == 1 || k == 2)) / CELLS,
                                          (double)(j + (k >= 2)) / CELLS);
            double share =
                vec3_norm(vec3_cross(vec3_sub(c[2], c[0]), vec3_sub(c[3], c[1]))) / 2 / panel->area;
            vec3 d = vec3_sub(x, stokeslet_panel_point(c, 0.5, 0.5));
            double pair[9];
            stokeslet_kernel_block((stokeslet_kernel){STOKESLET_KERNEL_OSEEN, 0}, d, pair);
            vec3_store(pair + 6, vec3_scale(d, 1 / (4 * M_PI * pow(vec3_norm(d), 3))));
            for (int k = 0; k < 9; k++)
                values[k] += share * pair[k];
        }
}

static const stokeslet_integral_loops *loops_of(stokeslet_isa isa, bool single) {
    return single ? STOKESLET_PICK_VARIANT(stokeslet_single_integrals, isa)
                  : STOKESLET_PICK_VARIANT(stokeslet_double_integrals, isa);
}

static void at_point(const stokeslet_integral_loops *loops, const stokeslet_panel_geometry *panel,
                     vec3 x, double block[6]) {
    static stokeslet_rule rule = {.count = 1, .weights = {1}};
    rule.at[0][0] = x.x, rule.at[1][0] = x.y, rule.at[2][0] = x.z;
    loops->mean(panel, &rule, block);
}

START_TEST(every_variant_of_the_closed_form_matches_brute_force) {
    uint64_t seed = (uint64_t)_i;
    stokeslet_panel_geometry panel = random_panel(&seed, _i % 2);
    double targets[5][3], scratch[4 * 3 * 8];
    for (size_t k = 0; k < 2; k++) {
        double side = k ? 1 : -1;
        vec3_store(targets[2 * k], vec3_add_scaled(panel.centroid, 0.2 * side, panel.normal));
        vec3_store(targets[2 * k + 1], vec3_add_scaled(panel.corners[1], side,
                                                       vec3_add(panel.normal, panel.tangents[0])));
    }
    vec3_store(targets[4], vec3_add_scaled(panel.corners[1], 0.5, panel.tangents[0]));
    double expected[5][9];
    for (int t = 0; t < 5; t++)
        midpoint_rule(&panel, vec3_load(targets[t]), expected[t]);
    /* With no far rule to take out, the correction is the whole flow. */
    stokeslet_panel_set set = {.count = 1, .geometry = &panel, .first_point = (uint32_t[2]){0}};
    for (int variant = 0; variant < 2 * ((int)stokeslet_machine_isa() + 1); variant++) {
        const stokeslet_integral_loops *loops = loops_of(variant / 2, variant % 2);
        double velocities[5][9] = {{0}}, pressures[5][3] = {{0}}, block[6];
        loops->correct(&(stokeslet_correction){&set, (uint32_t[]){0}, 1, (double *)targets, 5, 3,
                                               (double[9]){1, [4] = 1, [8] = 1},
                                               (double *)velocities, (double *)pressures, scratch});
        for (int t = 0; t < 5; t++) {
            at_point(loops, &panel, vec3_load(targets[t]), block);
            for (int k = 0; k < 9; k++) {
                int entry = stokeslet_block_index(k / 3, k % 3);
                ck_assert_double_eq_tol(block[entry], expected[t][entry], 2e-6);
                ck_assert_double_eq_tol(velocities[t][k], expected[t][entry], 2e-6);
                ck_assert_double_eq_tol(pressures[t][k % 3], expected[t][6 + k % 3], 2e-5);
            }
        }
    }
}
END_TEST

/* On and beside the panel, its sides, its corners and its diagonal, where cancellation threatens.
 */
START_TEST(single_precision_keeps_its_digits_next_to_the_panel) {
    uint64_t seed = (uint64_t)_i;
    stokeslet_panel_geometry panel = random_panel(&seed, _i % 2);
    for (int trial = 0; trial < 300; trial++) {
        vec3 on = vec3_mix(panel.corners[trial % 4], panel.corners[(trial + trial / 4 % 3) % 4],
                           stokeslet_random(&seed));
        vec3 x = vec3_add_scaled(on, trial < 12 ? 0 : pow(10, -trial % 9), random_point(&seed));
        double single[6], twice[6];
        at_point(loops_of(stokeslet_machine_isa(), true), &panel, x, single);
        at_point(loops_of(stokeslet_machine_isa(), false), &panel, x, twice);
        for (int k = 0; k < 6; k++)
            ck_assert_double_eq_tol(single[k], twice[k], 1e-5 * twice[0]);
    }
}
END_TEST

/* The mean of 1/r over an a x b rectangle and itself. */
static double rectangle_self(double a, double b) {
    return 2 * (asinh(a / b) / a + asinh(b / a) / b) +
           2 * (pow(a, 3) + pow(b, 3) - pow(hypot(a, b), 3)) / (3 * a * a * b * b);
}

START_TEST(a_rectangle_with_itself_matches_its_closed_form) {
    static stokeslet_rule rule;
    double width = pow(10, -_i), block[6];
    stokeslet_panel panel = {.corners = {{0, 0, 0}, {1, 0, 0}, {1, width, 0}, {0, width, 0}}};
    stokeslet_panel_geometry geometry;
    stokeslet_quadrature rules;
    stokeslet_panel_measure(&panel, &geometry);
    stokeslet_quadrature_init(&rules, 1e-3);
    stokeslet_rule_plan plan;
    stokeslet_plan_near_rule(&rules, &geometry, &geometry, -2 * geometry.capsule.radius, &plan);
    stokeslet_make_rule(&rules, &geometry, &plan, &rule);
    stokeslet_double_integrals_baseline.mean(&geometry, &rule, block);
    ck_assert_double_eq_tol(8 * M_PI * block[2] / rectangle_self(1, width), 1, 1e-3);
}
END_TEST

START_TEST(the_far_rule_serves_from_its_reach_on) {
    uint64_t seed = (uint64_t)_i;
    stokeslet_panel_geometry geometry = random_panel(&seed, _i % 2);
    stokeslet_panel whole = {0};
    memcpy(whole.corners, geometry.corners, sizeof whole.corners);
    stokeslet_panel slice = stokeslet_panel_slice(&whole, _i / 2 % 2, 0, pow(0.3, _i >> 2));
    stokeslet_panel_measure(&slice, &geometry);
    stokeslet_quadrature rules;
    stokeslet_quadrature_init(&rules, 1e-3);
    vec3 points[STOKESLET_FAR_POINTS];
    double shares[STOKESLET_FAR_POINTS], reach;
    size_t count = stokeslet_far_rule(&rules, &geometry, points, shares, &reach);
    for (int tried = 0; tried < 50;) {
        vec3 x = vec3_add_scaled(geometry.centroid, 3, random_point(&seed));
        if (stokeslet_axis_distance(&geometry.capsule, x) <= geometry.capsule.radius + reach)
            continue;
        double exact[6], summed[6] = {0}, pair[6];
        at_point(&stokeslet_double_integrals_baseline, &geometry, x, exact);
        for (size_t p = 0; p < count; p++) {
            stokeslet_kernel_block((stokeslet_kernel){STOKESLET_KERNEL_OSEEN, 0},
                                   vec3_sub(x, points[p]), pair);
            for (int k = 0; k < 6; k++)
                summed[k] += shares[p] * pair[k];
        }
        for (int k = 0; k < 6; k++)
            ck_assert_double_eq_tol(summed[k], exact[k], 2e-3 * exact[0]);
        tried++;
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_variant_of_the_closed_form_matches_brute_force, 0, 4);
    tcase_add_loop_test(tests, single_precision_keeps_its_digits_next_to_the_panel, 0, 4);
    tcase_add_loop_test(tests, a_rectangle_with_itself_matches_its_closed_form, 0, 5);
    tcase_add_loop_test(tests, the_far_rule_serves_from_its_reach_on, 0, 20);
}
