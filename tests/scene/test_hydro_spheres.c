/* Spheres, by their modes: against series, asymptotes, invariances and the other methods. */
#include "core/random.h"
#include "support/grand.h"
#include "support/tensors.h"
#include "support/two_spheres.h"

/* Not a sphere to the library, so it is solved on elements. */
#define NEARLY_A_SPHERE "ellipsoid:x=1,y=1,z=1.000001"

static const vec3 zero = {0, 0, 0}, down = {0, 0, -1};

static grand pair_at(vec3 position, double tolerance) {
    SCOPED_SCENE scene = scene_of(SPHERE, tolerance);
    add(scene, body_at(zero, down));
    add(scene, body_at(position, down));
    return grand_of(scene);
}

START_TEST(a_pair_along_its_line_follows_stimson_and_jeffery) {
    static const double gaps[] = {0.05, 0.4, 1.5, 6};
    grand g = pair_at((vec3){0, 2 + gaps[_i], 0}, 1e-4);
    for (int alike = 0; alike < 2; alike++) {
        double speed = grand_entry(&g, 1, 1) + (alike ? 1 : -1) * grand_entry(&g, 1, 7);
        ASSERT_CLOSE(speed, 1 / (6 * M_PI * pair_drag(1 + gaps[_i] / 2, alike)), g.estimate);
    }
}
END_TEST

/* Their functions of the gap s for equal spheres, whose next terms are of order s log s. */
START_TEST(a_grazing_pair_follows_jeffrey_and_onishi) {
    double s = 0.01, resistance[144], logarithm = -log(s);
    grand g = pair_at((vec3){0, 0, 2 + s}, 3e-3);
    ck_assert(stokeslet_matrix_invert(12, g.matrix, resistance));
    ASSERT_CLOSE(resistance[26] / (6 * M_PI), 0.25 / s + 0.225 * logarithm + 0.9954, 3e-4);
    ASSERT_CLOSE(resistance[0] / (6 * M_PI), logarithm / 6 + 0.9983, 2e-3);
    ASSERT_CLOSE(resistance[6] / (6 * M_PI), -logarithm / 6 - 0.2737, 2e-3);
    ASSERT_CLOSE(resistance[39] / (8 * M_PI), (0.2 + 0.188 * s) * logarithm + 0.7028, 2e-3);
}
END_TEST

START_TEST(far_apart_they_follow_rotne_and_prager) {
    double distance = pow(40, 1 + _i), b = 0.5, block[6];
    vec3 apart = vec3_scale(vec3_unit((vec3){1, 2, -2}), distance);
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-4);
    add(scene, body_at(zero, down));
    add_as(scene, add_mesh(scene, exact_mesh("sphere:radius=0.5")), body_at(apart, down));
    grand g = grand_of(scene);
    stokeslet_unequal_block(1, b, apart, block);
    for (int k = 0; k < 9; k++)
        ASSERT_NEAR(grand_entry(&g, k / 3, 6 + k % 3), block[stokeslet_block_index(k / 3, k % 3)],
                    1e-6 / (6 * M_PI));
    ASSERT_NEAR(grand_entry(&g, 9, 1), apart.z / (8 * M_PI * pow(distance, 3)), 1e-6 / (8 * M_PI));
    ASSERT_CLOSE(grand_entry(&g, 11, 11), 1 / (8 * M_PI * pow(b, 3)), 1e-5);
}
END_TEST

/* In single precision the nodes of the pair, and of the tracer, would fall on one point. */
START_TEST(a_wide_scene_keeps_its_near_flows) {
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    add(scene, body_at(zero, down));
    add(scene, body_at((vec3){0, 0, 3.5}, down));
    add(scene, body_at((vec3){1e9, 3e8, 0}, zero));
    moving moved = moving_of(scene);
    ASSERT_CLOSE(-moved.motions[2], 1 / (6 * M_PI * pair_drag(1.75, true)),
                 moved.info.error_estimate);

    SCOPED_SCENE traced = scene_of(SPHERE, 1e-3);
    add(traced, body_at(zero, down));
    add_as(traced, add_mesh(traced, exact_mesh("sphere:radius=1e-7")),
           body_at((vec3){10, 0, 0}, zero));
    moved = moving_of(traced);
    ASSERT_CLOSE(moved.motions[10], -1 / (8 * M_PI * 100), 1e-4);
}
END_TEST

static grand triple(quat turn, double tolerance) {
    static const vec3 places[3] = {{0, 0, 0}, {2.2, 0, 0}, {2.9, 1.5, 0.2}};
    SCOPED_SCENE scene = scene_of(SPHERE, tolerance);
    size_t small = add_mesh(scene, exact_mesh("sphere:radius=0.5"));
    for (size_t b = 0; b < 3; b++)
        add_as(scene, b == 2 ? small : 0, body_at(quat_rotate(turn, places[b]), down));
    grand g = grand_of(scene);
    double rotation[18 * 18] = {0}, back[9], lab[18 * 18];
    quat_matrix(quat_conjugate(turn), back);
    for (size_t k = 0; k < 54; k++)
        rotation[(k / 9 * 3 + k % 9 / 3) * 18 + k / 9 * 3 + k % 3] = back[k % 9];
    memcpy(lab, g.matrix, sizeof lab);
    stokeslet_matrix_congruence(18, 18, rotation, lab, g.matrix);
    return g;
}

