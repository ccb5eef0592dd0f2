/* Contact along the paths of scenes. */
#include "core/gauss.h"
#include "core/random.h"
#include "motion/scene/tracking.h"
#include "support/scenes.h"
#include "support/two_spheres.h"

static const vec3 zero = {0, 0, 0}, y_axis = {0, 1, 0}, down = {0, 0, -1};

/* Unit spheres that unit forces along x press together. */
static stokeslet_scene *pressed_pair(double gap, double offset, double tolerance) {
    stokeslet_scene *scene = scene_of(SPHERE, tolerance);
    add(scene, body_at((vec3){-1 - gap / 2, 0, offset}, (vec3){1, 0, 0}));
    add(scene, body_at((vec3){1 + gap / 2, 0, 0}, (vec3){-1, 0, 0}));
    return scene;
}

static double sphere_gap(const film *f, size_t frame, size_t a, size_t b) {
    return vec3_distance(film_pose(f, frame, a).position, film_pose(f, frame, b).position) - 2;
}

static double least_sphere_gap(const film *f) {
    double least = INFINITY;
    for (size_t frame = 0; frame < f->frames; frame++)
        for (size_t a = 0; a < f->bodies; a++)
            for (size_t b = 0; b < a; b++)
                least = fmin(least, sphere_gap(f, frame, a, b));
    return least;
}

static film filmed_at_gap(stokeslet_scene *scene, double duration, double contact_gap) {
    stokeslet_scene_path_options options = path_options(duration, duration / 1000);
    options.contact_gap = contact_gap;
    return filmed(scene, options);
}

/* By Brenner's series. */
static double time_to_close(double from, double to) {
    double nodes[16], weights[16], time = 0;
    stokeslet_gauss_legendre(16, nodes, weights);
    for (size_t i = 0; i < 16; i++) {
        double gap = to * pow(from / to, nodes[i]);
        time += weights[i] * log(from / to) * gap * 3 * M_PI * pair_drag(1 + gap / 2, false);
    }
    return time;
}

START_TEST(pressed_spheres_stop_at_the_contact_gap) {
    SCOPED_SCENE scene = pressed_pair(1, 0, 1e-2);
    SCOPED_FILM f = filmed(scene, path_options(2000, 0.25));
    ck_assert_double_eq_tol(least_sphere_gap(&f), 0.01, 1e-3);
    ck_assert_double_eq_tol(sphere_gap(&f, f.frames - 1, 0, 1), 0.01, 5e-5);
    ck_assert_double_eq_tol(time_to_close(1, sphere_gap(&f, 80, 0, 1)), 20, 0.4);
    ck_assert_uint_le(f.solves, 40);
    ck_assert_uint_eq(move_on(scene, 2000), 1);
    ck_assert_ptr_nonnull(strstr(stokeslet_scene_warning(scene, 0), "contact forces first acted"));
    ck_assert_ptr_nonnull(strstr(stokeslet_scene_warning(scene, 0), "bodies 0 and 1"));
    ck_assert_ptr_null(stokeslet_scene_warning(scene, 1));
}
END_TEST

START_TEST(spheres_slide_round_each_other_and_part) {
    SCOPED_SCENE scene = pressed_pair(1, 0.2, 1e-2);
    SCOPED_FILM f = filmed_at_gap(scene, 300, 0.2);
    ck_assert_double_eq_tol(least_sphere_gap(&f), 0.2, 0.02);
    ck_assert_double_gt(scene->poses[0].position.x - scene->poses[1].position.x, 5);
    ck_assert_uint_le(f.solves, 100);
}
END_TEST

