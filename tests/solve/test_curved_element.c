/* The table of curved elements: its outer rule and its tractions. */
#include "core/gauss.h"
#include "core/matrix.h"
#include "core/memory.h"
#include "solve/curved/curved.h"
#include "solve/modes.h"
#include "support/solved.h"

#define SCOPED_LEVEL STOKESLET_SCOPED_BY(stokeslet_level_release) stokeslet_level
#define SCOPED_MESH STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *

static stokeslet_mesh *named(const char *text) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_read(text, NULL, &mesh));
    return mesh;
}

static stokeslet_level solve(const stokeslet_problem *problem, stokeslet_run *run) {
    stokeslet_level level;
    const char *obstacle;
    ASSERT_OK(stokeslet_run_start(run, NULL));
    ASSERT_OK(stokeslet_adapt(problem, &stokeslet_curved_element, run, &level, &obstacle));
    ck_assert_ptr_null(obstacle);
    return level;
}

START_TEST(the_outer_rule_is_exact_for_logarithms) {
    int n = 2 * _i;
    double nodes[STOKESLET_MOST_LOG_NODES], weights[STOKESLET_MOST_LOG_NODES], sums[3] = {0};
    stokeslet_gauss_logarithmic(n, nodes, weights);
    for (int i = 0; i < n; i++) {
        double x = nodes[i];
        ck_assert(weights[i] > 0 && x > (i ? nodes[i - 1] : 0));
        sums[0] += weights[i] * x * log(x), sums[1] += weights[i] * x * x * log(x);
        sums[2] += weights[i] * pow(x, 2 * n - 5);
    }
    ck_assert_double_eq_tol(sums[0], -1.0 / 4, 1e-14);
    ck_assert_double_eq_tol(sums[1], -1.0 / 9, 1e-14);
    ck_assert_double_eq_tol(sums[2], 1.0 / (2 * n - 4), 1e-14);
}
END_TEST

/* On a unit sphere the traction is 3/2 of a translation's velocity and 3 times a rotation's. The
 * single layer of a strain adds the inner fluid's 2 to the outer one's 3. */
START_TEST(a_sphere_has_stokes_s_tractions) {
    SCOPED_MESH sphere = named("sphere:");
    stokeslet_placed_body body = stokeslet_lone_body(sphere);
    stokeslet_problem problem = {&body, 1, .velocities = stokeslet_modes(STOKESLET_ALL_MODES),
                                 .tolerance = 1e-5};
    stokeslet_run run;
    SCOPED_LEVEL level = solve(&problem, &run);
    STOKESLET_SCOPED_BY(stokeslet_tractions_release) stokeslet_tractions pieces = {0};
    ASSERT_OK(level.element->tractions(&problem, &level, &run, &pieces));
    double area = 0;
    for (size_t i = 0; i < pieces.count; i++) {
        const double *corners = pieces.corners + 12 * i;
        vec3 x = vec3_load(pieces.positions + 3 * i);
        ck_assert_double_gt(vec3_dot(x, vec3_area_normal(vec3_load(corners), vec3_load(corners + 3),
                                                         vec3_load(corners + 6))),
                            0);
        area += pieces.areas[i];
        for (size_t mode = 0, m = STOKESLET_ALL_MODES; mode < m; mode++) {
            const double *f = pieces.forces + 3 * m * i + mode;
            vec3 traction = vec3_scale((vec3){f[0], f[m], f[2 * m]}, 1 / pieces.areas[i]);
            vec3 exact = vec3_scale(stokeslet_mode_velocity(mode, x), mode < 3   ? 1.5
                                                                      : mode < 6 ? 3
                                                                                 : 5);
            ck_assert_double_le(vec3_distance(traction, exact), 1e-2);
        }
    }
    ck_assert_double_eq_tol(area, 4 * M_PI, 1e-6);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_outer_rule_is_exact_for_logarithms, 3,
                        STOKESLET_MOST_LOG_NODES / 2 + 1);
    tcase_add_test(tests, a_sphere_has_stokes_s_tractions);
}
