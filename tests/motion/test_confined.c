/* Paths beside a plane and in a tank, without Brownian motion. */
#include "motion/confined.h"
#include "motion/confined/contact.h"
#include "motion/confined/paths.h"
#include "support/soups.h"

#include "core/matrix.h"
#include "mobility/respond.h"

static stokeslet_status keep_last(void *context, const double row[11]) {
    note_row(context, row);
    return STOKESLET_OK;
}

/* Gives the count of solves. */
static size_t follow(const stokeslet_mobility *body, stokeslet_load load,
                     stokeslet_trajectory_options options, ending *end) {
    stokeslet_run run;
    stokeslet_plan plan;
    stokeslet_path_notes notes = {0};
    *end = (ending){0};
    options.warning = note_warning, options.user = end;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_plan_make(body, &load, &options, run.isa, &plan));
    stokeslet_march march = stokeslet_march_start(&plan, 0, keep_last, end);
    ASSERT_OK(stokeslet_follow_confined(&march, 1, &run, &notes));
    stokeslet_warnings_release(&notes.warnings);
    return notes.solves;
}

static double angle_between(const double *first, const double *second) {
    return 2 * vec3_norm(quat_multiply(quat_load(first), quat_conjugate(quat_load(second))).v);
}

/* Brenner (1961): the drag on a unit sphere toward a wall or a free surface, over Stokes's. */
static double brenner_drag(double height, bool is_free) {
    double a = acosh(height), sum = 0;
    for (double n = 1; n * a < 20; n++) {
        double m = 2 * n + 1, solid = 2 * sinh(m * a) + m * sinh(2 * a);
        double ratio = is_free ? (4 * pow(cosh(m * a / 2), 2) + pow(m * sinh(a), 2)) /
                                     (2 * sinh(m * a) - m * sinh(2 * a))
                               : solid / (4 * pow(sinh(m * a / 2), 2) - pow(m * sinh(a), 2));
        sum += n * (n + 1) / ((2 * n - 1) * (2 * n + 3)) * (ratio - 1);
    }
    return 4.0 / 3 * sinh(a) * sum;
}

START_TEST(a_sphere_settles_in_the_time_of_brenners_series) {
    SCOPED_MOBILITY sphere = panel_body(exact_mesh("sphere:radius=1"), 1e-3);
    SCOPED_SURROUNDINGS plane = NULL;
    ASSERT_OK((_i ? stokeslet_surroundings_free_surface
                  : stokeslet_surroundings_wall)((double[3]){0, 0, 1}, &plane));
    double time = 0, width = log(2 / 0.05) / 400;
    for (int k = 0; k < 400; k++) {
        double gap = 0.05 * exp((k + 0.5) * width);
        time += 6 * M_PI * brenner_drag(1 + gap, _i) * gap * width;
    }
    ending end;
    ck_assert_uint_le(follow(sphere, default_load(), starting(plane, 3, time), &end), 12);
    ASSERT_CLOSE(end.row[3] - 1, 0.05, 0.01);
    ck_assert_uint_eq(end.warnings, 0);
}
END_TEST

/* Goldman, Cox and Brenner (1967) give both over their values without the wall. */
START_TEST(a_sphere_in_wall_shear_lags_and_needs_one_solve) {
    stokeslet_mobility_options solving = options_for(STOKESLET_METHOD_PANEL);
    solving.strain = 1;
    SCOPED_MOBILITY sphere = solved_body(exact_mesh("sphere:radius=1"), solving);
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    stokeslet_load load = called_by(NULL);
    load.gradient[2] = 1;
    stokeslet_trajectory_options options = starting(wall, 1.5431, 20);
    ending end;
    ck_assert_uint_eq(follow(sphere, load, options, &end), 1);
    ASSERT_AT(end.row + 1, ((vec3){0.92185 * 1.5431 * 20, 0, 1.5431}), 0.02);
    double turned[4];
    quat_store(turned, quat_multiply(quat_from_turn((vec3){0, 0.92368 * 10, 0}),
                                     quat_load(options.start + 3)));
    ASSERT_NEAR(angle_between(end.row + 4, turned), 0, 0.01);
}
END_TEST

