/* Meshes that sample a smooth surface, smoothed. */
#include "mesh/mesh.h"
#include "support/reading.h"
#include "support/solved.h"

enum { MOST_VERTICES = 256 };

static stokeslet_mesh *smoothed(const stokeslet_mesh *mesh, double crease_angle) {
    stokeslet_mesh *smooth;
    ASSERT_OK(stokeslet_mesh_smooth(mesh, crease_angle, NULL, &smooth));
    ck_assert(stokeslet_mesh_is_curved(smooth) && !stokeslet_mesh_is_curved(mesh));
    return smooth;
}

static stokeslet_mesh *inscribed_ellipsoid(const char *facets, vec3 axes) {
    stokeslet_mesh *ball = built_in("sphere", facets), *mesh;
    double vertices[3 * MOST_VERTICES];
    for (size_t v = 0; v < ball->info.vertices; v++) {
        vec3 p = vec3_unit(vec3_load(ball->vertices + 3 * v));
        vec3_store(vertices + 3 * v, (vec3){axes.x * p.x, axes.y * p.y, axes.z * p.z});
    }
    ASSERT_OK(stokeslet_mesh_from_arrays(vertices, ball->info.vertices, ball->triangles,
                                         ball->info.triangles, NULL, &mesh));
    stokeslet_mesh_free(ball);
    return mesh;
}

/* A profile of (distance, height), turned about z in so many steps. Welding closes the seams. */
static stokeslet_mesh *turned(const double (*profile)[2], uint32_t count, uint32_t steps) {
    double vertices[3 * MOST_VERTICES];
    uint32_t triangles[6 * MOST_VERTICES], *next = triangles;
    for (uint32_t i = 0; i < steps; i++)
        for (uint32_t j = 0; j < count; j++) {
            uint32_t own = i * count + j, beside = (i + 1) % steps * count + j;
            double angle = 2 * M_PI * i / steps;
            vec3_store(vertices + 3 * own, (vec3){profile[j][0] * cos(angle),
                                                  profile[j][0] * sin(angle), profile[j][1]});
            if (j + 1 < count)
                memcpy(next, (uint32_t[6]){own, beside, beside + 1, own, beside + 1, own + 1},
                       sizeof(uint32_t[6])),
                    next += 6;
        }
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_arrays(vertices, (size_t)count * steps, triangles,
                                         (size_t)(next - triangles) / 3, NULL, &mesh));
    return mesh;
}

static stokeslet_mesh *inscribed(int which) {
    double ring[11][2];
    for (int j = 0; j <= 10; j++)
        ring[j][0] = 1 + 0.25 * cos(M_PI * (j % 10) / 5),
        ring[j][1] = 0.25 * sin(M_PI * (j % 10) / 5);
    return which == 0   ? inscribed_ellipsoid("facets=80", (vec3){1, 1, 1})
           : which == 1 ? inscribed_ellipsoid("facets=320", (vec3){1, 0.6, 0.3})
           : which == 2 ? turned((const double(*)[2])ring, 11, 20)
                        : turned((const double[2][2]){{1, 0}, {0, 0}}, 2, 10);
}

static const char *const BODIES[] = {"sphere:", "ellipsoid:x=1,y=0.6,z=0.3", "torus:tube=0.25",
                                     "disk:"};

START_TEST(a_smoothed_mesh_is_ten_times_nearer_the_body) {
    stokeslet_mesh *facets = inscribed(_i), *smooth = smoothed(facets, NAN), *body;
    ASSERT_OK(stokeslet_mesh_read(BODIES[_i], NULL, &body));
    stokeslet_mobility_info exact = solved_to(body, 1e-3);
    double before = relative_error(solved_to(facets, 3e-3).resistance, exact.resistance);
    double after = relative_error(solved_to(smooth, 1e-3).resistance, exact.resistance);
    ck_assert_double_le(after, before / 10);
    ck_assert_double_le(fabs(smooth->info.area - body->info.area),
                        fabs(facets->info.area - body->info.area) / 10);
    stokeslet_mesh_free(facets);
    stokeslet_mesh_free(smooth);
    stokeslet_mesh_free(body);
}
END_TEST

