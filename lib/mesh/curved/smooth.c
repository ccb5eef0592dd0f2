/* Cubic patches through the vertices of a mesh: one for each triangle, or for two that are the
 * halves of a quadrilateral. Neighbors share the curve of their edge. */
#include "core/memory.h"
#include "mesh/body/sets.h"
#include "mesh/curved/tangents.h"

/* Over the 36 degrees of a tube with ten sides, and under the 45 of a chamfer. */
#define DEFAULT_CREASE_ANGLE (40 * M_PI / 180)

/* Toward a right angle, a tangent could turn the patch over. */
#define MOST_CREASE_ANGLE (80.000001 * M_PI / 180)

/* Two triangles are one patch if their common edge is longer than their others by this factor,
 * which rounding cannot bring about, and the sine at each corner is over the second number. */
#define DIAGONAL 1.0001
#define LEAST_SINE 0.5

/* Under five degrees between a patch's lines, the solver's integrals lose their accuracy. */
#define LEAST_PATCH_SINE 0.087

static vec3 cubic(const vec3 c[4], double t) {
    double s = 1 - t;
    vec3 first = vec3_add_scaled(vec3_scale(c[0], s * s * s), 3 * s * s * t, c[1]);
    return vec3_add_scaled(vec3_add_scaled(first, 3 * s * t * t, c[2]), t * t * t, c[3]);
}

/* The rows of controls have 4, 3, 2 and 1 points, and close in on the pole. */
static vec3 triangle_point(const stokeslet_curved_patch *patch, double u, double v) {
    const vec3 *c = patch->controls;
    vec3 rows[4] = {cubic(c, u), vec3_mix(vec3_mix(c[4], c[5], u), vec3_mix(c[5], c[6], u), u),
                    vec3_mix(c[7], c[8], u), c[9]};
    return cubic(rows, v);
}

/* Coons's blend of the curves at v = 0, v = 1, u = 0 and u = 1. */
static vec3 quadrilateral_point(const stokeslet_curved_patch *patch, double u, double v) {
    const vec3 *c = patch->controls;
    vec3 ruled = vec3_add(vec3_mix(cubic(c, u), cubic(c + 4, u), v),
                          vec3_mix(cubic(c + 8, v), cubic(c + 12, v), u));
    return vec3_sub(ruled, vec3_mix(vec3_mix(c[0], c[3], u), vec3_mix(c[4], c[7], u), v));
}

static void reversed_curve(const stokeslet_tangents *t, size_t corner, vec3 controls[4]) {
    vec3 forward[4];
    stokeslet_edge_curve(t, corner, forward);
    for (int k = 0; k < 4; k++)
        controls[k] = forward[3 - k];
}

static vec3 edge_of(const stokeslet_mesh *mesh, size_t corner) {
    return vec3_sub(stokeslet_corner(mesh, stokeslet_next_corner(corner)),
                    stokeslet_corner(mesh, corner));
}

static double length_of(const stokeslet_mesh *mesh, size_t corner) {
    return vec3_norm(edge_of(mesh, corner));
}

/* The pole faces the shortest edge, so that the coordinate lines cross most squarely. The middle
 * control point is the one that reproduces quadratic patches. */
static stokeslet_curved_patch triangle_patch(const stokeslet_tangents *t, size_t triangle) {
    size_t base = 3 * triangle;
    for (size_t c = base + 1; c < 3 * triangle + 3; c++)
        base = length_of(t->mesh, c) < length_of(t->mesh, base) ? c : base;
    size_t right = stokeslet_next_corner(base), left = stokeslet_opposite_corner(base);
    vec3 b[4], l[4], r[4];
    stokeslet_edge_curve(t, base, b);
    stokeslet_edge_curve(t, right, r);
    reversed_curve(t, left, l);
    vec3 arms =
        vec3_add(vec3_add(vec3_add(b[1], b[2]), vec3_add(l[1], l[2])), vec3_add(r[1], r[2]));
    vec3 middle =
        vec3_add_scaled(vec3_scale(arms, 0.25), -1.0 / 6, vec3_add(vec3_add(b[0], b[3]), l[3]));
    return (stokeslet_curved_patch){
        .map = triangle_point,
        .controls = {b[0], b[1], b[2], b[3], l[1], middle, r[1], l[2], r[2], l[3]},
        .sides = {{t->sides[left], t->sides[right]}, {t->sides[base], STOKESLET_SIDE_POLE}}};
}

