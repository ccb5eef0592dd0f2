#include "scene/arranged.h"
#include "scene/contacts.h"

#define GAP 0.004
#define REACH 0.02
#define SCOPED_CONTACTS STOKESLET_SCOPED_BY(stokeslet_gap_list_release) stokeslet_gap_list

static const vec3 zero = {0, 0, 0}, up = {0, 0, 1};

static stokeslet_gap_list contacts_of(arranged *it) {
    stokeslet_gap_list contacts = {0};
    ASSERT_OK(require_apart(it));
    ASSERT_OK(stokeslet_find_contact_points(it->finder, &it->bodies, &it->list, REACH, &it->run,
                                            &contacts));
    return contacts;
}

static void assert_has(const stokeslet_gap_list *contacts, vec3 point, vec3 normal, double width) {
    for (const stokeslet_gap *at = contacts->gaps; at < contacts->gaps + contacts->count; at++)
        if (vec3_distance(at->point, point) < 0.01 && vec3_distance(at->normal, normal) < 0.01) {
            ASSERT_CLOSE(at->width, width, 2e-3);
            return;
        }
    ck_abort_msg("none of %zu contacts is at (%g, %g, %g)", contacts->count, point.x, point.y,
                 point.z);
}

static stokeslet_mesh *cube(int kind) {
    return kind ? faceted_cube(0.5, kind) : exact_mesh("box:x=1,y=1,z=1");
}

static vec3 corner(int k, double z) {
    return (vec3){k % 2 - 0.5, k < 2 ? -0.5 : 0.5, z};
}

START_TEST(smooth_convex_bodies_have_one_point) {
    SCOPED_ARRANGED it = arranged_in(wall_facing(up));
    add_upright(it, exact_mesh("ellipsoid:x=1,y=0.6,z=0.3"), (vec3){0, 0, 0.3 + GAP});
    add_upright(it, exact_mesh("sphere:radius=1"), (vec3){0, 0, 1.6 + 2 * GAP});
    add_body(it, 1, (vec3){0, 0, 3.7}, upright);
    SCOPED_CONTACTS contacts = contacts_of(it);
    ck_assert_uint_eq(contacts.count, 2);
    assert_has(&contacts, (vec3){0, 0, GAP}, up, GAP);
    assert_has(&contacts, (vec3){0, 0, 0.6 + GAP}, vec3_scale(up, -1), GAP);
}
END_TEST

START_TEST(a_cube_on_the_floor_has_the_corners_that_are_near) {
    SCOPED_ARRANGED it = arranged_in(wall_facing(up));
    add_upright(it, cube(_i), zero);
    const double tilts[] = {0, 0.005, 0.1};
    for (int k = 0; k < 3; k++) {
        it->poses->orientation =
            quat_multiply(quat_from_turn((vec3){0, 0, k}), quat_from_turn((vec3){tilts[k], 0, 0}));
        it->poses->position.z = GAP + (cos(tilts[k]) + sin(tilts[k])) / 2;
        SCOPED_CONTACTS contacts = contacts_of(it);
        ck_assert_uint_eq(contacts.count, k < 2 ? 4 : 2);
        for (int i = 0; i < (int)contacts.count; i++) {
            vec3 point = stokeslet_pose_apply(it->poses, corner(i, -0.5));
            assert_has(&contacts, point, up, point.z);
        }
    }
}
END_TEST

/* Each cube gives one corner, and the other two are where their edges cross. */
START_TEST(a_cube_on_a_cube_has_the_corners_of_the_patch) {
    SCOPED_ARRANGED it = arranged_in(NULL);
    add_upright(it, cube(_i % 3), (vec3){0.3, 0.4, 1 + GAP});
    add_upright(it, cube(_i / 3), zero);
    SCOPED_CONTACTS contacts = contacts_of(it);
    ck_assert_uint_eq(contacts.count, 4);
    for (int k = 0; k < 4; k++)
        assert_has(&contacts, (vec3){k % 2 ? 0.5 : -0.2, k / 2 ? 0.5 : -0.1, 0.5 + GAP}, up, GAP);
}
END_TEST

START_TEST(a_cube_in_the_corner_of_a_tank_is_held_by_three_faces) {
    SCOPED_ARRANGED it = arranged_in(tank_of(exact_mesh("box:x=8,y=8,z=8")));
    vec3 center = {GAP - 3.5, GAP - 3.5, GAP - 3.5};
    add_upright(it, cube(_i), center);
    SCOPED_CONTACTS contacts = contacts_of(it);
    ck_assert_uint_eq(contacts.count, 12);
    for (int k = 0; k < 4; k++) {
        vec3 p = corner(k, -0.5);
        assert_has(&contacts, vec3_add(center, p), up, GAP);
        assert_has(&contacts, vec3_add(center, (vec3){p.z, p.x, p.y}), (vec3){1, 0, 0}, GAP);
        assert_has(&contacts, vec3_add(center, (vec3){p.y, p.z, p.x}), (vec3){0, 1, 0}, GAP);
    }
}
END_TEST