/* The ends of this chain see each other through their nodes, while films press on them. */
START_TEST(a_turned_chain_keeps_its_matrix_within_the_estimate) {
    uint64_t random = 5;
    grand truth = triple((quat){.w = 1}, 1e-3);
    grand found = triple(quat_from_turn(vec3_scale(random_vector(&random), 3)), 1e-2);
    ck_assert_double_le(grand_error(found, truth), found.estimate);
}
END_TEST

static stokeslet_scene *by_plane(const char *shape, bool no_slip, double tolerance) {
    SCOPED_SURROUNDINGS plane = NULL;
    ASSERT_OK((no_slip ? stokeslet_surroundings_wall
                       : stokeslet_surroundings_free_surface)((double[]){0.6, 0, 0.8}, &plane));
    stokeslet_scene *scene = scene_with(scene_options(tolerance, plane), shape);
    add(scene, turned(body_at((vec3){0, 3, 1.7}, zero), (vec3){1, 0.4, 0}));
    return scene;
}

START_TEST(beside_a_plane_modes_agree_with_elements) {
    SCOPED_SCENE sphere = by_plane(SPHERE, _i, 1e-5);
    SCOPED_SCENE twin = by_plane(NEARLY_A_SPHERE, _i, 1e-3);
    grand on_elements = grand_of(twin);
    ck_assert_double_le(grand_error(on_elements, grand_of(sphere)), 1e-4);
}
END_TEST

START_TEST(slip_and_shear_beside_a_wall_agree_with_a_reduced_model) {
    moving found[2];
    for (int k = 0; k < 2; k++) {
        SCOPED_SCENE scene = by_plane(k ? NEARLY_A_SPHERE : SPHERE, true, k ? 1e-2 : 2e-3);
        double gradient[9];
        ASSERT_OK(stokeslet_surroundings_shear(scene->surroundings, 0.7, gradient));
        ASSERT_OK(stokeslet_scene_set_gradient(scene, gradient));
        ASSERT_OK(stokeslet_scene_set_slip(scene, 0, (double[]){1, -2}, NULL));
        found[k] = moving_of(scene);
    }
    ck_assert_double_le(motion_error(found + 1, found[0].motions, 1), found[1].info.error_estimate);
}
END_TEST

/* Enough nodes for the hierarchical sums. Reflections between these spheres are under 2e-4. */
START_TEST(a_dilute_cloud_follows_the_pair_sum_on_any_number_of_threads) {
    enum { SIDE = 8, COUNT = SIDE * SIDE * SIDE };
    static double motions[2][6 * COUNT];
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    uint64_t random = 1;
    for (int i = 0; i < COUNT; i++) {
        int x = i % SIDE, y = i / SIDE % SIDE, z = i / SIDE / SIDE;
        add(scene, body_at(vec3_add_scaled(random_vector(&random), 25, (vec3){x, y, z}), down));
    }
    for (size_t threads = 1; threads <= 2; threads++) {
        stokeslet_control control = {sizeof control, .threads = threads};
        ASSERT_OK(stokeslet_scene_velocities(scene, &control, motions[threads - 1], NULL, NULL));
    }
    ck_assert_mem_eq(motions[0], motions[1], sizeof motions[0]);
    for (size_t i = 0; i < COUNT; i += 17) {
        double speed = 0, block[6];
        for (size_t j = 0; j < COUNT; j++) {
            stokeslet_unequal_block(
                1, 1, vec3_sub(scene->poses[i].position, scene->poses[j].position), block);
            speed += block[2];
        }
        ASSERT_CLOSE(-motions[0][6 * i + 2], speed, 2e-4);
    }
}
END_TEST

/* The result in hand is of degree 12, which does not see this film. */
START_TEST(a_film_that_time_left_unsolved_is_in_the_estimate) {
    double gap = 1e-3, matrix[144];
    SCOPED_SCENE scene = scene_of(SPHERE, 1e-3);
    add(scene, body_at(zero, down));
    add(scene, body_at((vec3){2 + gap, 0, 0}, down));
    stokeslet_control control = {sizeof control, .time_limit = 1e-9};
    stokeslet_scene_info info = {.size = sizeof info};
    ASSERT_FAILS(stokeslet_scene_mobility(scene, &control, matrix, &info), STOKESLET_INEXACT,
                 "time limit");
    double error = (matrix[0] - matrix[6]) * 6 * M_PI * pair_drag(1 + gap / 2, false) - 1;
    ck_assert_double_gt(error, 2);
    ck_assert_double_le(error, info.error_estimate);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_pair_along_its_line_follows_stimson_and_jeffery, 0, 4);
    tcase_add_test(tests, a_grazing_pair_follows_jeffrey_and_onishi);
    tcase_add_loop_test(tests, far_apart_they_follow_rotne_and_prager, 0, 5);
    tcase_add_test(tests, a_film_that_time_left_unsolved_is_in_the_estimate);
    tcase_add_test(tests, a_wide_scene_keeps_its_near_flows);
    tcase_add_test(tests, a_turned_chain_keeps_its_matrix_within_the_estimate);
    tcase_add_loop_test(tests, beside_a_plane_modes_agree_with_elements, 0, 2);
    tcase_add_test(tests, slip_and_shear_beside_a_wall_agree_with_a_reduced_model);
    tcase_add_test(tests, a_dilute_cloud_follows_the_pair_sum_on_any_number_of_threads);
}
