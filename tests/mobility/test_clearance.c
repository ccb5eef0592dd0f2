#include "core/pose.h"
#include "mobility/boundary_distance.h"
#include "mobility/surroundings.h"
#include "support/soups.h"
#include "support/surroundings.h"

#define AT(x, y, z) ((double[7]){x, y, z, 1, 0, 0, 0})
#define REFUSES(body, around, pose, words)                                                         \
    ASSERT_FAILS(stokeslet_mobility_gap(body, around, pose, NULL, &(double){0}),                   \
                 STOKESLET_ERROR_GEOMETRY, words)

static const vec3 up = {0, 0, 1};

static double gap_at(const stokeslet_mobility *body, const stokeslet_surroundings *around,
                     const double pose[7]) {
    double gap;
    ASSERT_OK(stokeslet_mobility_gap(body, around, pose, NULL, &gap));
    return gap;
}

static stokeslet_mobility *exact_body(const char *name) {
    return panel_body(exact_mesh(name), 1e-2);
}

static stokeslet_mesh *cube_mesh(double half, int cells) {
    stokeslet_soup soup = {0};
    soup_box(&soup, (vec3){-half, -half, -half}, (vec3){half, half, half}, cells);
    return soup_build(&soup);
}

static quat random_turn(uint64_t *random) {
    return quat_from_turn(vec3_scale(random_vector(random), 3));
}

/* How far the bodies of the next test reach along a unit vector in their axes. */
static double reach_along(int shape, vec3 n) {
    double round = hypot(n.x, n.y);
    const double reaches[] = {
        1,     vec3_norm((vec3){n.x, 0.6 * n.y, 0.3 * n.z}), 0.5 * round + fabs(n.z), round + 0.25,
        round, (fabs(n.x) + fabs(n.y) + fabs(n.z)) / 2};
    return reaches[shape];
}

START_TEST(gaps_to_a_plane_and_a_huge_box_are_exact) {
    static const char *const shapes[] = {"sphere:radius=1", "ellipsoid:x=1,y=0.6,z=0.3",
                                         "cylinder:radius=0.5,height=2", "torus:radius=1,tube=0.25",
                                         "disk:radius=1"};
    SCOPED_MOBILITY body = _i < 5 ? exact_body(shapes[_i]) : panel_body(cube_mesh(0.5, 3), 1e-2);
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    SCOPED_SURROUNDINGS box = tank_of(exact_mesh("box:x=2e4,y=2e4,z=2e4"));
    SCOPED_SURROUNDINGS faceted = tank_of(cube_mesh(1e4, 2));
    uint64_t random = 1;
    for (int k = 0; k < 30; k++) {
        stokeslet_pose pose = {random_vector(&random), k ? random_turn(&random) : (quat){.w = 1}};
        double gap = pow(10, -(k % 5)), state[7];
        pose.position.z = gap + reach_along(_i, quat_unrotate(pose.orientation, up));
        stokeslet_pose_out(&pose, state);
        ASSERT_NEAR(gap_at(body, wall, state), gap, 1e-9);
        state[2] -= 1e4;
        ASSERT_NEAR(gap_at(body, box, state), gap, 1e-9);
        ASSERT_NEAR(gap_at(body, faceted, state), gap, 1e-9);
    }
}
END_TEST

START_TEST(gaps_to_true_tanks_are_exact) {
    SCOPED_MOBILITY sphere = exact_body("sphere:radius=1");
    SCOPED_MOBILITY ellipsoid = exact_body("ellipsoid:x=1,y=0.6,z=0.3");
    SCOPED_SURROUNDINGS ball = tank_of(exact_mesh("sphere:radius=3"));
    SCOPED_SURROUNDINGS tube = tank_of(exact_mesh("cylinder:radius=3,height=30"));
    SCOPED_SURROUNDINGS ring = tank_of(exact_mesh("torus:radius=5,tube=3"));
    ASSERT_NEAR(gap_at(sphere, ball, AT(0, 0, 0)), 2, 1e-9);
    ASSERT_NEAR(gap_at(sphere, tube, AT(0, 0, 1)), 2, 1e-9);
    uint64_t random = 2;
    for (int k = 0; k < 20; k++) {
        stokeslet_pose pose = {.orientation = random_turn(&random)};
        double state[7], out = 2 - pow(10, -(k % 4));
        vec3 p = pose.position = quat_rotate(pose.orientation, (vec3){out, 0, 0});
        stokeslet_pose_out(&pose, state);
        ASSERT_NEAR(gap_at(sphere, ball, state), 2 - out, 1e-9);
        ASSERT_NEAR(gap_at(ellipsoid, ball, state), 2 - out, 1e-9);
        ASSERT_NEAR(gap_at(sphere, tube, state), 2 - hypot(p.x, p.y), 1e-9);
        state[0] += 5;
        ASSERT_NEAR(gap_at(sphere, ring, state), 2 - hypot(hypot(p.x + 5, p.y) - 5, p.z), 1e-9);
    }
}
END_TEST

