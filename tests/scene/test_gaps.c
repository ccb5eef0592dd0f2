#include "mesh/outline.h"
#include "scene/arranged.h"

#define REFUSES(it, words) ASSERT_FAILS(require_apart(it), STOKESLET_ERROR_GEOMETRY, words)

enum { SPHERE, ELLIPSOID, CYLINDER, DISK, BOX, FACETED_CUBE, TORUS, KINDS };

static const vec3 zero = {0, 0, 0}, up = {0, 0, 1};

static stokeslet_mesh *mesh_of(int kind) {
    static const char *const names[] = {
        "sphere:radius=1",         "ellipsoid:x=1,y=0.6,z=0.3", "cylinder:radius=0.5,height=2",
        "disk:radius=1",           "box:x=1,y=2,z=0.5",         "",
        "torus:radius=1,tube=0.25"};
    return kind == FACETED_CUBE ? faceted_cube(0.5, 3) : exact_mesh(names[kind]);
}

/* The point of each that lies farthest along a unit vector. */
static vec3 farthest(int kind, vec3 n) {
    vec3 around = vec3_unit((vec3){n.x, n.y, 0}), e = vec3_unit((vec3){n.x, 0.6 * n.y, 0.3 * n.z});
    vec3 corner = {copysign(0.5, n.x), copysign(0.5, n.y), copysign(0.5, n.z)};
    const vec3 points[] = {n,
                           {e.x, 0.6 * e.y, 0.3 * e.z},
                           {around.x / 2, around.y / 2, 2 * corner.z},
                           around,
                           {corner.x, 2 * corner.y, corner.z / 2},
                           corner,
                           vec3_add_scaled(around, 0.25, n)};
    return points[kind];
}

static vec3 farthest_in_lab(int kind, const stokeslet_pose *pose, vec3 n) {
    return stokeslet_pose_apply(pose, farthest(kind, quat_unrotate(pose->orientation, n)));
}

static void assert_width(double width, double exact, double radius) {
    ASSERT_NEAR(width, exact, (exact < 0.1 * radius ? 1e-3 : 0.05) * exact);
}

/* Two bodies whose farthest points face each other across parallel planes have that gap. */
START_TEST(any_two_shapes_have_the_gap_that_they_were_given) {
    const int kinds[2] = {_i / KINDS, _i % KINDS};
    SCOPED_ARRANGED it = arranged_in(NULL);
    add_upright(it, mesh_of(kinds[0]), zero);
    add_upright(it, mesh_of(kinds[1]), zero);
    uint64_t random = (uint64_t)_i + 1;
    for (int k = 0; k < 21; k++) {
        double gap = k % 7 ? 0.5 * pow(10, 1 - k % 7) : 30;
        vec3 n = vec3_unit(random_vector(&random));
        it->poses[0] = (stokeslet_pose){random_vector(&random), any_turn(&random)};
        it->poses[1] = (stokeslet_pose){zero, any_turn(&random)};
        vec3 point = farthest_in_lab(kinds[0], it->poses, vec3_scale(n, -1));
        it->poses[1].position =
            vec3_sub(vec3_add_scaled(point, -gap, n), farthest_in_lab(kinds[1], it->poses + 1, n));
        stokeslet_gap least = least_gap(it);
        ASSERT_NEAR(least.width, gap, 1e-9 * (1 + gap));
        ASSERT_NEAR(vec3_distance(least.point, point), 0, 1e-3);
        ASSERT_NEAR(vec3_distance(least.normal, n), 0, 1e-2);
        ck_assert_uint_eq(it->list.count, gap < 1);
        if (gap > 1)
            continue;
        assert_width(it->list.gaps->width, gap, 1);
        it->poses[1].position = vec3_add_scaled(it->poses[1].position, gap, n);
        REFUSES(it, "bodies 0 and 1 touch or overlap");
    }
}
END_TEST

START_TEST(the_gap_to_a_plane_has_a_sign) {
    SCOPED_ARRANGED it = arranged_in(wall_facing(up));
    add_upright(it, exact_mesh("sphere:radius=0.1"), (vec3){50, 0, 40});
    add_upright(it, mesh_of(_i), zero);
    uint64_t random = 3;
    const double gaps[] = {1e-4, 0.05, 0.5, 20, -0.125};
    for (int k = 0; k < 5; k++) {
        it->poses[1] = (stokeslet_pose){zero, any_turn(&random)};
        it->poses[1].position.z = gaps[k] - farthest_in_lab(_i, it->poses + 1, (vec3){0, 0, -1}).z;
        ck_assert_uint_eq(find_gaps(it), gaps[k] < 1);
        if (gaps[k] < 0)
            break;
        stokeslet_gap least = least_gap(it);
        ASSERT_NEAR(least.width, gaps[k], 1e-9);
        ck_assert(least.bodies[0] == 1 && least.bodies[1] == STOKESLET_NO_BODY);
        if (it->list.count)
            assert_width(it->list.gaps->width, gaps[k], 1);
    }
    ASSERT_NEAR(it->list.gaps->width, -0.125, 0.01);
    REFUSES(it, "body 1 crosses the wall by 0.125");
    ck_assert(it->culprits[0] == 1 && it->culprits[1] == STOKESLET_NO_BODY);
    it->poses[1].position.z = -9;
    REFUSES(it, "body 1 lies behind the wall");
}
END_TEST

