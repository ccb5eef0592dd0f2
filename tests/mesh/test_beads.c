/* The measures of a union of spheres, and the polygons that cover it. */
#include "core/random.h"
#include "mesh/beads/cover.h"
#include "support/beads.h"

static stokeslet_mesh_info info_of(const bead *beads, size_t count) {
    stokeslet_mesh *mesh = bead_mesh(beads, count);
    stokeslet_mesh_info info = {.size = sizeof info};
    ASSERT_OK(stokeslet_mesh_get_info(mesh, &info));
    stokeslet_mesh_free(mesh);
    return info;
}

static double cap_volume(double radius, double height) {
    return M_PI * height * height * (radius - height / 3);
}

/* About the sphere's center, toward the cap. */
static double cap_moment(double radius, double height) {
    return M_PI / 4 * pow(height * (2 * radius - height), 2);
}

START_TEST(two_spheres_less_their_lens) {
    const double a = 1.5, b = 0.8, distances[] = {0.71, 1, 1.6, 2.29}, d = distances[_i];
    const vec3 start = {1e3, -20, 7}, axis = {0.36, 0.48, 0.8};
    stokeslet_mesh_info info =
        info_of((bead[]){{start, a}, {vec3_add_scaled(start, d, axis), b}}, 2);
    double plane = (d * d + a * a - b * b) / (2 * d), first = a + plane, second = b + d - plane;
    double volume = cap_volume(a, first) + cap_volume(b, second);
    double moment = d * cap_volume(b, second) + cap_moment(b, second) - cap_moment(a, first);
    ck_assert_double_eq_tol(info.volume, volume, 1e-9);
    ck_assert_double_eq_tol(info.wetted_area, 2 * M_PI * (a * first + b * second), 1e-9);
    ck_assert_double_eq_tol(info.area, 4 * M_PI * (a * a + b * b), 1e-12);
    vec3 centroid = vec3_add_scaled(start, moment / volume, axis);
    ck_assert_double_le(vec3_distance(vec3_load(info.centroid), centroid), 1e-9);
    ck_assert_double_eq_tol(info.radius, fmax(a + moment / volume, d + b - moment / volume), 1e-9);
    ck_assert(info.parts == 1 && info.beads == 2 && info.vertices == 2 && !info.triangles);
}
END_TEST

START_TEST(nested_repeated_and_empty_beads_add_nothing) {
    const bead beads[] = {{{1, 2, 3}, 2},     {{1, 2, 3}, 2}, {{1, 2, 3}, 1},
                          {{1, 2, 4.5}, 0.5}, {{9, 9, 9}, 0}, {{1, 2, 3 + 1e-13}, 2}};
    stokeslet_mesh_info info = info_of(beads, 6);
    ck_assert_double_eq_tol(info.volume, 32 * M_PI / 3, 1e-12);
    ck_assert_double_eq_tol(info.radius, 2, 1e-12);
    ck_assert_double_eq_tol(info.upper[2], 5, 1e-12);
    ck_assert(info.beads == 4 && info.repeated_points == 2 && info.parts == 1);
}
END_TEST

/* The middle sphere passes through the circle in which the outer two meet. */
START_TEST(three_spheres_through_one_circle) {
    const vec3 axis = _i ? (vec3){0.36, 0.48, 0.8} : (vec3){0, 0, 1};
    const bead beads[] = {{vec3_scale(axis, -3), 5}, {vec3_scale(axis, 3), 5}, {{0, 0, 0}, 4}};
    ck_assert_double_eq_tol(info_of(beads, 3).volume, 2 * cap_volume(5, 8), 1e-8);
}
END_TEST

START_TEST(parts_are_the_groups_that_touch) {
    const bead beads[] = {{{0, 0, 0}, 1}, {{1, 1, 1.41421356238}, 1}, {{5, 0, 0}, 1}};
    ck_assert_uint_eq(info_of(beads, 3).parts, 2);
}
END_TEST

/* On a lattice, eight spheres meet in each point between them. */
static size_t some_beads(int kind, bead *beads) {
    if (kind)
        return random_beads(kind, 5 * (size_t)kind, beads);
    for (int k = 0; k < 27; k++)
        beads[k] = (bead){{k % 3, floor(k % 9 / 3.0), floor(k / 9.0)}, sqrt(0.75)};
    return 27;
}

static bool holds(const bead *beads, size_t count, vec3 point) {
    for (size_t i = 0; i < count; i++)
        if (vec3_distance(point, beads[i].center) < beads[i].radius)
            return true;
    return false;
}