static int spring(void *user, double time, const double state[7], double force[3],
                  double torque[3]) {
    (void)user;
    force[0] += 1, force[2] += 2 + 0.5 * sin(time / 10) - state[2], torque[2] += 0.1;
    return 0;
}

static stokeslet_load load_of_kind(int kind) {
    stokeslet_load load = called_by(kind == 3 ? spring : NULL);
    if (kind == 0)
        load.force[0] = 2, load.torque[1] = 0.5;
    if (kind == 1)
        load.dipole[0] = 3, load.rotation[1] = 0.05, load.force[1] = 1;
    if (kind == 2)
        load.gradient[2] = 0.1, load.gradient[5] = 0.05;
    return load;
}

/* The rate of change of a state, by a solve there. */
static void solved_slope(const stokeslet_mobility *body, const stokeslet_surroundings *around,
                         const stokeslet_load *load, double time, const double state[7],
                         double slope[7]) {
    SCOPED_MOBILITY placed = NULL;
    ASSERT_OK(stokeslet_mobility_place(body, around, state, 1, NULL, &placed));
    quat q = quat_load(state + 3),
         turn = quat_from_turn(vec3_scale(vec3_load(load->rotation), time));
    double applied[6], motion[6];
    vec3 field = quat_rotate(turn, vec3_load(load->field));
    vec3_store(applied, quat_rotate(turn, vec3_load(load->force)));
    vec3_store(applied + 3, vec3_add(quat_rotate(turn, vec3_load(load->torque)),
                                     vec3_cross(quat_rotate(q, vec3_load(load->dipole)), field)));
    if (load->callback)
        load->callback(NULL, time, state, applied, applied + 3);
    double strain[STOKESLET_STRAIN_MODES];
    stokeslet_strain_amplitudes(load->gradient, strain);
    stokeslet_relative_motion(&placed->record.tensor, applied, strain, motion);
    vec3_store(slope, vec3_add(vec3_load(motion), mat3_apply(load->gradient, vec3_load(state))));
    vec3 spin = vec3_add_scaled(vec3_load(motion + 3), 0.5, stokeslet_axial_vector(load->gradient));
    quat_store(slope + 3, quat_multiply((quat){0, vec3_scale(spin, 0.5)}, q));
}

START_TEST(each_load_gives_the_path_of_a_solve_at_every_step) {
    SCOPED_MOBILITY body = three_beads();
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    stokeslet_load load = load_of_kind(_i);
    stokeslet_trajectory_options options = starting(wall, 2, 200);
    double state[7], middle[7], slope[7], step = 0.1, way = 0;
    memcpy(state, options.start, sizeof state);
    for (int n = 0; n < 2000; n++) {
        solved_slope(body, wall, &load, n * step, state, slope);
        for (size_t k = 0; k < 7; k++)
            middle[k] = state[k] + step / 2 * slope[k];
        solved_slope(body, wall, &load, (n + 0.5) * step, middle, slope);
        for (size_t k = 0; k < 7; k++)
            state[k] += step * slope[k];
        way += step * vec3_norm(vec3_load(slope));
    }
    ending end;
    ck_assert_uint_le(follow(body, load, options, &end), 80);
    ASSERT_AT(end.row + 1, vec3_load(state), 1e-3 * way);
    ASSERT_NEAR(angle_between(end.row + 4, state + 3), 0, 0.02);
}
END_TEST

START_TEST(a_reversed_force_brings_the_body_back_with_no_more_solves) {
    SCOPED_MOBILITY body = three_beads();
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    stokeslet_load load = default_load();
    load.force[0] = 3, load.switched_force[0] = -3, load.switched_force[2] = 1;
    load.switch_period = 60;
    ending out, back;
    size_t solves = follow(body, load, starting(wall, 3, 30), &out);
    ck_assert_uint_le(follow(body, load, starting(wall, 3, 240), &back), solves + 1);
    ck_assert(out.row[1] > 5 && out.row[3] < 2);
    ASSERT_AT(back.row + 1, ((vec3){0, 0, 3}), 0.005);
    ASSERT_NEAR(angle_between(back.row + 4, tilted + 3), 0, 0.005);
}
END_TEST