START_TEST(every_body_in_a_tank_is_listed) {
    SCOPED_ARRANGED it = arranged_in(tank_of(exact_mesh("cylinder:radius=10,height=40")));
    it->bodies.scale = 1e-6;
    add_upright(it, mesh_of(SPHERE), zero);
    add_upright(it, mesh_of(ELLIPSOID), (vec3){8.95e-6, 0, 0});
    add_upright(it, mesh_of(FACETED_CUBE), (vec3){0, 0, 17.5e-6});
    ASSERT_NEAR(least_gap(it).width, 0.05e-6, 1e-15);
    ck_assert_uint_eq(it->list.count, 3);
    for (size_t i = 0; i < 3; i++)
        assert_width(it->list.gaps[i].width, (double[]){9e-6, 0.05e-6, 2e-6}[i], 1e-6);
    ASSERT_NEAR(it->list.gaps[1].normal.x, -1, 1e-3);
    it->poses[2].position.z = 19.75e-6;
    REFUSES(it, "body 2 crosses the tank's wall by 2.5e-07");
    it->poses[0].position.x = 14e-6;
    REFUSES(it, "body 0 lies outside the tank, 3e-06 from it");
}
END_TEST

static stokeslet_hull piece_of(const stokeslet_mesh *mesh, const stokeslet_pose *pose, size_t i) {
    stokeslet_hull hull = {mesh->radii ? 1 : 3, .radius = mesh->radii ? mesh->radii[i] : 0};
    for (size_t k = 0; k < hull.count; k++)
        hull.points[k] =
            stokeslet_pose_apply(pose, mesh->radii ? vec3_load(mesh->vertices + 3 * i)
                                                   : stokeslet_corner(mesh, 3 * i + k));
    return hull;
}

static double gap_by_brute_force(const arranged *it) {
    const stokeslet_mesh *a = it->shapes[0].mesh, *b = it->shapes[1].mesh;
    double least = INFINITY;
    for (size_t i = 0; i < a->info.triangles + a->info.beads; i++) {
        stokeslet_hull first = piece_of(a, it->poses, i);
        for (size_t j = 0; j < b->info.triangles + b->info.beads; j++) {
            stokeslet_hull second = piece_of(b, it->poses + 1, j);
            least = fmin(least, stokeslet_hull_approach(&first, &second, zero, least, 0).gap);
        }
    }
    return least;
}

/* A coil of beads, a twisted open ribbon, or a cross of two bars. */
static stokeslet_mesh *nonconvex(int kind) {
    enum { STEPS = 24 };
    double centers[3 * STEPS], radii[STEPS];
    stokeslet_soup soup = {0};
    for (size_t i = 0; i < STEPS; i++) {
        vec3 point = {cos(0.5 * (double)i), sin(0.5 * (double)i), 0.1 * (double)i - 1};
        vec3_store(centers + 3 * i, point);
        radii[i] = 0.05 + 0.005 * (double)i;
        if (kind == 1 && i > 0)
            soup_triangle(&soup, point, vec3_load(centers + 3 * i - 3), (vec3){0, 0, point.z});
    }
    if (kind == 2) {
        soup_box(&soup, (vec3){-1.5, -0.1, -0.1}, (vec3){1.5, 0.1, 0.1}, 2);
        soup_box(&soup, (vec3){0.3, -1, -0.2}, (vec3){0.5, 1, 0.2}, 1);
    }
    return kind ? soup_build(&soup) : beads(centers, radii, STEPS);
}

START_TEST(nonconvex_bodies_agree_with_brute_force) {
    SCOPED_ARRANGED it = arranged_in(NULL);
    add_upright(it, nonconvex(_i / 3), zero);
    add_upright(it, nonconvex(_i % 3), zero);
    uint64_t random = (uint64_t)_i + 7;
    size_t crossing = 0, apart = 0;
    for (int k = 0; k < 40; k++) {
        for (size_t i = 0; i < 2; i++)
            it->poses[i] =
                (stokeslet_pose){vec3_scale(random_vector(&random), 0.04 * k), any_turn(&random)};
        double exact = gap_by_brute_force(it);
        if (exact < 1e-12) {
            REFUSES(it, "overlap");
            crossing++;
            continue;
        }
        ASSERT_NEAR(least_gap(it).width, exact, 1e-9);
        if (exact < 1.4)
            assert_width(it->list.gaps->width, exact, 1.6), apart++;
    }
    ck_assert(crossing > 2 && apart > 2);
}
END_TEST

