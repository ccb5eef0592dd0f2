/* Tensors beside a wall and a free surface, against series and invariances. */
#include "core/matrix.h"
#include "support/placed.h"
#include "support/two_spheres.h"

/* Brenner 1961, Chem. Eng. Sci. 16, 242: the drag toward a wall over 6 pi. */
static double brenner_drag(double height) {
    double a = acosh(height), sum = 0;
    for (int n = 1; (2 * n + 1) * a < 60; n++) {
        double k = 2 * n + 1;
        double ratio = (2 * sinh(k * a) + k * sinh(2 * a)) /
                       (4 * pow(sinh(k * a / 2), 2) - k * k * pow(sinh(a), 2));
        sum += n * (n + 1.0) / ((k - 2) * (k + 2)) * (ratio - 1);
    }
    return 4 * sinh(a) * sum / 3;
}

static const struct {
    double height, tolerance;
    bool no_slip, exact;
} APPROACHES[] = {{3, 1e-6, true, true},     {1.01, 1e-3, true, true},  {1.3, 1e-4, false, true},
                  {1.02, 3e-3, false, true}, {1.02, 1e-2, true, false}, {1.05, 1e-2, false, false}};

START_TEST(a_sphere_approaches_by_brenner_s_series) {
    double height = APPROACHES[_i].height;
    SCOPED_MOBILITY sphere =
        panel_body(unit_sphere(APPROACHES[_i].exact), APPROACHES[_i].tolerance);
    SCOPED_SURROUNDINGS plane = level_plane(APPROACHES[_i].no_slip);
    stokeslet_mobility_info info = tensor_at(sphere, plane, (vec3){0.3, -7, height}, TILTED);
    double drag = APPROACHES[_i].no_slip ? brenner_drag(height) : pair_drag(height, false);
    ASSERT_CLOSE(info.resistance[14], 6 * M_PI * drag, info.error_estimate);
    ck_assert_double_le(info.error_estimate, APPROACHES[_i].tolerance);
    /* Without the film's preconditioner a cold start takes over 40. */
    ck_assert_uint_le(info.iterations, 15);
}
END_TEST

/* Goldman, Cox and Brenner 1967, Chem. Eng. Sci. 22, 637 and 653, at heights cosh(1) and cosh(0.5):
 * the force on a sphere that slides and the torque on one that rolls, over 6 pi and 8 pi; and the
 * speed and the spin of a free one in shear, over the fluid's. */
static const struct {
    double alpha, force, torque, speed, spin;
} SLIDES[] = {{1, 1.5675, 1.0998, 0.92185, 0.92368}, {0.5, 2.1514, 1.3877, 0.76692, 0.77916}};

START_TEST(a_sphere_slides_by_goldman_cox_and_brenner) {
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.strain = 1;
    SCOPED_MOBILITY sphere = solved_body(unit_sphere(true), options);
    SCOPED_SURROUNDINGS wall = level_plane(true);
    double height = cosh(SLIDES[_i].alpha), motion[6];
    SCOPED_MOBILITY placed = placed_at(sphere, wall, (vec3){2, 1, height}, TILTED);
    stokeslet_mobility_info info = tensor_info(placed);
    ASSERT_CLOSE(info.resistance[0], 6 * M_PI * SLIDES[_i].force, 1e-4);
    ASSERT_CLOSE(info.resistance[28], 8 * M_PI * SLIDES[_i].torque, 1e-4);
    ASSERT_OK(stokeslet_mobility_respond(placed, no_load, (double[9]){[2] = 3}, motion, NULL));
    ASSERT_CLOSE(motion[0], 3 * height * SLIDES[_i].speed, 1e-3);
    ASSERT_CLOSE(motion[4], 1.5 * SLIDES[_i].spin, 1e-3);
    ASSERT_FAILS(stokeslet_mobility_respond(placed, no_load, (double[9]){[1] = 1}, motion, NULL),
                 STOKESLET_ERROR_ARGUMENT, "does not vanish on the wall");
}
END_TEST