START_TEST(the_path_turns_and_scales_with_wall_load_and_body) {
    const quat turn = quat_from_turn((vec3){1, -2, 0.5});
    const double unit = 1e-6, force = 1e-13, viscosity = 1e-3;
    const vec3 push = {1, 0.3, -1}, shift = {0.2, -0.1, 0.3};
    SCOPED_MOBILITY centered = three_beads();
    SCOPED_MOBILITY body = shifted_body(centered, shift);
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    stokeslet_load load = default_load();
    vec3_store(load.force, push);
    ending upright = run(body, load, starting(wall, 3, 150));

    stokeslet_mesh *mesh;
    stokeslet_mobility_options solving = options_for(STOKESLET_METHOD_RPY);
    solving.unit = unit, solving.viscosity = viscosity;
    vec3_store(solving.origin, shift);
    ASSERT_OK(stokeslet_mesh_from_beads(bead_centers, bead_radii, 3, NULL, &mesh));
    SCOPED_MOBILITY small = solved_body(mesh, solving);
    SCOPED_SURROUNDINGS slope = wall_facing(quat_rotate(turn, up));
    stokeslet_trajectory_options options =
        starting(slope, 0, 150 * viscosity * unit * unit / force);
    stokeslet_pose_out(&(stokeslet_pose){quat_rotate(turn, vec3_scale(up, 3 * unit)),
                                         quat_multiply(turn, quat_load(tilted + 3))},
                       options.start);
    vec3_store(load.force, quat_rotate(turn, vec3_scale(push, force)));
    ending turned = run(small, load, options);
    double expected[4];
    quat_store(expected, quat_multiply(turn, quat_load(upright.row + 4)));
    ASSERT_AT(turned.row + 1, quat_rotate(turn, vec3_scale(vec3_load(upright.row + 1), unit)),
              0.005 * unit);
    ASSERT_NEAR(angle_between(turned.row + 4, expected), 0, 0.005);
    ASSERT_CLOSE(figure_after(&turned, "a gap of "), unit * figure_after(&upright, "a gap of "),
                 1e-9);
}
END_TEST

START_TEST(beads_land_and_rest_on_all_three) {
    SCOPED_MOBILITY body = three_beads();
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    stokeslet_trajectory_options options = starting(wall, 4, _i ? 1e7 : NAN);
    options.contact_gap = 0.03, options.interval = _i ? 1e6 : 0;
    SCOPED_TRAJECTORY path = path_of(body, default_load(), options);
    for (size_t i = 0; i < stokeslet_trajectory_rows(path); i++)
        ck_assert(row_of(path, i)[3] - beads_depth(normal_in_body(row_of(path, i))) > 0.0299);
    const double *end = last_row(path);
    for (size_t bead = 0; bead < 3; bead++)
        ASSERT_NEAR(end[3] - bead_depth(bead, normal_in_body(end)), 0.03, 1e-4);
    ck_assert(_i ? end[0] == 1e7 : end[0] < 300 && stokeslet_trajectory_rows(path) > 20);
    ck_assert(strstr(stokeslet_trajectory_warning(path, 0), "contact"));
    ck_assert(!stokeslet_trajectory_warning(path, 1));
}
END_TEST