/* The edges in turn about the two triangles on a diagonal. */
static void find_ring(const stokeslet_tangents *t, size_t diagonal, size_t ring[4]) {
    size_t twin = t->edges.ring[diagonal];
    ring[0] = stokeslet_next_corner(diagonal), ring[1] = stokeslet_opposite_corner(diagonal);
    ring[2] = stokeslet_next_corner(twin), ring[3] = stokeslet_opposite_corner(twin);
}

static bool is_diagonal(const stokeslet_tangents *t, size_t corner) {
    const stokeslet_mesh *mesh = t->mesh;
    if (t->sides[corner] != STOKESLET_SIDE_SMOOTH)
        return false;
    size_t ring[4];
    find_ring(t, corner, ring);
    for (int k = 0; k < 4; k++) {
        vec3 turn = vec3_cross(vec3_unit(edge_of(mesh, ring[k])),
                               vec3_unit(edge_of(mesh, ring[(k + 1) % 4])));
        if (DIAGONAL * length_of(mesh, ring[k]) > length_of(mesh, corner) ||
            vec3_dot(turn, vec3_unit(stokeslet_area_normal(mesh, ring[k] / 3))) < LEAST_SINE)
            return false;
    }
    return true;
}

static stokeslet_curved_patch quadrilateral_patch(const stokeslet_tangents *t, size_t diagonal) {
    size_t ring[4];
    find_ring(t, diagonal, ring);
    stokeslet_curved_patch patch = {
        .map = quadrilateral_point,
        .sides = {{t->sides[ring[3]], t->sides[ring[1]]}, {t->sides[ring[0]], t->sides[ring[2]]}}};
    stokeslet_edge_curve(t, ring[0], patch.controls);
    reversed_curve(t, ring[2], patch.controls + 4);
    reversed_curve(t, ring[3], patch.controls + 8);
    stokeslet_edge_curve(t, ring[1], patch.controls + 12);
    return patch;
}

/* Returns false for the second half of a quadrilateral. */
static bool make_patch(const stokeslet_tangents *t, size_t triangle,
                       stokeslet_curved_patch *patch) {
    for (size_t c = 3 * triangle; c < 3 * triangle + 3; c++) {
        size_t first = t->edges.ring[c] < c ? t->edges.ring[c] : c;
        if (!is_diagonal(t, first))
            continue;
        *patch = quadrilateral_patch(t, first);
        return first == c;
    }
    *patch = triangle_patch(t, triangle);
    return true;
}

/* The least sine of the angle from u to v about the facet's normal, at nine points. */
static double least_sine(const stokeslet_curved_patch *patch, vec3 normal) {
    double least = 1;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            double u = 0.1 + 0.4 * i, v = 0.1 + 0.4 * j;
            vec3 point = patch->map(patch, u, v);
            vec3 turn = vec3_cross(vec3_unit(vec3_sub(patch->map(patch, u + 1e-4, v), point)),
                                   vec3_unit(vec3_sub(patch->map(patch, u, v + 1e-4), point)));
            least = fmin(least, copysign(vec3_norm(turn), vec3_dot(turn, normal)));
        }
    return least;
}

