#include "core/random.h"
#include "support/soups.h"
#include "support/suite.h"

static const vec3 ZERO = {0, 0, 0}, ONES = {1, 1, 1}, X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};

static stokeslet_soup cube(int cells) {
    stokeslet_soup soup = {0};
    soup_box(&soup, ZERO, ONES, cells);
    return soup;
}

static void assert_unit_cube(const stokeslet_mesh_info *info, double tolerance) {
    ck_assert_double_eq_tol(info->area, 6, 6 * tolerance);
    ck_assert_double_eq_tol(info->volume, 1, tolerance);
    ck_assert_uint_eq(info->open_edges + info->nonmanifold_edges + info->holes, 0);
    ck_assert_uint_eq(info->parts, 1);
    ck_assert_uint_eq(info->triangles, 2 * info->vertices - 4);
}

START_TEST(a_sound_file_needs_no_repair) {
    stokeslet_soup soup = cube(2);
    soup.vertices[0] = -0.0;
    stokeslet_mesh_info info = soup_info(&soup);
    assert_unit_cube(&info, 1e-14);
    ck_assert_uint_eq(info.triangles_read, 48);
    ck_assert_uint_eq(info.welded_vertices + info.unused_vertices + info.t_junctions +
                          info.empty_triangles + info.doubled_triangles + info.flipped_triangles,
                      0);
    ck_assert_double_eq_tol(info.radius, sqrt(0.75), 1e-14);
    ck_assert_double_eq_tol(info.centroid[1], 0.5, 1e-14);
    ck_assert(isnan(info.spacing_median));
}
END_TEST

START_TEST(seams_close_at_any_scale) {
    const double scales[] = {1, 1e-6, 1e5}, gaps[] = {1e-14, 1e-7, 3e-6};
    double scale = scales[_i % 3], gap = gaps[_i / 3];
    stokeslet_soup soup = cube(4);
    uint64_t seed = 1;
    for (size_t i = 0; i < 3 * soup.vertex_count; i++)
        soup.vertices[i] = scale * (soup.vertices[i] + gap * stokeslet_random(&seed));
    stokeslet_mesh_info info = soup_info(&soup);
    ck_assert_uint_gt(info.welded_vertices, 400);
    ck_assert_uint_eq(info.vertices, 98);
    info.area /= scale * scale, info.volume /= scale * scale * scale;
    assert_unit_cube(&info, 10 * gap);
}
END_TEST

START_TEST(close_vertices_that_are_sound_stay_apart) {
    stokeslet_soup soup = {0};
    soup_box(&soup, ZERO, (vec3){1, 1, 5e-6}, 1);
    soup_rectangle(&soup, Z, X, Y, 1);
    stokeslet_mesh_info info = soup_info(&soup);
    ck_assert_uint_eq(info.vertices, 12);
    ck_assert_double_eq_tol(info.volume, 5e-6, 1e-15);
}
END_TEST

START_TEST(a_narrow_strip_is_not_welded_shut) {
    stokeslet_soup soup = {0};
    soup_rectangle(&soup, ZERO, X, (vec3){0, 1e-11, 0}, 1);
    soup_rectangle(&soup, Z, X, (vec3){0, 1e-11, 0}, 1);
    ck_assert_uint_eq(soup_info(&soup).triangles, 4);
}
END_TEST

START_TEST(t_junctions_are_split) {
    stokeslet_soup soup = cube(2);
    soup.triangle_count -= 8;
    soup_rectangle(&soup, Z, X, Y, 3);
    if (_i)
        soup_turn(&soup), soup_round_to_float(&soup);
    stokeslet_mesh_info info = soup_info(&soup);
    assert_unit_cube(&info, _i ? 1e-6 : 1e-14);
    ck_assert_uint_eq(info.t_junctions, 12);
}
END_TEST

START_TEST(doubled_and_empty_triangles_are_dropped) {
    stokeslet_soup soup = cube(1);
    vec3 p[3];
    stokeslet_soup_triangle(&soup, 3, p);
    soup_triangle(&soup, p[1], p[2], p[0]);
    soup_triangle(&soup, p[0], p[2], p[1]);
    soup_triangle(&soup, p[0], p[0], p[1]);
    soup_triangle(&soup, ZERO, (vec3){500, 0, 0}, (vec3){1000, 0, 0});
    stokeslet_mesh_info info = soup_info(&soup);
    assert_unit_cube(&info, 1e-14);
    ck_assert_uint_eq(info.doubled_triangles, 2);
    ck_assert_uint_eq(info.empty_triangles, 2);
    ck_assert_uint_eq(info.unused_vertices, 2);
    ck_assert_double_eq(info.upper[0], 1);
}
END_TEST

