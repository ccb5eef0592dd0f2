/* Slip velocities: swimming, its flow and its forces. */
#include "core/matrix.h"
#include "support/beads.h"
#include "support/solved.h"
#include "support/tensors.h"

#include <pthread.h>

#define SCOPED_MESH STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *

static stokeslet_mobility *solved(const stokeslet_mesh *mesh, stokeslet_mobility_options options) {
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_compute(mesh, &options, NULL, &mobility));
    return mobility;
}

static stokeslet_mobility_options to(double tolerance) {
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = tolerance;
    return options;
}

static stokeslet_mesh *unit_bead(void) {
    return bead_mesh(&(bead){{0, 0, 0}, 1}, 1);
}

static stokeslet_slip slip_of(stokeslet_slip_fn callback, void *user, size_t slips) {
    return (stokeslet_slip){sizeof(stokeslet_slip), slips, callback, user};
}

static stokeslet_flow_options driven_by(const stokeslet_slip *slip) {
    stokeslet_flow_options options;
    ASSERT_OK(stokeslet_flow_options_defaults(&options, sizeof options));
    options.slip = slip;
    return options;
}

START_TEST(a_squirmer_has_its_speed_and_stresslet_in_si) {
    const double radius = 2e-6, viscosity = 1e-3;
    double modes[2] = {3e-5, -2e-5}, motion[6], stresslet[9], estimate;
    SCOPED_MESH mesh = bead_mesh(&(bead){{5, -1, 3}, 2}, 1);
    stokeslet_mobility_options options = to(3e-3);
    options.unit = 1e-6, options.viscosity = viscosity, options.strain = 1;
    SCOPED_MOBILITY ball = solved(mesh, options);
    stokeslet_slip slip = slip_of(stokeslet_squirmer_slip, modes, 1);
    ASSERT_OK(stokeslet_mobility_swim(ball, &slip, NULL, motion, stresslet, &estimate));
    ck_assert_double_le(estimate, 3e-3);
    ASSERT_AT(motion, ((vec3){0, 0, 2 * modes[0] / 3}), estimate * modes[0]);
    double moment = 4 * M_PI / 3 * viscosity * radius * radius * modes[1];
    ASSERT_CLOSE(stresslet[8], 2 * moment, 1e-2);
    ASSERT_CLOSE(stresslet[0], -moment, 1e-2);
}
END_TEST

/* About the unit sphere, in the frame of the fluid. */
static vec3 squirmer_flow(const double modes[2], vec3 x) {
    double r = vec3_norm(x), c = x.z / r, r2 = 1 / (r * r), r3 = r2 / r, r4 = r2 * r2;
    vec3 n = vec3_unit(x), tangent = vec3_sub(vec3_scale(n, c), (vec3){0, 0, 1});
    double radial = 2 * modes[0] / 3 * r3 * c + modes[1] * (r4 - r2) * (3 * c * c - 1) / 2;
    return vec3_add_scaled(vec3_scale(n, radial), modes[0] / 3 * r3 + modes[1] * r4 * c, tangent);
}

START_TEST(a_squirmers_flow_has_its_closed_form_within_the_estimate) {
    enum { POINTS = 40 };
    double modes[2] = {1, 2}, points[3 * POINTS], u[3 * POINTS], errors[POINTS];
    uint64_t seed = 3;
    for (size_t i = 0; i < POINTS; i++)
        vec3_store(points + 3 * i,
                   vec3_scale(vec3_unit(random_offset(&seed)), 1.25 + 0.1 * (double)i));
    SCOPED_MESH mesh = unit_bead();
    SCOPED_MOBILITY ball = solved(mesh, to(1e-2));
    stokeslet_slip slip = slip_of(stokeslet_squirmer_slip, modes, 1);
    stokeslet_flow_options options = driven_by(&slip);
    stokeslet_flow_info info = {.size = sizeof info};
    ASSERT_OK(
        stokeslet_mobility_flow_with(ball, &options, points, POINTS, NULL, u, NULL, errors, &info));
    ASSERT_AT(info.motion, ((vec3){0, 0, 2.0 / 3}), 5e-3);
    for (size_t i = 0; i < POINTS; i++) {
        ck_assert_double_le(errors[i], 1e-2);
        ASSERT_AT(u + 3 * i, squirmer_flow(modes, vec3_load(points + 3 * i)),
                  errors[i] * info.speed);
    }
}
END_TEST

