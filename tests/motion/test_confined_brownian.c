/* Brownian paths beside a plane and in a tank. */
#include "core/random.h"
#include "motion/confined.h"
#include "motion/confined/table.h"

#define ENERGY 0.4
#define CONTACT_GAP 0.1

static stokeslet_trajectory_options diffusing(const stokeslet_surroundings *around,
                                              double duration) {
    stokeslet_trajectory_options options = starting(around, 1.6, duration);
    options.thermal_energy = ENERGY, options.contact_gap = CONTACT_GAP, options.interval = 5;
    return options;
}

/* Under a unit weight, heights over the contact gap are exponential with the mean kT. */
typedef struct heights {
    double mean, share_low; /* in kT, and under a third of it: 1 - exp(-1/3) = 0.283 */
} heights;

static heights heights_of(const stokeslet_trajectory *path, bool of_beads) {
    heights sum = {0};
    double rows = (double)stokeslet_trajectory_rows(path), least = INFINITY;
    for (size_t i = 0; i < stokeslet_trajectory_rows(path); i++) {
        const double *row = row_of(path, i);
        double over = row[3] - (of_beads ? beads_depth(normal_in_body(row)) : 1) - CONTACT_GAP;
        sum.mean += over / ENERGY / rows, sum.share_low += (over < ENERGY / 3) / rows;
        least = fmin(least, over);
    }
    ASSERT_NEAR(least, 0, 1e-3);
    return sum;
}

/* The force whose effect is -kT div M, by the fit (6 g^2 + 2 g) / (6 g^2 + 9 g + 2) to Brenner's
 * mobility at the gap g. */
static int cancel_drift(void *user, double time, const double state[7], double force[3],
                        double torque[3]) {
    (void)user, (void)time, (void)torque;
    double g = state[2] - 1;
    force[2] = -ENERGY * ((6 * g + 1) / (3 * g * g + g) - (12 * g + 9) / (6 * g * g + 9 * g + 2));
    return 0;
}

/* The standard errors are 0.017 and 0.004. Without the drift the sphere stays where it is slow. */
START_TEST(heights_follow_boltzmann_and_would_not_without_the_drift) {
    SCOPED_MOBILITY sphere = panel_body(exact_mesh("sphere:radius=1"), 1e-2);
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    stokeslet_load load = default_load();
    SCOPED_TRAJECTORY path = path_of(sphere, load, diffusing(wall, 2e5));
    heights found = heights_of(path, false);
    ASSERT_NEAR(found.mean, 1, 0.05);
    ASSERT_NEAR(found.share_low, 0.283, 0.012);
    load.callback = cancel_drift;
    SCOPED_TRAJECTORY undrifted = path_of(sphere, load, diffusing(wall, 2e4));
    found = heights_of(undrifted, false);
    ck_assert(found.mean < 0.8 && found.share_low > 0.37);
}
END_TEST

/* An orientation has the weight exp(-depth / kT), where the body's depth keeps it off the wall. The
 * standard errors of the moments are under 0.008; those of a uniform normal are 1/3. */
START_TEST(orientations_follow_boltzmann) {
    SCOPED_MOBILITY body = three_beads();
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    SCOPED_TRAJECTORY path = path_of(body, default_load(), diffusing(wall, 4e4));
    vec3 expected = {0}, found = {0};
    double weights = 0, rows = (double)stokeslet_trajectory_rows(path);
    for (int k = 0; k < 20000; k++) {
        double z = (k + 0.5) / 1e4 - 1, angle = k * M_PI * (3 - sqrt(5));
        vec3 n = {sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z};
        double weight = exp(-beads_depth(n) / ENERGY);
        expected = vec3_add_scaled(expected, weight, (vec3){n.x * n.x, n.y * n.y, n.z * n.z});
        weights += weight;
    }
    for (size_t i = 0; i < stokeslet_trajectory_rows(path); i++) {
        vec3 n = normal_in_body(row_of(path, i));
        found = vec3_add_scaled(found, 1 / rows, (vec3){n.x * n.x, n.y * n.y, n.z * n.z});
    }
    ck_assert(expected.z / weights > 0.43);
    ASSERT_NEAR(vec3_distance(found, vec3_scale(expected, 1 / weights)), 0, 0.025);
    ASSERT_NEAR(heights_of(path, true).mean, 1, 0.1);
}
END_TEST

static double table_error(stokeslet_samples *samples, stokeslet_mobility_table *table,
                          stokeslet_pose pose, double gap) {
    const stokeslet_course *course = samples->course;
    pose.position = vec3_scale(course->normal, gap - stokeslet_approach_at(course, &pose, gap).gap);
    ASSERT_OK(stokeslet_table_fill(table, samples, pose.orientation, gap));
    stokeslet_response response;
    stokeslet_cell_respond(course, stokeslet_table_cell_at(table, course, pose.orientation, gap),
                           &pose, gap, &response);
    stokeslet_tensor tensor;
    double error, found[36];
    ASSERT_OK(stokeslet_confined_tensor(&course->confinement,
                                        &(stokeslet_pose_request){pose, gap, 1e-2, 0}, samples->run,
                                        &tensor, &error));
    tensor = stokeslet_tensor_for_paths(&tensor, quat_rotate(pose.orientation, course->centroid),
                                        course->radius);
    for (size_t i = 0; i < 36; i++)
        found[i] = stokeslet_dot6(response.factor + i / 6 * 6, response.factor + i % 6 * 6);
    return relative_error(found, tensor.matrix);
}