/* Far away any body is a stokeslet: its mobility changes by that of its image at itself. */
START_TEST(far_away_any_body_follows_faxen) {
    const double height = 40, across[2] = {-3.0 / 4, -9.0 / 8}, along[2] = {3.0 / 8, -9.0 / 16};
    stokeslet_mobility_options options = options_for(_i / 2 + STOKESLET_METHOD_PANEL);
    options.points = 300;
    SCOPED_MOBILITY body = solved_body(built_in("box", "x=1,y=0.6,z=0.3,facets=12"), options);
    SCOPED_SURROUNDINGS plane = level_plane(_i % 2);
    stokeslet_mobility_info info = tensor_at(body, plane, (vec3){0, 0, height}, TILTED);
    stokeslet_mobility_info alone = tensor_at(body, NULL, (vec3){0, 0, height}, TILTED);
    ASSERT_CLOSE(info.a[0] - alone.a[0], along[_i % 2] / (6 * M_PI * height), 0.02);
    ASSERT_CLOSE(info.a[8] - alone.a[8], across[_i % 2] / (6 * M_PI * height), 0.02);
}
END_TEST

static stokeslet_mobility *some_body(int kind, stokeslet_solver solver) {
    static const double centers[] = {0, 0, 0, 0.5, 0.1, 0, 0.2, 0.45, 0.1, -0.1, 0.1, 0.4};
    stokeslet_mobility_options options = options_for(kind < 2    ? STOKESLET_METHOD_PANEL
                                                     : kind == 2 ? STOKESLET_METHOD_OSEEN
                                                                 : STOKESLET_METHOD_RPY);
    options.points = 600, options.tolerance = kind ? 5e-3 : 1e-3, options.strain = 1;
    options.solver = solver;
    stokeslet_mesh *beads;
    if (kind < 3)
        return solved_body(kind ? built_in("box", "x=1,y=0.6,z=0.3,facets=12")
                                : exact_mesh("ellipsoid:x=0.6,y=0.4,z=0.3"),
                           options);
    ASSERT_OK(stokeslet_mesh_from_beads(centers, (double[]){0.3, 0.2, 0.1, 0.25}, 4, NULL, &beads));
    return solved_body(beads, options);
}

START_TEST(turning_wall_and_body_together_turns_the_tensor) {
    const quat turn = {0.6, {0, 0.64, -0.48}};
    const vec3 position = {0.2, 0.1, 0.8};
    SCOPED_MOBILITY body = some_body(_i, STOKESLET_SOLVER_AUTO);
    SCOPED_SURROUNDINGS floor = level_plane(true);
    SCOPED_SURROUNDINGS slope = wall_facing(quat_rotate(turn, (vec3){0, 0, 2}));
    SCOPED_MOBILITY level = placed_at(body, floor, position, TILTED);
    SCOPED_MOBILITY turned =
        placed_at(body, slope, quat_rotate(turn, position), quat_multiply(turn, TILTED));
    stokeslet_tensor wanted = stokeslet_tensor_turn(&level->record.tensor, turn);
    double bound = _i < 2 ? level->record.error_estimate : 1e-5;
    ck_assert_double_le(relative_error(turned->record.tensor.matrix, wanted.matrix), bound);
    for (size_t k = 0; k < 30; k++)
        ASSERT_NEAR(turned->record.tensor.coupling[k], wanted.coupling[k], bound);
    /* A wall only adds resistance. */
    double added[36];
    stokeslet_matrix_symmetrize(6, memcpy(added, level->record.site.unbounded, sizeof added));
    for (size_t k = 0; k < 36; k++)
        added[k] -= level->record.tensor.matrix[k];
    ck_assert(stokeslet_matrix_cholesky(6, added));
}
END_TEST

