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

START_TEST(every_variant_of_the_closed_form_matches_brute_force) {
    static stokeslet_batch batch;
    uint64_t seed = (uint64_t)_i;
    stokeslet_panel_geometry panel = random_panel(&seed, _i % 2);
    batch.count = 0;
    for (int side = -1; side <= 1; side += 2) {
        stokeslet_batch_add(&batch, vec3_add_scaled(panel.centroid, 0.2 * side, panel.normal));
        stokeslet_batch_add(&batch, vec3_add_scaled(panel.corners[1], side,
                                                    vec3_add(panel.normal, panel.tangents[0])));
    }
    stokeslet_batch_add(&batch, vec3_add_scaled(panel.corners[1], 0.5, panel.tangents[0]));
    for (size_t p = 0; p < batch.count; p++) {
        double expected[9];
        midpoint_rule(&panel, (vec3){batch.at[0][p], batch.at[1][p], batch.at[2][p]}, expected);
        for (stokeslet_isa isa = 0; isa <= stokeslet_machine_isa(); isa++) {
            STOKESLET_PICK_VARIANT(stokeslet_integrals, isa)->exact(&panel, true, &batch);
            for (int k = 0; k < 9; k++)
                ck_assert_double_eq_tol(batch.values[k][p], expected[k], k < 6 ? 2e-6 : 2e-5);
        }
    }
}
END_TEST

/* The mean of 1/r over an a x b rectangle and itself. */
static double rectangle_self(double a, double b) {
    return 2 * (asinh(a / b) / a + asinh(b / a) / b) +
           2 * (pow(a, 3) + pow(b, 3) - pow(hypot(a, b), 3)) / (3 * a * a * b * b);
}

START_TEST(a_rectangle_with_itself_matches_its_closed_form) {
    static stokeslet_batch batch;
    static vec3 points[STOKESLET_NEAR_POINTS];
    static double weights[STOKESLET_NEAR_POINTS];
    double width = pow(10, -_i), mean = 0;
    stokeslet_panel panel = {.corners = {{0, 0, 0}, {1, 0, 0}, {1, width, 0}, {0, width, 0}}};
    stokeslet_panel_geometry geometry;
    stokeslet_quadrature rules;
    stokeslet_panel_measure(&panel, &geometry);
    stokeslet_quadrature_init(&rules, 1e-3);
    size_t count = stokeslet_near_rule(&rules, &geometry, &geometry, points, weights);
    batch.count = 0;
    for (size_t p = 0; p < count; p++)
        stokeslet_batch_add(&batch, points[p]);
    stokeslet_integrals_baseline.exact(&geometry, false, &batch);
    for (size_t p = 0; p < count; p++)
        mean += 8 * M_PI * weights[p] * batch.values[2][p];
    ck_assert_double_eq_tol(mean / rectangle_self(1, width), 1, 1e-3);
}
END_TEST

START_TEST(the_far_rule_serves_from_its_reach_on) {
    static stokeslet_batch exact, summed;
    uint64_t seed = (uint64_t)_i;
    stokeslet_panel_geometry geometry = random_panel(&seed, _i % 2);
    stokeslet_panel whole = {0};
    memcpy(whole.corners, geometry.corners, sizeof whole.corners);
    stokeslet_panel slice = stokeslet_panel_slice(&whole, _i / 2 % 2, 0, pow(0.3, _i >> 2));
    stokeslet_panel_measure(&slice, &geometry);
    stokeslet_quadrature rules;
    stokeslet_quadrature_init(&rules, 1e-3);
    vec3 points[STOKESLET_FAR_POINTS];
    double flat[3 * STOKESLET_FAR_POINTS], shares[STOKESLET_FAR_POINTS], reach;
    size_t count = stokeslet_far_rule(&rules, &geometry, points, shares, &reach);
    memcpy(flat, points, count * sizeof *points);
    for (exact.count = 0; exact.count < 50;) {
        vec3 x = vec3_add_scaled(geometry.centroid, 3, random_point(&seed));
        if (stokeslet_axis_distance(&geometry.capsule, x) > geometry.capsule.radius + reach)
            stokeslet_batch_add(&exact, x);
    }
    summed = exact;
    stokeslet_integrals_baseline.exact(&geometry, false, &exact);
    stokeslet_integrals_baseline.by_points(flat, shares, count, 1e-6, false, &summed);
    for (size_t p = 0; p < exact.count; p++)
        for (int k = 0; k < 6; k++)
            ck_assert_double_eq_tol(summed.values[k][p], exact.values[k][p],
                                    2e-3 * exact.values[0][p]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_variant_of_the_closed_form_matches_brute_force, 0, 4);
    tcase_add_loop_test(tests, a_rectangle_with_itself_matches_its_closed_form, 0, 5);
    tcase_add_loop_test(tests, the_far_rule_serves_from_its_reach_on, 0, 20);
}