START_TEST(the_table_is_good_to_a_percent_and_uses_symmetry) {
    static const char *const exact[] = {"sphere:radius=1", "ellipsoid:x=1,y=0.6,z=0.6",
                                        "cap:radius=1,angle=60deg"};
    static const size_t poses[] = {6, 6, 6, 1000}, most_solves[] = {20, 40, 80, 4000};
    SCOPED_MOBILITY body = _i < 3 ? panel_body(exact_mesh(exact[_i]), 1e-2) : three_beads();
    SCOPED_SURROUNDINGS wall = wall_facing((vec3){1, -2, -2});
    stokeslet_trajectory_options options = diffusing(wall, 1);
    stokeslet_run run;
    stokeslet_plan plan;
    stokeslet_course course;
    stokeslet_mobility_table table = {0};
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_plan_make(body, NULL, &options, run.isa, &plan));
    ASSERT_OK(stokeslet_course_start(&plan, &run, &course));
    stokeslet_samples samples = {&course, .run = &run};
    uint64_t random = 1;
    double worst = 0, squares = 0;
    for (size_t k = 0; k < poses[_i]; k++) {
        stokeslet_pose pose = {.orientation =
                                   quat_from_turn(vec3_scale(random_vector(&random), 3))};
        double gap = (_i == 1 || _i == 2 ? 0.5 : CONTACT_GAP) * pow(20, stokeslet_random(&random));
        double error = table_error(&samples, &table, pose, gap);
        worst = fmax(worst, error), squares += error * error;
    }
    ASSERT_NEAR(sqrt(squares / (double)poses[_i]), 0, 0.01);
    /* The gap has a kink where another bead becomes the lowest, which no cell follows. */
    ASSERT_NEAR(worst, 0, _i < 3 ? 0.01 : 0.06);
    ck_assert_uint_le(samples.count, most_solves[_i]);
    free(samples.all);
    stokeslet_mobility_table_release(&table);
    stokeslet_confinement_release(&course.confinement);
}
END_TEST

START_TEST(a_seed_gives_its_path_whoever_fills_the_table) {
    SCOPED_MOBILITY body = three_beads();
    SCOPED_SURROUNDINGS wall = wall_facing(up);
    stokeslet_trajectory_options options = diffusing(wall, 100);
    assert_many_are_singles(body, options);
    ending first = run(body, default_load(), options);
    options.stream = 1;
    ck_assert(gap(first.row + 1, run(body, default_load(), options).row + 1) > 0.01);
}
END_TEST

/* At the center of a sphere 4 times as large the mobility is 1 / 2.105 of Stokes's, by the formula
 * of Haberman and Sayre (1958). The standard error is 2.6%. */
START_TEST(a_sphere_in_a_tank_diffuses_as_slowly_as_it_sinks) {
    enum { PATHS = 1000 };
    SCOPED_MOBILITY sphere = panel_body(exact_mesh("sphere:radius=1"), 1e-2);
    SCOPED_SURROUNDINGS tank = tank_of(exact_mesh("sphere:radius=4"));
    stokeslet_load load = called_by(NULL);
    stokeslet_trajectory_options options = diffusing(tank, 0.2);
    options.start[2] = 0, options.step = 0.1, options.independent_streams = 1;
    static double orientations[4 * PATHS];
    static stokeslet_trajectory *paths[PATHS];
    for (size_t i = 0; i < PATHS; i++)
        orientations[4 * i] = 1;
    ASSERT_OK(stokeslet_trajectory_compute_many(sphere, &load, &options, orientations, PATHS, NULL,
                                                paths));
    double mean_square = 0, k = 0.25;
    for (size_t i = 0; i < PATHS; i++) {
        mean_square += pow(vec3_norm(vec3_load(last_row(paths[i]) + 1)), 2) / PATHS;
        stokeslet_trajectory_free(paths[i]);
    }
    double drag = (1 - pow(k, 5)) / (1 - 2.25 * k + 2.5 * pow(k, 3) - 2.25 * pow(k, 5) + pow(k, 6));
    ASSERT_CLOSE(mean_square, 6 * ENERGY * 0.2 / (6 * M_PI * drag), 0.08);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, heights_follow_boltzmann_and_would_not_without_the_drift);
    tcase_add_test(tests, orientations_follow_boltzmann);
    tcase_add_loop_test(tests, the_table_is_good_to_a_percent_and_uses_symmetry, 0, 4);
    tcase_add_test(tests, a_seed_gives_its_path_whoever_fills_the_table);
    tcase_add_test(tests, a_sphere_in_a_tank_diffuses_as_slowly_as_it_sinks);
}