START_TEST(a_start_inside_the_contact_gap_is_kept_until_it_is_left) {
    SCOPED_SCENE scene = pressed_pair(0.2, 0, 1e-2);
    SCOPED_FILM kept = filmed_at_gap(scene, 100, 0.4);
    ck_assert_double_eq_tol(sphere_gap(&kept, kept.frames - 1, 0, 1), 0.2, 1e-6);
    ASSERT_OK(stokeslet_scene_set_loads(scene, (double[12]){-1, [6] = 1}));
    SCOPED_FILM parted = filmed_at_gap(scene, 20, 0.4);
    ck_assert_double_eq_tol(time_to_close(sphere_gap(&parted, 1000, 0, 1), 0.2), 20, 0.3);
}
END_TEST

/* From so far, the velocity hardly changes until the last steps. */
START_TEST(a_sphere_does_not_jump_over_another) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-2);
    add(scene, held(body_at(zero, zero))), add(scene, body_at((vec3){0, 0, 1e4}, down));
    SCOPED_FILM f = filmed_at_gap(scene, 1e6, 0.3);
    ck_assert_double_ge(least_sphere_gap(&f), 0.27);
    ck_assert_double_eq_tol(scene->poses[1].position.z, 2.3, 0.02);
}
END_TEST

START_TEST(spheres_pile_up_without_overlap) {
    SCOPED_SCENE scene = scene_on_floor(SPHERE, 1e-2);
    uint64_t seed = 3;
    for (size_t i = 0; i < 3; i++) {
        double x = stokeslet_random(&seed), y = stokeslet_random(&seed);
        add(scene, body_at((vec3){x, y, 2 + 2.8 * (double)i}, down));
    }
    SCOPED_FILM f = filmed_at_gap(scene, 3000, 0.3);
    ck_assert_double_ge(least_sphere_gap(&f), 0.27);
    for (size_t body = 0; body < 3; body++) {
        for (size_t frame = 0; frame < f.frames; frame++)
            ck_assert_double_ge(film_pose(&f, frame, body).position.z, 1.27);
        ck_assert_double_eq_tol(scene->poses[body].position.z, 1.3, 0.02);
    }
}
END_TEST

/* Spheres on arms of 2 meet once the hinge has bent by 2 acos((2 + gap) / 4). */
START_TEST(a_hinge_bends_until_its_bodies_meet) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-2);
    add_fiber(scene, 2, 4, 0, true);
    ASSERT_OK(stokeslet_scene_set_loads(scene, (double[12]){[10] = 10}));
    for (int path = 0; path < 3; path++) {
        SCOPED_FILM f = filmed_at_gap(scene, 1000, 0.3);
        ck_assert_double_ge(least_sphere_gap(&f), 0.27);
        ck_assert_double_eq_tol(joint_of(scene, 1).angle, 2 * acos(2.3 / 4), 0.02);
    }
}
END_TEST

START_TEST(joined_bodies_may_come_to_half_their_first_gap) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-2);
    add_fiber(scene, 2, 2.4, 0, true);
    for (int path = 0; path < 3; path++) {
        SCOPED_FILM f = filmed_at_gap(scene, 1000, 0.5);
        ck_assert_double_eq_tol(sphere_gap(&f, 1000, 0, 1), 0.2, 0.011);
    }
}
END_TEST

START_TEST(a_motor_that_drives_bodies_together_is_named) {
    for (size_t links = 2; links <= 3; links++) {
        SCOPED_SCENE scene = scene_of(SPHERE, 1e-2);
        add(scene, held(body_at((vec3){0, 0, -5}, zero)));
        add(scene, body_at((vec3){5, 0, 0}, zero));
        if (links == 3) {
            add(scene, body_at((vec3){0, 9, 0}, zero));
            join(scene, 2, hinge(0, zero, down, 1));
        }
        join(scene, 1, motor(links == 3 ? 2 : 0, zero, y_axis, 1));
        stokeslet_scene_path_options options = path_options(3, 0);
        options.contact_gap = 0.5;
        ASSERT_FAILS(stokeslet_scene_sediment(scene, &options, NULL), STOKESLET_ERROR_GEOMETRY,
                     "bodies 0 and 1 are jammed");
        ck_assert_double_gt(vec3_distance(scene->poses[0].position, scene->poses[1].position), 2);
    }
}
END_TEST