START_TEST(a_lying_cylinder_has_its_two_ends) {
    SCOPED_ARRANGED it = arranged_in(wall_facing((vec3){1, 0, 0}));
    add_upright(it, exact_mesh("cylinder:radius=0.2,height=2"), (vec3){0.2 + GAP, 0, 0});
    SCOPED_CONTACTS contacts = contacts_of(it);
    ck_assert_uint_eq(contacts.count, 2);
    for (int end = -1; end <= 1; end += 2)
        assert_has(&contacts, (vec3){GAP, 0, end}, (vec3){1, 0, 0}, GAP);
}
END_TEST

START_TEST(a_sphere_in_a_hollow_has_a_point_on_each_side) {
    SCOPED_ARRANGED it = arranged_in(NULL);
    vec3 normals[3];
    double centers[9];
    for (int k = 0; k < 3; k++) {
        normals[k] = (vec3){0.6 * cos(2.1 * k), 0.6 * sin(2.1 * k), 0.8};
        vec3_store(centers + 3 * (size_t)k, vec3_scale(normals[k], -2 - GAP * (1 + 0.5 * k)));
    }
    add_upright(it, exact_mesh("sphere:radius=1"), zero);
    add_upright(it, beads(centers, (double[]){1, 1, 1}, 3), zero);
    SCOPED_CONTACTS contacts = contacts_of(it);
    ck_assert_uint_eq(contacts.count, 3);
    for (int k = 0; k < 3; k++)
        assert_has(&contacts, vec3_scale(normals[k], -1), normals[k], GAP * (1 + 0.5 * k));
}
END_TEST

START_TEST(beads_on_the_floor_touch_at_their_lowest_points) {
    SCOPED_ARRANGED it = arranged_in(wall_facing(up));
    const double centers[] = {0, 0, 1 + GAP, 1.5, 0, 1 + 1.5 * GAP, 0.5, 1.5, 1 + 2 * GAP};
    add_upright(it, beads(centers, (double[]){1, 1, 1}, 3), zero);
    SCOPED_CONTACTS contacts = contacts_of(it);
    ck_assert_uint_eq(contacts.count, 3);
    for (const double *center = centers; center < centers + 9; center += 3)
        assert_has(&contacts, vec3_sub(vec3_load(center), up), up, center[2] - 1);
}
END_TEST

/* The gap after a small motion of the first body, to first order. */
static double predicted_gap(const stokeslet_gap_list *contacts, vec3 center, vec3 shift,
                            vec3 turn) {
    double least = INFINITY;
    for (const stokeslet_gap *at = contacts->gaps; at < contacts->gaps + contacts->count; at++) {
        vec3 moved = vec3_add(shift, vec3_cross(turn, vec3_sub(at->point, center)));
        least = fmin(least, at->width + vec3_dot(moved, at->normal));
    }
    return least;
}

START_TEST(contacts_foretell_the_gap_after_a_small_motion) {
    static const struct {
        const char *first, *second;
        vec3 position;
    } pairs[] = {
        {"disk:radius=1", "box:x=4,y=4,z=1", {0.2, 0, 0.5 + GAP}},
        {"torus:radius=1,tube=0.25", "cylinder:radius=3,height=1", {0, 0.3, 0.75 + GAP}},
        {"cylinder:radius=0.745,height=1", "torus:radius=1,tube=0.25", {0.001, 0, 0}},
        {"cylinder:radius=0.5,height=1", "cylinder:radius=0.5,height=1", {0.4, 0, 1 + GAP}},
        {"box:x=3,y=0.2,z=0.2", "torus:radius=1,tube=0.25", {0, 0.1, 0.35 + GAP}},
    };
    SCOPED_ARRANGED it = arranged_in(NULL);
    add_upright(it, exact_mesh(pairs[_i].first), pairs[_i].position);
    add_upright(it, exact_mesh(pairs[_i].second), zero);
    SCOPED_CONTACTS contacts = contacts_of(it);
    ck_assert_uint_gt(contacts.count, 2);
    uint64_t random = 1;
    for (int k = 0; k < 20; k++) {
        vec3 shift = vec3_scale(random_vector(&random), GAP / 4),
             turn = vec3_scale(random_vector(&random), GAP / 4);
        it->poses[0] = (stokeslet_pose){vec3_add(pairs[_i].position, shift), quat_from_turn(turn)};
        ck_assert_uint_eq(find_gaps(it), 1);
        double excess =
            predicted_gap(&contacts, pairs[_i].position, shift, turn) - it->list.gaps->width;
        ck_assert_msg(excess > -0.01 * GAP && excess < 0.1 * GAP, "off by %g gaps", excess / GAP);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, smooth_convex_bodies_have_one_point);
    tcase_add_loop_test(tests, a_cube_on_the_floor_has_the_corners_that_are_near, 0, 4);
    tcase_add_loop_test(tests, a_cube_on_a_cube_has_the_corners_of_the_patch, 0, 9);
    tcase_add_loop_test(tests, a_cube_in_the_corner_of_a_tank_is_held_by_three_faces, 0, 3);
    tcase_add_test(tests, a_lying_cylinder_has_its_two_ends);
    tcase_add_test(tests, a_sphere_in_a_hollow_has_a_point_on_each_side);
    tcase_add_test(tests, beads_on_the_floor_touch_at_their_lowest_points);
    tcase_add_loop_test(tests, contacts_foretell_the_gap_after_a_small_motion, 0, 5);
}