static stokeslet_status make_patches(const stokeslet_tangents *t, stokeslet_run *run,
                                     stokeslet_curved_surface *surface) {
    size_t count = t->mesh->info.triangles;
    STOKESLET_SCOPED uint32_t *parts = NULL;
    STOKESLET_SCOPED uint32_t *solids = NULL;
    STOKESLET_TRY(stokeslet_sets_create(&parts, count));
    STOKESLET_NEW(solids, count);
    for (uint32_t c = 0; c < 3 * count; c++)
        stokeslet_sets_join(parts, c / 3, t->edges.ring[c] / 3);
    for (uint32_t i = 0; i < count; i++) {
        STOKESLET_TRY(stokeslet_report_step(run, "smoothing", i, count));
        uint32_t *solid = solids + stokeslet_sets_root(parts, i);
        if (!*solid && t->mesh->exposure[i] & STOKESLET_SOLID_BEHIND)
            *solid = (uint32_t)++surface->solids;
        stokeslet_curved_patch *patch = surface->patches + surface->count;
        if (!make_patch(t, i, patch))
            continue;
        patch->solid = *solid, surface->count++;
        vec3 where = stokeslet_corner(t->mesh, 3 * (size_t)i);
        if (least_sine(patch, stokeslet_area_normal(t->mesh, i)) < LEAST_PATCH_SINE)
            return STOKESLET_FAIL(
                STOKESLET_ERROR_GEOMETRY,
                "the surface cannot be smoothed: the triangle at (%g, %g, %g) is too obtuse, or "
                "too thin for the bend of its edges; remesh it, or lower the crease angle",
                where.x, where.y, where.z);
    }
    return STOKESLET_OK;
}

static stokeslet_status check_mesh(const stokeslet_mesh *mesh) {
    const stokeslet_mesh_info *info = &mesh->info;
    STOKESLET_REQUIRE(info->triangles, "only triangles can be smoothed, and these are %s",
                      info->beads ? "beads" : "points");
    if (info->nonmanifold_edges)
        return STOKESLET_FAIL(
            STOKESLET_ERROR_GEOMETRY,
            "the surface cannot be smoothed: %zu of its edges %s more than two triangles",
            info->nonmanifold_edges, info->nonmanifold_edges == 1 ? "has" : "have");
    for (size_t i = 0; i < info->triangles; i++) {
        if (mesh->exposure[i] & (STOKESLET_BURIED | STOKESLET_PARTLY_BURIED))
            return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                                  "the surface cannot be smoothed: some of it is buried, where "
                                  "parts overlap or touch, or in a cavity");
        if (!(vec3_norm(stokeslet_area_normal(mesh, i)) > 0))
            return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                                  "the surface cannot be smoothed: triangle %zu has no area", i);
    }
    return STOKESLET_OK;
}

static stokeslet_status add_surface(stokeslet_mesh *mesh, double crease_angle, stokeslet_run *run) {
    STOKESLET_SCOPED_BY(stokeslet_tangents_release) stokeslet_tangents tangents = {0};
    size_t bytes = stokeslet_curved_bytes(mesh->info.triangles);
    STOKESLET_TRY(stokeslet_run_afford(run, 1.5 * (double)bytes, "the smoothed surface"));
    STOKESLET_TRY(stokeslet_tangents_find(mesh, crease_angle, run, &tangents));
    mesh->curved = stokeslet_allocate(1, bytes);
    if (!mesh->curved)
        return STOKESLET_ERROR_MEMORY;
    mesh->curved->kinked = true;
    STOKESLET_TRY(make_patches(&tangents, run, mesh->curved));
    return stokeslet_measure_curved(mesh, vec3_load(mesh->info.centroid), run);
}

stokeslet_status stokeslet_mesh_smooth(const stokeslet_mesh *mesh, double crease_angle,
                                       const stokeslet_control *control,
                                       stokeslet_mesh **smoothed) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(smoothed);
    *smoothed = NULL;
    STOKESLET_REQUIRE_POINTER(mesh);
    if (isnan(crease_angle))
        crease_angle = DEFAULT_CREASE_ANGLE;
    STOKESLET_REQUIRE(
        crease_angle >= 0 && crease_angle <= MOST_CREASE_ANGLE,
        "the crease angle is %g radians (%g degrees): it must be from 0 to 80 degrees",
        crease_angle, crease_angle * 180 / M_PI);
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    if (!mesh->curved)
        STOKESLET_TRY(check_mesh(mesh));
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *copy = NULL;
    STOKESLET_TRY(stokeslet_mesh_copy(mesh, &copy));
    if (!copy->curved)
        STOKESLET_TRY(add_surface(copy, crease_angle, &run));
    *smoothed = copy;
    copy = NULL;
    return STOKESLET_OK;
}