START_TEST(lengths_are_the_tensors) {
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = 1e-2, options.unit = 1e-3, options.origin[2] = -2;
    SCOPED_MOBILITY in_meters = solved_body(exact_mesh("sphere:radius=2"), options);
    options.unit = NAN, options.normalize = 1;
    SCOPED_MOBILITY normalized = solved_body(exact_mesh("sphere:radius=2"), options);
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    SCOPED_SURROUNDINGS tank = tank_of(cube_mesh(5, 1));
    ASSERT_NEAR(gap_at(in_meters, wall, AT(0, 0, 1e-4)), 1e-4, 1e-12);
    ASSERT_NEAR(gap_at(in_meters, tank, AT(0, 0, 0)), 1e-3, 1e-12);
    ASSERT_NEAR(gap_at(normalized, tank, AT(0, 0, 0)), 4, 1e-9);
}
END_TEST

START_TEST(stokeslets_count_with_their_radii) {
    SCOPED_MOBILITY beads =
        rpy_body((double[]){3, 0, 0, 0, 3, 0, 0, 0, 3}, (double[]){0.5, 1, 0.25}, 3);
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    SCOPED_SURROUNDINGS tank = tank_of(cube_mesh(5, 1));
    ASSERT_NEAR(gap_at(beads, wall, AT(0, 0, 3)), 2, 1e-12);
    ASSERT_NEAR(gap_at(beads, tank, AT(0, 0, 0)), 1, 1e-12);
    REFUSES(beads, wall, AT(0, 0, 0.75), "crosses the wall by 0.25, counting the radius");
    REFUSES(beads, tank, AT(3.5, 0, 0), "part of the body lies outside the tank, up to 2 from");
}
END_TEST

START_TEST(refusals_name_the_cause_and_the_distance) {
    SCOPED_MOBILITY body = _i == 0   ? exact_body("sphere:radius=1")
                           : _i == 1 ? exact_body("ellipsoid:x=1,y=0.8,z=1")
                                     : panel_body(cube_mesh(1, 2), 1e-2);
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    SCOPED_SURROUNDINGS tank = tank_of(exact_mesh("box:x=4,y=4,z=4"));
    SCOPED_SURROUNDINGS thimble = tank_of(cube_mesh(0.1, 1));
    REFUSES(body, wall, AT(0, 0, 0.5), "crosses the wall by 0.5");
    REFUSES(body, wall, AT(0, 0, 1), "touches the wall");
    REFUSES(body, wall, AT(0, 0, -3), "behind the wall, outside the fluid, 2 from it");
    REFUSES(body, tank, AT(9, 0, 0), "lies outside the tank, 6 from it");
    REFUSES(body, tank, AT(0.1, 0.2, 1.25), "crosses the tank's wall by 0.25");
    REFUSES(body, thimble, AT(0, 0, 0), "fits inside it");
    SCOPED_MOBILITY saved = chiral_body((vec3){0, 0, 0}, NAN);
    ASSERT_FAILS(stokeslet_mobility_gap(saved, wall, AT(0, 0, 9), NULL, &(double){0}),
                 STOKESLET_ERROR_ARGUMENT, "saved tensor");
}
END_TEST

START_TEST(a_smoothed_tank_has_its_true_inside) {
    stokeslet_mesh *facets = built_in("sphere", "radius=100,facets=80"), *smooth;
    ASSERT_OK(stokeslet_mesh_smooth(facets, M_PI / 3, NULL, &smooth));
    stokeslet_mesh_free(facets);
    SCOPED_SURROUNDINGS tank = tank_of(smooth);
    SCOPED_MOBILITY sphere = exact_body("sphere:radius=0.01");
    uint64_t random = 3;
    for (int k = 0; k < 10; k++) {
        vec3 p = vec3_scale(vec3_unit(random_vector(&random)), 95);
        p = vec3_scale(p, 1 + (gap_at(sphere, tank, AT(p.x, p.y, p.z)) - 0.1) / 95);
        ASSERT_NEAR(gap_at(sphere, tank, AT(p.x, p.y, p.z)), 0.1, 0.05);
        REFUSES(sphere, tank, AT(1.003 * p.x, 1.003 * p.y, 1.003 * p.z), "outside");
    }
}
END_TEST

