#include "core/random.h"
#include "mesh/remesh.h"
#include "mesh/remesh/stages.h"
#include "support/patchwork.h"
#include "support/suite.h"

/* Checks what holds for every body: the count, the clearance, and that nodes are on the surface. */
static stokeslet_mesh *nodes_on(const stokeslet_mesh *mesh, size_t count) {
    stokeslet_run run;
    stokeslet_mesh *nodes;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_remesh_nodes(mesh, count, &run, &nodes));
    ck_assert_uint_eq(nodes->info.vertices, count);
    ck_assert_uint_eq(nodes->info.triangles, 0);
    ck_assert_double_ge(nodes->info.spacing_min, 0.5 * nodes->info.spacing_median);
    ck_assert_double_le(patchwork_farthest(mesh, nodes->vertices, count), 1e-9 * mesh->info.radius);
    return nodes;
}

static vec3 node_at(const stokeslet_mesh *nodes, size_t index) {
    return vec3_load(nodes->vertices + 3 * index);
}

static double distance_to_node(const stokeslet_mesh *nodes, vec3 point) {
    double least = INFINITY;
    for (size_t i = 0; i < nodes->info.vertices; i++)
        least = fmin(least, vec3_distance(node_at(nodes, i), point));
    return least;
}

static void free_both(stokeslet_mesh *mesh, stokeslet_mesh *nodes) {
    stokeslet_mesh_free(mesh);
    stokeslet_mesh_free(nodes);
}

static stokeslet_mesh *revolved(const double (*profile)[2], size_t count, size_t columns) {
    stokeslet_soup soup = {0};
    patchwork_revolve(&soup, profile, count, 1, columns);
    return patchwork_finish(&soup);
}

static double hexagonal_spacing(double area, size_t count) {
    return sqrt(2 * area / (sqrt(3) * count));
}

START_TEST(nodes_on_a_sphere_are_nearly_hexagonal) {
    const size_t counts[] = {300, 10000};
    stokeslet_mesh *mesh = patchwork_shape("sphere", "facets=10000");
    stokeslet_mesh *nodes = nodes_on(mesh, counts[_i]);
    double ideal = hexagonal_spacing(4 * M_PI, counts[_i]);
    ck_assert_double_ge(nodes->info.spacing_median, 0.88 * ideal);
    ck_assert_double_ge(nodes->info.spacing_min, 0.65 * ideal);
    ck_assert_double_le(nodes->info.spacing_spread, 0.07);
    ck_assert_ptr_null(stokeslet_mesh_warning(nodes, 0));
    free_both(mesh, nodes);
}
END_TEST

START_TEST(a_cube_keeps_its_corners_and_edges) {
    stokeslet_mesh *mesh = patchwork_shape("box", "facets=12"), *nodes = nodes_on(mesh, 1000);
    for (int k = 0; k < 8; k++) {
        vec3 corner = {(k & 1) - 0.5, (k >> 1 & 1) - 0.5, (k >> 2) - 0.5};
        ck_assert_double_le(distance_to_node(nodes, corner), 1e-12);
    }
    size_t on_edges = 0;
    for (size_t i = 0; i < 1000; i++) {
        const double *at = nodes->vertices + 3 * i;
        int faces = 0;
        for (int k = 0; k < 3; k++)
            faces += fabs(at[k]) > 0.5 - 1e-12;
        on_edges += faces >= 2;
    }
    ck_assert_double_eq_tol(on_edges * hexagonal_spacing(6, 1000), 12, 1.5);
    free_both(mesh, nodes);
}
END_TEST

START_TEST(a_fan_of_slivers_gets_even_nodes_and_a_rim) {
    stokeslet_mesh *mesh = revolved((const double[][2]){{0, 0}, {1, 0}}, 2, 2000);
    stokeslet_mesh *nodes = nodes_on(mesh, 2000);
    size_t on_rim = 0, inner = 0;
    for (size_t i = 0; i < 2000; i++) {
        on_rim += vec3_norm(node_at(nodes, i)) > 1 - 1e-5;
        inner += vec3_norm(node_at(nodes, i)) < 0.5;
    }
    ck_assert_double_eq_tol(on_rim * hexagonal_spacing(M_PI, 2000), 2 * M_PI, 0.6);
    ck_assert_double_eq_tol(inner / 2000.0, 0.25, 0.025);
    ck_assert_double_le(nodes->info.spacing_spread, 0.08);
    free_both(mesh, nodes);
}
END_TEST

START_TEST(a_cone_keeps_its_tip) {
    stokeslet_mesh *mesh = revolved((const double[][2]){{0, 0}, {1, 0}, {0, 2}}, 3, 64);
    stokeslet_mesh *nodes = nodes_on(mesh, 500);
    ck_assert_double_le(distance_to_node(nodes, (vec3){0, 0, 2}), 1e-12);
    free_both(mesh, nodes);
}
END_TEST

START_TEST(a_thin_wall_gets_one_layer_and_a_warning) {
    stokeslet_mesh *mesh = patchwork_shape("cylinder", "radius=1,height=0.005");
    stokeslet_mesh *nodes = nodes_on(mesh, 2000);
    ck_assert_double_ge(nodes->info.spacing_median, 0.88 * hexagonal_spacing(M_PI, 2000));
    ck_assert(patchwork_warns(nodes, "one layer"));
    free_both(mesh, nodes);
}
END_TEST

