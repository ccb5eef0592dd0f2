#include "core/random.h"
#include "support/soups.h"
#include "support/suite.h"

static const vec3 ZERO = {0, 0, 0}, ONES = {1, 1, 1}, X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};

static void add_centered_cube(stokeslet_soup *soup, double side, int cells) {
    soup_box(soup, vec3_scale(ONES, -side / 2), vec3_scale(ONES, side / 2), cells);
}

START_TEST(separate_parts_are_one_body) {
    stokeslet_soup soup = {0};
    soup_box(&soup, ZERO, ONES, 1);
    soup_box(&soup, (vec3){3, 0, 0}, (vec3){6, 1, 1}, 1);
    soup_flip(&soup, 12, 12);
    stokeslet_mesh_info info = soup_info(&soup);
    ck_assert_uint_eq(info.parts, 2);
    ck_assert_double_eq_tol(info.volume, 4, 1e-13);
    ck_assert_double_eq_tol(info.centroid[0], 3.5, 1e-13);
    ck_assert_uint_eq(info.buried_triangles + info.cavities, 0);
}
END_TEST

START_TEST(touching_faces_are_buried) {
    stokeslet_soup soup = {0};
    soup_box(&soup, ZERO, ONES, 1);
    soup_box(&soup, X, (vec3){2, 1, 1}, 1 + _i % 3);
    if (_i >= 6)
        soup_shuffle(&soup, 1);
    if (_i / 3 % 2)
        soup_turn(&soup), soup_round_to_float(&soup);
    stokeslet_mesh_info info = soup_info(&soup);
    ck_assert_double_eq_tol(info.volume, 2, 1e-6);
    ck_assert_double_eq_tol(info.wetted_area, 10, 1e-5);
    const size_t buried[] = {_i >= 6 ? 2 : 4, 10, 20};
    ck_assert_uint_eq(info.buried_triangles, buried[_i % 3]);
}
END_TEST

