#include "core/kdtree.h"
#include "support/soups.h"
#include "support/suite.h"

#include <stdlib.h>

static stokeslet_mesh *shape(const char *name, const char *parameters) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_shape(name, parameters, &mesh));
    return mesh;
}

START_TEST(every_shape_is_sound_at_any_resolution) {
    const char *const resolutions[] = {NULL, "facets=200", "facets=10000"};
    size_t count = 0;
    for (const char *name; (name = stokeslet_shape_name(count)); count++) {
        stokeslet_mesh *mesh = shape(name, resolutions[_i]);
        const stokeslet_mesh_info *info = &mesh->info;
        ck_assert_str_eq(info->name, name);
        ck_assert_ptr_nonnull(strstr(stokeslet_shape_description(count), "facets="));
        ck_assert_msg(isnan(info->volume) == (info->open_edges > 0), "%s", name);
        ck_assert_uint_eq(
            info->nonmanifold_edges + info->holes + info->empty_triangles + info->t_junctions, 0);
        ck_assert_ptr_null(stokeslet_mesh_warning(mesh, 0));
        if (_i == 2)
            ck_assert_msg(fabs(info->triangles / 1e4 - 1) < 0.2, "%s: %zu", name, info->triangles);
        stokeslet_mesh_free(mesh);
    }
    ck_assert_uint_eq(count, 14);
    ck_assert_ptr_null(stokeslet_shape_description(count));
}
END_TEST

static const struct {
    const char *name, *parameters;
    double volume, area, tolerance; /* NaN: not checked */
} SIZES[] = {
    {"sphere", "radius=2e-6", 32e-18 * M_PI / 3, NAN, 1e-12},
    {"ellipsoid", "x=3,y=2,z=0.5", 4 * M_PI, NAN, 1e-12},
    {"box", " x = 1; y=2  z=3,", 6, 22, 1e-12},
    {"cylinder", "radius=2,height=0.5", 2 * M_PI, NAN, 1e-12},
    {"torus", "radius=2,tube=0.5", M_PI *M_PI, NAN, 1e-12},
    {"disk", "radius=3", NAN, 9 * M_PI, 1e-12},
    {"bent-disk", "bend=0.6", NAN, M_PI, 1e-3},
    {"cap", "angle=60deg", NAN, M_PI, 1e-3},
    {"ribbon", "radius=1,tilt=90deg,width=0.2,twist=3", NAN, 0.6, 1e-3},
    {"paddles", "span=0.5,width=0.4", NAN, 0.4, 1e-12},
    {"helix", "radius=1,pitch=-4.71238898,turns=2,wire=0.1", 0.05 * M_PI *M_PI, NAN, 1e-3},
    {"grain", "roughness=0", 4 * M_PI / 3, NAN, 1e-12},
};

START_TEST(shapes_have_the_smooth_body_s_size) {
    stokeslet_mesh *mesh = shape(SIZES[_i].name, SIZES[_i].parameters);
    if (!isnan(SIZES[_i].volume))
        ck_assert_double_eq_tol(mesh->info.volume / SIZES[_i].volume, 1, SIZES[_i].tolerance);
    if (!isnan(SIZES[_i].area))
        ck_assert_double_eq_tol(mesh->info.area / SIZES[_i].area, 1, SIZES[_i].tolerance);
    stokeslet_mesh_free(mesh);
}
END_TEST

/* The mean radius over a triangle is that at the midpoints of its sides, to fourth order. */
START_TEST(the_sphere_keeps_its_volume_locally) {
    stokeslet_mesh *mesh = shape("sphere", NULL);
    double worst = 0;
    for (size_t t = 0; t < mesh->info.triangles; t++) {
        double mean = 0;
        for (size_t k = 0; k < 3; k++)
            mean += vec3_norm(vec3_mix(stokeslet_corner(mesh, 3 * t + k),
                                       stokeslet_corner(mesh, 3 * t + (k + 1) % 3), 0.5)) /
                    3;
        worst = fmax(worst, fabs(mean - 1));
    }
    ck_assert_double_lt(worst, 0.05 * (mesh->info.radius - 1));
    stokeslet_mesh_free(mesh);
}
END_TEST

static vec3 middle(const stokeslet_mesh *mesh, size_t t) {
    vec3 edge = vec3_mix(stokeslet_corner(mesh, 3 * t), stokeslet_corner(mesh, 3 * t + 1), 0.5);
    return vec3_mix(edge, stokeslet_corner(mesh, 3 * t + 2), 1.0 / 3);
}

/* Whether a turn about z by 1/folds, and then these signs, take triangles to their like. */
static bool has_symmetry(const stokeslet_mesh *mesh, int folds, vec3 signs) {
    size_t count = mesh->info.triangles, matched = 0;
    double *middles = calloc(3 * count, sizeof *middles);
    ck_assert_ptr_nonnull(middles);
    for (size_t t = 0; t < count; t++)
        vec3_store(middles + 3 * t, middle(mesh, t));
    stokeslet_kdtree tree;
    ASSERT_OK(stokeslet_kdtree_build(&tree, middles, count));
    double c = cos(2 * M_PI / folds), s = sin(2 * M_PI / folds), squared;
    for (size_t t = 0; t < count; t++) {
        vec3 p = middle(mesh, t);
        double image[3] = {signs.x * (c * p.x - s * p.y), signs.y * (s * p.x + c * p.y),
                           signs.z * p.z};
        uint32_t other;
        stokeslet_kdtree_nearest(&tree, image, count, 1, &other, &squared);
        matched += squared < 1e-26 && mesh->exposure[other] == mesh->exposure[t];
    }
    stokeslet_kdtree_release(&tree);
    free(middles);
    return matched == count;
}