START_TEST(a_fiber_of_almost_no_area_keeps_a_row) {
    const double profile[][2] = {{0, -1}, {1, -1}, {1, 0}, {1e-4, 0}, {1e-4, 6}, {0, 6}};
    stokeslet_mesh *mesh = revolved(profile, 6, 16), *nodes = nodes_on(mesh, 600);
    for (int step = 0; step <= 100; step++)
        ck_assert_double_le(distance_to_node(nodes, (vec3){0, 0, 0.06 * step}),
                            nodes->info.spacing_median);
    ck_assert(patchwork_warns(nodes, "too few for this shape"));
    free_both(mesh, nodes);
}
END_TEST

START_TEST(buried_surface_and_cavities_get_no_nodes) {
    stokeslet_soup soup = {0};
    const double outer[][2] = {{0, 0}, {1, 0}, {1, 2}, {0, 2}};
    const double rod[][2] = {{0, 1.5}, {0.5, 1.5}, {0.5, 3}, {0, 3}};
    const double cavity[][2] = {{0, 1}, {0.5, 1}, {0.5, 0.5}, {0, 0.5}};
    patchwork_revolve(&soup, outer, 4, 1, 48);
    patchwork_revolve(&soup, rod, 4, 1, 48);
    patchwork_revolve(&soup, cavity, 4, 1, 48);
    stokeslet_mesh *mesh = patchwork_finish(&soup), *nodes = nodes_on(mesh, 1500);
    size_t hidden = 0, on_rod = 0;
    for (size_t i = 0; i < 1500; i++) {
        vec3 at = node_at(nodes, i);
        double radius = hypot(at.x, at.y);
        hidden +=
            at.z > 1e-4 && ((radius < 0.99 && at.z < 2 - 1e-4) || (radius < 0.49 && at.z < 2.99));
        on_rod += at.z > 2 + 1e-4;
    }
    ck_assert_uint_eq(hidden, 0);
    ck_assert_double_eq_tol(on_rod / 1500.0, 1.25 / 7, 0.02);
    free_both(mesh, nodes);
}
END_TEST

/* A tilted plane as a stack of slices sees it: every step has two right-angled edges. */
START_TEST(steps_below_the_spacing_are_not_creases) {
    double profile[201][2];
    for (size_t i = 0; i <= 200; i++) {
        size_t treads = (i + 1) / 2, risers = i / 2;
        profile[i][0] = 0.01 * treads, profile[i][1] = 0.002 * risers;
    }
    stokeslet_mesh *mesh = revolved((const double(*)[2])profile, 201, 48);
    stokeslet_run run;
    stokeslet_skin skin;
    stokeslet_nodes nodes = {0};
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_skin_build(mesh, &run, &skin));
    ASSERT_OK(stokeslet_place_nodes(&skin, 500, &run, &nodes));
    ck_assert_double_eq_tol(nodes.pinned * hexagonal_spacing(M_PI, 500), 2 * M_PI, 1);
    stokeslet_sites_release(&nodes.sites);
    stokeslet_skin_release(&skin);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(size_and_place_do_not_matter) {
    stokeslet_mesh *mesh = patchwork_shape("grain", NULL), *nodes = nodes_on(mesh, 800);
    stokeslet_mesh *tiny = patchwork_moved(mesh, 1e-6, (vec3){1e-3, 0, -2e-3});
    stokeslet_mesh *tiny_nodes = nodes_on(tiny, 800);
    ck_assert_double_eq_tol(tiny_nodes->info.spacing_median / nodes->info.spacing_median, 1e-6,
                            1e-8);
    free_both(mesh, nodes);
    free_both(tiny, tiny_nodes);
}
END_TEST

START_TEST(every_built_in_body_takes_any_count) {
    uint64_t seed = 7;
    for (size_t i = 0; stokeslet_shape_name(i); i++) {
        stokeslet_mesh *mesh = patchwork_shape(stokeslet_shape_name(i), NULL);
        stokeslet_mesh_free(nodes_on(mesh, 10));
        free_both(mesh, nodes_on(mesh, (size_t)(10 * pow(200, stokeslet_random(&seed)))));
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, nodes_on_a_sphere_are_nearly_hexagonal, 0, 2);
    tcase_add_test(tests, a_cube_keeps_its_corners_and_edges);
    tcase_add_test(tests, a_fan_of_slivers_gets_even_nodes_and_a_rim);
    tcase_add_test(tests, a_cone_keeps_its_tip);
    tcase_add_test(tests, a_thin_wall_gets_one_layer_and_a_warning);
    tcase_add_test(tests, a_fiber_of_almost_no_area_keeps_a_row);
    tcase_add_test(tests, buried_surface_and_cavities_get_no_nodes);
    tcase_add_test(tests, steps_below_the_spacing_are_not_creases);
    tcase_add_test(tests, size_and_place_do_not_matter);
    tcase_add_test(tests, every_built_in_body_takes_any_count);
}
