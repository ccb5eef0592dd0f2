#include "core/random.h"
#include "mesh/bvh.h"
#include "mesh/coarsen.h"
#include "support/patchwork.h"
#include "support/suite.h"

/* A coarsened body, and its figures in the source's units but for the means of departures. */
typedef struct outcome {
    stokeslet_mesh *source;
    stokeslet_surface surface;
    double area, volume, offset, roughness;
} outcome;

static vec3 vertex_of(const outcome *o, size_t vertex) {
    return vec3_add_scaled(vec3_load(o->source->info.centroid), o->source->info.radius,
                           vec3_load(o->surface.vertices + 3 * vertex));
}

static vec3 corner_of(const outcome *o, size_t half) {
    return vertex_of(o, o->surface.triangles[half]);
}

static vec3 normal_of(const outcome *o, size_t t) {
    return vec3_area_normal(corner_of(o, 3 * t), corner_of(o, 3 * t + 1), corner_of(o, 3 * t + 2));
}

static outcome coarsened(stokeslet_mesh *source, double roughness) {
    outcome o = {.source = source};
    stokeslet_run run;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_coarsen(source, roughness, &run, &o.surface));
    for (size_t t = 0; t < o.surface.triangle_count; t++) {
        double area = vec3_norm(normal_of(&o, t)) / 2;
        o.area += area;
        o.volume += vec3_dot(normal_of(&o, t), corner_of(&o, 3 * t)) / 6;
        if (o.surface.departures) {
            o.offset += area * o.surface.departures[t].offset;
            o.roughness += area * o.surface.departures[t].roughness;
        }
    }
    o.offset /= o.area, o.roughness /= o.area;
    return o;
}

static void release(outcome *o) {
    stokeslet_mesh_free(o->source);
    stokeslet_surface_release(&o->surface);
}

static void assert_same_solid(const outcome *o) {
    ck_assert_uint_eq(patchwork_unpaired(o->surface.triangles, o->surface.triangle_count), 0);
    ck_assert_double_eq_tol(o->volume / o->source->info.volume, 1, 1e-9);
}

/* The mean roughness, from a tree's nearest points to one point of each source triangle. */
static double roughness_by_tree(const outcome *o) {
    const stokeslet_mesh *mesh = o->source;
    stokeslet_run run;
    stokeslet_bvh *bvh;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_bvh_build(o->surface.vertices, o->surface.triangles,
                                  o->surface.triangle_count, &run, &bvh));
    double sum = 0;
    uint64_t seed = 5;
    for (size_t t = 0; t < mesh->info.triangles; t++) {
        vec3 p[3], closest;
        for (size_t k = 0; k < 3; k++)
            p[k] = vec3_load(mesh->vertices + 3 * (size_t)mesh->triangles[3 * t + k]);
        vec3 base = vec3_mix(p[1], p[2], stokeslet_random(&seed));
        vec3 at = vec3_mix(p[0], base, sqrt(stokeslet_random(&seed)));
        at = vec3_scale(vec3_sub(at, vec3_load(mesh->info.centroid)), 1 / mesh->info.radius);
        vec3 normal = vec3_unit(normal_of(o, stokeslet_bvh_closest(bvh, at, &closest)));
        sum += vec3_distance(at, closest) *
               vec3_norm(vec3_cross(normal, vec3_area_normal(p[0], p[1], p[2]))) / 2;
    }
    stokeslet_bvh_free_at(&bvh);
    return sum / mesh->info.area;
}

START_TEST(no_roughness_only_normalizes) {
    outcome o = coarsened(patchwork_shape("sphere", "radius=3"), 0);
    ck_assert_uint_eq(o.surface.triangle_count, o.source->info.triangles);
    ck_assert_ptr_null(o.surface.departures);
    ck_assert_double_eq_tol(vec3_norm(vec3_load(o.surface.vertices)), 1, 0.01);
    assert_same_solid(&o);
    release(&o);
}
END_TEST

START_TEST(a_cavity_is_dropped) {
    stokeslet_soup soup = {0};
    patchwork_revolve(&soup, (const double[][2]){{0, -2}, {2, 0}, {0, 2}}, 3, 1, 4);
    patchwork_revolve(&soup, (const double[][2]){{0, 1}, {1, 0}, {0, -1}}, 3, 1, 4);
    outcome o = coarsened(patchwork_finish(&soup), 1e-4);
    ck_assert_uint_eq(o.surface.triangle_count, 8);
    ck_assert_uint_eq(o.surface.vertex_count, 6);
    ck_assert_ptr_null(o.surface.departures);
    release(&o);
}
END_TEST

