#include "scene/gaps/finder.h"

#include "core/memory.h"
#include "mesh/box.h"
#include "mesh/curved.h"
#include "mesh/symmetry.h"

stokeslet_status stokeslet_gap_finder_create(stokeslet_gap_finder **finder) {
    STOKESLET_NEW(*finder, 1);
    return STOKESLET_OK;
}

static void release_shape(stokeslet_shape_outline *shape) {
    stokeslet_outlined_release(&shape->body);
    stokeslet_outline_free_at(&shape->convex);
}

void stokeslet_gap_finder_free_at(stokeslet_gap_finder **finder) {
    if (!*finder)
        return;
    for (size_t i = 0; i < (*finder)->count; i++)
        release_shape((*finder)->shapes + i);
    free((*finder)->shapes);
    stokeslet_outlined_boundary_release(&(*finder)->boundary);
    free(*finder);
    *finder = NULL;
}

/* These bodies have their centroid at the origin of their maps. */
static stokeslet_status outline_convex(stokeslet_shape_outline *shape, stokeslet_run *run) {
    const stokeslet_curved_surface *surface = shape->body.mesh->curved;
    if (shape->is_sphere)
        return stokeslet_outline_of_hull(&(stokeslet_hull){1, .radius = shape->body.radius}, run,
                                         &shape->convex);
    if (!surface || !surface->convex.count)
        return STOKESLET_OK;
    stokeslet_hull hull = surface->convex;
    double scale = shape->body.radius / surface->radius;
    for (size_t i = 0; i < hull.count; i++)
        hull.points[i] = vec3_scale(hull.points[i], scale);
    for (size_t k = 0; k < 3; k++)
        hull.axes[k] = vec3_scale(hull.axes[k], scale);
    return stokeslet_outline_of_hull(&hull, run, &shape->convex);
}

static stokeslet_status add_shape(stokeslet_gap_finder *finder, const stokeslet_arrangement *bodies,
                                  stokeslet_run *run) {
    const stokeslet_mesh *mesh = bodies->shapes[finder->count].mesh;
    double scale = bodies->scale;
    STOKESLET_SCOPED_BY(release_shape)
    stokeslet_shape_outline shape = {
        {mesh, vec3_load(mesh->info.centroid), scale, .radius = scale * mesh->info.radius},
        .is_sphere = stokeslet_is_sphere(mesh)};
    shape.is_ellipsoid = shape.is_sphere || (mesh->curved && mesh->curved->ellipsoid);
    STOKESLET_TRY(stokeslet_outlined_trace(&shape.body, run));
    STOKESLET_TRY(outline_convex(&shape, run));
    /* A convex outline has its inside, so only the checks of a tank need the solid. */
    bool in_tank = bodies->surroundings && bodies->surroundings->tank;
    STOKESLET_TRY(shape.convex && !in_tank ? stokeslet_outlined_mark(&shape.body)
                                           : stokeslet_outlined_find_sides(&shape.body, run));
    STOKESLET_TRY(
        stokeslet_reserve(&finder->shapes, &finder->capacity, finder->count + 1, sizeof shape));
    finder->shapes[finder->count++] = shape;
    shape = (stokeslet_shape_outline){0};
    return STOKESLET_OK;
}

stokeslet_status stokeslet_gap_finder_update(stokeslet_gap_finder *finder,
                                             const stokeslet_arrangement *bodies,
                                             stokeslet_run *run) {
    while (finder->count < bodies->shape_count)
        STOKESLET_TRY(add_shape(finder, bodies, run));
    if (!bodies->surroundings || finder->boundary.surroundings)
        return STOKESLET_OK;
    stokeslet_status status =
        stokeslet_outline_boundary(bodies->surroundings, bodies->scale, run, &finder->boundary);
    if (status < 0)
        stokeslet_outlined_boundary_release(&finder->boundary);
    return status;
}

stokeslet_pair stokeslet_pair_of(const stokeslet_gap_finder *finder,
                                 const stokeslet_arrangement *bodies, const uint32_t indices[2]) {
    stokeslet_pair pair = {
        .poses[1].orientation.w = 1, .boundary = &finder->boundary, .radius = INFINITY};
    for (size_t k = 0; k < (indices[1] == STOKESLET_NO_BODY ? 1u : 2u); k++) {
        pair.shapes[k] = finder->shapes + bodies->shape_of[indices[k]];
        pair.poses[k] = (stokeslet_pose){stokeslet_centroid_of(bodies, indices[k]),
                                         bodies->poses[indices[k]].orientation};
        pair.radius = real_min(pair.radius, pair.shapes[k]->body.radius);
    }
    return pair;
}

static stokeslet_approach approach_of_spheres(const stokeslet_pair *pair, double reach) {
    vec3 offset = vec3_sub(pair->poses[0].position, pair->poses[1].position);
    vec3 normal = vec3_unit(offset);
    double radius = pair->shapes[0]->body.radius;
    double gap = vec3_norm(offset) - radius - pair->shapes[1]->body.radius;
    return (stokeslet_approach){gap < reach ? gap : INFINITY,
                                vec3_add_scaled(pair->poses[0].position, -radius, normal), normal};
}

static stokeslet_approach approach_of_bodies(const stokeslet_pair *pair,
                                             stokeslet_precision precision, stokeslet_scope scope) {
    if (pair->shapes[0]->is_sphere && pair->shapes[1]->is_sphere)
        return approach_of_spheres(pair, scope.reach);
    const stokeslet_pose *first = pair->poses, *second = first + 1;
    scope.center = stokeslet_pose_unapply(second, scope.center);
    stokeslet_pose relative = {
        stokeslet_pose_unapply(second, first->position),
        quat_multiply(quat_conjugate(second->orientation), first->orientation)};
    stokeslet_approach found =
        stokeslet_outline_to_outline(stokeslet_quickest(pair->shapes[0]), &relative,
                                     stokeslet_quickest(pair->shapes[1]), precision, scope);
    return (stokeslet_approach){found.gap, stokeslet_pose_apply(second, found.point),
                                quat_rotate(second->orientation, found.normal)};
}

/* Surfaces that cross have no normal. This one parts convex bodies. */
static vec3 way_apart(const stokeslet_pair *pair, vec3 point) {
    vec3 from = pair->shapes[1] ? pair->poses[1].position : point;
    vec3 normal = vec3_unit(vec3_sub(pair->poses[0].position, from));
    return vec3_norm(normal) > 0 ? normal : (vec3){0, 0, 1};
}

stokeslet_approach stokeslet_pair_approach(const stokeslet_pair *pair, double share,
                                           stokeslet_scope scope) {
    stokeslet_precision precision = {STOKESLET_GAP_PRECISION * pair->radius, share, share > 0};
    stokeslet_approach found =
        pair->shapes[1]
            ? approach_of_bodies(pair, precision, scope)
            : stokeslet_outline_to_boundary(stokeslet_quickest(pair->shapes[0]), pair->poses,
                                            pair->boundary, precision, scope);
    if (found.gap > STOKESLET_TOUCHING * pair->radius)
        return found;
    found.gap = real_min(found.gap, 0);
    if (vec3_norm(found.normal) < 0.5)
        found.normal = way_apart(pair, found.point);
    return found;
}