START_TEST(creases_and_tips_stay_sharp) {
    stokeslet_mesh *cylinder =
        turned((const double[4][2]){{0, -1}, {1, -1}, {1, 1}, {0, 1}}, 4, 12);
    stokeslet_mesh *cone = turned((const double[3][2]){{0, 0}, {1, 0}, {0, 3}}, 3, 12);
    stokeslet_mesh *round = smoothed(cylinder, NAN), *prism = smoothed(cylinder, 0.1);
    stokeslet_mesh *pointed = smoothed(cone, NAN);
    ck_assert_double_eq_tol(round->info.volume, 2 * M_PI, 1e-4);
    ck_assert_double_eq_tol(prism->info.volume, cylinder->info.volume, 1e-10);
    ck_assert_double_eq_tol(pointed->info.volume, M_PI, (M_PI - cone->info.volume) / 3);
    ck_assert_double_eq_tol(pointed->info.upper[2], 3, 1e-12);
    stokeslet_mesh *all[] = {cylinder, cone, round, prism, pointed, NULL};
    for (int k = 0; all[k]; k++)
        stokeslet_mesh_free(all[k]);
}
END_TEST

START_TEST(the_surface_turns_and_moves_with_the_mesh) {
    stokeslet_mesh *mesh = inscribed(1);
    stokeslet_mesh *moved =
        mapped(mesh, (double[9]){0, 1.2, -1.6, 0, 1.6, 1.2, 2, 0, 0}, (double[3]){1e3, 0, 5});
    stokeslet_mesh *first = smoothed(mesh, NAN), *second = smoothed(moved, NAN);
    ck_assert_double_eq_tol(second->info.volume / first->info.volume, 8, 1e-9);
    ck_assert_double_eq_tol(second->info.radius / first->info.radius, 2, 1e-6);
    ck_assert_double_eq_tol(second->info.centroid[0], 1e3, 1e-9);
    stokeslet_mesh *all[] = {mesh, moved, first, second, NULL};
    for (int k = 0; all[k]; k++)
        stokeslet_mesh_free(all[k]);
}
END_TEST

static void assert_not_smoothed(stokeslet_mesh *mesh, double angle, stokeslet_status status,
                                const char *words) {
    stokeslet_mesh *smooth;
    ASSERT_FAILS(stokeslet_mesh_smooth(mesh, angle, NULL, &smooth), status, words);
    ck_assert_ptr_null(smooth);
    stokeslet_mesh_free(mesh);
}

static stokeslet_mesh *some_triangles(size_t count, const uint32_t *triangles) {
    const double vertices[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, -1, 0, 0.5, 0.01, 0};
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_arrays(vertices, 6, triangles, count, NULL, &mesh));
    return mesh;
}

START_TEST(what_cannot_be_smoothed_is_named) {
    stokeslet_mesh *ball = built_in("sphere", "facets=80");
    assert_not_smoothed(joined(ball, ball, (double[3]){0.7, 0.1, 0}), NAN, STOKESLET_ERROR_GEOMETRY,
                        "overlap");
    assert_not_smoothed(ball, 30, STOKESLET_ERROR_ARGUMENT, "crease angle");
    assert_not_smoothed(some_triangles(0, NULL), NAN, STOKESLET_ERROR_ARGUMENT, "points");
    assert_not_smoothed(some_triangles(3, (uint32_t[]){0, 1, 2, 0, 1, 3, 0, 1, 4}), NAN,
                        STOKESLET_ERROR_GEOMETRY, "more than two");
    assert_not_smoothed(some_triangles(1, (uint32_t[]){0, 1, 5}), NAN, STOKESLET_ERROR_GEOMETRY,
                        "obtuse");
    assert_not_smoothed(NULL, NAN, STOKESLET_ERROR_ARGUMENT, "mesh is null");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_smoothed_mesh_is_ten_times_nearer_the_body, 0, COUNT(BODIES));
    tcase_add_test(tests, creases_and_tips_stay_sharp);
    tcase_add_test(tests, the_surface_turns_and_moves_with_the_mesh);
    tcase_add_test(tests, what_cannot_be_smoothed_is_named);
}