START_TEST(dropping_a_flat_triangle_leaves_no_crack) {
    stokeslet_soup soup = cube(1);
    vec3 p[3];
    stokeslet_soup_triangle(&soup, 0, p);
    vec3 middle = vec3_mix(p[0], p[1], 0.5);
    soup_remove(&soup, 0);
    soup_triangle(&soup, p[0], middle, p[2]);
    soup_triangle(&soup, middle, p[1], p[2]);
    soup_triangle(&soup, p[0], p[1], middle);
    stokeslet_mesh_info info = soup_info(&soup);
    assert_unit_cube(&info, 1e-14);
    ck_assert_uint_eq(info.empty_triangles, 1);
}
END_TEST

START_TEST(any_winding_is_turned_outward) {
    stokeslet_soup soup = cube(3);
    uint64_t seed = 5;
    size_t flipped = 0;
    for (size_t t = 0; t < soup.triangle_count; t++)
        if (stokeslet_random(&seed) < _i / 4.0)
            soup_flip(&soup, t, 1), flipped++;
    stokeslet_mesh *mesh = soup_build(&soup);
    assert_unit_cube(&mesh->info, 1e-14);
    ck_assert_uint_eq(mesh->info.flipped_triangles, flipped);
    for (size_t t = 0; t < mesh->info.triangles; t++) {
        vec3 out = vec3_add_scaled(stokeslet_corner(mesh, 3 * t), -0.5, ONES);
        ck_assert_double_gt(vec3_dot(out, stokeslet_area_normal(mesh, t)), 0);
        ck_assert_int_eq(mesh->exposure[t], STOKESLET_SOLID_BEHIND);
    }
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(holes_stay_open_and_the_volume_stays) {
    stokeslet_soup soup = cube(4);
    soup_remove(&soup, 10), soup_remove(&soup, 0), soup_remove(&soup, 100);
    stokeslet_mesh *mesh = soup_build(&soup);
    ck_assert_uint_eq(mesh->info.triangles, 189);
    ck_assert_uint_eq(mesh->info.holes, 3); /* two of them touch at a vertex */
    ck_assert_uint_eq(mesh->info.open_edges, 9);
    ck_assert_double_eq_tol(mesh->info.area, 189.0 / 32, 1e-13);
    ck_assert_double_eq_tol(mesh->info.volume, 1, 1e-13);
    ck_assert_double_lt(vec3_distance(vec3_load(mesh->info.centroid), vec3_scale(ONES, 0.5)),
                        1e-13);
    ck_assert(mesh_warns(mesh, "3 holes"));
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(a_two_sided_sheet_has_no_volume) {
    stokeslet_soup soup = {0};
    soup_rectangle(&soup, ZERO, X, Y, 1);
    if (_i) /* the back has the other diagonal */
        soup_rectangle(&soup, X, vec3_scale(X, -1), Y, 1);
    else
        soup_rectangle(&soup, ZERO, Y, X, 1);
    soup_turn(&soup), soup_round_to_float(&soup);
    stokeslet_mesh_info info = soup_info(&soup);
    ck_assert(isnan(info.volume));
    ck_assert_uint_eq(info.doubled_triangles, _i ? 0 : 2);
    ck_assert_double_lt(vec3_distance(vec3_load(info.centroid), turn_askew((vec3){0.5, 0.5, 0})),
                        1e-6);
}
END_TEST

static vec3 on_moebius_strip(int step, double side) {
    double angle = 2 * M_PI * step / 24, out = 1 + 0.2 * side * cos(angle / 2);
    return (vec3){out * cos(angle), out * sin(angle), 0.2 * side * sin(angle / 2)};
}

START_TEST(a_one_sided_surface_is_a_sheet) {
    stokeslet_soup soup = {0};
    for (int i = 0; i < 24; i++) {
        soup_triangle(&soup, on_moebius_strip(i, -1), on_moebius_strip(i + 1, -1),
                      on_moebius_strip(i, 1));
        soup_triangle(&soup, on_moebius_strip(i, 1), on_moebius_strip(i + 1, -1),
                      on_moebius_strip(i + 1, 1));
    }
    stokeslet_mesh_info info = soup_info(&soup);
    ck_assert(isnan(info.volume));
    ck_assert_uint_eq(info.open_edges, 48);
    ck_assert_uint_eq(info.holes, 0);
}
END_TEST

START_TEST(microns_and_far_bodies_measure_alike) {
    const double scales[] = {1e-6, 1, 1e-9, 1e20}, offsets[] = {0, 1e4, 1e4, -30};
    stokeslet_soup soup = cube(2);
    soup_box(&soup, (vec3){0.5, 0.25, 0.25}, (vec3){2, 0.75, 0.75}, 1);
    soup_turn(&soup);
    for (size_t i = 0; i < 3 * soup.vertex_count; i++)
        soup.vertices[i] = (soup.vertices[i] + offsets[_i]) * scales[_i];
    stokeslet_mesh_info info = soup_info(&soup);
    ck_assert_double_eq_tol(info.volume / pow(scales[_i], 3), 1.25, 1e-9);
    ck_assert_double_eq_tol(info.centroid[0] / scales[_i] - offsets[_i],
                            turn_askew((vec3){0.7, 0.5, 0.5}).x, 1e-9);
}
END_TEST

START_TEST(coarse_float32_earns_a_warning) {
    stokeslet_soup soup = {0};
    soup_shape(&soup, "sphere", "facets=500", (vec3){_i ? 1e5 : 100, 0, 0});
    soup_round_to_float(&soup);
    stokeslet_mesh *mesh = soup_build(&soup);
    ck_assert_int_eq(mesh_warns(mesh, "float32"), _i);
    ck_assert_double_eq_tol(mesh->info.volume, 4 * M_PI / 3, 0.01);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(what_is_no_body_is_refused) {
    stokeslet_mesh *mesh;
    stokeslet_soup soup = cube(1);
    for (size_t v = 0; v < soup.vertex_count; v++)
        vec3_store(soup.vertices + 3 * v,
                   vec3_scale(X, vec3_dot(vec3_load(soup.vertices + 3 * v), (vec3){1, 2, 4})));
    soup_turn(&soup), soup_round_to_float(&soup);
    ASSERT_FAILS(soup_try(&soup, &mesh), STOKESLET_ERROR_GEOMETRY, "on a line");
    soup_triangle(&soup, ZERO, X, X), soup_triangle(&soup, Y, Z, Z);
    ASSERT_FAILS(soup_try(&soup, &mesh), STOKESLET_ERROR_GEOMETRY, "no area");
    soup_triangle(&soup, X, X, X);
    ASSERT_FAILS(soup_try(&soup, &mesh), STOKESLET_ERROR_GEOMETRY, "the same");
    soup_triangle(&soup, (vec3){1e308, 0, 0}, (vec3){-1e308, 0, 0}, Y);
    ASSERT_FAILS(soup_try(&soup, &mesh), STOKESLET_ERROR_GEOMETRY, "across");
    ASSERT_FAILS(soup_try(&soup, &mesh), STOKESLET_ERROR_GEOMETRY, "none");
    ck_assert_ptr_null(mesh);
}
END_TEST

/* Corners on a small lattice give every kind of doubling, crossing and crowded edge. */
START_TEST(any_soup_gives_a_sane_mesh) {
    uint64_t seed = 11;
    for (int trial = 0; trial < 300; trial++) {
        stokeslet_soup soup = cube(1 + trial % 2);
        for (int t = 0; t < trial % 60; t++) {
            double p[9];
            for (size_t k = 0; k < 9; k++)
                p[k] = floor(3 * stokeslet_random(&seed)) / 2;
            soup_triangle(&soup, vec3_load(p), vec3_load(p + 3), vec3_load(p + 6));
        }
        stokeslet_mesh *mesh = soup_build(&soup);
        const stokeslet_mesh_info *info = &mesh->info;
        ck_assert_uint_eq(info->triangles + info->empty_triangles + info->doubled_triangles,
                          info->triangles_read + info->t_junctions);
        ck_assert(info->wetted_area > 1 && info->wetted_area <= info->area * (1 + 1e-12));
        ck_assert(isfinite(info->radius));
        stokeslet_mesh_free(mesh);
    }
}
END_TEST

START_TEST(one_edge_is_split_at_many_junctions) {
    stokeslet_soup soup = cube(1);
    soup.triangle_count -= 2;
    soup_rectangle(&soup, Z, X, Y, 5);
    stokeslet_mesh_info info = soup_info(&soup);
    assert_unit_cube(&info, 1e-14);
    ck_assert_uint_eq(info.t_junctions, 16);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_sound_file_needs_no_repair);
    tcase_add_loop_test(tests, seams_close_at_any_scale, 0, 9);
    tcase_add_test(tests, close_vertices_that_are_sound_stay_apart);
    tcase_add_test(tests, a_narrow_strip_is_not_welded_shut);
    tcase_add_loop_test(tests, t_junctions_are_split, 0, 2);
    tcase_add_test(tests, doubled_and_empty_triangles_are_dropped);
    tcase_add_test(tests, dropping_a_flat_triangle_leaves_no_crack);
    tcase_add_loop_test(tests, any_winding_is_turned_outward, 0, 5);
    tcase_add_test(tests, holes_stay_open_and_the_volume_stays);
    tcase_add_loop_test(tests, a_two_sided_sheet_has_no_volume, 0, 2);
    tcase_add_test(tests, a_one_sided_surface_is_a_sheet);
    tcase_add_loop_test(tests, microns_and_far_bodies_measure_alike, 0, 4);
    tcase_add_loop_test(tests, coarse_float32_earns_a_warning, 0, 2);
    tcase_add_test(tests, what_is_no_body_is_refused);
    tcase_add_test(tests, any_soup_gives_a_sane_mesh);
    tcase_add_test(tests, one_edge_is_split_at_many_junctions);
}