START_TEST(all_solvers_agree) {
    SCOPED_SURROUNDINGS plane = level_plane(_i % 2);
    stokeslet_mobility_info infos[3];
    for (int k = 0; k < 3; k++) {
        SCOPED_MOBILITY body = some_body(_i / 2, STOKESLET_SOLVER_DENSE + k);
        infos[k] = tensor_at(body, plane, (vec3){0, 0, 0.7}, TILTED);
        ck_assert_int_eq(infos[k].solver, STOKESLET_SOLVER_DENSE + k);
        ck_assert_double_le(relative_error(infos[k].matrix, infos[0].matrix),
                            _i / 2 < 2 ? infos[k].error_estimate : 3e-5);
    }
}
END_TEST

/* A sheet's pressure is the hardest on the rules and the sums. The references are solves on
 * curved elements, to 2e-4 and 4e-4. A bowl holds a pocket of fluid, with no film. */
START_TEST(a_sheet_over_a_wall_has_a_true_estimate) {
    SCOPED_MOBILITY sheet = panel_body(exact_mesh(_i ? "cap:" : "disk:"), _i ? 7e-3 : 1e-2);
    const double height = _i ? 0.056 : 0.1;
    SCOPED_SURROUNDINGS wall = level_plane(true);
    stokeslet_mobility_info info = tensor_at(sheet, wall, (vec3){0, 0, height}, UNTURNED);
    ASSERT_CLOSE(info.resistance[14], _i ? 7965.2 : 6080.5, 0.6 * info.error_estimate);
}
END_TEST

/* Its many small elements are iterated, with their near images. */
START_TEST(a_smoothed_mesh_approaches_like_its_sphere) {
    stokeslet_mesh *facets = built_in("sphere", "facets=80"), *smooth;
    ASSERT_OK(stokeslet_mesh_smooth(facets, NAN, NULL, &smooth));
    stokeslet_mesh_free(facets);
    double radius = cbrt(0.75 * smooth->info.volume / M_PI);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = 5e-3;
    SCOPED_MOBILITY body = solved_body(smooth, options);
    SCOPED_SURROUNDINGS wall = level_plane(true);
    stokeslet_mobility_info info = tensor_at(body, wall, (vec3){0, 0, 1.35 * radius}, TILTED);
    ck_assert_int_ne(info.solver, STOKESLET_SOLVER_DENSE);
    ASSERT_CLOSE(info.resistance[14], 6 * M_PI * radius * brenner_drag(1.35), 2e-3);
}
END_TEST

START_TEST(point_stokeslets_estimate_their_error) {
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_RPY);
    options.points = 1000, options.estimate = 1;
    SCOPED_MOBILITY sphere = solved_body(unit_sphere(true), options);
    SCOPED_SURROUNDINGS wall = level_plane(true);
    stokeslet_mobility_info info = tensor_at(sphere, wall, (vec3){0, 0, 1.3}, UNTURNED);
    ASSERT_CLOSE(info.resistance[14], 6 * M_PI * brenner_drag(1.3), info.error_estimate);
    ck_assert_double_le(info.error_estimate, 0.2);
}
END_TEST

/* The first for want of memory, the second of time. */
START_TEST(an_unresolved_gap_has_a_true_estimate) {
    SCOPED_MOBILITY sphere = panel_body(unit_sphere(_i), 1e-2);
    SCOPED_SURROUNDINGS wall = level_plane(true);
    const double height = _i ? 1.01 : 1.0003;
    stokeslet_control control = {
        .size = sizeof control, .memory_limit = _i ? 0 : 25000000, .time_limit = _i ? 1e-9 : 0};
    SCOPED_MOBILITY placed = NULL;
    ASSERT_FAILS(
        stokeslet_mobility_place(sphere, wall, (double[7]){0, 0, height, 1}, 1, &control, &placed),
        STOKESLET_INEXACT, "was not reached");
    stokeslet_mobility_info info = tensor_info(placed);
    ASSERT_CLOSE(6 * M_PI * brenner_drag(height), info.resistance[14], info.error_estimate);
    ck_assert_ptr_nonnull(
        strstr(stokeslet_mobility_warning(placed, 0), _i ? "time limit" : "too narrow"));
}
END_TEST