/* These have deep trees of boxes, which the rough search relies on. */
START_TEST(fine_meshes_keep_the_promised_precision) {
    SCOPED_ARRANGED it = arranged_in(NULL);
    add_upright(it, faceted("torus", "facets=2000"), zero);
    add_upright(it, _i ? faceted("ellipsoid", "facets=2000") : mesh_of(TORUS), zero);
    uint64_t random = 2;
    for (int k = 0; k < 12; k++) {
        it->poses[1] = (stokeslet_pose){{0, 0, 2}, any_turn(&random)};
        for (int step = 0; step < 4; step++) {
            stokeslet_gap least = least_gap(it);
            if (least.width < 1)
                assert_width(it->list.gaps->width, least.width, 1);
            it->poses[1].position =
                vec3_add_scaled(it->poses[1].position, 0.75 * least.width, least.normal);
        }
    }
}
END_TEST

START_TEST(bodies_may_be_threaded_and_lie_in_a_bowl) {
    SCOPED_ARRANGED ring = arranged_in(NULL);
    add_upright(ring, mesh_of(TORUS), zero);
    add_upright(ring, exact_mesh("cylinder:radius=0.7,height=6"), zero);
    ASSERT_NEAR(least_gap(ring).width, 0.05, 5e-5);
    assert_width(ring->list.gaps->width, 0.05, 1.25);

    SCOPED_ARRANGED chain = arranged_in(NULL);
    add_upright(chain, mesh_of(TORUS), zero);
    add_body(chain, 0, (vec3){1.4, 0, 0}, quat_from_turn((vec3){M_PI_2, 0, 0}));
    ASSERT_NEAR(least_gap(chain).width, 0.1, 1e-9);

    SCOPED_ARRANGED bowl = arranged_in(NULL);
    add_upright(bowl, exact_mesh("cap:radius=3,angle=2"), zero);
    add_upright(bowl, mesh_of(SPHERE), (vec3){0, 1.14, 1.52});
    ASSERT_NEAR(least_gap(bowl).width, 0.1, 1e-9);
}
END_TEST

START_TEST(identical_poses_overlap) {
    SCOPED_ARRANGED it = arranged_in(NULL);
    add_upright(it, _i < KINDS ? mesh_of(_i) : nonconvex(_i - KINDS), (vec3){1, 2, 3});
    add_body(it, 0, (vec3){1, 2, 3}, upright);
    REFUSES(it, "bodies 0 and 1 overlap: both have their centroid at");
    ASSERT_NEAR(vec3_norm(it->list.gaps->normal), 1, 1e-12);
}
END_TEST

static stokeslet_mesh *smoothed_ball(void) {
    stokeslet_mesh *facets = faceted("sphere", "radius=3,facets=200"), *smoothed;
    ASSERT_OK(stokeslet_mesh_smooth(facets, NAN, NULL, &smoothed));
    stokeslet_mesh_free(facets);
    return smoothed;
}

START_TEST(a_body_inside_a_solid_overlaps_it) {
    SCOPED_ARRANGED it = arranged_in(NULL);
    add_upright(it, exact_mesh("ellipsoid:x=0.01,y=0.02,z=0.01"),
                (vec3){_i == 2 ? 1 : 0.001, 0, 0});
    add_upright(it,
                _i == 0   ? mesh_of(ELLIPSOID)
                : _i == 1 ? mesh_of(FACETED_CUBE)
                : _i == 2 ? mesh_of(TORUS)
                : _i == 3 ? smoothed_ball()
                          : beads((double[6]){0, 0, 0, 1}, (double[2]){1, 1}, 2),
                zero);
    REFUSES(it, _i % 4 ? "overlap: body 0 lies inside body 1" : "overlap");
    ck_assert(it->culprits[0] == 0 && it->culprits[1] == 1);
}
END_TEST

START_TEST(one_part_inside_a_solid_overlaps_it) {
    SCOPED_ARRANGED it = arranged_in(NULL);
    add_upright(it, mesh_of(FACETED_CUBE), zero);
    add_upright(it, beads((double[6]){9}, (double[2]){0.1, 0.1}, 2), zero);
    REFUSES(it, "part of body 1 lies inside body 0");
}
END_TEST

