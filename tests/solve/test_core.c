/* The solver's core with each kind of element: placed bodies, many columns, a Green's function. */
#include "core/memory.h"
#include "solve/curved/curved.h"
#include "solve/modes.h"
#include "solve/sum/kernel.h"
#include "support/beads.h"
#include "support/solved.h"
#include "support/two_spheres.h"

#define SCOPED_LEVEL STOKESLET_SCOPED_BY(stokeslet_level_release) stokeslet_level
#define SCOPED_MESH STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *

/* An exact body, or a bead, which has flat panels. */
static stokeslet_mesh *some_sphere(bool curved) {
    stokeslet_mesh *mesh;
    if (!curved)
        return bead_mesh(&(bead){{1, 2, 3}, 7}, 1);
    ASSERT_OK(stokeslet_mesh_read("sphere:radius=7", NULL, &mesh));
    return mesh;
}

static stokeslet_level solve(const stokeslet_problem *problem, stokeslet_run *run) {
    stokeslet_level level;
    const char *obstacle;
    ASSERT_OK(stokeslet_run_start(run, NULL));
    ASSERT_OK(stokeslet_adapt(problem,
                              problem->bodies->mesh->curved ? &stokeslet_curved_element
                                                            : &stokeslet_flat_element,
                              run, &level, &obstacle));
    ck_assert_ptr_null(obstacle);
    return level;
}

/* Column b moves body b along z. */
static stokeslet_status each_along_z(const void *context, const stokeslet_surface_points *where,
                                     double *velocities) {
    size_t m = *(const size_t *)context;
    memset(velocities, 0, 3 * m * where->count * sizeof *velocities);
    for (size_t i = 0; i < where->count; i++)
        velocities[(3 * i + 2) * m + where->bodies[i]] = 1;
    return STOKESLET_OK;
}

static const struct {
    double distance, tolerance; /* in diameters */
    stokeslet_solver solver;
    bool curved;
} PAIRS[] = {{1.5, 1e-6, STOKESLET_SOLVER_AUTO, true},
             {1.025, 1e-2, STOKESLET_SOLVER_AUTO, true},
             {1.1, 1e-3, STOKESLET_SOLVER_ITERATIVE, true},
             {1.5, 1e-3, STOKESLET_SOLVER_AUTO, false},
             {1.1, 1e-2, STOKESLET_SOLVER_AUTO, false}};

START_TEST(two_spheres_have_the_series_drag) {
    const size_t columns = 2;
    const double radius = 0.4, z = radius * PAIRS[_i].distance;
    SCOPED_MESH sphere = some_sphere(PAIRS[_i].curved);
    stokeslet_placed_body bodies[2] = {
        {sphere, {0, 0, z}, radius, {1, 0, 0, 0, 1, 0, 0, 0, 1}, false, 0},
        {sphere, {0, 0, -z}, radius, {1, 0, 0, 0, 0.6, -0.8, 0, 0.8, 0.6}, false, 0}};
    stokeslet_problem problem = {.bodies = bodies,
                                 2,
                                 NULL,
                                 {columns, columns, 0, each_along_z, &columns, NULL, NULL},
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

START_TEST(a_green_s_function_gives_a_free_surface) {
    const size_t columns = 1;
    const stokeslet_green_function green = {.normal = {0, 0, 1}};
    SCOPED_MESH sphere = some_sphere(_i < 2);
    stokeslet_placed_body body = {sphere, {0, 0, 0.6}, 0.4, {1, 0, 0, 0, 1, 0, 0, 0, 1}, false, 0};
    stokeslet_problem problem = {.bodies = &body,
                                 1,
                                 &green,
                                 {columns, columns, 0, each_along_z, &columns, NULL, NULL},
                                 _i < 2 ? 1e-4 : 5e-3,
                                 _i % 2 ? STOKESLET_SOLVER_ITERATIVE : STOKESLET_SOLVER_DENSE};
    stokeslet_run run;
    SCOPED_LEVEL level = solve(&problem, &run);
    ck_assert_double_eq_tol(level.resistance[0] / (2.4 * M_PI * pair_drag(1.5, false)), 1,
                            level.error);
    double amplitude = 1, target[3], velocity[3];
    vec3_store(target, level.element->point(&level, 5, 0.3, 0.6).point);
    ASSERT_OK(level.element->flow(
        &level, &green, &(stokeslet_level_flow){&amplitude, target, 1, 1e-6, velocity, NULL},
        &run));
    ck_assert_double_le(vec3_distance(vec3_load(velocity), (vec3){0, 0, 1}),
                        10 * problem.tolerance);
}
END_TEST

/* Six rigid motions of each body, about the frame's origin. */
static stokeslet_status each_rigidly(const void *context, const stokeslet_surface_points *where,
                                     double *velocities) {
    size_t m = *(const size_t *)context;
    memset(velocities, 0, 3 * m * where->count * sizeof *velocities);
    for (size_t i = 0; i < where->count; i++)
        for (size_t mode = 0; mode < 6; mode++) {
            vec3 u = stokeslet_mode_velocity(mode, vec3_load(where->points + 3 * i));
            double *at = velocities + 3 * i * m + 6 * (size_t)where->bodies[i] + mode;
            at[0] = u.x, at[m] = u.y, at[2 * m] = u.z;
        }
    return STOKESLET_OK;
}

START_TEST(three_bodies_that_move_as_one_resist_as_their_union) {
    const size_t columns = 18;
    const double places[3][3] = {{0.6, 0, 0}, {-0.3, 0.5, 0.1}, {-0.2, -0.4, -0.3}};
    SCOPED_MESH brick = built_in("box", "x=0.5,y=0.3,z=0.2,facets=12");
    SCOPED_MESH first = mapped(brick, (double[9]){0, -1, 0, 1, 0, 0, 0, 0, 1}, places[0]);
    SCOPED_MESH pair = joined(first, brick, places[1]);
    SCOPED_MESH all = joined(pair, brick, places[2]);
    stokeslet_placed_body bodies[3];
    for (int b = 0; b < 3; b++)
        bodies[b] = stokeslet_lone_body(brick), bodies[b].center = vec3_load(places[b]),
        bodies[b].radius = brick->info.radius;
    memcpy(bodies->rotation, (double[9]){0, -1, 0, 1, 0, 0, 0, 0, 1}, sizeof bodies->rotation);
    stokeslet_problem problem = {.bodies = bodies,
                                 3,
                                 NULL,
                                 {columns, columns, 0, each_rigidly, &columns, NULL, NULL},
                                 5e-3,
                                 _i ? STOKESLET_SOLVER_TREE : STOKESLET_SOLVER_ITERATIVE};
    stokeslet_run run;
    SCOPED_LEVEL level = solve(&problem, &run);
    double summed[36] = {0};
    for (size_t k = 0; k < columns * columns; k++)
        summed[k / columns % 6 * 6 + k % 6] += level.resistance[k];
    stokeslet_mobility_info whole = solved_to(all, 1e-3);
    ck_assert_double_le(relative_error(summed, whole.resistance) + whole.error_estimate,
                        level.error);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, two_spheres_have_the_series_drag, 0, sizeof PAIRS / sizeof *PAIRS);
    tcase_add_loop_test(tests, a_green_s_function_gives_a_free_surface, 0, 4);
    tcase_add_loop_test(tests, three_bodies_that_move_as_one_resist_as_their_union, 0, 2);
}