START_TEST(a_cube_lands_on_a_corner_and_comes_to_lie_on_a_face) {
    SCOPED_SCENE scene = scene_on_floor("box:x=1,y=1,z=1", 1e-2);
    add(scene, turned(body_at((vec3){0, 0, 1.4}, down), (vec3){0.5, 0.3, 0}));
    SCOPED_FILM f = filmed_at_gap(scene, 1000, 0.4);
    for (size_t frame = 0; frame < f.frames; frame++) {
        stokeslet_pose pose = film_pose(&f, frame, 0);
        vec3 up = quat_unrotate(pose.orientation, (vec3){0, 0, 1});
        ck_assert_double_ge(pose.position.z - (fabs(up.x) + fabs(up.y) + fabs(up.z)) / 2, 0.36);
    }
    ck_assert_double_eq_tol(scene->poses[0].position.z, 0.9, 0.03);
    ck_assert_uint_le(f.solves, 80);
}
END_TEST

/* Two beads over a wall: the search from each finds its own gap, not the least of all. */
START_TEST(a_tracked_point_is_found_again_where_it_has_moved) {
    SCOPED_SCENE scene = scene_on_floor(SPHERE, 1e-2);
    stokeslet_mesh *beads;
    ASSERT_OK(
        stokeslet_mesh_from_beads((double[6]){-1, 0, 0, 1}, (double[2]){1, 1}, 2, NULL, &beads));
    stokeslet_scene_body body = turned(body_at((vec3){3, 0, 1.02}, down), (vec3){0, 0.005, 0});
    body.shape = add_mesh(scene, beads);
    add(scene, body);
    double gap;
    ASSERT_OK(stokeslet_scene_gap(scene, NULL, &gap, NULL));
    STOKESLET_SCOPED_BY(stokeslet_gap_list_release) stokeslet_gap_list tracked = {0};
    STOKESLET_SCOPED_BY(stokeslet_gap_list_release) stokeslet_gap_list points = {0};
    stokeslet_pose before = {{0, 0, 1.02}, {.w = 1}};
    for (int side = -1; side <= 1; side += 2) {
        stokeslet_gap point = {{0, STOKESLET_NO_BODY}, 0.02, {side, 0, 0.02}, {0, 0, 1}};
        ASSERT_OK(stokeslet_track_point(&tracked, &before, &point));
    }
    ASSERT_OK(stokeslet_gap_list_append(&points, scene->gaps.gaps[0]));
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(scene, scene->poses);
    ASSERT_OK(stokeslet_find_tracked(scene->finder, &bodies, &tracked, 0.05, &points));
    ck_assert_uint_eq(points.count, 2);
    ck_assert_double_eq_tol(points.gaps[0].width, 0.02 - sin(0.005), 1e-7);
    ck_assert_double_eq_tol(points.gaps[1].width, 0.02 + sin(0.005), 1e-7);
    ck_assert_double_eq_tol(points.gaps[1].point.x, 3 - cos(0.005), 1e-4);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, pressed_spheres_stop_at_the_contact_gap);
    tcase_add_test(tests, spheres_slide_round_each_other_and_part);
    tcase_add_test(tests, a_start_inside_the_contact_gap_is_kept_until_it_is_left);
    tcase_add_test(tests, a_sphere_does_not_jump_over_another);
    tcase_add_test(tests, spheres_pile_up_without_overlap);
    tcase_add_test(tests, a_hinge_bends_until_its_bodies_meet);
    tcase_add_test(tests, joined_bodies_may_come_to_half_their_first_gap);
    tcase_add_test(tests, a_motor_that_drives_bodies_together_is_named);
    tcase_add_test(tests, a_cube_lands_on_a_corner_and_comes_to_lie_on_a_face);
    tcase_add_test(tests, a_tracked_point_is_found_again_where_it_has_moved);
}