START_TEST(spheres_of_unequal_sizes_are_all_found) {
    SCOPED_ARRANGED it = arranged_in(NULL);
    const double radii[] = {0.05, 0.5, 6};
    add_shape(it, exact_mesh("sphere:radius=0.05"));
    add_shape(it, beads((double[3]){0}, radii + 1, 1));
    add_shape(it, exact_mesh("sphere:radius=6"));
    uint64_t random = 11;
    for (int i = 0; i < 1500; i++)
        add_body(it, i % 500 == 77 ? 2 : i % 3 == 0, vec3_scale(random_vector(&random), 10),
                 upright);
    size_t count = find_gaps(it), next = 0;
    for (size_t i = 0; i < it->bodies.count; i++)
        for (size_t j = i + 1; j < it->bodies.count; j++) {
            double a = radii[it->shape_of[i]], b = radii[it->shape_of[j]];
            double gap = vec3_distance(it->poses[i].position, it->poses[j].position) - a - b;
            if (gap >= fmax(a, b))
                continue;
            const stokeslet_gap *found = it->list.gaps + next++;
            ck_assert(next <= count && found->bodies[0] == i && found->bodies[1] == j);
            ASSERT_NEAR(found->width, gap, 1e-9);
        }
    ck_assert(next == count && count > 1024);
}
END_TEST

/* The two small bodies are too far apart to be listed, and still nearer than the large ones. */
START_TEST(the_least_gap_need_not_be_listed) {
    SCOPED_ARRANGED it = arranged_in(NULL);
    add_upright(it, exact_mesh("sphere:radius=10"), zero);
    ck_assert(isinf(least_gap(it).width));
    add_body(it, 0, (vec3){25, 0, 0}, upright);
    add_upright(it, mesh_of(FACETED_CUBE), (vec3){0, 90, 0});
    add_body(it, 1, (vec3){0, 94, 0}, upright);
    stokeslet_gap least = least_gap(it);
    ck_assert(it->list.count == 1 && least.bodies[0] == 2 && least.bodies[1] == 3);
    ASSERT_NEAR(least.width, 3, 1e-12);
}
END_TEST

START_TEST(a_heap_at_one_place_is_refused_without_listing_every_pair) {
    SCOPED_ARRANGED it = arranged_in(NULL);
    add_shape(it, mesh_of(FACETED_CUBE));
    for (int i = 0; i < MOST_BODIES; i++)
        add_body(it, 0, zero, upright);
    REFUSES(it, "overlap");
    ck_assert_uint_lt(it->list.count, 3000);
}
END_TEST

START_TEST(the_thread_count_changes_no_bit) {
    SCOPED_ARRANGED it = arranged_in(wall_facing(up));
    for (int kind = 0; kind < KINDS; kind++)
        add_shape(it, mesh_of(kind));
    uint64_t random = 5;
    for (int i = 0; i < 125; i++) {
        div_t row = div(i, 5), layer = div(row.quot, 5);
        add_body(it, (uint32_t)i % KINDS,
                 vec3_scale((vec3){row.rem, layer.rem, layer.quot + 0.5}, 2.6), any_turn(&random));
    }
    it->run.threads = 1;
    ASSERT_OK(require_apart(it));
    STOKESLET_SCOPED_BY(stokeslet_gap_list_release) stokeslet_gap_list alone = it->list;
    it->list = (stokeslet_gap_list){0};
    it->run.threads = 3;
    ck_assert(find_gaps(it) == alone.count && alone.count > 100);
    ck_assert_mem_eq(it->list.gaps, alone.gaps, alone.count * sizeof *alone.gaps);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, any_two_shapes_have_the_gap_that_they_were_given, 0, KINDS * KINDS);
    tcase_add_loop_test(tests, the_gap_to_a_plane_has_a_sign, 0, KINDS);
    tcase_add_test(tests, every_body_in_a_tank_is_listed);
    tcase_add_loop_test(tests, nonconvex_bodies_agree_with_brute_force, 0, 9);
    tcase_add_loop_test(tests, fine_meshes_keep_the_promised_precision, 0, 2);
    tcase_add_test(tests, bodies_may_be_threaded_and_lie_in_a_bowl);
    tcase_add_loop_test(tests, identical_poses_overlap, 0, KINDS + 3);
    tcase_add_loop_test(tests, a_body_inside_a_solid_overlaps_it, 0, 5);
    tcase_add_test(tests, one_part_inside_a_solid_overlaps_it);
    tcase_add_test(tests, spheres_of_unequal_sizes_are_all_found);
    tcase_add_test(tests, the_least_gap_need_not_be_listed);
    tcase_add_test(tests, a_heap_at_one_place_is_refused_without_listing_every_pair);
    tcase_add_test(tests, the_thread_count_changes_no_bit);
}
