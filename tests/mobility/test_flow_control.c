/* The flow to a tolerance: its estimate against closed forms and finer solves, and its limits. */
#include "support/beads.h"
#include "support/solved.h"
#include "support/tensors.h"

#define SCOPED_MESH STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *

enum { PLACES = 4, HEIGHTS = 6, POINTS = PLACES * HEIGHTS };
static const double heights[HEIGHTS] = {0, 0.003, 0.02, 0.1, 0.5, 4};
static const double pull[6] = {0.3, -0.5, 0.8, 0.2, 0.1, -0.1};

typedef struct probed {
    double points[3 * POINTS], velocities[3 * POINTS], pressures[POINTS], errors[POINTS];
    stokeslet_flow_info info;
} probed;

static probed above(const vec3 feet[PLACES], const vec3 normals[PLACES]) {
    probed p = {.info = {.size = sizeof p.info}};
    for (size_t i = 0; i < POINTS; i++)
        vec3_store(p.points + 3 * i, vec3_add_scaled(feet[i / HEIGHTS], heights[i % HEIGHTS],
                                                     vec3_unit(normals[i / HEIGHTS])));
    return p;
}

static stokeslet_mobility *solved(const stokeslet_mesh *mesh, double tolerance) {
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = tolerance;
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_compute(mesh, &options, NULL, &mobility));
    return mobility;
}

static stokeslet_flow_options pulled(double effort) {
    stokeslet_flow_options options;
    ASSERT_OK(stokeslet_flow_options_defaults(&options, sizeof options));
    memcpy(options.load, pull, sizeof pull);
    options.effort = effort;
    return options;
}

static stokeslet_status probe(const stokeslet_mobility *body, stokeslet_flow_options options,
                              const stokeslet_control *control, probed *p) {
    return stokeslet_mobility_flow_with(body, &options, p->points, POINTS, control, p->velocities,
                                        p->pressures, p->errors, &p->info);
}

static probed above_the_unit_sphere(void) {
    vec3 feet[PLACES];
    uint64_t seed = 2;
    for (size_t k = 0; k < PLACES; k++)
        feet[k] = vec3_unit(random_offset(&seed));
    return above(feet, feet);
}

static void assert_stokes_flow(const probed *p) {
    for (size_t i = 0; i < POINTS; i++) {
        vec3 x = vec3_load(p->points + 3 * i), force = vec3_load(pull);
        double r = vec3_norm(x), r3 = r * r * r;
        vec3 u = vec3_add_scaled(vec3_scale(force, 1 / r + 1 / (3 * r3)),
                                 vec3_dot(x, force) / (r * r) * (1 / r - 1 / r3), x);
        u = vec3_add_scaled(u, 1 / r3, vec3_cross(vec3_load(pull + 3), x));
        ASSERT_AT(p->velocities + 3 * i, vec3_scale(u, 1 / (8 * M_PI)),
                  p->errors[i] * p->info.speed);
        ck_assert_double_le(p->errors[i], p->info.error_estimate);
    }
}

START_TEST(a_sphere_meets_the_tolerance_down_to_its_surface_or_says_what_it_reached) {
    SCOPED_MESH mesh = bead_mesh(&(bead){{0, 0, 0}, 1}, 1);
    SCOPED_MOBILITY ball = solved(mesh, 1e-2);
    probed p = above_the_unit_sphere();
    stokeslet_flow_options options = pulled(1);
    options.tolerance = 2e-3;
    ASSERT_FAILS(probe(ball, options, NULL, &p), STOKESLET_INEXACT, "spent its effort");
    ck_assert(p.info.missed > 0 && p.info.elements == tensor_info(ball).points);
    assert_stokes_flow(&p);
    options.effort = 100;
    ASSERT_OK(probe(ball, options, NULL, &p));
    ck_assert(!p.info.missed && p.info.error_estimate <= 2e-3);
    assert_stokes_flow(&p);
    ASSERT_AT(p.info.motion, vec3_scale(vec3_load(pull), 1 / (6 * M_PI)), 2e-3 * p.info.speed);
    ASSERT_CLOSE(p.pressures[4],
                 vec3_dot(vec3_load(pull), vec3_load(p.points + 12)) / (4 * M_PI * pow(1.5, 3)),
                 2e-2);
}
END_TEST