START_TEST(a_cube_tips_over_and_rests_on_a_floor_and_in_a_corner) {
    stokeslet_soup soup = {0};
    soup_box(&soup, (vec3){-0.5, -0.5, -0.5}, (vec3){0.5, 0.5, 0.5}, 1);
    SCOPED_MOBILITY cube = panel_body(soup_build(&soup), 1e-2);
    if (_i)
        soup_box(&soup, (vec3){0, 0, 0}, (vec3){4, 4, 4}, 1);
    SCOPED_SURROUNDINGS around = _i ? tank_of(soup_build(&soup)) : wall_facing(up);
    stokeslet_load load = default_load();
    stokeslet_trajectory_options options = starting(around, 1.3, 5000);
    options.contact_gap = _i ? 0.3 : 0.1, options.start[0] = options.start[1] = 1.3;
    load.force[0] = load.force[1] = _i ? -0.8 : 0;
    SCOPED_TRAJECTORY path = path_of(cube, load, options);
    for (size_t i = 0; i < stokeslet_trajectory_rows(path); i++) {
        const double *row = row_of(path, i);
        double axes[9];
        quat_matrix(quat_load(row + 4), axes);
        for (size_t k = _i ? 0 : 2; k < 3; k++) {
            double depth = (fabs(axes[3 * k]) + fabs(axes[3 * k + 1]) + fabs(axes[3 * k + 2])) / 2;
            ck_assert(row[1 + k] - depth > options.contact_gap - 1e-4);
            if (row[0] > 3000)
                ASSERT_NEAR(row[1 + k], 0.5 + options.contact_gap, 1e-4);
        }
    }
}
END_TEST

START_TEST(a_sphere_slides_to_the_bottom_of_a_round_tank) {
    SCOPED_MOBILITY sphere = panel_body(exact_mesh("sphere:radius=1"), 1e-2);
    SCOPED_SURROUNDINGS tank = tank_of(exact_mesh("sphere:radius=4"));
    stokeslet_trajectory_options options = starting(tank, -1.8, NAN);
    options.contact_gap = 1, options.start[0] = 0.5;
    ending end;
    ck_assert_uint_le(follow(sphere, default_load(), options, &end), 15);
    ASSERT_AT(end.row + 1, ((vec3){0, 0, -2}), 0.01);
    ASSERT_NEAR(vec3_norm(vec3_load(end.row + 1)), 2, 1e-4);
}
END_TEST

START_TEST(a_start_inside_the_contact_gap_does_not_jump) {
    SCOPED_MOBILITY body = three_beads();
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    double height = beads_depth(quat_unrotate(quat_load(tilted + 3), up)) + 0.002;
    stokeslet_trajectory_options options = starting(wall, height, 100);
    options.contact_gap = 0.05;
    SCOPED_TRAJECTORY path = path_of(body, default_load(), options);
    for (size_t i = 0; i < stokeslet_trajectory_rows(path); i++)
        ASSERT_NEAR(row_of(path, i)[3] - beads_depth(normal_in_body(row_of(path, i))), 0.002, 1e-4);
    ck_assert(last_row(path)[3] < height - 0.1);
    ck_assert(strstr(stokeslet_trajectory_warning(path, 0), "a gap of 0.002"));
}
END_TEST

/* No step in a tank is longer than the gap, so this start is eased off the wall. */
START_TEST(a_gap_too_narrow_to_slide_in_is_widened) {
    SCOPED_MOBILITY sphere = panel_body(exact_mesh("sphere:radius=1"), 1e-2);
    SCOPED_SURROUNDINGS tank = tank_of(exact_mesh("box:x=4,y=4,z=4"));
    stokeslet_trajectory_options options = starting(tank, 1e-8 - 1, 1);
    stokeslet_run run;
    stokeslet_plan plan;
    stokeslet_course course;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_plan_make(sphere, NULL, &options, run.isa, &plan));
    ASSERT_OK(stokeslet_course_start(&plan, &run, &course));
    stokeslet_response endless;
    stokeslet_response_of(&course, &plan.start, &(stokeslet_hindrance){0}, (quat){.w = 1},
                          &endless);
    stokeslet_stance to,
        from = {plan.start, stokeslet_approach_at(&course, &plan.start, 1e-8), .least_gap = 1e-8};
    for (int step = 0; step < 250; step++, from = to) {
        double motion[6] = {from.nearest.gap / 2, 0, -from.nearest.gap / 2};
        ck_assert(stokeslet_move_in_contact(&course, &endless, &from, motion, &to));
        ASSERT_CLOSE(to.nearest.gap, from.least_gap, 0.5);
    }
    ASSERT_CLOSE(from.nearest.gap, 1e-4, 0.01);
    stokeslet_confinement_release(&course.confinement);
}
END_TEST

