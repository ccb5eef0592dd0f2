/* Closed surfaces that pass through themselves. */
#include "core/random.h"
#include "mesh/box.h"
#include "support/soups.h"
#include "support/suite.h"

#include <stdlib.h>

static const vec3 X = {1, 0, 0}, Z = {0, 0, 1};

/* Joins consecutive rings of `sides` points, and closes the two ends with fans. */
static void add_rings(stokeslet_soup *soup, const vec3 *points, size_t rings, size_t sides) {
    const vec3 *last = points + (rings - 1) * sides;
    vec3 ends[2] = {{0, 0, 0}, {0, 0, 0}};
    for (size_t j = 0; j < sides; j++) {
        ends[0] = vec3_add_scaled(ends[0], 1 / (double)sides, points[j]);
        ends[1] = vec3_add_scaled(ends[1], 1 / (double)sides, last[j]);
    }
    for (size_t j = 0, before = sides - 1; j < sides; before = j++) {
        soup_triangle(soup, points[before], points[j], ends[0]);
        soup_triangle(soup, last[j], last[before], ends[1]);
        for (const vec3 *ring = points; ring < last; ring += sides) {
            /* Opposite faces are split alike, so that a flat wire is equally thick everywhere. */
            const vec3 quad[5] = {ring[before], ring[sides + before], ring[sides + j], ring[j],
                                  ring[before]};
            const vec3 *from = quad + (2 * j >= sides);
            soup_triangle(soup, from[0], from[1], from[2]);
            soup_triangle(soup, from[0], from[2], from[3]);
        }
    }
}

enum { STEPS_A_TURN = 24, SIDES = 4, MOST_POINTS = 2048 };

/* A wire of radius 1 about z, with a square section, less `short_by` steps at each end. Each turn
 * is `pitch` higher than the last and `spread` wider. */
static void add_wire(stokeslet_soup *soup, size_t turns, double pitch, double spread,
                     double half_side, size_t short_by) {
    const double section[SIDES][2] = {{1, -1}, {1, 1}, {-1, 1}, {-1, -1}};
    static vec3 points[MOST_POINTS];
    size_t rings = turns * STEPS_A_TURN + 1;
    for (size_t i = 0; i < rings; i++)
        for (size_t j = 0; j < SIDES; j++) {
            double angle = 2 * M_PI * (double)(i % STEPS_A_TURN) / STEPS_A_TURN;
            double done = (double)i / STEPS_A_TURN,
                   out = 1 + half_side * section[j][0] + spread * done;
            points[i * SIDES + j] = (vec3){out * cos(angle), out * sin(angle),
                                           half_side * section[j][1] + pitch * done};
        }
    add_rings(soup, points + short_by * SIDES, rings - 2 * short_by, SIDES);
}

static void add_coil(stokeslet_soup *soup, size_t turns, double pitch) {
    add_wire(soup, turns, pitch, 0, 0.25, 0);
}

/* The area of the coil's shadow along z, and the length of its two outlines. */
#define SHADOW (STEPS_A_TURN / 2.0 * sin(2 * M_PI / STEPS_A_TURN))
#define OUTLINES (4 * STEPS_A_TURN * sin(M_PI / STEPS_A_TURN))

static double coil_height(size_t turns, double pitch) {
    return 0.5 + (double)(turns - 1) * pitch;
}

/* An independent count: the winding number along each of a grid of lines parallel to z. */
enum { LINES = 160, MOST_HITS = 40 };

typedef struct line {
    size_t count;
    struct hit {
        double z;
        int sign;
    } hits[MOST_HITS];
} line;

static void add_hit(line *it, const vec3 p[3], double x, double y) {
    double weights[3], sum = 0, z = 0;
    for (size_t k = 0; k < 3; k++) {
        vec3 a = p[(k + 1) % 3], b = p[(k + 2) % 3];
        weights[k] = (a.x - x) * (b.y - y) - (a.y - y) * (b.x - x);
        sum += weights[k], z += weights[k] * p[k].z;
    }
    if (!(weights[0] * sum > 0 && weights[1] * sum > 0 && weights[2] * sum > 0))
        return;
    if (it->count == MOST_HITS)
        ck_abort_msg("too many layers");
    size_t at = it->count++;
    for (; at && it->hits[at - 1].z > z / sum; at--)
        it->hits[at] = it->hits[at - 1];
    it->hits[at] = (struct hit){z / sum, sum > 0 ? 1 : -1};
}