/* The slip U + W x (x - p) for six doubles (U, W), with p = (1, 2, 3) in the file. */
static int rigid_slip(void *user, size_t count, const double *points, const double *normals,
                      double *velocities) {
    (void)normals;
    const double *motion = user;
    for (size_t i = 0; i < count; i++) {
        vec3 arm = vec3_sub(vec3_load(points + 3 * i), (vec3){1, 2, 3});
        vec3_store(velocities + 3 * i,
                   vec3_add(vec3_load(motion), vec3_cross(vec3_load(motion + 3), arm)));
    }
    return 0;
}

START_TEST(a_rigid_slip_gives_minus_itself_about_any_point_and_stirs_nothing) {
    double given[6] = {1, -2, 0.5, 0.3, 0.2, -0.4}, motion[6], u[3];
    SCOPED_MESH mesh = _i ? built_in("bent-disk", "facets=60") : built_in("box", "x=2,y=3");
    stokeslet_mobility_options options = to(1e-2);
    options.normalize = 1, options.viscosity = 7;
    SCOPED_MOBILITY body = solved(mesh, options);
    SCOPED_MOBILITY shifted = NULL;
    double scale = tensor_info(body).scale;
    ASSERT_OK(stokeslet_mobility_shift(body, (double[]){scale, 2 * scale, 3 * scale}, &shifted));
    stokeslet_slip slip = slip_of(rigid_slip, given, 1);
    ASSERT_OK(stokeslet_mobility_swim(shifted, &slip, NULL, motion, NULL, NULL));
    ASSERT_AT(motion, vec3_scale(vec3_load(given), -1), 1e-4);
    ASSERT_AT(motion + 3, vec3_scale(vec3_load(given + 3), -1 / scale), 1e-4);
    stokeslet_flow_options flow = driven_by(&slip);
    flow.effort = 1;
    ck_assert_int_ge(stokeslet_mobility_flow_with(body, &flow, (double[]){0, 1, 1}, 1, NULL, u,
                                                  NULL, NULL, NULL),
                     0);
    ASSERT_AT(u, ((vec3){0, 0, 0}), 1e-3);
}
END_TEST

/* Waves with no divergence, and so no flux. The first is zero and the third repeats the second. */
typedef struct waves {
    size_t first, count;
    pthread_t caller;
} waves;

static int wave_slips(void *user, size_t count, const double *points, const double *normals,
                      double *velocities) {
    const waves *w = user;
    ck_assert(pthread_equal(pthread_self(), w->caller));
    ASSERT_NEAR(vec3_norm(vec3_load(normals)), 1, 1e-12);
    for (size_t slip = 0; slip < w->count; slip++) {
        uint64_t seed = w->first + slip - (w->first + slip == 2);
        double amplitude = seed > 0;
        vec3 k = random_offset(&seed), way = vec3_perpendicular(vec3_unit(k));
        for (size_t i = 0; i < count; i++)
            vec3_store(
                velocities + 3 * (slip * count + i),
                vec3_scale(way, amplitude * cos(2 * vec3_dot(k, vec3_load(points + 3 * i)) + 1)));
    }
    return 0;
}

START_TEST(many_slips_at_once_are_the_same_as_one_by_one_and_mix) {
    enum { SLIPS = 17 };
    double together[6 * SLIPS], amplitudes[SLIPS], mixed[6] = {0}, estimate;
    SCOPED_MESH mesh = built_in("ellipsoid", "facets=100");
    SCOPED_MOBILITY body = solved(mesh, to(1e-2));
    waves all = {0, SLIPS, pthread_self()};
    stokeslet_slip slips = slip_of(wave_slips, &all, SLIPS);
    ASSERT_OK(stokeslet_mobility_swim(body, &slips, NULL, together, NULL, &estimate));
    ASSERT_AT(together, ((vec3){0, 0, 0}), 1e-12);
    ASSERT_AT(together + 6, vec3_load(together + 12), 1e-6);
    for (size_t k = 0; k < SLIPS; k++) {
        waves one = {k, 1, pthread_self()};
        stokeslet_slip slip = slip_of(wave_slips, &one, 1);
        double alone[6], own;
        ASSERT_OK(stokeslet_mobility_swim(body, &slip, NULL, alone, NULL, &own));
        ASSERT_AT(alone, vec3_load(together + 6 * k), (estimate + own) / 4);
        ASSERT_AT(alone + 3, vec3_load(together + 6 * k + 3), (estimate + own) / 2);
        amplitudes[k] = 1 / (1.0 + (double)k);
    }
    stokeslet_matrix_multiply(1, SLIPS, 6, amplitudes, together, mixed);
    stokeslet_flow_options options = driven_by(&slips);
    options.amplitudes = amplitudes;
    stokeslet_flow_info info = {.size = sizeof info};
    ASSERT_OK(stokeslet_mobility_flow_with(body, &options, NULL, 0, NULL, NULL, NULL, NULL, &info));
    ASSERT_AT(info.motion, vec3_load(mixed), estimate / 2);
}
END_TEST