/* The fluid on a rim moves with the body. That of a fan is thinned, and an exact one is a
 * polynomial, whose departure of 1e-7 is worth 3e-4 there. */
START_TEST(the_estimate_holds_all_along_a_rim) {
    enum { CORNERS = 2000 };
    const double tolerances[] = {1e-2, 1e-3, 1e-4, 1e-4}, efforts[] = {8, 8, 1, 8};
    SCOPED_MESH mesh = _i ? NULL : fan_of(CORNERS);
    if (_i)
        ASSERT_OK(stokeslet_mesh_read("disk:", NULL, &mesh));
    SCOPED_MOBILITY disk = solved(mesh, tolerances[_i]);
    probed p = {.info = {.size = sizeof p.info}};
    for (size_t i = 0; i < POINTS; i++) {
        double angle = 2 * M_PI * 37 * (double)i / CORNERS;
        vec3_store(p.points + 3 * i, (vec3){cos(angle), sin(angle), 0});
    }
    stokeslet_flow_options options = pulled(efforts[_i]);
    memcpy(options.load, (double[6]){32.0 / 3}, sizeof options.load);
    ck_assert_int_ge(probe(disk, options, NULL, &p), STOKESLET_OK);
    for (size_t i = 0; i < POINTS; i++)
        ASSERT_AT(p.velocities + 3 * i, ((vec3){1, 0, 0}), p.errors[i]);
    ck_assert(_i < 3 || !p.info.missed);
}
END_TEST

static probed above_some_facets(const stokeslet_mesh *mesh) {
    vec3 feet[PLACES], normals[PLACES];
    for (size_t k = 0; k < PLACES; k++) {
        size_t t = (2 * k + 1) * mesh->info.triangles / (2 * (size_t)PLACES);
        vec3 side = vec3_mix(stokeslet_corner(mesh, 3 * t), stokeslet_corner(mesh, 3 * t + 1), 0.3);
        feet[k] = vec3_mix(side, stokeslet_corner(mesh, 3 * t + 2), 0.1 * (double)k);
        normals[k] = stokeslet_area_normal(mesh, t);
    }
    return above(feet, normals);
}

/* On and beside a cube's faces and edges, a disk's rim, and a rough grain that is coarsened. */
START_TEST(the_estimate_covers_the_difference_from_a_finer_solve) {
    SCOPED_MESH mesh = _i == 0   ? built_in("box", "facets=12")
                       : _i == 1 ? built_in("disk", "facets=24")
                                 : built_in("grain", "roughness=0.4,facets=1280");
    vec3 rim = {mesh->info.upper[0], 0, 0};
    probed rough =
        _i == 0 ? above((vec3[]){{0.1, 0.2, 0.5}, {0.49, 0, 0.5}, {0.5, 0.1, 0.5}, {0.5, 0.5, 0.5}},
                        (vec3[]){{0, 0, 1}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}})
        : _i == 1 ? above((vec3[]){rim, rim, vec3_scale(rim, 0.98), {0.2, 0.3, 0}},
                          (vec3[]){{1, 0, 0}, {0, 0, 1}, {0, 0, 1}, {0, 0, 1}})
                  : above_some_facets(mesh);
    probed fine = rough;
    SCOPED_MOBILITY loose = solved(mesh, 1e-2);
    SCOPED_MOBILITY tight = solved(mesh, 3e-3);
    ck_assert_int_ge(probe(tight, pulled(4), NULL, &fine), 0);
    /* On the surface the truth is the body's own motion. */
    for (size_t i = 0; i < POINTS; i += HEIGHTS) {
        vec3 turning = vec3_cross(vec3_load(fine.info.motion + 3), vec3_load(fine.points + 3 * i));
        vec3_store(fine.velocities + 3 * i, vec3_add(vec3_load(fine.info.motion), turning));
    }
    for (int effort = 1; effort <= 8; effort += 7) {
        ck_assert_int_ge(probe(loose, pulled(effort), NULL, &rough), 0);
        for (size_t i = 0; i < POINTS; i++)
            ASSERT_AT(rough.velocities + 3 * i, vec3_load(fine.velocities + 3 * i),
                      rough.errors[i] * rough.info.speed);
    }
    for (size_t i = 0; i < POINTS; i++)
        ck_assert(rough.errors[i] <= 1e-2 || heights[i % HEIGHTS] < 0.01);
}
END_TEST