START_TEST(rows_come_when_asked_and_the_path_stays_the_same) {
    SCOPED_MOBILITY body = three_beads();
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    stokeslet_trajectory_options options = starting(wall, 3, 61);
    ending automatic = run(body, default_load(), options);
    options.step = _i ? NAN : 2, options.interval = _i ? 2 : 0;
    SCOPED_TRAJECTORY path = path_of(body, default_load(), options);
    ck_assert_uint_eq(stokeslet_trajectory_rows(path), 32);
    for (size_t i = 0; i < 32; i++)
        ASSERT_NEAR(row_of(path, i)[0], fmin(2.0 * (double)i, 61), 0);
    ASSERT_NEAR(gap(last_row(path) + 1, automatic.row + 1), 0, 3e-3);
    assert_many_are_singles(body, options);
    options.duration = 0;
    ck_assert_uint_eq(run(body, default_load(), options).rows, 1);
}
END_TEST

START_TEST(bad_requests_are_refused) {
    SCOPED_MOBILITY body = three_beads();
    SCOPED_MOBILITY typed = isotropic_body(1);
    SCOPED_MOBILITY placed = NULL;
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    stokeslet_trajectory *path;
    stokeslet_load load = default_load();
    stokeslet_trajectory_options options = starting(wall, 0.1, 1);
#define REFUSES(tensor, status, words)                                                             \
    ASSERT_FAILS(stokeslet_trajectory_compute(tensor, &load, &options, NULL, &path), status, words)
    REFUSES(body, STOKESLET_ERROR_GEOMETRY, "crosses the wall");
    options.start[2] = 3;
    REFUSES(typed, STOKESLET_ERROR_ARGUMENT, "surface");
    options.contact_gap = 0;
    REFUSES(body, STOKESLET_ERROR_ARGUMENT, "contact gap");
    options.contact_gap = NAN, load.gradient[1] = 1;
    REFUSES(body, STOKESLET_ERROR_ARGUMENT, "ambient flow");
    ASSERT_OK(stokeslet_mobility_place(body, wall, options.start, 1, NULL, &placed));
    options.surroundings = NULL, load = default_load();
    REFUSES(placed, STOKESLET_ERROR_ARGUMENT, "one pose");
    stokeslet_analysis *analysis;
    stokeslet_table *sweep;
    double offset[3] = {0, 0, 1};
    ASSERT_FAILS(stokeslet_step(placed, &load, 0, 1, options.start), STOKESLET_ERROR_ARGUMENT,
                 "one pose");
    ASSERT_FAILS(stokeslet_analysis_compute(placed, &load, NULL, &analysis),
                 STOKESLET_ERROR_ARGUMENT, "one pose");
    ASSERT_FAILS(stokeslet_offset_sweep(placed, 1, offset, 1, NULL, &sweep),
                 STOKESLET_ERROR_ARGUMENT, "one pose");
    ASSERT_FAILS(stokeslet_offset_stabilize(placed, offset, 1, offset), STOKESLET_ERROR_ARGUMENT,
                 "one pose");
}
END_TEST

static int cancel_once_under_way(void *user, const char *stage, double fraction) {
    *(bool *)user = strcmp(stage, "integrating") == 0 && fraction > 0;
    return *(bool *)user;
}

START_TEST(a_path_can_be_cancelled_and_a_late_one_is_inexact) {
    SCOPED_MOBILITY body = three_beads();
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    stokeslet_load load = load_of_kind(1);
    bool cancelled = false;
    stokeslet_control control = {sizeof control, .progress = cancel_once_under_way,
                                 .user = &cancelled};
    stokeslet_trajectory_options options = starting(wall, 2, 1e12);
    options.interval = 1e11;
    SCOPED_TRAJECTORY path = NULL;
    ASSERT_FAILS(stokeslet_trajectory_compute(body, &load, &options, &control, &path),
                 STOKESLET_ERROR_CANCELLED, "cancelled");
    ck_assert(cancelled && !path);
    control = (stokeslet_control){sizeof control, .time_limit = 1e-9};
    options = starting(wall, 2, 100);
    ASSERT_FAILS(stokeslet_trajectory_compute(body, &load, &options, &control, &path),
                 STOKESLET_INEXACT, "time limit");
    ck_assert(strstr(stokeslet_trajectory_warning(path, 0), "time limit"));
    ASSERT_AT(last_row(path) + 1, vec3_load(run(body, load, options).row + 1), 0.3);
}
END_TEST