START_TEST(a_tank_must_be_closed) {
    stokeslet_soup soup = {0};
    soup_box(&soup, (vec3){-2, -2, -2}, (vec3){2, 2, 2}, 1);
    soup.triangle_count -= 2;
    if (_i)
        soup_box(&soup, (vec3){-1, -1, -1}, (vec3){0, 0, 0}, 1);
    stokeslet_mesh *open = soup_build(&soup), *beads;
    stokeslet_surroundings *tank;
    ASSERT_FAILS(stokeslet_surroundings_tank(open, NULL, &tank), STOKESLET_ERROR_GEOMETRY,
                 "not closed: 4 open edges leave 1 hole, 4 across, at (0, 0, 2)");
    ASSERT_OK(stokeslet_mesh_from_beads((double[3]){0}, (double[]){9}, 1, NULL, &beads));
    ASSERT_FAILS(stokeslet_surroundings_tank(beads, NULL, &tank), STOKESLET_ERROR_GEOMETRY,
                 "beads");
    stokeslet_mesh_free(open), stokeslet_mesh_free(beads);
}
END_TEST

START_TEST(a_tank_too_thin_for_its_size_is_named) {
    stokeslet_mesh *slit = exact_mesh("box:x=1e7,y=1e7,z=4");
    stokeslet_surroundings *tank;
    ASSERT_FAILS(stokeslet_surroundings_tank(slit, NULL, &tank), STOKESLET_ERROR_GEOMETRY,
                 "too thin for its size");
    stokeslet_mesh_free(slit);
}
END_TEST

START_TEST(thick_walls_obstacles_and_baffles_are_boundaries) {
    stokeslet_soup soup = {0};
    soup_box(&soup, (vec3){-11, -11, -11}, (vec3){11, 11, 11}, 1);
    soup_box(&soup, (vec3){-10, -10, -10}, (vec3){10, 10, 10}, 1);
    soup_box(&soup, (vec3){-0.1, -0.1, -0.1}, (vec3){0.1, 0.1, 0.1}, 1);
    soup_rectangle(&soup, (vec3){-5, -2, -2}, (vec3){0, 4, 0}, (vec3){0, 0, 4}, 1);
    SCOPED_SURROUNDINGS vessel = tank_of(soup_build(&soup));
    SCOPED_MOBILITY cube = panel_body(cube_mesh(1, 1), 1e-2);
    ASSERT_NEAR(gap_at(cube, vessel, AT(0, 0, 8.5)), 0.5, 1e-12);
    ASSERT_NEAR(gap_at(cube, vessel, AT(0, 0, 1.5)), 0.4, 1e-12);
    ASSERT_NEAR(gap_at(cube, vessel, AT(-6.25, 0, 0)), 0.25, 1e-12);
    REFUSES(cube, vessel, AT(0, 0, 0), "overlaps an obstacle");
    REFUSES(cube, vessel, AT(-5, 0, 0), "crosses");
    size_t certain = 0;
    for (size_t t = 0; t < vessel->tank->info.triangles; t++) {
        ck_assert(!(vessel->tank->exposure[t] & STOKESLET_BURIED));
        certain += vessel->tank->exposure[t] == STOKESLET_SOLID_BEHIND;
    }
    ck_assert_uint_eq(certain, 12);
}
END_TEST

/* Nested cubes of these half sides, with a small obstacle at (5, 0, 0). */
static stokeslet_surroundings *nested_tank(double outer, double inner) {
    stokeslet_soup soup = {0};
    soup_box(&soup, (vec3){-outer, -outer, -outer}, (vec3){outer, outer, outer}, 1);
    soup_box(&soup, (vec3){-inner, -inner, -inner}, (vec3){inner, inner, inner}, 1);
    soup_box(&soup, (vec3){4, -1, -1}, (vec3){6, 1, 1}, 1);
    return tank_of(soup_build(&soup));
}

