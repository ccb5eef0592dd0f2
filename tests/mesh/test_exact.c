#include "mesh/curved.h"
#include "mesh/solid.h"
#include "support/reading.h"

#include <unistd.h>

static stokeslet_mesh *named(const char *text) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_read(text, NULL, &mesh));
    return mesh;
}

static void assert_measure(double value, double expected, double scale) {
    if (isnan(expected))
        ck_assert_double_nan(value);
    else
        ck_assert_double_eq_tol(value / scale, expected / scale, 1e-10);
}

static const struct {
    const char *text;
    double area, volume, radius, centroid_z, lower_z, upper_x;
} MEASURES[] = {
    {"sphere:radius=2e-6", 16e-12 * M_PI, 32e-18 * M_PI / 3, 2e-6, 0, -2e-6, 2e-6},
    {"ellipsoid:x=5,y=3,z=3", 18 * M_PI *(1 + 25 * 0.92729521800161223 / 12), 60 * M_PI, 5, 0, -3,
     5},
    {"box:x=2,y=4,z=4", 64, 32, 3, 0, -2, 1},
    {"cylinder:radius=3,height=8", 66 * M_PI, 72 * M_PI, 5, 0, -4, 3},
    {"torus:radius=2,tube=0.5", 4 * M_PI *M_PI, M_PI *M_PI, 2.5, 0, -0.5, 2.5},
    {"disk:radius=3", 9 * M_PI, NAN, 3, 0, 0, 3},
    {"cap:angle=120deg", 3 * M_PI, NAN, 1.14564392373896, 0.25, -0.5, 1},
};

START_TEST(the_measures_are_the_true_body_s) {
    stokeslet_mesh *mesh = named(MEASURES[_i].text);
    stokeslet_mesh_info info = info_of(mesh);
    double size = MEASURES[_i].radius;
    ck_assert_int_eq(stokeslet_mesh_is_curved(mesh), 1);
    assert_measure(info.area, MEASURES[_i].area, size * size);
    assert_measure(info.volume, MEASURES[_i].volume, size * size * size);
    assert_measure(info.radius, size, size);
    assert_measure(info.centroid[2], MEASURES[_i].centroid_z, size);
    assert_measure(info.lower[2], MEASURES[_i].lower_z, size);
    assert_measure(info.upper[0], MEASURES[_i].upper_x, size);
    ck_assert(info.centroid[0] == 0 && info.centroid[1] == 0 && info.triangles > 0);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(other_shapes_and_calls_give_facets) {
    stokeslet_mesh *helix = named("helix:turns=1"), *sphere;
    ASSERT_OK(stokeslet_mesh_from_shape("sphere", NULL, &sphere));
    ck_assert_str_eq(helix->info.name, "helix");
    ck_assert(!stokeslet_mesh_is_curved(helix) && !stokeslet_mesh_is_curved(sphere));
    ck_assert_int_eq(stokeslet_mesh_is_curved(NULL), 0);
    stokeslet_mesh_free(helix);
    stokeslet_mesh_free(sphere);
}
END_TEST

START_TEST(a_normalized_body_keeps_its_true_surface) {
    stokeslet_mesh *mesh = named("sphere:radius=3,facets=20"), *unit;
    ASSERT_OK(stokeslet_mesh_normalize(mesh, &unit));
    stokeslet_mesh_free(mesh);
    ck_assert_double_eq_tol(vec3_norm(stokeslet_curved_point(unit->curved, 3, 0.3, 0.6)), 1, 1e-14);
    stokeslet_run run;
    stokeslet_solid *solid;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_solid_build(unit, &run, &solid));
    for (int k = 0; k < 20; k++) {
        vec3 direction = vec3_unit((vec3){cos(k), sin(k), 0.1 * k});
        ck_assert(stokeslet_solid_contains(solid, vec3_scale(direction, 1 - 1e-9)));
        ck_assert(!stokeslet_solid_contains(solid, vec3_scale(direction, 1 + 1e-9)));
    }
    stokeslet_solid_free_at(&solid);
    stokeslet_mesh_free(unit);
}
END_TEST

START_TEST(a_file_of_that_name_wins) {
    const char text[] = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    scratch_file("sphere:radius=1", text, sizeof text - 1);
    char before[4096];
    ck_assert_ptr_nonnull(getcwd(before, sizeof before));
    ck_assert_int_eq(chdir(scratch_path(".")), 0);
    stokeslet_mesh *mesh = named("sphere:radius=1");
    ck_assert_int_eq(chdir(before), 0);
    ck_assert_uint_eq(mesh->info.triangles, 1);
    stokeslet_mesh_free(mesh);
}
END_TEST

static const struct {
    const char *text, *words;
    stokeslet_status status;
} MISTAKES[] = {
    {"sphere:r=1", "unknown parameter \"r\"", STOKESLET_ERROR_ARGUMENT},
    {"sphere:radius=-1", "radius must be positive", STOKESLET_ERROR_ARGUMENT},
    {"box:x", "x needs \"=\"", STOKESLET_ERROR_ARGUMENT},
    {"torus:tube=2", "tube must be less than radius", STOKESLET_ERROR_ARGUMENT},
    {"sphere", "No such file", STOKESLET_ERROR_IO},
    {"run:3.stl", "No such file", STOKESLET_ERROR_IO},
    {"disk:2.stl", "No such file", STOKESLET_ERROR_IO},
};

START_TEST(mistakes_are_named) {
    stokeslet_mesh *mesh;
    stokeslet_mobility *mobility;
    const char *text = MISTAKES[_i].text;
    ASSERT_FAILS(stokeslet_mesh_read(text, NULL, &mesh), MISTAKES[_i].status, MISTAKES[_i].words);
    ASSERT_FAILS(stokeslet_mobility_read(text, NULL, NULL, &mobility), MISTAKES[_i].status,
                 MISTAKES[_i].words);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_measures_are_the_true_body_s, 0, COUNT(MEASURES));
    tcase_add_test(tests, other_shapes_and_calls_give_facets);
    tcase_add_test(tests, a_normalized_body_keeps_its_true_surface);
    tcase_add_test(tests, a_file_of_that_name_wins);
    tcase_add_loop_test(tests, mistakes_are_named, 0, COUNT(MISTAKES));
}
