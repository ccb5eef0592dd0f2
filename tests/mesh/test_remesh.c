#include "core/random.h"
#include "support/patchwork.h"
#include "support/suite.h"

#include <stdlib.h>

/* Frees the source. Checks the count, and that every node is in a triangle. */
static stokeslet_mesh *remeshed(stokeslet_mesh *source, size_t count) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_remesh(source, count, NULL, &mesh));
    stokeslet_mesh_free(source);
    ck_assert_uint_eq(mesh->info.vertices, count);
    bool *used = calloc(count, sizeof *used);
    ck_assert_ptr_nonnull(used);
    for (size_t i = 0; i < 3 * mesh->info.triangles; i++)
        used[mesh->triangles[i]] = true;
    bool all_used = !memchr(used, false, count);
    free(used);
    ck_assert(all_used);
    return mesh;
}

static void assert_closed(const stokeslet_mesh *mesh, size_t genus) {
    ck_assert_uint_eq(patchwork_unpaired(mesh->triangles, mesh->info.triangles), 0);
    ck_assert_uint_eq(mesh->info.triangles, 2 * mesh->info.vertices - 4 + 4 * genus);
}

static vec3 normal_of(const stokeslet_mesh *mesh, size_t triangle) {
    vec3 p[3];
    for (size_t k = 0; k < 3; k++)
        p[k] = vec3_load(mesh->vertices + 3 * (size_t)mesh->triangles[3 * triangle + k]);
    return vec3_unit(vec3_area_normal(p[0], p[1], p[2]));
}