START_TEST(smooth_bodies_meet_the_roughness_and_keep_their_volume) {
    const char *names[] = {"sphere", "grain", "torus"};
    double target = _i % 2 ? 1e-5 : 1e-4;
    outcome o = coarsened(patchwork_shape(names[_i / 2], "facets=16000"), target);
    assert_same_solid(&o);
    ck_assert_uint_lt(o.surface.triangle_count, _i % 2 ? 8000 : 2500);
    ck_assert_double_le(o.roughness, 1.3 * target);
    ck_assert_double_eq_tol(roughness_by_tree(&o) / o.roughness, 1, 0.1);
    ck_assert_double_eq_tol(o.offset, 0, 0.4 * target); /* as the volume is the same */
    release(&o);
}
END_TEST

/* On a sphere, the offset of a triangle follows from the mean of r^2 over it. */
START_TEST(offsets_on_a_sphere_match_the_closed_form) {
    outcome o = coarsened(patchwork_shape("sphere", "facets=30000"), 1e-4);
    double radius = cbrt(o.volume * 3 / (4 * M_PI)), misfit = 0, total = 0;
    for (size_t t = 0; t < o.surface.triangle_count; t++) {
        double square = 0;
        for (size_t k = 0; k < 3; k++) {
            vec3 middle =
                vec3_mix(corner_of(&o, 3 * t + k), corner_of(&o, 3 * t + (k + 1) % 3), 0.5);
            square += vec3_dot(middle, middle) / 3;
        }
        double exact = radius - sqrt(square);
        misfit += pow(o.surface.departures[t].offset * o.source->info.radius - exact, 2);
        total += exact * exact;
    }
    ck_assert_double_le(sqrt(misfit / total), 0.25);
    release(&o);
}
END_TEST

START_TEST(flats_and_straight_creases_cost_nothing) {
    outcome o = coarsened(patchwork_shape("box", "x=1,y=2,z=3,facets=10000"), 1e-8);
    assert_same_solid(&o);
    ck_assert_uint_le(o.surface.triangle_count, 40);
    ck_assert_double_eq_tol(o.area, 22, 1e-9);
    ck_assert_double_le(o.roughness, 1e-12);
    release(&o);
}
END_TEST

START_TEST(a_rim_stays_where_it_is) {
    stokeslet_soup soup = {0};
    patchwork_revolve(&soup, (const double[][2]){{0, 0}, {1, 0}}, 2, 4, _i ? 4096 : 60);
    outcome o = coarsened(patchwork_finish(&soup), 1e-4);
    ck_assert_uint_lt(o.surface.triangle_count, o.source->info.triangles / 2);
    ck_assert_double_eq_tol(o.area / o.source->info.area, 1, _i ? 2e-5 : 1e-12);
    double least = INFINITY;
    for (size_t t = 0; t < o.surface.triangle_count; t++)
        least = fmin(least, normal_of(&o, t).z * normal_of(&o, 0).z);
    ck_assert_double_gt(least, 0);
    release(&o);
}
END_TEST

START_TEST(a_coin_does_not_trade_width_for_thickness) {
    stokeslet_soup soup = {0};
    patchwork_revolve(&soup, (const double[][2]){{0, 0}, {1, 0}, {1, 0.02}, {0, 0.02}}, 4, 1, 256);
    outcome o = coarsened(patchwork_finish(&soup), 1e-4);
    assert_same_solid(&o);
    ck_assert_uint_le(o.surface.triangle_count, o.source->info.triangles / 2);
    double swelling = 0;
    for (size_t v = 0; v < o.surface.vertex_count; v++)
        swelling += (fabs(vertex_of(&o, v).z - 0.01) / 0.01 - 1) / o.surface.vertex_count;
    ck_assert_double_eq_tol(swelling, 0, 1e-4);
    release(&o);
}
END_TEST

