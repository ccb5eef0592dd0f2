/* Paths of scenes against closed forms and symmetries; their frames, state and refusals. */
#include "support/scenes.h"

#define ARGUMENT STOKESLET_ERROR_ARGUMENT

static const vec3 zero = {0, 0, 0}, down = {0, 0, -1};

static stokeslet_scene *three_spheres(double tolerance) {
    stokeslet_scene *scene = scene_of(SPHERE, tolerance);
    add(scene, body_at((vec3){-5, 0, 0}, down));
    add(scene, body_at((vec3){0, 1, 0}, down));
    add(scene, body_at((vec3){7, 0, 0}, down));
    return scene;
}

static double farthest_apart(const stokeslet_scene *a, const stokeslet_scene *b) {
    double distance = 0;
    for (size_t body = 0; body < a->count; body++)
        distance = fmax(distance, vec3_distance(a->poses[body].position, b->poses[body].position));
    return distance;
}

START_TEST(by_default_the_fastest_body_goes_twenty_radii) {
    SCOPED_SCENE scene = scene_of("sphere:radius=2", 1e-3);
    add(scene, body_at(zero, down));
    SCOPED_FILM f = filmed(scene, path_options(NAN, 0));
    ck_assert_double_eq_tol(scene->poses[0].position.z, -40, 1e-6);
    ck_assert_double_eq_tol(stokeslet_scene_time(scene) / (480 * M_PI), 1, 1e-3);
    ck_assert_uint_eq(f.frames, 101);
    ck_assert_uint_le(f.solves, 8);
}
END_TEST

/* The frames come from the steps' polynomials, so they are as good, and cost no solve. */
START_TEST(a_spheroid_follows_jefferys_orbit) {
    SCOPED_SCENE scene = scene_of(SPHEROID, 1e-3);
    add(scene, body_at((vec3){0, 1000, 0}, zero));
    ASSERT_OK(stokeslet_scene_set_gradient(scene, (double[9]){0, 1}));
    SCOPED_FILM f = filmed(scene, path_options(5 * M_PI, 0.05));
    ck_assert_uint_eq(f.frames, 316);
    for (size_t i = 0; i < f.frames; i++) {
        double time = film_row(&f, i)[0];
        stokeslet_pose pose = film_pose(&f, i, 0);
        vec3 axis = vec3_unit((vec3){2 * cos(0.4 * time), -sin(0.4 * time), 0});
        ck_assert_double_eq(time, i < 315 ? 0.05 * (double)i : 5 * M_PI);
        ck_assert_double_le(vec3_distance(quat_rotate(pose.orientation, (vec3){1, 0, 0}), axis),
                            1e-2);
        ck_assert_double_eq_tol(pose.position.x, 1000 * time, 1e-2);
    }
    ck_assert_uint_le(f.solves, 100);
}
END_TEST

/* It starts far slower than a solve's error could be. */
START_TEST(a_sphere_leaves_a_stagnation_point) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    add(scene, body_at((vec3){5e-5, 0, 0}, zero));
    ASSERT_OK(stokeslet_scene_set_gradient(scene, (double[9]){1, [4] = -1}));
    SCOPED_FILM f = filmed(scene, path_options(10, 10));
    ck_assert_double_eq_tol(log(film_pose(&f, 1, 0).position.x / 5e-5), 10, 1);
}
END_TEST

START_TEST(reversed_loads_retrace_the_path) {
    SCOPED_SCENE scene = three_spheres(1e-3);
    SCOPED_SCENE start = three_spheres(1e-3);
    ck_assert_uint_le(move_on(scene, 600), 50);
    double way = farthest_apart(scene, start);
    ck_assert_double_gt(way, 40);
    ASSERT_OK(stokeslet_scene_set_loads(scene, (double[18]){[2] = 1, [8] = 1, [14] = 1}));
    move_on(scene, 600);
    ck_assert_double_eq(stokeslet_scene_time(scene), 1200);
    ck_assert_double_le(farthest_apart(scene, start), 1e-3 * way);
    for (size_t body = 0; body < 3; body++)
        ck_assert_double_le(angle_between(scene->poses[body], start->poses[body]), 1e-2);
}
END_TEST