/* Up to twice as many contacts as there are freedoms, with needs that some motion can meet. */
START_TEST(contact_forces_are_complementary) {
    uint64_t random = 7;
    for (size_t trial = 0; trial < 300; trial++) {
        size_t n = 1 + trial % 12;
        double loads[12 * 6], transposed[6 * 12], matrix[12 * 12], needed[12], forces[12], met[12];
        double motion[6];
        for (size_t i = 0; i < 2 * n; i++)
            vec3_store(loads + 3 * i, random_vector(&random));
        vec3_store(motion, random_vector(&random)), vec3_store(motion + 3, random_vector(&random));
        stokeslet_matrix_transpose(n, 6, loads, transposed);
        stokeslet_matrix_multiply(n, 6, n, loads, transposed, matrix);
        stokeslet_matrix_multiply(n, 6, 1, loads, motion, needed);
        for (size_t i = 0; i < n; i += 3)
            needed[i] -= 0.1;
        stokeslet_solve_complementarity(n, matrix, needed, forces);
        stokeslet_matrix_multiply(n, n, 1, matrix, forces, met);
        for (size_t i = 0; i < n; i++)
            ASSERT_NEAR(fmin(forces[i], met[i] - needed[i]), 0, 1e-6);
    }
}
END_TEST

START_TEST(a_step_of_many_turns_only_spaces_the_rows) {
    SCOPED_MOBILITY beads = three_beads();
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    stokeslet_load load = default_load();
    load.force[2] = 0, load.torque[1] = 1;
    stokeslet_trajectory_options options = starting(wall, 3, 400);
    SCOPED_TRAJECTORY fine = path_of(beads, load, options);
    options.step = 200;
    SCOPED_TRAJECTORY sparse = path_of(beads, load, options);
    ck_assert_uint_eq(stokeslet_trajectory_rows(sparse), 3);
    ck_assert_double_lt(angle_between(last_row(sparse) + 4, last_row(fine) + 4), 0.02);
    ck_assert_double_lt(
        vec3_distance(vec3_load(last_row(sparse) + 1), vec3_load(last_row(fine) + 1)), 2e-3);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_step_of_many_turns_only_spaces_the_rows);
    tcase_add_loop_test(tests, a_sphere_settles_in_the_time_of_brenners_series, 0, 2);
    tcase_add_test(tests, a_sphere_in_wall_shear_lags_and_needs_one_solve);
    tcase_add_loop_test(tests, each_load_gives_the_path_of_a_solve_at_every_step, 0, 4);
    tcase_add_test(tests, a_reversed_force_brings_the_body_back_with_no_more_solves);
    tcase_add_test(tests, the_path_turns_and_scales_with_wall_load_and_body);
    tcase_add_loop_test(tests, beads_land_and_rest_on_all_three, 0, 2);
    tcase_add_loop_test(tests, a_cube_tips_over_and_rests_on_a_floor_and_in_a_corner, 0, 2);
    tcase_add_test(tests, a_sphere_slides_to_the_bottom_of_a_round_tank);
    tcase_add_test(tests, a_start_inside_the_contact_gap_does_not_jump);
    tcase_add_test(tests, a_gap_too_narrow_to_slide_in_is_widened);
    tcase_add_loop_test(tests, rows_come_when_asked_and_the_path_stays_the_same, 0, 2);
    tcase_add_test(tests, bad_requests_are_refused);
    tcase_add_test(tests, a_path_can_be_cancelled_and_a_late_one_is_inexact);
    tcase_add_test(tests, contact_forces_are_complementary);
}