START_TEST(a_body_in_a_wall_or_an_obstacle_is_refused) {
    SCOPED_SURROUNDINGS vessel = nested_tank(12, 10);
    SCOPED_SURROUNDINGS pool = nested_tank(12, 2);
    SCOPED_SURROUNDINGS unclear = nested_tank(16, 8);
    SCOPED_MOBILITY ball = exact_body("sphere:radius=0.25");
    SCOPED_MOBILITY beads =
        rpy_body((double[]){-2, 0, 0, 1, 1, 0, 1, -1, 0}, (double[]){0.25, 0.25, 0.25}, 3);
    ASSERT_NEAR(gap_at(ball, vessel, AT(0, 0, 9)), 0.75, 1e-9);
    REFUSES(ball, vessel, AT(0, 0, 10.5), "inside the tank's wall or an obstacle, 0.25 from");
    REFUSES(ball, vessel, AT(5, 0, 0), "inside the tank's wall or an obstacle, 0.75 from");
    REFUSES(ball, vessel, AT(0, 0, 9.875), "crosses the tank's wall by 0.125");
    ASSERT_NEAR(gap_at(ball, pool, AT(0, 0, 9)), 2.75, 1e-9);
    REFUSES(ball, pool, AT(0, 0, 0), "inside an obstacle, 1.75 from");
    REFUSES(beads, pool, AT(7, 0, 0),
            "part of the body lies outside the fluid, inside an "
            "obstacle, up to 1.25 deep");
    ASSERT_NEAR(gap_at(ball, unclear, AT(0, 0, 7)), 0.75, 1e-9);
    ASSERT_NEAR(gap_at(ball, unclear, AT(0, 0, 9)), 0.75, 1e-9);
}
END_TEST

/* In the middle of the floor, in a corner, and from side to side. */
START_TEST(an_obstacle_may_stand_on_the_floor) {
    const vec3 lower[] = {{-1, -1, -4}, {-4, -4, -4}, {-1, -4, -4}};
    stokeslet_soup soup = {0};
    soup_box(&soup, (vec3){-4, -4, -4}, (vec3){4, 4, 4}, 1);
    soup_box(&soup, lower[_i], (vec3){1, _i == 2 ? 4 : 1, -2}, 1);
    SCOPED_SURROUNDINGS tank = tank_of(soup_build(&soup));
    SCOPED_MOBILITY ball = exact_body("sphere:radius=0.25");
    ASSERT_NEAR(gap_at(ball, tank, AT(0, 0, 0)), 1.75, 1e-9);
    ASSERT_NEAR(gap_at(ball, tank, AT(1.5, 0, -3)), 0.25, 1e-9);
    REFUSES(ball, tank, AT(0, 0, -2.5), "inside an obstacle, 0.25 from");
    stokeslet_run run;
    double distances[2];
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_boundary_distances(tank, 1, up, (double[]){0, 0, -1, 0, 0, -2.5}, 2, &run,
                                           distances));
    ASSERT_NEAR(distances[0], 1, 1e-6);
    ASSERT_NEAR(distances[1], -0.5, 1e-6);
}
END_TEST

START_TEST(cells_side_by_side_are_one_space) {
    stokeslet_soup soup = {0};
    soup_box(&soup, (vec3){-4, -4, -4}, (vec3){4, 4, 0}, 1);
    soup_box(&soup, (vec3){-4, -4, 0}, (vec3){4, 4, 4}, 1);
    SCOPED_SURROUNDINGS tank = tank_of(soup_build(&soup));
    SCOPED_MOBILITY ball = exact_body("sphere:radius=1");
    ASSERT_NEAR(gap_at(ball, tank, AT(0, 0, 0.5)), 2.5, 1e-9);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_obstacle_may_stand_on_the_floor, 0, 3);
    tcase_add_test(tests, cells_side_by_side_are_one_space);
    tcase_add_loop_test(tests, gaps_to_a_plane_and_a_huge_box_are_exact, 0, 6);
    tcase_add_test(tests, gaps_to_true_tanks_are_exact);
    tcase_add_test(tests, lengths_are_the_tensors);
    tcase_add_test(tests, stokeslets_count_with_their_radii);
    tcase_add_loop_test(tests, refusals_name_the_cause_and_the_distance, 0, 3);
    tcase_add_test(tests, a_smoothed_tank_has_its_true_inside);
    tcase_add_loop_test(tests, a_tank_must_be_closed, 0, 2);
    tcase_add_test(tests, a_tank_too_thin_for_its_size_is_named);
    tcase_add_test(tests, thick_walls_obstacles_and_baffles_are_boundaries);
    tcase_add_test(tests, a_body_in_a_wall_or_an_obstacle_is_refused);
}