typedef struct tally {
    double volume;
    vec3 centroid;
} tally;

static tally count_on_grid(const stokeslet_soup *soup) {
    box3 all = box3_widen(box3_of_points(soup->vertices, soup->vertex_count), 0.0123);
    vec3 step = vec3_scale(vec3_sub(all.upper, all.lower), 1.0 / LINES);
    line *lines = calloc((size_t)LINES * LINES, sizeof *lines);
    ck_assert_ptr_nonnull(lines);
    for (size_t t = 0; t < soup->triangle_count; t++) {
        vec3 p[3];
        stokeslet_soup_triangle(soup, t, p);
        for (size_t k = 0; k < 3; k++)
            p[k] = (vec3){(p[k].x - all.lower.x) / step.x, (p[k].y - all.lower.y) / step.y, p[k].z};
        box3 box = box3_of_triangle(p);
        for (int i = (int)box.lower.x; i <= (int)box.upper.x; i++)
            for (int j = (int)box.lower.y; j <= (int)box.upper.y; j++)
                add_hit(lines + i * LINES + j, p, i + 0.4871, j + 0.5213);
    }
    tally sum = {0};
    for (int i = 0; i < LINES; i++)
        for (int j = 0; j < LINES; j++) {
            const line *it = lines + i * LINES + j;
            int winding = 0;
            for (size_t k = 0; k + 1 < it->count; k++) {
                winding += it->hits[k].sign;
                double from = it->hits[k].z, to = it->hits[k + 1].z;
                double volume = winding ? (to - from) * step.x * step.y : 0;
                vec3 middle = {all.lower.x + (i + 0.4871) * step.x,
                               all.lower.y + (j + 0.5213) * step.y, (from + to) / 2};
                sum.volume += volume, sum.centroid = vec3_add_scaled(sum.centroid, volume, middle);
            }
        }
    free(lines);
    sum.centroid = vec3_scale(sum.centroid, 1 / sum.volume);
    return sum;
}

static void assert_tally(const stokeslet_mesh *mesh, tally want, double tolerance, int trial) {
    double miss = vec3_distance(vec3_load(mesh->info.centroid), want.centroid);
    ck_assert_msg(fabs(mesh->info.volume / want.volume - 1) < tolerance &&
                      miss < tolerance * mesh->info.radius,
                  "trial %d: volume %.8g for %.8g, centroid off by %g", trial, mesh->info.volume,
                  want.volume, miss);
}

/* By the solid angle of the solid's triangles (Van Oosterom and Strackee 1983). */
static bool is_enclosed(const stokeslet_mesh *mesh, vec3 point) {
    double angle = 0;
    for (size_t t = 0; t < mesh->info.triangles; t++) {
        vec3 p[3];
        for (size_t k = 0; k < 3; k++)
            p[k] = vec3_unit(vec3_sub(stokeslet_corner(mesh, 3 * t + k), point));
        angle += mesh->sealed[t] * 2 *
                 atan2(vec3_dot(p[0], vec3_cross(p[1], p[2])),
                       1 + vec3_dot(p[0], p[1]) + vec3_dot(p[1], p[2]) + vec3_dot(p[2], p[0]));
    }
    return fabs(angle) > 2 * M_PI;
}

/* At one point of every few triangles. */
static void assert_exposure(const stokeslet_mesh *mesh, uint64_t seed) {
    stokeslet_solid *solid = mesh_solid(mesh);
    size_t wrong = 0;
    for (size_t t = 0; t < mesh->info.triangles; t += 1 + mesh->info.triangles / 100) {
        vec3 p = vec3_mix(stokeslet_corner(mesh, 3 * t), stokeslet_corner(mesh, 3 * t + 1),
                          0.1 + 0.8 * stokeslet_random(&seed));
        p = vec3_mix(p, stokeslet_corner(mesh, 3 * t + 2), 0.1 + 0.8 * stokeslet_random(&seed));
        vec3 step = vec3_scale(vec3_unit(stokeslet_area_normal(mesh, t)), mesh->contact);
        bool ahead = is_enclosed(mesh, vec3_add(p, step));
        wrong += stokeslet_solid_is_wetted(solid, t, p) ==
                 (ahead && is_enclosed(mesh, vec3_sub(p, step)));
        wrong += stokeslet_solid_contains(solid, vec3_add(p, step)) != ahead;
    }
    stokeslet_solid_free_at(&solid);
    ck_assert_uint_eq(wrong, 0);
}