START_TEST(a_slip_that_jumps_at_edges_converges_and_its_forces_add_up_to_the_load) {
    double modes[2] = {1, 0.5}, rough[6], fine[6], estimates[2];
    SCOPED_MESH mesh = built_in("box", "facets=12");
    SCOPED_MOBILITY loose = solved(mesh, to(1e-2));
    SCOPED_MOBILITY tight = solved(mesh, to(2e-3));
    stokeslet_slip slip = slip_of(stokeslet_squirmer_slip, modes, 1);
    ASSERT_OK(stokeslet_mobility_swim(loose, &slip, NULL, rough, NULL, estimates));
    ASSERT_OK(stokeslet_mobility_swim(tight, &slip, NULL, fine, NULL, estimates + 1));
    ASSERT_AT(rough, vec3_load(fine), 0.8 * estimates[0]); /* the slip's mean square is 2/3 */
    stokeslet_flow_options options = driven_by(&slip);
    options.load[0] = 2, options.load[5] = -3;
    stokeslet_table *forces;
    ASSERT_OK(stokeslet_mobility_forces_with(loose, &options, NULL, &forces, NULL));
    vec3 force = {0, 0, 0}, torque = {0, 0, 0};
    for (size_t i = 0; i < stokeslet_table_rows(forces); i++) {
        const double *row = stokeslet_table_values(forces) + 7 * i;
        force = vec3_add(force, vec3_load(row + 3));
        torque = vec3_add(torque, vec3_cross(vec3_load(row), vec3_load(row + 3)));
    }
    stokeslet_table_free(forces);
    ASSERT_AT(options.load, force, 1e-9);
    ASSERT_AT(options.load + 3, torque, 1e-9);
}
END_TEST

/* Out of the body where x > 0, and into it elsewhere. */
static int pumping_slip(void *user, size_t count, const double *points, const double *normals,
                        double *velocities) {
    (void)user;
    for (size_t k = 0; k < 3 * count; k++)
        velocities[k] = copysign(1, points[k - k % 3]) * normals[k];
    return 0;
}

START_TEST(a_flux_is_refused_for_each_solid_but_passes_through_a_sheet) {
    const double identity[9] = {1, [4] = 1, [8] = 1};
    SCOPED_MESH part = built_in(_i == 1 ? "box" : "disk", "facets=24");
    SCOPED_MESH left = mapped(part, identity, (double[]){-2, 0, 0});
    SCOPED_MESH mesh = _i ? joined(left, part, (double[]){2, 0, 0})
                          : bead_mesh((bead[]){{{-2, 0, 0}, 1}, {{2, 0, 0}, 1}}, 2);
    SCOPED_MOBILITY body = solved(mesh, to(1e-2));
    stokeslet_slip slip = slip_of(pumping_slip, NULL, 1);
    double motion[6];
    if (_i < 2) {
        ASSERT_FAILS(stokeslet_mobility_swim(body, &slip, NULL, motion, NULL, NULL),
                     STOKESLET_ERROR_ARGUMENT, "net flux");
    } else {
        ASSERT_OK(stokeslet_mobility_swim(body, &slip, NULL, motion, NULL, NULL));
        ck_assert(fabs(motion[4]) > 0.3 && fabs(motion[2]) < 1e-2);
    }
}
END_TEST