START_TEST(limits_leave_the_last_flow_and_its_estimate) {
    SCOPED_MESH mesh = bead_mesh(&(bead){{0, 0, 0}, 1}, 1);
    SCOPED_MOBILITY ball = solved(mesh, 1e-2);
    probed p = above_the_unit_sphere();
    stokeslet_flow_options options = pulled(1e6);
    options.tolerance = 1e-5;
    stokeslet_control control = {sizeof control, .memory_limit = _i ? 8000000 : 0,
                                 .time_limit = _i ? 0 : 1e-9};
    ASSERT_FAILS(probe(ball, options, &control, &p), STOKESLET_INEXACT, _i ? "memory" : "time");
    assert_stokes_flow(&p);
}
END_TEST

START_TEST(without_refinement_the_flow_is_the_plain_one_in_a_strain_too) {
    SCOPED_MESH mesh = built_in("box", "x=2,facets=12");
    stokeslet_mobility_options solving =
        options_for(_i ? STOKESLET_METHOD_RPY : STOKESLET_METHOD_PANEL);
    solving.tolerance = 1e-2, solving.strain = 1, solving.points = 100, solving.origin[1] = 2;
    solving.viscosity = 3;
    SCOPED_MOBILITY box = NULL;
    ASSERT_OK(stokeslet_mobility_compute(mesh, &solving, NULL, &box));
    stokeslet_flow_options options = pulled(1);
    options.gradient[1] = 0.1;
    probed p = above_the_unit_sphere();
    double plain[3 * POINTS], pressures[POINTS], motion[6], stresslet[9];
    ck_assert_int_ge(probe(box, options, NULL, &p), 0);
    ASSERT_OK(stokeslet_mobility_flow(box, pull, options.gradient, p.points, POINTS, NULL, plain,
                                      pressures));
    ASSERT_OK(stokeslet_mobility_respond(box, pull, options.gradient, motion, stresslet));
    for (size_t i = 0; i < POINTS; i++) {
        ASSERT_AT(p.velocities + 3 * i, vec3_load(plain + 3 * i), 1e-4);
        ck_assert_int_eq(isnan(p.errors[i]) != 0, _i);
    }
    ASSERT_AT(p.info.motion, vec3_load(motion), 1e-12);
    ASSERT_AT(p.info.motion + 3, vec3_load(motion + 3), 1e-12);
    ck_assert_mem_eq(p.info.stresslet, stresslet, sizeof stresslet);
    options.tolerance = 1e-9;
    ASSERT_FAILS(probe(box, options, NULL, &p), STOKESLET_ERROR_ARGUMENT,
                 _i ? "needs the panel method" : "must be from");
    ASSERT_FAILS(probe(box, pulled(0.5), NULL, &p), STOKESLET_ERROR_ARGUMENT, "effort");
}
END_TEST

START_TEST(a_body_at_rest_has_no_flow_and_no_error) {
    SCOPED_MESH mesh = built_in("box", "facets=12");
    SCOPED_MOBILITY box = solved(mesh, 1e-2);
    double u[3], error;
    ASSERT_OK(stokeslet_mobility_flow_with(box, NULL, (double[]){0, 0, 1}, 1, NULL, u, NULL, &error,
                                           NULL));
    ck_assert(vec3_norm(vec3_load(u)) == 0 && error == 0);
    ASSERT_FAILS(stokeslet_mobility_flow_with(box, NULL, (double[]){0, NAN, 1}, 1, NULL, u, NULL,
                                              NULL, NULL),
                 STOKESLET_ERROR_ARGUMENT, "point 1");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_estimate_holds_all_along_a_rim, 0, 4);
    tcase_add_test(tests, a_sphere_meets_the_tolerance_down_to_its_surface_or_says_what_it_reached);
    tcase_add_loop_test(tests, the_estimate_covers_the_difference_from_a_finer_solve, 0, 3);
    tcase_add_loop_test(tests, limits_leave_the_last_flow_and_its_estimate, 0, 2);
    tcase_add_loop_test(tests, without_refinement_the_flow_is_the_plain_one_in_a_strain_too, 0, 2);
    tcase_add_test(tests, a_body_at_rest_has_no_flow_and_no_error);
}
