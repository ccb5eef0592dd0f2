/* The signed distance to a boundary, against closed forms. */
#include "core/random.h"
#include "mobility/boundary_distance.h"
#include "support/surroundings.h"

enum { POINTS = 400 };

typedef double (*closed_form)(vec3 point);

static void assert_distances(const stokeslet_surroundings *surroundings, double scale, vec3 inside,
                             closed_form exact) {
    double points[3 * POINTS], distances[POINTS];
    uint64_t random = 7;
    for (size_t i = 0; i < 3 * POINTS; i++)
        points[i] = scale * (9 * stokeslet_random(&random) - 4.5);
    vec3_store(points, vec3_scale(inside, scale));
    stokeslet_run run;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_boundary_distances(surroundings, scale, vec3_scale(inside, scale), points,
                                           POINTS, &run, distances));
    size_t beyond = 0;
    for (size_t i = 0; i < POINTS; i++) {
        double wanted = exact(vec3_scale(vec3_load(points + 3 * i), 1 / scale));
        ck_assert_double_eq_tol(distances[i] / scale, wanted, 2e-6 * fabs(wanted) + 1e-10);
        beyond += wanted < 0;
    }
    ck_assert(beyond > 10 && beyond < POINTS - 10);
}

/* From how far a point lies past each pair of faces. */
static double inside_faces(vec3 past) {
    vec3 outside = {fmax(past.x, 0), fmax(past.y, 0), fmax(past.z, 0)};
    return -vec3_norm(outside) - fmin(fmax(past.x, fmax(past.y, past.z)), 0);
}

static double inside_cube(vec3 point, double half) {
    return inside_faces((vec3){fabs(point.x) - half, fabs(point.y) - half, fabs(point.z) - half});
}

static double slanted_plane(vec3 point) {
    return (3 * point.x - 4 * point.z) / 5;
}

static double sphere(vec3 point) {
    return 4 - vec3_norm(point);
}

static double cylinder(vec3 point) {
    return inside_faces((vec3){hypot(point.x, point.y) - 3, fabs(point.z) - 4, -INFINITY});
}

static double around_obstacle(vec3 point) {
    double to_walls = inside_cube(point, 4), to_obstacle = -inside_cube(point, 2);
    return fabs(to_walls) < fabs(to_obstacle) ? to_walls : to_obstacle;
}

/* In the wall, either of its faces may be the nearer. */
static double within_thick_wall(vec3 point) {
    double inner = inside_cube(point, 2);
    return inner > 0 ? inner : -fmin(-inner, fabs(inside_cube(point, 4)));
}

/* The cubes of half sides 4 and 2, in one mesh. */
static stokeslet_surroundings *nested_cubes(void) {
    static const uint32_t faces[36] = {0, 2, 1, 1, 2, 3, 4, 5, 6, 5, 7, 6, 0, 1, 4, 1, 5, 4,
                                       2, 6, 3, 3, 6, 7, 0, 4, 2, 2, 4, 6, 1, 3, 5, 3, 7, 5};
    double vertices[48];
    uint32_t triangles[72];
    for (size_t i = 0; i < 48; i++)
        vertices[i] = (i < 24 ? 4 : 2) * (i / 3 >> i % 3 & 1 ? 1 : -1);
    for (size_t i = 0; i < 72; i++)
        triangles[i] = i < 36 ? faces[i] : 8 + faces[71 - i];
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_arrays(vertices, 16, triangles, 24, NULL, &mesh));
    return tank_of(mesh);
}

START_TEST(plane_has_the_height) {
    SCOPED_SURROUNDINGS wall = wall_facing((vec3){3, 0, -4});
    assert_distances(wall, 1, (vec3){1, 0, 0}, slanted_plane);
}
END_TEST

START_TEST(exact_tanks_are_measured_on_their_true_surface) {
    SCOPED_SURROUNDINGS ball = tank_of(exact_mesh("sphere:radius=4"));
    SCOPED_SURROUNDINGS tube = tank_of(exact_mesh("cylinder:radius=3,height=8"));
    assert_distances(ball, 1, (vec3){1, 0, 0}, sphere);
    assert_distances(tube, 1e-6, (vec3){1, 0, 0}, cylinder);
}
END_TEST

START_TEST(the_fluid_is_on_the_side_of_the_body) {
    SCOPED_SURROUNDINGS cubes = nested_cubes();
    assert_distances(cubes, 1, (vec3){3, 0, 0}, around_obstacle);
    assert_distances(cubes, 1e-3, (vec3){0, 0, 0}, within_thick_wall);
}
END_TEST

START_TEST(points_must_be_finite) {
    SCOPED_SURROUNDINGS cubes = nested_cubes();
    double points[6] = {0, 0, 0, 1, NAN, 0}, distances[2];
    stokeslet_run run;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_FAILS(
        stokeslet_boundary_distances(cubes, 1, (vec3){0, 0, 0}, points, 2, &run, distances),
        STOKESLET_ERROR_ARGUMENT, "point 2");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, plane_has_the_height);
    tcase_add_test(tests, exact_tanks_are_measured_on_their_true_surface);
    tcase_add_test(tests, the_fluid_is_on_the_side_of_the_body);
    tcase_add_test(tests, points_must_be_finite);
}