START_TEST(the_sides_of_a_thin_wall_stay_apart) {
    stokeslet_soup soup = {0};
    const double wall[][2] = {{0.998, 0}, {1, 0}, {1, 1}, {0.998, 1}, {0.998, 0}};
    patchwork_revolve(&soup, wall, 5, 4, 400);
    outcome o = coarsened(patchwork_finish(&soup), 1e-4);
    assert_same_solid(&o);
    ck_assert_uint_lt(o.surface.triangle_count, o.source->info.triangles / 2);
    size_t astray = 0;
    for (size_t t = 0; t < o.surface.triangle_count; t++) {
        vec3 at = vec3_mix(corner_of(&o, 3 * t), corner_of(&o, 3 * t + 1), 0.5);
        double outward = vec3_dot(vec3_unit(normal_of(&o, t)), (vec3){at.x, at.y, 0});
        astray += fabs(outward) > 0.9 && outward * (hypot(at.x, at.y) - 0.999) < 0;
    }
    ck_assert_uint_eq(astray, 0);
    release(&o);
}
END_TEST

/* At a fixed volume, the area of a fiber shows how round it is: an octagon has 2.7% more. */
START_TEST(a_fiber_on_a_large_body_stays_round) {
    stokeslet_soup soup = {0};
    const double profile[][2] = {{0, -1}, {1, -1}, {1, 0}, {0.003, 0}, {0.003, 0.5}, {0, 0.5}};
    patchwork_revolve(&soup, profile, 6, 40, 32);
    outcome o = coarsened(patchwork_finish(&soup), 1e-4);
    assert_same_solid(&o);
    double area = 0;
    for (size_t t = 0; t < o.surface.triangle_count; t++)
        if (corner_of(&o, 3 * t).z + corner_of(&o, 3 * t + 1).z + corner_of(&o, 3 * t + 2).z > 0.01)
            area += vec3_norm(normal_of(&o, t)) / 2;
    ck_assert_double_eq_tol(area / (2 * M_PI * 0.003 * 0.5), 1, 0.027);
    release(&o);
}
END_TEST

static vec3 fin(double u, double v, const double *angle) {
    return (vec3){u * cos(*angle), u * sin(*angle), v};
}

START_TEST(an_edge_with_three_faces_holds) {
    stokeslet_soup soup = {0};
    for (int k = 0; k < 3; k++)
        patchwork_add(&soup, fin, (double[]){2.0 * k}, 12, 12);
    outcome o = coarsened(patchwork_finish(&soup), 1e-4);
    ck_assert_uint_lt(o.surface.triangle_count, 100);
    ck_assert_double_eq_tol(o.area, 3, 1e-9);
    release(&o);
}
END_TEST

START_TEST(a_speck_beside_a_body_does_not_vanish) {
    stokeslet_mesh *mesh;
    ASSERT_OK(
        stokeslet_mesh_from_spheres((double[]){0, 0, 0, 1, 2, 0, 0, 1e-3}, 2, 2000, NULL, &mesh));
    outcome o = coarsened(mesh, 1e-3);
    double area = 0;
    for (size_t t = 0; t < o.surface.triangle_count; t++)
        area += corner_of(&o, 3 * t).x > 1.5 ? vec3_norm(normal_of(&o, t)) / 2 : 0;
    ck_assert_double_eq_tol(area / (4e-6 * M_PI), 1, 0.03);
    release(&o);
}
END_TEST

START_TEST(cancelling_leaves_nothing) {
    stokeslet_mesh *mesh = patchwork_shape("sphere", NULL);
    stokeslet_control control = {sizeof control, .progress = patchwork_countdown, &(size_t){0}};
    stokeslet_run run;
    stokeslet_surface surface;
    ASSERT_OK(stokeslet_run_start(&run, &control));
    ASSERT_FAILS(stokeslet_coarsen(mesh, 1e-4, &run, &surface), STOKESLET_ERROR_CANCELLED,
                 "coarsening");
    ck_assert_ptr_null(surface.vertices);
    stokeslet_mesh_free(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, no_roughness_only_normalizes);
    tcase_add_test(tests, a_cavity_is_dropped);
    tcase_add_loop_test(tests, smooth_bodies_meet_the_roughness_and_keep_their_volume, 0, 6);
    tcase_add_test(tests, offsets_on_a_sphere_match_the_closed_form);
    tcase_add_test(tests, flats_and_straight_creases_cost_nothing);
    tcase_add_loop_test(tests, a_rim_stays_where_it_is, 0, 2);
    tcase_add_test(tests, a_coin_does_not_trade_width_for_thickness);
    tcase_add_test(tests, the_sides_of_a_thin_wall_stay_apart);
    tcase_add_test(tests, a_fiber_on_a_large_body_stays_round);
    tcase_add_test(tests, an_edge_with_three_faces_holds);
    tcase_add_test(tests, a_speck_beside_a_body_does_not_vanish);
    tcase_add_test(tests, cancelling_leaves_nothing);
}