START_TEST(the_error_follows_the_tolerance) {
    SCOPED_SCENE exact = three_spheres(1e-5);
    move_on(exact, 600);
    for (int digits = 2; digits <= 4; digits++) {
        SCOPED_SCENE scene = three_spheres(pow(10, -digits));
        move_on(scene, 600);
        ck_assert_double_le(farthest_apart(scene, exact), 40 * pow(10, -digits));
    }
}
END_TEST

START_TEST(units_change_no_step) {
    SCOPED_SCENE plain = three_spheres(1e-3);
    stokeslet_scene_options options = scene_options(1e-3, NULL);
    options.unit = 1e-6, options.viscosity = 1e-3;
    SCOPED_SCENE small = scene_with(options, SPHERE);
    for (size_t body = 0; body < 3; body++)
        add(small, body_at(vec3_scale(plain->poses[body].position, 1e-6), vec3_scale(down, 1e-12)));
    ck_assert_uint_eq(move_on(plain, 300), move_on(small, 0.3));
    for (size_t body = 0; body < 3; body++)
        ck_assert_double_le(vec3_distance(vec3_scale(small->poses[body].position, 1e6),
                                          plain->poses[body].position),
                            1e-4);
}
END_TEST

/* Keeps the state after so many steps, and ends the path there. */
typedef struct interruption {
    film f;
    size_t steps, length;
    double state[256];
} interruption;

static stokeslet_status interrupt(void *context, const double *state) {
    interruption *i = context;
    memcpy(i->state, state, i->length * sizeof *state);
    return i->steps-- ? STOKESLET_OK : STOKESLET_FAIL(STOKESLET_ERROR_IO, "interrupted");
}

static stokeslet_status follow_until(stokeslet_scene *scene, const double *state, interruption *i) {
    stokeslet_path_observer observer = {keep_frame, interrupt, i};
    stokeslet_scene_path_options options = path_options(600, 0);
    stokeslet_run run;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    i->length = stokeslet_scene_state_length(scene), i->f.bodies = scene->count;
    ck_assert_uint_le(i->length, 256);
    return stokeslet_scene_follow(scene, &options, state, &observer, &run);
}

START_TEST(a_path_is_resumed_from_its_state) {
    SCOPED_SCENE whole = three_spheres(1e-2);
    SCOPED_FILM f = filmed(whole, path_options(600, 0));
    for (size_t steps = 0; steps < 9; steps += 4) {
        SCOPED_SCENE first = three_spheres(1e-2);
        SCOPED_SCENE second = three_spheres(1e-2);
        interruption i = {.steps = steps};
        double state[256];
        ASSERT_FAILS(follow_until(first, NULL, &i), STOKESLET_ERROR_IO, "interrupted");
        ck_assert_double_eq(stokeslet_scene_time(first), i.state[STOKESLET_STATE_ELAPSED]);
        memcpy(state, i.state, sizeof state);
        i.steps = SIZE_MAX, state[STOKESLET_STATE_ELAPSED] += 601;
        ASSERT_FAILS(follow_until(second, state, &i), STOKESLET_ERROR_FORMAT, "saved state");
        memcpy(state, i.state, sizeof state);
        ASSERT_OK(follow_until(second, state, &i));
        ck_assert_uint_eq(i.f.frames, f.frames);
        ck_assert_double_le(farthest_apart(second, whole), 1e-2);
        release_film(&i.f);
    }
}
END_TEST

static int try_to_change(void *scene, double time, size_t count, const double *poses) {
    ck_assert_uint_eq(count, 3);
    ASSERT_FAILS(stokeslet_scene_set_poses(scene, poses), ARGUMENT, "on a path");
    ASSERT_FAILS(stokeslet_scene_add_body(scene, NULL, NULL), ARGUMENT, "on a path");
    ASSERT_FAILS(stokeslet_scene_sediment(scene, NULL, NULL), ARGUMENT, "on a path");
    return time > 300;
}

