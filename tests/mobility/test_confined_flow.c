/* The flow and the forces of a placed body. */
#include "support/placed.h"

static const double LOAD[6] = {0.3, -0.5, 0.8, 0.04, 0.03, -0.02};

static vec3 rigid_velocity(const double motion[6], vec3 arm) {
    return vec3_add(vec3_load(motion), vec3_cross(vec3_load(motion + 3), arm));
}

/* On the body, in the gap just off the plane, and behind the plane. For either plane and element.
 */
START_TEST(the_flow_meets_its_boundary_conditions) {
    const vec3 center = {2, -1, 1.1}, arm = {0.28, 0, -0.96};
    const double points[9] = {2.28, -1, 0.14, 2.2, -0.9, 1e-9, 2, -1, -0.5};
    SCOPED_MOBILITY sphere = panel_body(unit_sphere(_i / 2), 1e-2);
    SCOPED_SURROUNDINGS plane = level_plane(_i % 2);
    SCOPED_MOBILITY placed = placed_at(sphere, plane, center, TILTED);
    stokeslet_flow_options options;
    ASSERT_OK(stokeslet_flow_options_defaults(&options, sizeof options));
    memcpy(options.load, LOAD, sizeof LOAD);
    options.effort = 1;
    double velocities[9], pressures[3], errors[3];
    stokeslet_flow_info info = {.size = sizeof info};
    ck_assert_int_ge(stokeslet_mobility_flow_with(placed, &options, points, 3, NULL, velocities,
                                                  pressures, errors, &info),
                     STOKESLET_OK);
    ASSERT_AT(velocities, rigid_velocity(info.motion, arm), fmin(errors[0], 0.03) * info.speed);
    ASSERT_NEAR(_i % 2 ? vec3_norm(vec3_load(velocities + 3)) : velocities[5], 0,
                2e-3 * info.speed);
    ASSERT_AT(velocities + 6, ((vec3){0, 0, 0}), 0);
    /* The body is drawn off the plane, and sucks. */
    ck_assert(pressures[1] < 0 && pressures[2] == 0 && errors[2] == 0);
}
END_TEST

/* By every method. The image of a force along the wall leaves a flow that falls as 1 / r^2:
 * 3 h F x z r / (2 pi r^5) (Blake and Chwang 1974). */
START_TEST(far_away_the_flow_is_that_of_blake) {
    const double height = 6, point[3] = {1200, 400, 1600}, load[6] = {1};
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL + _i);
    options.points = 200;
    SCOPED_MOBILITY sphere = solved_body(unit_sphere(true), options);
    SCOPED_SURROUNDINGS wall = level_plane(true);
    SCOPED_MOBILITY placed = placed_at(sphere, wall, (vec3){0, 0, height}, TILTED);
    double velocity[3], r = vec3_norm(vec3_load(point));
    ASSERT_OK(stokeslet_mobility_flow(placed, load, NULL, point, 1, NULL, velocity, NULL));
    vec3 wanted =
        vec3_scale(vec3_load(point), 1.5 * height * point[0] * point[2] / (M_PI * pow(r, 5)));
    ASSERT_AT(velocity, wanted, 0.02 * vec3_norm(wanted));
}
END_TEST

/* Between concentric spheres the inner one's turning drives u = (b^3 / r^3 - 1) T x r / (8 pi b^3).
 */
START_TEST(a_torque_in_a_globe_drives_couette_flow) {
    const double points[6] = {0.9, 1.2, 0.3, 0, 2.5, 0}, load[6] = {[5] = 1};
    SCOPED_MOBILITY sphere = panel_body(unit_sphere(_i), 3e-3);
    SCOPED_SURROUNDINGS globe = tank_of(exact_mesh("sphere:radius=2"));
    SCOPED_MOBILITY placed = placed_at(sphere, globe, (vec3){0, 0, 0}, TILTED);
    double velocities[6], r = vec3_norm(vec3_load(points));
    ASSERT_OK(stokeslet_mobility_flow(placed, load, NULL, points, 2, NULL, velocities, NULL));
    vec3 wanted = vec3_scale((vec3){-1.2, 0.9, 0}, (8 / pow(r, 3) - 1) / (64 * M_PI));
    ASSERT_AT(velocities, wanted, 5e-3 * vec3_norm(wanted));
    ASSERT_AT(velocities + 3, ((vec3){0, 0, 0}), 0);
}
END_TEST

START_TEST(the_forces_are_the_body_s_and_add_up_to_the_load) {
    const vec3 position = {0.5, 0.2, -0.7};
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = 1e-2, options.origin[0] = 0.3;
    SCOPED_MOBILITY sphere = solved_body(unit_sphere(_i), options);
    SCOPED_SURROUNDINGS globe = tank_of(exact_mesh("sphere:radius=3"));
    SCOPED_MOBILITY placed = placed_at(sphere, globe, position, TILTED);
    stokeslet_table *table;
    ASSERT_OK(stokeslet_mobility_forces(placed, LOAD, NULL, &table));
    vec3 force = {0}, torque = {0},
         center = vec3_add(position, quat_rotate(TILTED, (vec3){-0.3, 0, 0}));
    for (size_t i = 0; i < stokeslet_table_rows(table); i++) {
        const double *row = stokeslet_table_values(table) + 7 * i;
        ASSERT_NEAR(vec3_distance(vec3_load(row), center), 1, 0.03);
        force = vec3_add(force, vec3_load(row + 3));
        torque =
            vec3_add(torque, vec3_cross(vec3_sub(vec3_load(row), position), vec3_load(row + 3)));
    }
    stokeslet_table_free(table);
    ASSERT_AT(LOAD, force, 1e-9);
    ASSERT_AT(LOAD + 3, torque, 1e-9);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_flow_meets_its_boundary_conditions, 0, 4);
    tcase_add_loop_test(tests, far_away_the_flow_is_that_of_blake, 0, 4);
    tcase_add_loop_test(tests, a_torque_in_a_globe_drives_couette_flow, 0, 2);
    tcase_add_loop_test(tests, the_forces_are_the_body_s_and_add_up_to_the_load, 0, 2);
}
