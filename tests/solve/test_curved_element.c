/* The table of curved elements: placed bodies, a Green's function, other velocities, tractions. */
#include "core/gauss.h"
#include "core/matrix.h"
#include "core/memory.h"
#include "solve/curved/curved.h"
#include "solve/modes.h"
#include "solve/operator.h"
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

/* Column b moves body b along z. */
static stokeslet_status each_along_z(const void *context, const stokeslet_surface_points *where,
                                     double *velocities) {
    size_t m = *(const size_t *)context;
    memset(velocities, 0, 3 * m * where->count * sizeof *velocities);
    for (size_t i = 0; i < where->count; i++)
        velocities[(3 * i + 2) * m + where->bodies[i]] = 1;
    return STOKESLET_OK;
}

/* The drag on each of two equal spheres along their line, in units of 6 pi a, when they move alike
 * (Stimson and Jeffery's series) or toward each other (Brenner's for a free surface). */
static double pair_drag(double distance_over_diameter, bool alike) {
    double a = acosh(distance_over_diameter), sum = 0;
    for (int n = 1; (2 * n + 1) * a < 60; n++) {
        double k = 2 * n + 1, sign = alike ? -1 : 1,
               half = alike ? sinh(k * a / 2) : cosh(k * a / 2);
        double ratio = (4 * half * half + sign * k * k * sinh(a) * sinh(a)) /
                       (2 * sinh(k * a) - sign * k * sinh(2 * a));
        sum += n * (n + 1.0) / ((k - 2) * (k + 2)) * sign * (ratio - 1);
    }
    return 4 * sinh(a) * sum / 3;
}

static const struct {
    double distance, tolerance; /* in diameters */
    stokeslet_solver solver;
} PAIRS[] = {{1.5, 1e-6, STOKESLET_SOLVER_AUTO},
             {1.025, 1e-2, STOKESLET_SOLVER_AUTO},
             {1.1, 1e-3, STOKESLET_SOLVER_ITERATIVE}};

START_TEST(two_spheres_have_the_series_drag) {
    const size_t columns = 2;
    const double radius = 0.4, z = radius * PAIRS[_i].distance;
    SCOPED_MESH sphere = named("sphere:radius=7");
    stokeslet_placed_body bodies[2] = {
        {sphere, {0, 0, z}, radius, {1, 0, 0, 0, 1, 0, 0, 0, 1}},
        {sphere, {0, 0, -z}, radius, {1, 0, 0, 0, 0.6, -0.8, 0, 0.8, 0.6}}};
    stokeslet_problem problem = {bodies,
                                 2,
                                 NULL,
                                 {columns, columns, 0, each_along_z, &columns},
                                 PAIRS[_i].tolerance,
                                 PAIRS[_i].solver};
    stokeslet_run run;
    SCOPED_LEVEL level = solve(&problem, &run);
    const double *r = level.resistance;
    for (int alike = 0; alike < 2; alike++) {
        double drag = ((r[0] + r[3]) / 2 + (alike ? r[1] : -r[1])) / (6 * M_PI * radius);
        ck_assert_double_eq_tol(drag / pair_drag(PAIRS[_i].distance, alike), 1, level.error);
    }
}
END_TEST

/* The images in a free surface at z = 0. */
static stokeslet_status add_images(const void *context, const stokeslet_point_flow *flow,
                                   stokeslet_run *run) {
    (void)context, (void)run;
    size_t m = flow->columns;
    for (size_t i = 0; i < flow->target_count; i++)
        for (size_t j = 0; j < flow->source_count; j++) {
            vec3 image = vec3_load(flow->sources + 3 * j);
            double block[6];
            image.z = -image.z;
            stokeslet_kernel_block((stokeslet_kernel){STOKESLET_KERNEL_OSEEN, 0},
                                   vec3_sub(vec3_load(flow->targets + 3 * i), image), block);
            for (int a = 0; a < 3; a++)
                for (int b = 0; b < 3; b++)
                    for (size_t c = 0; c < m; c++)
                        flow->velocities[(3 * i + (size_t)a) * m + c] +=
                            (b == 2 ? -1 : 1) * block[stokeslet_block_index(a, b)] *
                            flow->forces[(3 * j + (size_t)b) * m + c];
        }
    return STOKESLET_OK;
}

START_TEST(a_green_s_function_gives_a_free_surface) {
    const size_t columns = 1;
    const stokeslet_green_function green = {add_images, NULL};
    SCOPED_MESH sphere = named("sphere:");
    stokeslet_placed_body body = {sphere, {0, 0, 0.6}, 0.4, {1, 0, 0, 0, 1, 0, 0, 0, 1}};
    stokeslet_problem problem = {&body,  1,
                                 &green, {columns, columns, 0, each_along_z, &columns},
                                 1e-4,   _i ? STOKESLET_SOLVER_ITERATIVE : STOKESLET_SOLVER_DENSE};
    stokeslet_run run;
    SCOPED_LEVEL level = solve(&problem, &run);
    ck_assert_double_eq_tol(level.resistance[0] / (2.4 * M_PI * pair_drag(1.5, false)), 1,
                            level.error);
    double amplitude = 1, target[3], velocity[3];
    vec3_store(target, level.element->point(&level, 5, 0.3, 0.6).point);
    ASSERT_OK(level.element->flow(
        &level, &green, &(stokeslet_level_flow){&amplitude, target, 1, 1e-6, velocity, NULL},
        &run));
    ck_assert_double_le(vec3_distance(vec3_load(velocity), (vec3){0, 0, 1}), 1e-3);
}
END_TEST

/* On a unit sphere the traction is 3/2 of a translation's velocity and 3 times a rotation's. The
 * single layer of a strain adds the inner fluid's 2 to the outer one's 3. */
START_TEST(a_sphere_has_stokes_s_tractions) {
    SCOPED_MESH sphere = named("sphere:");
    stokeslet_placed_body body = stokeslet_lone_body(sphere);
    stokeslet_problem problem = {
        &body, 1, NULL, stokeslet_modes(STOKESLET_ALL_MODES), 1e-5, STOKESLET_SOLVER_AUTO};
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
    tcase_add_loop_test(tests, two_spheres_have_the_series_drag, 0,
                        (int)(sizeof PAIRS / sizeof *PAIRS));
    tcase_add_loop_test(tests, a_green_s_function_gives_a_free_surface, 0, 2);
    tcase_add_test(tests, a_sphere_has_stokes_s_tractions);
}
