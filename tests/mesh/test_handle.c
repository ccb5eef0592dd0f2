#include "core/random.h"
#include "mesh/bvh.h"
#include "support/soups.h"
#include "support/suite.h"

static const double CORNERS[] = {0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0, 4, 1e9, 0, 0};
static const uint32_t FACES[] = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};

static stokeslet_mesh_info info_of(const stokeslet_mesh *mesh) {
    stokeslet_mesh_info info = {.size = sizeof info};
    ASSERT_OK(stokeslet_mesh_get_info(mesh, &info));
    return info;
}

START_TEST(arrays_become_a_mesh_that_can_be_normalized) {
    stokeslet_mesh *mesh, *unit;
    ASSERT_OK(stokeslet_mesh_from_arrays(CORNERS, 5, FACES, 4, NULL, &mesh));
    stokeslet_mesh_info info = info_of(mesh);
    ck_assert_uint_eq(info.unused_vertices, 1);
    ck_assert_double_eq_tol(info.volume, 4, 1e-14);
    ck_assert_mem_eq(stokeslet_mesh_vertices(mesh), CORNERS, sizeof(double[12]));
    ck_assert_mem_eq(stokeslet_mesh_triangles(mesh), FACES, sizeof FACES);
    ASSERT_OK(stokeslet_mesh_normalize(mesh, &unit));
    stokeslet_mesh_free(mesh);
    double radius = vec3_norm((vec3){0.5, 0.75, 3});
    ck_assert_double_eq_tol(info_of(unit).volume, 4 / pow(radius, 3), 1e-14);
    ck_assert_double_eq_tol(info_of(unit).upper[2], 3 / radius, 1e-14);
    ck_assert_double_eq_tol(vec3_norm(vec3_load(stokeslet_mesh_vertices(unit) + 9)), 1, 1e-14);
    ck_assert_str_eq(info_of(unit).name, "");
    stokeslet_mesh_free(unit);
}
END_TEST

START_TEST(a_point_list_loses_its_repeats) {
    const double points[] = {0, 0, 0, 1, 0, 0, 0, 2, 0, 1, 0, 0, 0, 0, 4, 0, 2, 1e-13};
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_arrays(points, 6, NULL, 0, NULL, &mesh));
    stokeslet_mesh_info info = info_of(mesh);
    ck_assert_uint_eq(info.vertices, 4);
    ck_assert_uint_eq(info.repeated_points, 2);
    ck_assert(mesh_warns(mesh, "2 repeated points"));
    ck_assert(info.spacing_min == 1 && info.spacing_median == 1.5 && info.spacing_max == 4);
    ck_assert_double_eq_tol(info.spacing_spread, sqrt(1.5) / 2, 1e-14);
    ck_assert_double_eq_tol(info.centroid[1], 0.5, 1e-14);
    ck_assert(isnan(info.area) && isnan(info.volume));
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(bad_arrays_are_refused) {
    stokeslet_mesh *mesh;
    const double broken[] = {0, 0, 0, 1, INFINITY, 0, 0, 1, 0};
    ASSERT_FAILS(stokeslet_mesh_from_arrays(broken, 3, NULL, 0, NULL, &mesh),
                 STOKESLET_ERROR_ARGUMENT, "vertex 1");
    ASSERT_FAILS(stokeslet_mesh_from_arrays(CORNERS, 3, FACES, 4, NULL, &mesh),
                 STOKESLET_ERROR_ARGUMENT, "triangle 1 has index 3");
    ASSERT_FAILS(stokeslet_mesh_from_arrays(CORNERS, 4, NULL, 4, NULL, &mesh),
                 STOKESLET_ERROR_ARGUMENT, "null");
    ASSERT_FAILS(stokeslet_mesh_from_arrays(CORNERS, 4, FACES, SIZE_MAX, NULL, &mesh),
                 STOKESLET_ERROR_MEMORY, "limit");
    ASSERT_FAILS(stokeslet_mesh_from_arrays(CORNERS, 2, NULL, 0, NULL, &mesh),
                 STOKESLET_ERROR_GEOMETRY, "on a line");
    ASSERT_FAILS(stokeslet_mesh_normalize(NULL, &mesh), STOKESLET_ERROR_ARGUMENT, "null");
    ck_assert(!mesh && !stokeslet_mesh_vertices(NULL) && !stokeslet_mesh_warning(NULL, 0));
}
END_TEST

static int cancel_in_turn(void *calls_left, const char *stage, double fraction) {
    (void)stage, (void)fraction;
    return (*(int *)calls_left)-- <= 0;
}

START_TEST(every_stage_can_be_cancelled) {
    stokeslet_soup soup = {0};
    soup_box(&soup, (vec3){0, 0, 0}, (vec3){2, 2, 2}, 4);
    soup_box(&soup, (vec3){1, 1, 1}, (vec3){3, 3, 3}, 1);
    soup_remove(&soup, 0);
    stokeslet_mesh *mesh = NULL;
    int stage = 0;
    for (stokeslet_status status = STOKESLET_ERROR_CANCELLED; status; stage++) {
        ck_assert(status == STOKESLET_ERROR_CANCELLED && !mesh);
        int calls_left = stage;
        stokeslet_control control = {sizeof control, .progress = cancel_in_turn,
                                     .user = &calls_left};
        status = stokeslet_mesh_from_arrays(soup.vertices, soup.vertex_count, soup.triangles,
                                            soup.triangle_count, &control, &mesh);
    }
    ck_assert_int_gt(stage, 6);
    ck_assert_double_eq_tol(info_of(mesh).volume, 15, 1e-12);
    stokeslet_mesh_free(mesh);
    stokeslet_soup_release(&soup);
}
END_TEST

START_TEST(the_tree_finds_the_closest_point_of_a_box) {
    stokeslet_mesh *mesh;
    stokeslet_bvh *bvh;
    stokeslet_run run;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_mesh_from_shape("box", "x=2,y=2,z=2,facets=500", &mesh));
    ASSERT_OK(
        stokeslet_bvh_build(mesh->vertices, mesh->triangles, mesh->info.triangles, &run, &bvh));
    const box3 cube = {{-1, -1, -1}, {1, 1, 1}};
    uint64_t seed = 2;
    for (int trial = 0; trial < 500; trial++) {
        double p[3], depth = 1;
        for (size_t k = 0; k < 3; k++)
            p[k] = 4 * stokeslet_random(&seed) - 2, depth = fmin(depth, 1 - fabs(p[k]));
        vec3 point = vec3_load(p), closest;
        size_t t = stokeslet_bvh_closest(bvh, point, &closest);
        double distance = depth > 0 ? depth : sqrt(box3_squared_distance(cube, point));
        ck_assert_double_eq_tol(vec3_distance(point, closest), distance, 1e-14);
        ck_assert_double_eq_tol(vec3_dot(closest, vec3_unit(stokeslet_area_normal(mesh, t))), 1,
                                1e-14);
    }
    stokeslet_bvh_free_at(&bvh);
    stokeslet_mesh_free(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, arrays_become_a_mesh_that_can_be_normalized);
    tcase_add_test(tests, a_point_list_loses_its_repeats);
    tcase_add_test(tests, bad_arrays_are_refused);
    tcase_add_test(tests, every_stage_can_be_cancelled);
    tcase_add_test(tests, the_tree_finds_the_closest_point_of_a_box);
}