START_TEST(a_cavity_lowers_the_volume_however_it_is_wound) {
    stokeslet_soup soup = {0};
    add_centered_cube(&soup, 4, 1);
    soup_box(&soup, ZERO, ONES, 1);
    soup_flip(&soup, 0, _i % 2 ? 12 : 0);
    soup_flip(&soup, 12, _i / 2 ? 12 : 0);
    stokeslet_mesh *mesh = soup_build(&soup);
    ck_assert_double_eq_tol(mesh->info.volume, 63, 1e-12);
    ck_assert_double_eq_tol(mesh->info.centroid[2], -0.5 / 63, 1e-14);
    ck_assert_double_eq_tol(mesh->info.wetted_area, 96, 1e-12);
    ck_assert_uint_eq(mesh->info.cavities, 1);
    ck_assert_uint_eq(mesh->info.flipped_triangles, 12 * (_i % 2) + 12 * (_i < 2));
    ck_assert_int_eq(mesh_warns(mesh, "cavity"), _i % 3 == 0);
    ck_assert_int_eq(mesh->exposure[12], STOKESLET_BURIED | STOKESLET_SOLID_BEHIND);
    ck_assert_double_gt(stokeslet_area_normal(mesh, 12).x, 0);
    stokeslet_solid *solid = mesh_solid(mesh);
    ck_assert(stokeslet_solid_contains(solid, vec3_scale(ONES, 0.5)));
    ck_assert(stokeslet_solid_contains(solid, vec3_scale(ONES, -1)));
    ck_assert(!stokeslet_solid_contains(solid, (vec3){-3, 0, 0}));
    stokeslet_solid_free_at(&solid);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(nested_shells_alternate) {
    stokeslet_soup soup = {0};
    for (int side = 1; side <= 5; side++)
        add_centered_cube(&soup, side, 1);
    stokeslet_mesh_info info = soup_info(&soup);
    ck_assert_double_eq_tol(info.volume, 125 - 64 + 27 - 8 + 1, 1e-12);
    ck_assert_uint_eq(info.cavities, 2);
    ck_assert_uint_eq(info.buried_triangles, 48);
}
END_TEST

START_TEST(a_rod_through_a_cavity_fills_its_share) {
    stokeslet_soup soup = {0};
    add_centered_cube(&soup, 4, 1);
    add_centered_cube(&soup, 2, 2);
    soup_flip(&soup, 12, 48);
    soup_box(&soup, (vec3){-3, -0.5, -0.5}, (vec3){3, 0.5, 0.5}, 1);
    stokeslet_mesh_info info = soup_info(&soup);
    ck_assert_double_eq_tol(info.volume, 64 - 8 + 2 + 2, 1e-12);
    ck_assert_double_eq_tol(info.wetted_area, 96 + 8, 1e-12);
}
END_TEST

START_TEST(a_shell_with_a_hole_buries_nothing) {
    stokeslet_soup soup = {0};
    add_centered_cube(&soup, 4, 4);
    soup_box(&soup, ZERO, (vec3){3, 1, 1}, 3);
    soup_remove(&soup, 0);
    stokeslet_mesh *mesh = soup_build(&soup);
    ck_assert_double_eq_tol(mesh->info.volume, 65, 1e-12);
    stokeslet_solid *solid = mesh_solid(mesh);
    ck_assert(!stokeslet_solid_contains(solid, vec3_scale(ONES, -1)));
    /* Only the square of the shell that lies inside the bar is dry. */
    ck_assert_uint_eq(mesh->info.buried_triangles, 2);
    ck_assert_double_eq_tol(mesh->info.area - mesh->info.wetted_area, 1, 1e-12);
    stokeslet_solid_free_at(&solid);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(fins_and_walls_leave_the_volume_alone) {
    stokeslet_soup soup = {0};
    soup_box(&soup, ZERO, ONES, 2);
    soup_rectangle(&soup, (vec3){0, 0, 0.5}, X, Y, 2);
    soup_rectangle(&soup, (vec3){1, 0, 0.5}, X, Y, 2);
    soup_rectangle(&soup, Z, X, Z, 2);
    stokeslet_mesh *mesh = soup_build(&soup);
    ck_assert_uint_eq(mesh->info.nonmanifold_edges, 10);
    ck_assert_uint_eq(mesh->info.parts, 1);
    ck_assert_double_eq_tol(mesh->info.volume, 1, 1e-13);
    ck_assert_double_eq_tol(mesh->info.wetted_area, 8, 1e-13);
    for (size_t t = 0; t < 72; t++)
        ck_assert_int_eq(mesh->exposure[t], t < 48   ? STOKESLET_SOLID_BEHIND
                                            : t < 56 ? STOKESLET_BURIED
                                                     : 0);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(a_sheet_through_a_solid_is_wetted_outside_it) {
    stokeslet_soup soup = {0};
    soup_triangle(&soup, (vec3){-4, -4, 0}, (vec3){8, -4, 0}, (vec3){-4, 8, 0});
    soup_shape(&soup, "cylinder", "radius=1,height=0.1,facets=20000", ZERO);
    stokeslet_mesh *mesh = soup_build(&soup);
    ck_assert_int_eq(mesh->exposure[0], STOKESLET_PARTLY_BURIED);
    ck_assert_double_eq_tol(mesh->info.area - mesh->info.wetted_area, M_PI, 1e-5);
    ck_assert_ptr_null(stokeslet_mesh_warning(mesh, 0));
    stokeslet_solid *solid = mesh_solid(mesh);
    ck_assert(!stokeslet_solid_is_wetted(solid, 0, (vec3){0.7, 0.7, 0}));
    ck_assert(stokeslet_solid_is_wetted(solid, 0, (vec3){0.71, 0.71, 0}));
    stokeslet_solid_free_at(&solid);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(overlapping_spheres_match_the_lens_formula) {
    const double spheres[] = {0, 0, 0, 1, 0.6, 0, 0.8, 1, 0.1, 0, 0, 0.3};
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_spheres(spheres, 3, 2000, NULL, &mesh));
    ck_assert_double_eq_tol(mesh->info.volume, 8 * M_PI / 3 - 5 * M_PI / 12, 1e-3);
    ck_assert_double_eq_tol(mesh->info.wetted_area, 6 * M_PI, 0.02);
    ck_assert_double_eq_tol(mesh->info.centroid[2], 0.4, 1e-9);
    ck_assert_uint_eq(mesh->info.cavities, 0);
    stokeslet_mesh_free(mesh);
}
END_TEST

/* A union of boxes with whole coordinates, and the same as a set of unit cubes. */
enum { GRID = 4 };
typedef struct voxels {
    bool filled[GRID][GRID][GRID];
} voxels;

static bool is_filled(const voxels *v, vec3 p) {
    return fmin(p.x, fmin(p.y, p.z)) > 0 && fmax(p.x, fmax(p.y, p.z)) < GRID &&
           v->filled[(int)p.x][(int)p.y][(int)p.z];
}

static vec3 voxel_center(int index) {
    int x = index % GRID, y = index / GRID % GRID, z = index / GRID / GRID;
    return (vec3){x + 0.5, y + 0.5, z + 0.5};
}

static void add_random_box(stokeslet_soup *soup, voxels *v, uint64_t *seed) {
    double lower[3], upper[3];
    for (size_t k = 0; k < 3; k++) {
        lower[k] = floor((GRID - 1) * stokeslet_random(seed));
        upper[k] = lower[k] + 1 + floor(2 * stokeslet_random(seed));
    }
    soup_box(soup, vec3_load(lower), vec3_load(upper), 1 + (stokeslet_random(seed) < 0.3));
    for (int x = (int)lower[0]; x < upper[0]; x++)
        for (int y = (int)lower[1]; y < upper[1]; y++)
            for (int z = (int)lower[2]; z < upper[2]; z++)
                v->filled[x][y][z] = true;
}

/* turn_askew is its own inverse. */
static void assert_exposure(const stokeslet_mesh *mesh, const voxels *v, bool turned,
                            uint64_t *seed) {
    stokeslet_solid *solid = mesh_solid(mesh);
    size_t wrong = 0;
    for (size_t sample = 0; sample < 4 * mesh->info.triangles; sample++) {
        size_t t = sample / 4;
        vec3 p = vec3_mix(stokeslet_corner(mesh, 3 * t), stokeslet_corner(mesh, 3 * t + 1),
                          0.02 + 0.96 * stokeslet_random(seed));
        p = vec3_mix(p, stokeslet_corner(mesh, 3 * t + 2), 0.02 + 0.96 * stokeslet_random(seed));
        vec3 step = vec3_scale(vec3_unit(stokeslet_area_normal(mesh, t)), 0.1);
        vec3 ahead = vec3_add(p, step), behind = vec3_sub(p, step);
        bool wetted = !is_filled(v, turned ? turn_askew(ahead) : ahead) ||
                      !is_filled(v, turned ? turn_askew(behind) : behind);
        wrong += stokeslet_solid_is_wetted(solid, t, p) != wetted;
    }
    stokeslet_solid_free_at(&solid);
    ck_assert_uint_eq(wrong, 0);
}

START_TEST(unions_of_boxes_match_their_voxels) {
    for (uint64_t trial = 0; trial < 300; trial++) {
        uint64_t seed = trial;
        stokeslet_soup soup = {0};
        voxels v = {0};
        for (uint64_t box = 0; box < 2 + trial % 4; box++)
            add_random_box(&soup, &v, &seed);
        bool turned = _i % 2;
        if (turned)
            soup_turn(&soup), soup_round_to_float(&soup);
        if (_i >= 2)
            soup_shuffle(&soup, trial);
        if (_i >= 4)
            soup_flip(&soup, 0, soup.triangle_count);
        stokeslet_mesh *mesh = soup_build(&soup);
        double volume = 0, area = 0;
        vec3 moment = ZERO;
        for (int index = 0; index < GRID * GRID * GRID; index++) {
            vec3 center = voxel_center(index);
            if (!is_filled(&v, center))
                continue;
            volume++, moment = vec3_add(moment, center);
            for (int k = 0; k < 6; k++)
                area += !is_filled(&v, vec3_add_scaled(center, k % 2 ? 1 : -1,
                                                       k < 2   ? X
                                                       : k < 4 ? Y
                                                               : Z));
        }
        vec3 centroid = vec3_scale(turned ? turn_askew(moment) : moment, 1 / volume);
        ck_assert_msg(fabs(mesh->info.volume - volume) < 1e-4 &&
                          fabs(mesh->info.wetted_area - area) < 1e-3,
                      "trial %d: volume %g for %g, wetted area %g for %g", (int)trial,
                      mesh->info.volume, volume, mesh->info.wetted_area, area);
        ck_assert_double_lt(vec3_distance(vec3_load(mesh->info.centroid), centroid), 1e-5);
        assert_exposure(mesh, &v, turned, &seed);
        stokeslet_mesh_free(mesh);
    }
}
END_TEST

START_TEST(a_part_written_twice_counts_once) {
    stokeslet_soup soup = {0};
    soup_box(&soup, ZERO, ONES, 2);
    soup_box(&soup, ZERO, ONES, 2);
    stokeslet_mesh_info info = soup_info(&soup);
    ck_assert_uint_eq(info.doubled_triangles, 48);
    ck_assert_double_eq_tol(info.area, 6, 1e-13);
    ck_assert_double_eq_tol(info.volume, 1, 1e-13);
}
END_TEST

/* The faces that are split alike are doubled, and the two tops only coincide. */
START_TEST(a_part_written_twice_with_other_triangles_counts_once) {
    stokeslet_soup soup = {0};
    soup_box(&soup, ZERO, ONES, 1);
    soup_box(&soup, ZERO, ONES, 1);
    soup.triangle_count -= 2;
    soup_rectangle(&soup, vec3_add(X, Z), Y, vec3_scale(X, -1), 1);
    soup_shuffle(&soup, (uint64_t)_i);
    stokeslet_mesh_info info = soup_info(&soup);
    ck_assert_double_eq_tol(info.volume, 1, 1e-13);
    ck_assert_double_eq_tol(info.wetted_area, 6, 1e-13);
}
END_TEST

START_TEST(threads_do_not_change_a_bit) {
    double spheres[4 * 30];
    uint64_t seed = 3;
    for (size_t i = 0; i < sizeof spheres / sizeof *spheres; i++)
        spheres[i] = i % 4 == 3 ? 1 : 6 * stokeslet_random(&seed);
    stokeslet_mesh *meshes[2];
    for (size_t i = 0; i < 2; i++) {
        stokeslet_control control = {sizeof control, .threads = 1 + 2 * i};
        ASSERT_OK(stokeslet_mesh_from_spheres(spheres, 30, 80, &control, meshes + i));
    }
    ck_assert_double_eq(meshes[0]->info.volume, meshes[1]->info.volume);
    ck_assert_mem_eq(meshes[0]->exposure, meshes[1]->exposure, 2400);
    stokeslet_mesh_free(meshes[0]), stokeslet_mesh_free(meshes[1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, separate_parts_are_one_body);
    tcase_add_loop_test(tests, touching_faces_are_buried, 0, 12);
    tcase_add_loop_test(tests, a_cavity_lowers_the_volume_however_it_is_wound, 0, 4);
    tcase_add_test(tests, nested_shells_alternate);
    tcase_add_test(tests, a_rod_through_a_cavity_fills_its_share);
    tcase_add_test(tests, a_shell_with_a_hole_buries_nothing);
    tcase_add_test(tests, fins_and_walls_leave_the_volume_alone);
    tcase_add_test(tests, a_sheet_through_a_solid_is_wetted_outside_it);
    tcase_add_test(tests, overlapping_spheres_match_the_lens_formula);
    tcase_add_loop_test(tests, unions_of_boxes_match_their_voxels, 0, 5);
    tcase_add_test(tests, a_part_written_twice_counts_once);
    tcase_add_loop_test(tests, a_part_written_twice_with_other_triangles_counts_once, 0, 3);
    tcase_add_test(tests, threads_do_not_change_a_bit);
}