/* The walls of the turns coincide. From turns that only touch, to three layers. */
START_TEST(a_tight_coil_counts_once) {
    const double pitches[] = {0.5, 0.499, 0.3, 0.25, 0.1};
    double pitch = pitches[_i % 5];
    stokeslet_soup soup = {0};
    add_coil(&soup, 3, pitch);
    if (_i / 5 == 1)
        soup_flip(&soup, 0, soup.triangle_count), soup_shuffle(&soup, 1);
    if (_i / 5 == 2)
        soup_turn(&soup), soup_round_to_float(&soup);
    stokeslet_mesh *mesh = soup_build(&soup);
    double height = coil_height(3, pitch);
    ck_assert_double_eq_tol(mesh->info.volume, SHADOW * height, 2e-6);
    /* The top and the bottom slope a little, and each has a step. */
    double flat = 2 * SHADOW + OUTLINES * height + pitch;
    ck_assert_double_eq_tol(mesh->info.wetted_area, flat, 0.1 * pitch * pitch + 1e-5);
    ck_assert_uint_ge(mesh->info.buried_triangles + mesh->info.doubled_triangles,
                      8 * (size_t)STEPS_A_TURN);
    ck_assert_pstr_eq(stokeslet_mesh_warning(mesh, 0), NULL);
    assert_exposure(mesh, 1);
    stokeslet_mesh_free(mesh);
}
END_TEST

