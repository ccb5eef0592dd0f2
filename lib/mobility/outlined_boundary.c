#include "mobility/outlined_boundary.h"

/* For messages, which give three digits. */
#define ROUGH_SHARE 1e-5

enum { DEPTH_SAMPLES = 256, DEPTH_ASCENTS = 4 };

stokeslet_status stokeslet_outline_boundary(const stokeslet_surroundings *surroundings,
                                            double scale, stokeslet_run *run,
                                            stokeslet_outlined_boundary *boundary) {
    *boundary = (stokeslet_outlined_boundary){.surroundings = surroundings};
    if (!surroundings->tank)
        return STOKESLET_OK;
    stokeslet_outlined *tank = &boundary->tank;
    *tank = (stokeslet_outlined){surroundings->tank, .scale = scale};
    STOKESLET_TRY(stokeslet_outline_of_mesh(tank->mesh, tank->origin, scale, run, &tank->outline));
    STOKESLET_TRY(stokeslet_lining_find(tank->mesh, run, &boundary->inner));
    return stokeslet_outlined_find_sides(tank, run);
}

void stokeslet_outlined_boundary_release(stokeslet_outlined_boundary *boundary) {
    stokeslet_outlined_release(&boundary->tank);
    stokeslet_lining_release(&boundary->inner);
    *boundary = (stokeslet_outlined_boundary){0};
}

stokeslet_approach stokeslet_outline_to_boundary(const stokeslet_outline *body,
                                                 const stokeslet_pose *pose,
                                                 const stokeslet_outlined_boundary *boundary,
                                                 stokeslet_precision precision,
                                                 stokeslet_scope scope) {
    const stokeslet_outline *tank = boundary->tank.outline;
    return tank ? stokeslet_outline_to_outline(body, pose, tank, precision, scope)
                : stokeslet_outline_to_plane(body, pose, boundary->surroundings->normal, precision,
                                             scope);
}

typedef struct placement {
    const stokeslet_outlined *body;
    const char *name;
    const stokeslet_pose *pose;
    const stokeslet_outlined_boundary *boundary;
} placement;

static bool holds_tank(const placement *it) {
    const stokeslet_outline *tank = it->boundary->tank.outline;
    size_t count = stokeslet_outline_pieces(tank);
    double radius;
    for (size_t i = 0; i < count; i += count / DEPTH_SAMPLES + 1)
        if (!stokeslet_outlined_encloses_at(it->body, it->pose,
                                            stokeslet_outline_sample(tank, i, &radius)))
            return false;
    return true;
}

/* Of a point in the lab, within the outermost surface. */
static bool is_in_material(const placement *it, vec3 point) {
    const stokeslet_lining *inner = &it->boundary->inner;
    point = vec3_scale(point, 1 / it->boundary->tank.scale);
    if (stokeslet_solid_parts_around(it->boundary->tank.solid, point) > 1)
        return true;
    return inner->kind != STOKESLET_LINING_UNCLEAR &&
           stokeslet_lining_is_odd(inner, point) != (inner->kind == STOKESLET_LINING_WALL);
}

/* From the tank to a sphere, with a negative gap outside and a normal that points inward. */
static stokeslet_approach signed_approach(const placement *it, vec3 center, double radius) {
    stokeslet_precision rough = {STOKESLET_TOUCHING * it->body->radius, ROUGH_SHARE, false};
    stokeslet_approach found =
        stokeslet_point_to_outline(center, it->boundary->tank.outline, rough);
    if (!stokeslet_outlined_encloses(&it->boundary->tank, center) || is_in_material(it, center))
        found.gap = -found.gap, found.normal = vec3_scale(found.normal, -1);
    found.gap -= radius;
    return found;
}

/* How far the body reaches out of the tank: the deepest of some samples, and then of the points
 * that lie farthest in the direction which that one gives. */
static double depth_outside(const placement *it) {
    const stokeslet_outline *body = it->body->outline;
    size_t count = stokeslet_outline_pieces(body);
    stokeslet_approach deepest = {.gap = INFINITY};
    for (size_t i = 0; i < count; i += count / DEPTH_SAMPLES + 1) {
        double radius;
        vec3 point = stokeslet_pose_apply(it->pose, stokeslet_outline_sample(body, i, &radius));
        stokeslet_approach found = signed_approach(it, point, radius);
        deepest = found.gap < deepest.gap ? found : deepest;
    }
    stokeslet_precision fine = {STOKESLET_TOUCHING * it->body->radius, 0, false};
    for (int i = 0; i < DEPTH_ASCENTS && vec3_norm(deepest.normal) > 0; i++) {
        vec3 point =
            stokeslet_outline_to_plane(body, it->pose, deepest.normal, fine, STOKESLET_EVERYWHERE)
                .point;
        stokeslet_approach found = signed_approach(it, point, 0);
        deepest = found.gap < deepest.gap ? found : deepest;
    }
    return -deepest.gap;
}