START_TEST(volume_and_centroid_agree_with_counting_points) {
    enum { POINTS = 400000 };
    bead beads[MOST_TEST_BEADS];
    size_t count = some_beads(_i, beads), inside = 0;
    stokeslet_mesh_info info = info_of(beads, count);
    /* Roberts's low-discrepancy sequence: g^4 = g + 1. */
    const double g = 1.2207440846057596;
    vec3 sum = {0, 0, 0}, size = vec3_sub(vec3_load(info.upper), vec3_load(info.lower));
    for (size_t n = 0; n < POINTS; n++) {
        double point[3], share = (double)n;
        for (size_t k = 0; k < 3; k++)
            share /= g, point[k] = info.lower[k] + fmod(share, 1) * (info.upper[k] - info.lower[k]);
        if (holds(beads, count, vec3_load(point)))
            inside++, sum = vec3_add(sum, vec3_load(point));
    }
    ck_assert_double_eq_tol(size.x * size.y * size.z * (double)inside / POINTS / info.volume, 1,
                            2e-3);
    ck_assert_double_le(
        vec3_distance(vec3_scale(sum, 1 / (double)inside), vec3_load(info.centroid)), 3e-3);
}
END_TEST

/* Whole-number centers and squared radii make circles coincide, touch and cross in one point. A
 * small shake undoes all that, and must leave the volume nearly as it was. */
START_TEST(coincidences_do_not_move_the_volume) {
    uint64_t seed = _i;
    for (int trial = 0; trial < 100; trial++) {
        bead exact[12], shaken[12];
        for (int i = 0; i < 12; i++) {
            vec3 place = vec3_scale(random_offset(&seed), 1.5);
            place = (vec3){round(place.x), round(place.y), trial % 2 ? round(place.z) : 0};
            place = trial % 5 ? place : (vec3){place.x, place.x, place.x};
            if (_i)
                place =
                    mat3_apply((double[]){0.36, 0.48, -0.8, -0.8, 0.6, 0, 0.48, 0.64, 0.6}, place);
            exact[i] = (bead){place, sqrt(ceil(8 * stokeslet_random(&seed))) / 2};
            shaken[i] = (bead){vec3_add_scaled(place, 1e-6, random_offset(&seed)), exact[i].radius};
        }
        stokeslet_mesh_info a = info_of(exact, 12), b = info_of(shaken, 12);
        ck_assert_double_eq_tol(a.volume / b.volume, 1, 1e-5);
        ck_assert_double_le(vec3_distance(vec3_load(a.centroid), vec3_load(b.centroid)), 1e-5);
    }
}
END_TEST

START_TEST(parts_far_apart_lose_no_digits) {
    const bead beads[] = {{{0, 0, 0}, 1}, {{0.6, 0.8, 0}, 1}, {{1e14, 0, 0}, 1}};
    ck_assert_double_eq_tol(info_of(beads, 3).volume, 9 * M_PI / 4 + 4 * M_PI / 3, 1e-9);
}
END_TEST

enum { DIRECTIONS = 1500 };

typedef struct tally {
    vec3 directions[DIRECTIONS];
    int covers[DIRECTIONS];
} tally;

static stokeslet_status count_cover(void *context, const stokeslet_spherical_polygon *polygon) {
    tally *t = context;
    for (int n = 0; n < DIRECTIONS; n++) {
        bool inside = true;
        for (int k = 0; k < polygon->count && inside; k++)
            inside = vec3_dot(vec3_cross(polygon->corners[k],
                                         polygon->corners[(k + 1) % polygon->count]),
                              t->directions[n]) > 0;
        t->covers[n] += inside;
    }
    return STOKESLET_OK;
}