/* Counts down its calls; then cancels, or with a negative count leaves a value unset. */
static int failing_slip(void *user, size_t count, const double *points, const double *normals,
                        double *velocities) {
    (void)points, (void)normals;
    int *calls = user;
    for (size_t k = *calls < 0; k < 3 * count; k++)
        velocities[k] = 1;
    return (*calls)-- == 0;
}

START_TEST(a_callback_may_cancel_at_any_call_and_must_give_finite_values) {
    SCOPED_MESH mesh = unit_bead();
    SCOPED_MOBILITY ball = solved(mesh, to(1e-2));
    double motion[6];
    int calls = 1 << 20;
    stokeslet_slip slip = slip_of(failing_slip, &calls, 1);
    ASSERT_OK(stokeslet_mobility_swim(ball, &slip, NULL, motion, NULL, NULL));
    for (int last = (1 << 20) - calls - 1; last >= 0; last -= 29) {
        calls = last;
        ASSERT_FAILS(stokeslet_mobility_swim(ball, &slip, NULL, motion, NULL, NULL),
                     STOKESLET_ERROR_CANCELLED, "slip");
    }
    calls = -1;
    ASSERT_FAILS(stokeslet_mobility_swim(ball, &slip, NULL, motion, NULL, NULL),
                 STOKESLET_ERROR_ARGUMENT, "not finite at");
}
END_TEST

START_TEST(what_cannot_take_a_slip_says_so) {
    double modes[2] = {1, 0}, motion[6], stresslet[9];
    SCOPED_MESH mesh = built_in("box", NULL);
    SCOPED_MOBILITY box = solved(mesh, to(1e-2));
    SCOPED_MOBILITY saved = body_of(box->record, NULL);
    stokeslet_mobility_options by_points = options_for(STOKESLET_METHOD_RPY);
    by_points.points = 0;
    SCOPED_MOBILITY points = solved(mesh, by_points);
    stokeslet_slip slip = slip_of(stokeslet_squirmer_slip, modes, 1), none = slip_of(NULL, NULL, 1);
    ASSERT_FAILS(stokeslet_mobility_swim(saved, &slip, NULL, motion, NULL, NULL),
                 STOKESLET_ERROR_ARGUMENT, "saved or typed tensor has no surface");
    ASSERT_FAILS(stokeslet_mobility_swim(points, &slip, NULL, motion, NULL, NULL),
                 STOKESLET_ERROR_ARGUMENT, "needs the panel method");
    ASSERT_FAILS(stokeslet_mobility_swim(box, &slip, NULL, motion, stresslet, NULL),
                 STOKESLET_ERROR_ARGUMENT, "strain");
    ASSERT_FAILS(stokeslet_mobility_swim(box, &none, NULL, motion, NULL, NULL),
                 STOKESLET_ERROR_ARGUMENT, "no callback");
    stokeslet_flow_options options = driven_by(&slip);
    stokeslet_table *forces;
    ASSERT_FAILS(stokeslet_mobility_forces_with(points, &options, NULL, &forces, NULL),
                 STOKESLET_ERROR_ARGUMENT, "needs the panel method");
    options.amplitudes = (double[]){NAN};
    ASSERT_FAILS(stokeslet_mobility_forces_with(box, &options, NULL, &forces, NULL),
                 STOKESLET_ERROR_ARGUMENT, "not finite");
    options.slip = NULL;
    ASSERT_FAILS(stokeslet_mobility_forces_with(box, &options, NULL, &forces, NULL),
                 STOKESLET_ERROR_ARGUMENT, "no slip");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_squirmer_has_its_speed_and_stresslet_in_si);
    tcase_add_test(tests, a_squirmers_flow_has_its_closed_form_within_the_estimate);
    tcase_add_loop_test(tests, a_rigid_slip_gives_minus_itself_about_any_point_and_stirs_nothing, 0,
                        2);
    tcase_add_test(tests, many_slips_at_once_are_the_same_as_one_by_one_and_mix);
    tcase_add_test(tests, a_slip_that_jumps_at_edges_converges_and_its_forces_add_up_to_the_load);
    tcase_add_loop_test(tests, a_flux_is_refused_for_each_solid_but_passes_through_a_sheet, 0, 3);
    tcase_add_test(tests, a_callback_may_cancel_at_any_call_and_must_give_finite_values);
    tcase_add_test(tests, what_cannot_take_a_slip_says_so);
}