START_TEST(a_cancelled_path_leaves_the_scene_at_a_whole_step) {
    SCOPED_SCENE scene = three_spheres(1e-3);
    SCOPED_SCENE other = three_spheres(1e-3);
    stokeslet_scene_path_options options = path_options(600, 10);
    options.frame = try_to_change, options.user = scene;
    ASSERT_FAILS(stokeslet_scene_sediment(scene, &options, NULL), STOKESLET_ERROR_CANCELLED,
                 "cancel");
    ck_assert(scene->time > 0 && scene->time < 310);
    move_on(scene, 600 - scene->time), move_on(other, 600);
    ck_assert_double_le(farthest_apart(scene, other), 0.04);
}
END_TEST

static int cancel_on_the_way(void *user, const char *stage, double fraction) {
    (void)user, (void)fraction;
    return strstr(stage, "following") != NULL;
}

START_TEST(progress_cancels_and_a_time_limit_loosens) {
    SCOPED_SCENE scene = three_spheres(1e-4);
    SCOPED_SCENE exact = three_spheres(1e-3);
    stokeslet_scene_path_options options = path_options(600, 0);
    stokeslet_control control = {.size = sizeof control, .progress = cancel_on_the_way};
    ASSERT_FAILS(stokeslet_scene_sediment(scene, &options, &control), STOKESLET_ERROR_CANCELLED,
                 "following");
    control.progress = NULL, control.time_limit = 1e-9;
    ASSERT_FAILS(stokeslet_scene_sediment(scene, &options, &control), STOKESLET_INEXACT,
                 "time limit");
    ck_assert_ptr_nonnull(strstr(stokeslet_scene_warning(scene, 0), "time limit"));
    move_on(exact, 600);
    ck_assert_double_le(farthest_apart(scene, exact), 0.05 * 40);
}
END_TEST

START_TEST(a_scene_at_rest_needs_a_duration) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    add(scene, body_at((vec3){1, 2, 3}, zero));
    ASSERT_FAILS(stokeslet_scene_sediment(scene, NULL, NULL), ARGUMENT, "give a duration");
    SCOPED_FILM none = filmed(scene, path_options(0, 0));
    SCOPED_FILM still = filmed(scene, path_options(0.3, 0.1));
    ck_assert(none.frames == 1 && none.solves == 0 && still.frames == 4 && still.solves == 1);
    ck_assert_double_eq(film_pose(&still, 3, 0).position.z, 3);
}
END_TEST

START_TEST(bad_options_are_named) {
    SCOPED_SCENE scene = three_spheres(1e-2);
    stokeslet_scene_path_options options;
    const struct {
        double *field, value;
        const char *words;
    } faults[] = {
        {&options.thermal_energy, 1, "Brownian"},  {&options.duration, -1, "duration"},
        {&options.duration, INFINITY, "duration"}, {&options.interval, NAN, "interval"},
        {&options.interval, 1e-12, "frames"},      {&options.contact_gap, 0, "contact gap"},
        {&options.contact_gap, 2, "contact gap"},
    };
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
        options = path_options(1, 0), *faults[k].field = faults[k].value;
        ASSERT_FAILS(stokeslet_scene_sediment(scene, &options, NULL), ARGUMENT, faults[k].words);
    }
    join(scene, 1, motor(0, zero, down, 1e12));
    options = path_options(1, 0);
    ASSERT_FAILS(stokeslet_scene_sediment(scene, &options, NULL), ARGUMENT, "motor of body 1");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, by_default_the_fastest_body_goes_twenty_radii);
    tcase_add_test(tests, a_spheroid_follows_jefferys_orbit);
    tcase_add_test(tests, a_sphere_leaves_a_stagnation_point);
    tcase_add_test(tests, reversed_loads_retrace_the_path);
    tcase_add_test(tests, the_error_follows_the_tolerance);
    tcase_add_test(tests, units_change_no_step);
    tcase_add_test(tests, a_path_is_resumed_from_its_state);
    tcase_add_test(tests, a_cancelled_path_leaves_the_scene_at_a_whole_step);
    tcase_add_test(tests, progress_cancels_and_a_time_limit_loosens);
    tcase_add_test(tests, a_scene_at_rest_needs_a_duration);
    tcase_add_test(tests, bad_options_are_named);
}