START_TEST(polygons_cover_what_is_exposed_once_and_little_else) {
    bead beads[MOST_TEST_BEADS];
    size_t count = some_beads(_i, beads), exposed = 0, buried = 0;
    stokeslet_mesh *mesh = bead_mesh(beads, count);
    stokeslet_run run;
    stokeslet_bead_index index;
    stokeslet_caps caps = {0};
    uint64_t seed = 3;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_bead_index_build(stokeslet_mesh_vertices(mesh), stokeslet_mesh_radii(mesh),
                                         count, &run, &index));
    for (size_t i = 0; i < count; i++) {
        tally t = {0};
        for (int n = 0; n < DIRECTIONS; n++)
            t.directions[n] = vec3_unit(random_offset(&seed));
        ASSERT_OK(stokeslet_find_caps(&index, i, &caps));
        ASSERT_OK(stokeslet_cover_bead(&index, i, &caps, count_cover, &t));
        for (int n = 0; n < DIRECTIONS; n++) {
            vec3 point =
                vec3_add_scaled(beads[i].center, (1 + 1e-9) * beads[i].radius, t.directions[n]);
            bool is_exposed = !holds(beads, count, point);
            if (is_exposed ? t.covers[n] != 1 : t.covers[n] > 1)
                ck_abort_msg("a point of bead %zu is covered %d times", i, t.covers[n]);
            exposed += is_exposed, buried += !is_exposed && t.covers[n];
        }
    }
    ck_assert_double_le((double)buried, 0.2 * (double)exposed);
    stokeslet_caps_release(&caps);
    stokeslet_bead_index_release(&index);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(bad_beads_are_refused_with_the_cause) {
    const double centers[] = {0, 0, 0, 2, 0, 0};
    stokeslet_mesh *mesh;
    ASSERT_FAILS(stokeslet_mesh_from_beads(centers, (double[]){1, -1}, 2, NULL, &mesh),
                 STOKESLET_ERROR_ARGUMENT, "bead 1 has the negative radius");
    ASSERT_FAILS(stokeslet_mesh_from_beads(centers, (double[]){NAN, 1}, 2, NULL, &mesh),
                 STOKESLET_ERROR_ARGUMENT, "not finite");
    ASSERT_FAILS(stokeslet_mesh_from_beads(centers, (double[]){0, 0}, 2, NULL, &mesh),
                 STOKESLET_ERROR_GEOMETRY, "every radius is zero");
    ASSERT_FAILS(stokeslet_mesh_from_beads(centers, (double[]){1, 1e300}, 2, NULL, &mesh),
                 STOKESLET_ERROR_GEOMETRY, "can be handled");
    ASSERT_FAILS(stokeslet_mesh_from_beads(centers, NULL, 2, NULL, &mesh), STOKESLET_ERROR_ARGUMENT,
                 "radii");
    ASSERT_FAILS(stokeslet_mesh_from_beads(NULL, NULL, 0, NULL, &mesh), STOKESLET_ERROR_ARGUMENT,
                 "no beads");
    ck_assert_ptr_null(mesh);
}
END_TEST

START_TEST(radii_that_overlap_everything_are_refused_at_once) {
    enum { COUNT = 8000 };
    static double centers[3 * COUNT], radii[COUNT];
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT; i++)
        vec3_store(centers + 3 * i, random_offset(&seed)), radii[i] = 100;
    stokeslet_mesh *mesh;
    ASSERT_FAILS(stokeslet_mesh_from_beads(centers, radii, COUNT, NULL, &mesh),
                 STOKESLET_ERROR_GEOMETRY, "unit of the radii");
}
END_TEST

START_TEST(normalizing_remeshing_and_writing_keep_the_body) {
    stokeslet_mesh *mesh = bead_mesh((bead[]){{{3, 0, 0}, 2}, {{7, 0, 0}, 2}}, 2), *other;
    stokeslet_mesh_info info = {.size = sizeof info};
    ASSERT_OK(stokeslet_mesh_normalize(mesh, &other));
    ck_assert_double_eq_tol(stokeslet_mesh_radii(other)[1], 0.5, 1e-12);
    ck_assert_double_eq_tol(stokeslet_mesh_vertices(other)[3], 0.5, 1e-12);
    stokeslet_mesh_free(other);
    const char *const names[] = {NULL, "pair.stl", "pair.ply", "pair.xyz", "pair.xyzr"};
    for (int k = 0; k < 5; k++) {
        if (k)
            ASSERT_OK(stokeslet_mesh_write(mesh, scratch_path(names[k]), NULL));
        ASSERT_OK(k ? stokeslet_mesh_read(scratch_path(names[k]), NULL, &other)
                    : stokeslet_mesh_remesh(mesh, 2000, NULL, &other));
        ASSERT_OK(stokeslet_mesh_get_info(other, &info));
        ck_assert_double_eq_tol(info.volume / (64 * M_PI / 3), 1, k > 2 ? 1e-12 : k ? 1e-4 : 2e-2);
        ck_assert_uint_eq(info.beads, k > 2 ? 2 : 0);
        stokeslet_mesh_free(other);
    }
    stokeslet_mesh_free(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, two_spheres_less_their_lens, 0, 4);
    tcase_add_test(tests, nested_repeated_and_empty_beads_add_nothing);
    tcase_add_loop_test(tests, three_spheres_through_one_circle, 0, 2);
    tcase_add_test(tests, parts_are_the_groups_that_touch);
    tcase_add_loop_test(tests, volume_and_centroid_agree_with_counting_points, 0, 4);
    tcase_add_loop_test(tests, coincidences_do_not_move_the_volume, 0, 2);
    tcase_add_test(tests, parts_far_apart_lose_no_digits);
    tcase_add_loop_test(tests, polygons_cover_what_is_exposed_once_and_little_else, 0, 7);
    tcase_add_test(tests, bad_beads_are_refused_with_the_cause);
    tcase_add_test(tests, radii_that_overlap_everything_are_refused_at_once);
    tcase_add_test(tests, normalizing_remeshing_and_writing_keep_the_body);
}