/* The top and bottom of the turns lie in the same two planes. */
START_TEST(a_flat_spiral_counts_once) {
    stokeslet_soup soup = {0};
    add_wire(&soup, 2, 0, 0.2, 0.25, 0);
    soup_turn(&soup);
    tally want = count_on_grid(&soup);
    stokeslet_mesh *mesh = soup_build(&soup);
    assert_tally(mesh, want, 1e-3, 0);
    assert_exposure(mesh, 1);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(a_coil_with_holes_has_the_same_volume) {
    stokeslet_soup soup = {0};
    add_coil(&soup, 3, 0.2);
    for (size_t t = 500; t > 100; t -= 77)
        soup_remove(&soup, t);
    stokeslet_mesh_info info = soup_info(&soup);
    ck_assert_uint_eq(info.holes, 6);
    ck_assert_double_eq_tol(info.volume, SHADOW * coil_height(3, 0.2), 1e-9);
    ck_assert_uint_eq(info.buried_triangles, 0);
}
END_TEST

START_TEST(a_coil_has_cavities_and_meets_other_parts) {
    stokeslet_soup soup = {0};
    add_coil(&soup, 2, 0.1);
    size_t first = soup.triangle_count;
    /* Where the turns overlap, one fills the cavity of the other, as separate parts would. */
    soup_box(&soup, (vec3){-1.05, -0.05, 0}, (vec3){-0.95, 0.05, 0.1}, 1);
    soup_box(&soup, (vec3){-0.05, 0.95, -0.2}, (vec3){0.05, 1.05, -0.15}, 1);
    soup_flip(&soup, first, _i ? 0 : 24);
    /* A bar through both. */
    soup_box(&soup, (vec3){-0.1, -1.1, -1}, (vec3){0.1, -0.9, 1}, 1);
    stokeslet_mesh *mesh = soup_build(&soup);
    ck_assert_uint_eq(mesh->info.cavities, 1);
    ck_assert_double_eq_tol(mesh->info.volume, SHADOW * 0.6 - 0.0005 + 0.04 * (2 - 0.6), 1e-9);
    ck_assert(mesh_warns(mesh, _i ? "wound like a solid" : "where solids overlap"));
    stokeslet_mesh_free(mesh);
}
END_TEST

/* The wall of each turn passes through the bore of the other. */
START_TEST(a_hollow_coil_is_the_union_of_its_walls) {
    stokeslet_soup soup = {0};
    add_coil(&soup, 2, 0.3);
    size_t first = soup.triangle_count;
    add_wire(&soup, 2, 0.3, 0, 0.2, 1);
    soup_flip(&soup, first, soup.triangle_count - first);
    soup_turn(&soup);
    tally want = count_on_grid(&soup);
    stokeslet_mesh *mesh = soup_build(&soup);
    ck_assert_uint_eq(mesh->info.cavities, 1);
    assert_tally(mesh, want, 3e-3, 0);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(two_coils_and_a_coiled_cavity) {
    stokeslet_soup soup = {0};
    add_coil(&soup, 2, 0.1);
    size_t count = soup.vertex_count;
    add_coil(&soup, 2, 0.1);
    for (size_t v = count; v < 2 * count; v++)
        soup.vertices[3 * v + 2] += _i ? 1 : 0.25;
    if (_i) {
        soup_flip(&soup, 0, soup.triangle_count);
        soup_box(&soup, (vec3){-2, -2, -2}, (vec3){2, 2, 2}, 1);
    }
    stokeslet_mesh_info info = soup_info(&soup);
    ck_assert_double_eq_tol(info.volume, _i ? 64 - 1.2 * SHADOW : 0.85 * SHADOW, 1e-9);
}
END_TEST

/* A round wire along a random smooth path, which swells and bends too tightly here and there. */
static void add_random_wire(stokeslet_soup *soup, size_t rings, size_t sides, uint64_t *seed) {
    static vec3 points[MOST_POINTS];
    vec3 waves[6], across = X;
    for (size_t k = 0; k < 6; k++)
        waves[k] = (vec3){stokeslet_random(seed) - 0.5, stokeslet_random(seed) - 0.5,
                          stokeslet_random(seed) - 0.5};
    double radius = 0.05 + 0.2 * stokeslet_random(seed);
    for (size_t i = 0; i < rings; i++) {
        double s = 7 * (double)i / (double)rings;
        vec3 center = {0, 0, 0}, along = {0, 0, 0};
        for (size_t k = 0; k < 6; k++) {
            size_t order = 1 + k / 2;
            double phase = (double)order * s + (double)(k % 2) * M_PI / 2;
            center = vec3_add_scaled(center, sin(phase), waves[k]);
            along = vec3_add_scaled(along, (double)order * cos(phase), waves[k]);
        }
        vec3 up = vec3_unit(vec3_cross(across, along));
        across = vec3_unit(vec3_cross(along, up));
        for (size_t j = 0; j < sides; j++) {
            double angle = 2 * M_PI * (double)j / (double)sides;
            vec3 out = vec3_add_scaled(vec3_scale(across, cos(angle)), sin(angle), up);
            points[i * sides + j] = vec3_add_scaled(center, radius * (1 + 0.5 * sin(2 * s)), out);
        }
    }
    add_rings(soup, points, rings, sides);
}

enum { TRIALS = 12 };

START_TEST(random_knots_match_a_count_on_a_grid) {
    for (int trial = 0; trial < TRIALS; trial++) {
        uint64_t seed = (uint64_t)trial;
        stokeslet_soup soup = {0};
        add_random_wire(&soup, trial % 2 ? 100 : 30, trial % 3 ? 12 : 4, &seed);
        tally want = count_on_grid(&soup);
        stokeslet_mesh *mesh = soup_build(&soup);
        assert_tally(mesh, want, 3e-3, trial);
        assert_exposure(mesh, seed);
        stokeslet_mesh_free(mesh);
    }
}
END_TEST

/* The search looks along one direction, so it must find the same at every attitude. */
static void turn_at_random(stokeslet_soup *soup, uint64_t *seed) {
    for (size_t axis = 0; axis < 6; axis++) {
        double angle = 2 * M_PI * stokeslet_random(seed), c = cos(angle), s = sin(angle);
        for (double *v = soup->vertices; v < soup->vertices + 3 * soup->vertex_count; v += 3) {
            double a = v[axis % 3], b = v[(axis + 1) % 3];
            v[axis % 3] = c * a - s * b, v[(axis + 1) % 3] = s * a + c * b;
        }
    }
}

START_TEST(the_attitude_changes_nothing) {
    for (int trial = 0; trial < TRIALS; trial++) {
        stokeslet_mesh_info infos[2];
        for (uint64_t attitude = 0; attitude < 2; attitude++) {
            uint64_t seed = 100 + (uint64_t)trial;
            stokeslet_soup soup = {0};
            add_random_wire(&soup, trial % 2 ? 100 : 30, trial % 3 ? 12 : 4, &seed);
            seed += attitude;
            turn_at_random(&soup, &seed);
            infos[attitude] = soup_info(&soup);
        }
        ck_assert_msg(fabs(infos[0].volume / infos[1].volume - 1) < 2e-6 &&
                          fabs(infos[0].wetted_area / infos[1].wetted_area - 1) < 1e-4,
                      "trial %d: volumes %.9g and %.9g, wetted areas %.9g and %.9g", trial,
                      infos[0].volume, infos[1].volume, infos[0].wetted_area, infos[1].wetted_area);
    }
}
END_TEST

/* Rings about z through these pairs of radius and height. */
static void add_lathed(stokeslet_soup *soup, const double (*profile)[2], size_t count,
                       size_t sides) {
    vec3 *points = calloc(count * sides, sizeof *points);
    ck_assert_ptr_nonnull(points);
    for (size_t i = 0; i < count * sides; i++) {
        double angle = -2 * M_PI * (double)(i % sides) / (double)sides;
        const double *at = profile[i / sides];
        points[i] = (vec3){at[0] * cos(angle), at[0] * sin(angle), at[1]};
    }
    add_rings(soup, points, count, sides);
    free(points);
}

static double polygon_area(size_t sides) {
    return (double)sides / 2 * sin(2 * M_PI / (double)sides);
}

/* A shaft from the top of a drum goes on through its bottom, where its space is inside out. */
START_TEST(a_dent_through_the_far_side_is_solid_with_a_warning) {
    const double profile[][2] = {{1, 0}, {1, 1}, {0.5, 1}, {0.5, -1}};
    stokeslet_soup soup = {0};
    add_lathed(&soup, profile, 4, 16);
    stokeslet_mesh *mesh = soup_build(&soup);
    ck_assert_double_eq_tol(mesh->info.volume, polygon_area(16), 1e-12);
    ck_assert_double_eq_tol(mesh->info.centroid[2], 0.25, 1e-12);
    ck_assert(mesh_warns(mesh, "25% of the volume inside out"));
    assert_exposure(mesh, 1);
    stokeslet_mesh_free(mesh);
}
END_TEST

/* A ring whose section is a bow tie. By Pappus, each lobe has an area of 1 at a radius of 3. */
START_TEST(lobes_that_are_wound_opposite_ways_both_count) {
    const double profile[][2] = {{2, -1}, {4, -1}, {2, 1}, {4, 1}, {2, -1}};
    stokeslet_soup soup = {0};
    add_lathed(&soup, profile, 5, 16);
    for (size_t t = soup.triangle_count; t-- > 0;)
        if (t % 10 < 2) /* the fans at the ends */
            soup_remove(&soup, t);
    stokeslet_mesh *mesh = soup_build(&soup);
    ck_assert_double_eq_tol(mesh->info.volume, 2 * 3 * 2 * polygon_area(16), 1e-10);
    ck_assert(mesh_warns(mesh, "50% of the volume inside out"));
    stokeslet_mesh_free(mesh);
}
END_TEST

/* A post rises from a drum, arches out all round, and comes down into the drum as a wall that then
 * spreads inside. Where the two cross, their normals are nearly the same. */
START_TEST(a_limb_that_sinks_in_at_a_shallow_angle_is_found) {
    const double profile[][2] = {{4, -2}, {4, 0},    {0.2, 0}, {0.2, 0.5}, {1, 0.5}, {1, -1},
                                 {3, -1}, {3, -0.1}, {2, 0.1}, {1.5, 0.1}, {1.5, 1}};
    for (uint64_t seed = 0, trial = 0; trial < 20; trial++) {
        stokeslet_soup soup = {0};
        add_lathed(&soup, profile, 11, 12);
        turn_at_random(&soup, &seed);
        double cone = 0.1 * (2.5 * 2.5 + 2.5 * 2 + 2 * 2) / 3;
        double above = 1.5 * 1.5 * 0.9 + cone - (1 - 0.2 * 0.2) * 0.5;
        ck_assert_double_eq_tol(soup_info(&soup).volume, polygon_area(12) * (32 + above), 1e-9);
    }
}
END_TEST

/* Two tips over a five-pointed star: every two triangles that cross share a vertex. */
START_TEST(crossings_at_shared_vertices_are_found) {
    for (uint64_t seed = 0, trial = 0; trial < 20; trial++) {
        stokeslet_soup soup = {0};
        for (int k = 0; k < 5; k++) {
            double from = 0.8 * M_PI * k, to = 0.8 * M_PI * ((k + 1) % 5);
            vec3 a = {cos(from), sin(from), 0}, b = {cos(to), sin(to), 0};
            soup_triangle(&soup, a, b, Z), soup_triangle(&soup, b, a, vec3_scale(Z, -1));
        }
        turn_at_random(&soup, &seed);
        double star = 5 * sin(M_PI / 5) * cos(0.4 * M_PI) / cos(M_PI / 5);
        ck_assert_double_eq_tol(soup_info(&soup).volume, 2 * star / 3, 1e-9);
    }
}
END_TEST

/* A bar on a lattice loops back through itself, and meets itself only along whole edges. */
START_TEST(crossings_along_shared_edges_are_found) {
    const int path[][2] = {{0, 1}, {1, 1}, {2, 1}, {3, 1}, {3, 2}, {3, 3},
                           {2, 3}, {1, 3}, {1, 2}, {1, 1}, {1, 0}};
    const vec3 ways[4] = {{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}};
    for (uint64_t seed = 0, trial = 0; trial < 10; trial++) {
        stokeslet_soup soup = {0};
        for (int i = 0; i < 11; i++) {
            vec3 center = {path[i][0], path[i][1], 0};
            soup_rectangle(&soup, vec3_add(center, (vec3){-0.5, -0.5, 1}), ways[0], ways[1], 1);
            soup_rectangle(&soup, vec3_add(center, (vec3){-0.5, -0.5, 0}), ways[1], ways[0], 1);
            for (int k = 0; k < 4; k++) {
                vec3 beyond = vec3_add(center, ways[k]), along = ways[(k + 1) % 4];
                bool is_open = false;
                for (int j = i ? i - 1 : 1; j <= i + 1 && j < 11; j += 2)
                    is_open |= path[j][0] == beyond.x && path[j][1] == beyond.y;
                if (!is_open)
                    soup_rectangle(&soup,
                                   vec3_add_scaled(vec3_mix(center, beyond, 0.5), -0.5, along),
                                   along, Z, 1);
            }
        }
        turn_at_random(&soup, &seed);
        stokeslet_mesh_info info = soup_info(&soup);
        ck_assert_double_eq_tol(info.volume, 10, 1e-9);
        ck_assert_double_eq_tol(info.wetted_area, 40, 1e-9);
    }
}
END_TEST

START_TEST(fans_of_slivers_cross_nothing) {
    const double heights[] = {3, 0.01}, profile[][2] = {{1, 0}, {1, heights[_i % 2]}};
    const size_t sides = 2000;
    stokeslet_soup soup = {0};
    add_lathed(&soup, profile, _i / 2 ? 1 : 2, sides);
    for (size_t j = 0; _i / 2 && j < sides; j++) /* the tip of a cone */
        soup.vertices[18 * j + 17] = heights[_i % 2];
    soup_turn(&soup);
    stokeslet_mesh *mesh = soup_build(&soup);
    ck_assert_double_eq_tol(mesh->info.volume,
                            polygon_area(sides) * heights[_i % 2] / (_i / 2 ? 3 : 1), 1e-11);
    size_t others = 0;
    for (size_t t = 0; t < mesh->info.triangles; t++)
        others += mesh->exposure[t] != STOKESLET_SOLID_BEHIND;
    ck_assert_uint_eq(others, 0);
    stokeslet_mesh_free(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_tight_coil_counts_once, 0, 15);
    tcase_add_test(tests, a_flat_spiral_counts_once);
    tcase_add_test(tests, a_coil_with_holes_has_the_same_volume);
    tcase_add_loop_test(tests, a_coil_has_cavities_and_meets_other_parts, 0, 2);
    tcase_add_test(tests, a_hollow_coil_is_the_union_of_its_walls);
    tcase_add_loop_test(tests, two_coils_and_a_coiled_cavity, 0, 2);
    tcase_add_test(tests, random_knots_match_a_count_on_a_grid);
    tcase_add_test(tests, the_attitude_changes_nothing);
    tcase_add_test(tests, a_dent_through_the_far_side_is_solid_with_a_warning);
    tcase_add_test(tests, lobes_that_are_wound_opposite_ways_both_count);
    tcase_add_test(tests, a_limb_that_sinks_in_at_a_shallow_angle_is_found);
    tcase_add_test(tests, crossings_at_shared_vertices_are_found);
    tcase_add_test(tests, crossings_along_shared_edges_are_found);
    tcase_add_loop_test(tests, fans_of_slivers_cross_nothing, 0, 4);
}