START_TEST(a_sphere_stays_closed_and_faces_outward) {
    const size_t counts[] = {12, 200, 4000};
    stokeslet_mesh *mesh = remeshed(patchwork_shape("sphere", "facets=8000"), counts[_i]);
    assert_closed(mesh, 0);
    double least = 1;
    for (size_t t = 0; t < mesh->info.triangles; t++) {
        vec3 corner = vec3_load(mesh->vertices + 3 * (size_t)mesh->triangles[3 * t]);
        least = fmin(least, vec3_dot(normal_of(mesh, t), corner));
    }
    ck_assert_double_gt(least, 0.5);
    /* An inscribed polyhedron of equilateral faces loses 5.44 / N of the volume. */
    ck_assert_double_eq_tol(mesh->info.volume_change * counts[_i], -5.44, 0.8);
    ck_assert_double_le(mesh->info.spacing_min, mesh->info.spacing_median);
    ck_assert_double_le(mesh->info.spacing_median, mesh->info.spacing_max);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(a_box_keeps_its_area_and_volume) {
    stokeslet_mesh *mesh =
        remeshed(patchwork_shape("box", "x=1,y=2,z=3,facets=12"), 300 + 700 * _i);
    assert_closed(mesh, 0);
    ck_assert_double_eq_tol(mesh->info.area, 22, 1e-9);
    ck_assert_double_eq_tol(mesh->info.volume, 6, 1e-9);
    ck_assert_double_eq_tol(mesh->info.area_change, 0, 1e-9);
    ck_assert_double_eq_tol(mesh->info.volume_change, 0, 1e-9);
    stokeslet_mesh_free(mesh);
}
END_TEST

/* A cone whose rim is a wedge of 75, 60, 45 or 30 degrees. The first two are also spikes. */
START_TEST(a_sharp_wedge_stays_closed) {
    stokeslet_soup soup = {0};
    const double profile[][2] = {{0, 0}, {1, 0}, {0, tan((5 - _i) * M_PI / 12)}};
    patchwork_revolve(&soup, profile, 3, 1, 200);
    stokeslet_mesh *mesh = remeshed(patchwork_finish(&soup), 2000);
    assert_closed(mesh, 0);
    ck_assert_double_eq_tol(mesh->info.area_change, 0, 0.003);
    ck_assert_double_eq_tol(mesh->info.volume_change, 0, 0.004);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(a_torus_keeps_its_hole) {
    stokeslet_mesh *mesh = remeshed(patchwork_shape("torus", NULL), 1500);
    assert_closed(mesh, 1);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(overlapping_spheres_become_one_surface) {
    stokeslet_mesh *pair;
    ASSERT_OK(
        stokeslet_mesh_from_spheres((double[]){0, 0, 0, 1, 1, 0, 0, 1}, 2, 4000, NULL, &pair));
    stokeslet_mesh *mesh = remeshed(pair, 1500);
    assert_closed(mesh, 0);
    ck_assert_double_eq_tol(mesh->info.area, 6 * M_PI, 0.01 * 6 * M_PI);
    ck_assert_double_eq_tol(mesh->info.volume, 2.25 * M_PI, 0.01 * 2.25 * M_PI);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(a_sheet_and_a_thin_plate_become_one_sheet) {
    stokeslet_mesh *mesh = remeshed(_i ? patchwork_shape("cylinder", "radius=1,height=1e-4")
                                       : patchwork_shape("disk", NULL),
                                    1000);
    ck_assert_double_eq_tol(mesh->info.area, M_PI, 0.01 * M_PI);
    double side = normal_of(mesh, 0).z, least = 1;
    for (size_t t = 0; t < mesh->info.triangles; t++)
        least = fmin(least, side * normal_of(mesh, t).z);
    ck_assert_double_gt(least, 0.99);
    ck_assert(_i ? mesh->info.volume_change < -0.9 : isnan(mesh->info.volume_change));
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(a_fiber_keeps_its_length) {
    stokeslet_mesh *mesh = remeshed(patchwork_shape("cylinder", "radius=1e-3,height=10"), 50);
    ck_assert_double_gt(mesh->info.upper[2] - mesh->info.lower[2], 9.7);
    ck_assert(patchwork_warns(mesh, "too few"));
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(nodes_may_fall_on_a_line) {
    /* A sliver of 50,000 by 0.01, and a crumb beside it that gives the whole a width. */
    const double vertices[] = {0, 0, 0, 0.01, 0, 0, 0, 0, 5e4, 0, 0, 100, 1, 0, 100, 0, 1, 100};
    stokeslet_mesh *source;
    ASSERT_OK(
        stokeslet_mesh_from_arrays(vertices, 6, (uint32_t[]){0, 1, 2, 3, 4, 5}, 2, NULL, &source));
    stokeslet_mobility_options options;
    stokeslet_mobility_options_defaults(&options, sizeof options);
    options.method = STOKESLET_METHOD_OSEEN, options.points = 100;
    stokeslet_mobility *mobility;
    ASSERT_FAILS(stokeslet_mobility_compute(source, &options, NULL, &mobility),
                 STOKESLET_ERROR_GEOMETRY, "100 nodes are too few");
    stokeslet_mesh *mesh = remeshed(source, 100);
    ck_assert_double_gt(mesh->info.upper[2] - mesh->info.lower[2], 4.8e4);
    ck_assert(patchwork_warns(mesh, "too few"));
    stokeslet_mesh_free(mesh);
}
END_TEST

static vec3 moebius(double u, double v, const double *width) {
    double angle = 2 * M_PI * u, across = *width * (v - 0.5), arm = 1 + across * cos(angle / 2);
    return (vec3){arm * cos(angle), arm * sin(angle), across * sin(angle / 2)};
}

START_TEST(a_strip_with_one_side_is_remeshed) {
    stokeslet_soup soup = {0};
    patchwork_add(&soup, moebius, (double[]){0.6}, 80, 6);
    stokeslet_mesh *mesh = remeshed(patchwork_finish(&soup), 800);
    ck_assert_double_eq_tol(mesh->info.area_change, 0, 0.01);
    stokeslet_mesh_free(mesh);
}
END_TEST

/* Random triangles on a few vertices: crossing faces, slivers, and edges with many faces. */
START_TEST(any_soup_is_remeshed) {
    uint64_t seed = 100 + _i;
    stokeslet_soup soup = {0};
    size_t vertices = 5 + 3 * _i;
    double squash = pow(1e-4, stokeslet_random(&seed));
    for (size_t v = 0; v < vertices; v++) {
        double at[3];
        for (int k = 0; k < 3; k++)
            at[k] = stokeslet_random(&seed) * (k <= _i % 3 ? 1 : squash);
        ASSERT_OK(stokeslet_soup_add_vertex(&soup, at));
    }
    for (size_t t = 0; t < 2 * vertices; t++) {
        size_t a = stokeslet_scramble(seed++) % vertices, b = stokeslet_scramble(seed++) % vertices;
        ASSERT_OK(stokeslet_soup_add_triangle(&soup, t % vertices, a, b));
    }
    stokeslet_mesh *mesh = remeshed(patchwork_finish(&soup), 4 + 5 * _i * _i);
    ck_assert_double_ge(mesh->info.spacing_min, 0.45 * mesh->info.spacing_median);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(threads_do_not_change_a_bit) {
    stokeslet_mesh *source = patchwork_shape("grain", "facets=20000"), *results[2];
    for (size_t k = 0; k < 2; k++) {
        stokeslet_control control = {.size = sizeof control, .threads = 1 + 2 * k};
        ASSERT_OK(stokeslet_mesh_remesh(source, 2500, &control, results + k));
    }
    ck_assert_uint_eq(results[0]->info.triangles, results[1]->info.triangles);
    ck_assert_mem_eq(results[0]->vertices, results[1]->vertices, 3 * sizeof(double) * 2500);
    ck_assert_mem_eq(results[0]->triangles, results[1]->triangles,
                     3 * sizeof(uint32_t) * results[0]->info.triangles);
    stokeslet_mesh_free(results[0]);
    stokeslet_mesh_free(results[1]);
    stokeslet_mesh_free(source);
}
END_TEST

START_TEST(bad_requests_are_refused) {
    stokeslet_mesh *box = patchwork_shape("box", NULL), *points, *result = box;
    ASSERT_OK(
        stokeslet_mesh_from_arrays(box->vertices, box->info.vertices, NULL, 0, NULL, &points));
    const stokeslet_status argument = STOKESLET_ERROR_ARGUMENT;
    ASSERT_FAILS(stokeslet_mesh_remesh(NULL, 100, NULL, &result), argument, "mesh is null");
    ck_assert_ptr_null(result);
    ASSERT_FAILS(stokeslet_mesh_remesh(box, 100, NULL, NULL), argument, "remeshed is null");
    ASSERT_FAILS(stokeslet_mesh_remesh(box, 3, NULL, &result), argument, "3 points");
    ASSERT_FAILS(stokeslet_mesh_remesh(box, SIZE_MAX, NULL, &result), argument, "ask for 4 to");
    ASSERT_FAILS(stokeslet_mesh_remesh(points, 100, NULL, &result), argument, "point list");
    stokeslet_control control = {.size = sizeof control, .memory_limit = 1000000};
    ASSERT_FAILS(stokeslet_mesh_remesh(box, 1000000, &control, &result), STOKESLET_ERROR_MEMORY,
                 "over the limit");
    control = (stokeslet_control){sizeof control, .progress = patchwork_countdown, &(size_t){0}};
    ASSERT_FAILS(stokeslet_mesh_remesh(box, 100, &control, &result), STOKESLET_ERROR_CANCELLED,
                 "remeshing");
    ck_assert_ptr_null(result);
    stokeslet_mesh_free(points);
    stokeslet_mesh_free(box);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_sphere_stays_closed_and_faces_outward, 0, 3);
    tcase_add_loop_test(tests, a_box_keeps_its_area_and_volume, 0, 3);
    tcase_add_loop_test(tests, a_sharp_wedge_stays_closed, 0, 4);
    tcase_add_test(tests, a_torus_keeps_its_hole);
    tcase_add_test(tests, overlapping_spheres_become_one_surface);
    tcase_add_loop_test(tests, a_sheet_and_a_thin_plate_become_one_sheet, 0, 2);
    tcase_add_test(tests, a_fiber_keeps_its_length);
    tcase_add_test(tests, nodes_may_fall_on_a_line);
    tcase_add_test(tests, a_strip_with_one_side_is_remeshed);
    tcase_add_loop_test(tests, any_soup_is_remeshed, 0, 15);
    tcase_add_test(tests, threads_do_not_change_a_bit);
    tcase_add_test(tests, bad_requests_are_refused);
}