static const struct {
    const char *name, *parameters;
    int folds;
    bool mirrors, turns_over; /* in x and in y; by a half turn about x */
} SYMMETRIES[] = {
    {"sphere", "", 2, true, true},
    {"ellipsoid", "", 2, true, true},
    {"ellipsoid", "x=1,y=1,z=3,facets=700", 4, true, true},
    {"box", "z=2,facets=300", 4, true, true},
    {"cylinder", "", 6, true, true},
    {"disk", "facets=300", 6, true, true},
    {"cap", "", 6, true, false},
    {"bent-disk", "", 2, true, false},
    {"torus", "", 4, true, true},
    {"ribbon", "", 2, false, true},
    {"ribbon", "radius=1,tilt=0", 1, false, true},
    {"helix", "turns=1.3", 1, false, true},
    {"paddles", "", 2, false, true},
    {"paddles", "rod=0.03", 2, false, true},
    {"helicoid", "", 2, false, true},
    {"snowflake", "", 6, false, true},
    {"grain", "", 1, false, false},
};

START_TEST(triangulations_have_the_body_s_symmetry) {
    stokeslet_mesh *mesh = shape(SYMMETRIES[_i].name, SYMMETRIES[_i].parameters);
    ck_assert(has_symmetry(mesh, SYMMETRIES[_i].folds, (vec3){1, 1, 1}));
    ck_assert_int_eq(has_symmetry(mesh, 1, (vec3){-1, 1, 1}), SYMMETRIES[_i].mirrors);
    ck_assert_int_eq(has_symmetry(mesh, 1, (vec3){1, -1, 1}), SYMMETRIES[_i].mirrors);
    ck_assert_int_eq(has_symmetry(mesh, 1, (vec3){1, -1, -1}), SYMMETRIES[_i].turns_over);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(a_seed_picks_the_grain) {
    stokeslet_mesh *a = shape("grain", "seed=7"), *b = shape("grain", "seed=7"),
                   *c = shape("grain", "seed=8");
    ck_assert_mem_eq(a->vertices, b->vertices, a->info.vertices * sizeof(double[3]));
    ck_assert_double_ne(a->info.volume, c->info.volume);
    stokeslet_mesh_free(a), stokeslet_mesh_free(b), stokeslet_mesh_free(c);
}
END_TEST

static const char *const MISTAKES[][3] = {
    {"cube", NULL, "the shapes are sphere, ellipsoid, box"},
    {"sphere", "height=2", "unknown parameter \"height\" (sphere takes radius=1,facets=2000)"},
    {"sphere", "=2", "unknown parameter \"\""},
    {"sphere", "radius", "radius needs"},
    {"sphere", "radius=", "radius must be a finite number"},
    {"sphere", "radius=2mm", "not \"2mm\""},
    {"sphere", "radius=2deg", "not \"2deg\""},
    {"sphere", "radius=nan", "finite"},
    {"sphere", "radius=1,5", "unknown parameter \"5\""},
    {"sphere", "radius=-1", "radius must be positive"},
    {"sphere", "radius=0", "radius must be positive"},
    {"sphere", "facets=1e12", "facets must be a whole number"},
    {"sphere", "facets=20.5", "facets must be a whole number"},
    {"cap", "angle=90", "radians"},
    {"cap", "angle=180deg", "between 0 and pi"},
    {"torus", "tube=1", "less than radius"},
    {"bent-disk", "bend=0.1", "rolls onto itself"},
    {"helix", "pitch=0.1", "turns overlap"},
    {"ribbon", "twist=1000,facets=10", "more facets"},
    {"paddles", "span=1", "half of length"},
};

START_TEST(mistakes_are_named) {
    stokeslet_mesh *mesh;
    ASSERT_FAILS(stokeslet_mesh_from_shape(MISTAKES[_i][0], MISTAKES[_i][1], &mesh),
                 STOKESLET_ERROR_ARGUMENT, MISTAKES[_i][2]);
    ck_assert_ptr_null(mesh);
}
END_TEST

START_TEST(bad_spheres_are_named) {
    stokeslet_mesh *mesh;
    const double spheres[] = {0, 0, 0, 1, 3, 0, 0, -1, NAN, 0, 0, 1};
    ASSERT_FAILS(stokeslet_mesh_from_spheres(spheres, 2, 0, NULL, &mesh), STOKESLET_ERROR_ARGUMENT,
                 "sphere 2 has radius -1");
    ASSERT_FAILS(stokeslet_mesh_from_spheres(spheres + 8, 1, 0, NULL, &mesh),
                 STOKESLET_ERROR_ARGUMENT, "not finite");
    ASSERT_FAILS(stokeslet_mesh_from_spheres(spheres, 0, 0, NULL, &mesh), STOKESLET_ERROR_ARGUMENT,
                 "no spheres");
    ASSERT_FAILS(stokeslet_mesh_from_spheres(spheres, 1, SIZE_MAX, NULL, &mesh),
                 STOKESLET_ERROR_MEMORY, "limit");
}
END_TEST

#define COUNT(array) (int)(sizeof(array) / sizeof *(array))

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_shape_is_sound_at_any_resolution, 0, 3);
    tcase_add_loop_test(tests, shapes_have_the_smooth_body_s_size, 0, COUNT(SIZES));
    tcase_add_test(tests, the_sphere_keeps_its_volume_locally);
    tcase_add_loop_test(tests, triangulations_have_the_body_s_symmetry, 0, COUNT(SYMMETRIES));
    tcase_add_test(tests, a_seed_picks_the_grain);
    tcase_add_loop_test(tests, mistakes_are_named, 0, COUNT(MISTAKES));
    tcase_add_test(tests, bad_spheres_are_named);
}