static const char *radius_note(const placement *it) {
    return it->body->mesh ? "" : ", counting the radius of its stokeslets";
}

static stokeslet_status refuse_crossing(const placement *it, const char *boundary, double depth,
                                        vec3 at) {
    if (depth > STOKESLET_TOUCHING * it->body->radius)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY, "%s crosses the %s by %.3g%s", it->name,
                              boundary, depth, radius_note(it));
    return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                          "%s touches %sthe %s at (%.3g, %.3g, %.3g)%s: the gap is 0", it->name,
                          it->boundary->tank.mesh ? "or crosses " : "", boundary, at.x, at.y, at.z,
                          radius_note(it));
}

static stokeslet_status check_plane(const placement *it, const stokeslet_approach *nearest) {
    if (nearest->gap > STOKESLET_TOUCHING * it->body->radius)
        return STOKESLET_OK;
    const char *name =
        it->boundary->surroundings->boundary == STOKESLET_BOUNDARY_WALL ? "wall" : "free surface";
    stokeslet_approach behind = stokeslet_outline_to_plane(
        it->body->outline, it->pose, vec3_scale(nearest->normal, -1),
        (stokeslet_precision){STOKESLET_TOUCHING * it->body->radius, 0, false},
        STOKESLET_EVERYWHERE);
    if (behind.gap > 0)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "%s lies behind the %s, outside the fluid, %.3g from it: the "
                              "normal must point into the fluid",
                              it->name, name, behind.gap);
    return refuse_crossing(it, name, -nearest->gap, nearest->point);
}

/* For a body that touches nothing, and lies within the outermost surface. */
static stokeslet_status check_material(const placement *it, size_t tested, double gap) {
    size_t buried = 0;
    for (size_t i = 0; i < tested; i++)
        buried += is_in_material(it, stokeslet_pose_apply(it->pose, it->body->marks[i]));
    if (!buried)
        return STOKESLET_OK;
    bool is_lined = it->boundary->inner.kind == STOKESLET_LINING_WALL;
    if (buried < tested)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "part of %s lies outside the fluid, inside %s, up to %.3g deep",
                              it->name, is_lined ? "the tank's wall or an obstacle" : "an obstacle",
                              depth_outside(it));
    return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                          "%s lies outside the fluid, inside %s, %.3g from its surface%s", it->name,
                          is_lined ? "the tank's wall or an obstacle" : "an obstacle", gap,
                          is_lined ? "" : ": if that holds the fluid, give it alone as the tank");
}

static stokeslet_status check_tank(const placement *it, const stokeslet_approach *nearest) {
    const stokeslet_outlined *body = it->body, *tank = &it->boundary->tank;
    if (holds_tank(it))
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "%s lies outside the tank, which fits inside it: their radii "
                              "are %.3g and %.3g",
                              it->name, it->body->radius, tank->scale * tank->mesh->info.radius);
    if (!(nearest->gap > STOKESLET_TOUCHING * it->body->radius))
        return refuse_crossing(it, "tank's wall", depth_outside(it), nearest->point);
    size_t tested = nearest->gap > 2 * it->body->radius ? 1 : body->mark_count, outside = 0;
    for (size_t i = 0; i < tested; i++)
        outside +=
            !stokeslet_outlined_encloses(tank, stokeslet_pose_apply(it->pose, body->marks[i]));
    if (outside == tested)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY, "%s lies outside the tank, %.3g from it",
                              it->name, nearest->gap);
    if (outside)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "part of %s lies outside the tank, up to %.3g from it", it->name,
                              depth_outside(it));
    for (size_t i = 0; i < tank->mark_count; i++)
        if (stokeslet_outlined_encloses_at(it->body, it->pose, tank->marks[i]))
            return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                                  "%s overlaps an obstacle in the tank, which lies %.3g "
                                  "inside it",
                                  it->name, nearest->gap);
    return check_material(it, tested, nearest->gap);
}

stokeslet_status stokeslet_require_in_fluid(const stokeslet_outlined *body, const char *name,
                                            const stokeslet_pose *pose,
                                            const stokeslet_outlined_boundary *boundary,
                                            const stokeslet_approach *nearest) {
    const placement it = {body, name, pose, boundary};
    return boundary->tank.mesh ? check_tank(&it, nearest) : check_plane(&it, nearest);
}