START_TEST(units_and_the_reference_point_carry_over) {
    const vec3 position = {0.2, 0.1, 0.9}, origin = {0.1, -0.2, 0.05};
    SCOPED_MOBILITY plain = some_body(0, STOKESLET_SOLVER_AUTO);
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.unit = 1e-3, options.viscosity = 5, options.strain = 1;
    vec3_store(options.origin, origin);
    SCOPED_MOBILITY in_si = solved_body(exact_mesh("ellipsoid:x=0.6,y=0.4,z=0.3"), options);
    SCOPED_SURROUNDINGS wall = level_plane(true);
    vec3 moved = vec3_scale(vec3_add(position, quat_rotate(TILTED, origin)), 1e-3);
    SCOPED_MOBILITY wanted = placed_at(in_si, wall, moved, TILTED);
    SCOPED_MOBILITY first = placed_at(plain, wall, position, TILTED);
    SCOPED_MOBILITY converted = body_of(first->record, &options);
    const stokeslet_record *a = &converted->record, *b = &wanted->record;
    ck_assert_double_le(relative_error(a->tensor.matrix, b->tensor.matrix), 1e-6);
    ck_assert_double_le(relative_error(a->site.unbounded, b->site.unbounded), 1e-9);
    ASSERT_AT(a->site.pose, moved, 1e-15);
    ASSERT_AT(a->origin, origin, 1e-15);
    ASSERT_CLOSE(a->site.gap, b->site.gap, 1e-8);
}
END_TEST

START_TEST(many_poses_are_checked_first_and_solved_alike) {
    SCOPED_MOBILITY body = some_body(3, STOKESLET_SOLVER_AUTO);
    SCOPED_SURROUNDINGS wall = level_plane(true);
    double poses[3][7] = {{0, 0, 1, 1}, {0, 0, 2, 0.8, 0.2, -0.4, 0.4}, {0, 0, 0.1, 1}};
    stokeslet_mobility *placed[3];
    ASSERT_FAILS(stokeslet_mobility_place(body, wall, poses[0], 3, NULL, placed),
                 STOKESLET_ERROR_GEOMETRY, "pose 3 of 3");
    ck_assert(!placed[0] && !placed[1]);
    ASSERT_OK(stokeslet_mobility_place(body, wall, poses[0], 2, NULL, placed));
    stokeslet_mobility_info single = tensor_at(body, wall, (vec3){0, 0, 2}, TILTED);
    ck_assert_mem_eq(single.matrix, placed[1]->record.tensor.matrix, sizeof single.matrix);
    ASSERT_FAILS(stokeslet_mobility_place(placed[0], wall, poses[0], 1, NULL, placed + 2),
                 STOKESLET_ERROR_ARGUMENT, "holds at one pose");
    stokeslet_mobility_free(placed[0]), stokeslet_mobility_free(placed[1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_sphere_approaches_by_brenner_s_series, 0,
                        sizeof APPROACHES / sizeof *APPROACHES);
    tcase_add_loop_test(tests, a_sphere_slides_by_goldman_cox_and_brenner, 0, 2);
    tcase_add_loop_test(tests, far_away_any_body_follows_faxen, 0, 8);
    tcase_add_loop_test(tests, turning_wall_and_body_together_turns_the_tensor, 0, 4);
    tcase_add_loop_test(tests, all_solvers_agree, 0, 8);
    tcase_add_loop_test(tests, a_sheet_over_a_wall_has_a_true_estimate, 0, 2);
    tcase_add_test(tests, a_smoothed_mesh_approaches_like_its_sphere);
    tcase_add_test(tests, point_stokeslets_estimate_their_error);
    tcase_add_loop_test(tests, an_unresolved_gap_has_a_true_estimate, 0, 2);
    tcase_add_test(tests, units_and_the_reference_point_carry_over);
    tcase_add_test(tests, many_poses_are_checked_first_and_solved_alike);
}
