#include "mobility/clearance.h"

#include "core/memory.h"
#include "mesh/curved.h"
#include "mesh/lining.h"
#include "mesh/solid.h"
#include "mesh/symmetry.h"
#include "mesh/tank.h"

/* In radii of the body: how well a gap is measured, and under what gap the body touches. */
#define PRECISION 1e-11
#define TOUCHING 1e-9
/* For messages, which give three digits. */
#define ROUGH_SHARE 1e-5
#define FARTHEST_POSITION 1e60

enum { DEPTH_SAMPLES = 256, DEPTH_ASCENTS = 4, MOST_RETREATS = 24 };

/* The body or the tank. Its outline has the coordinates scale (x - origin). */
typedef struct shape {
    const stokeslet_mesh *mesh; /* NULL for stokeslets */
    vec3 origin;
    double scale;
    stokeslet_outline *outline;
    stokeslet_solid *solid; /* NULL without triangles, and beside a plane */
    vec3 *marks;            /* a point of each connected part */
    size_t mark_count;
} shape;

struct stokeslet_clearance {
    const stokeslet_surroundings *surroundings;
    shape body, tank;
    stokeslet_lining inner;
    vec3 center;
    double radius;
};

static stokeslet_status mark_parts(shape *it) {
    const stokeslet_mesh *mesh = it->mesh;
    if (!mesh || !it->solid || mesh->curved) {
        double radius;
        it->mark_count = mesh && mesh->info.parts == 1 ? 1 : stokeslet_outline_pieces(it->outline);
        STOKESLET_NEW(it->marks, it->mark_count);
        for (size_t i = 0; i < it->mark_count; i++)
            it->marks[i] = stokeslet_outline_sample(it->outline, i, &radius);
        return STOKESLET_OK;
    }
    STOKESLET_SCOPED uint32_t *shells = NULL;
    size_t capacity = 0;
    STOKESLET_TRY(stokeslet_label_shells(mesh, &shells));
    for (size_t v = 0; v < mesh->info.vertices; v++) {
        if (shells[v] != v)
            continue;
        STOKESLET_TRY(stokeslet_reserve(&it->marks, &capacity, it->mark_count + 1, sizeof(vec3)));
        it->marks[it->mark_count++] =
            vec3_scale(vec3_sub(vec3_load(mesh->vertices + 3 * v), it->origin), it->scale);
    }
    return STOKESLET_OK;
}

static stokeslet_status prepare_sides(shape *it, stokeslet_run *run) {
    if (it->mesh && it->mesh->info.triangles)
        STOKESLET_TRY(stokeslet_solid_build(it->mesh, run, &it->solid));
    return mark_parts(it);
}

static stokeslet_status outline_body(const stokeslet_mobility *mobility, stokeslet_run *run,
                                     shape *body) {
    const stokeslet_solution *solution = mobility->solution;
    const stokeslet_mesh *mesh = solution->mesh;
    *body = (shape){mesh, vec3_load(mobility->record.origin), .scale = mobility->record.scale};
    if (mesh && !stokeslet_is_sphere(mesh))
        return stokeslet_outline_of_mesh(mesh, body->origin, body->scale, run, &body->outline);
    stokeslet_spheres spheres = {solution->count, solution->positions, solution->radii,
                                 solution->stokeslet_radius};
    if (mesh) {
        spheres = (stokeslet_spheres){1, mesh->info.centroid, NULL, mesh->info.radius};
    } else {
        body->origin =
            vec3_scale(vec3_sub(body->origin, vec3_load(solution->center)), 1 / solution->length);
        body->scale *= solution->length;
    }
    return stokeslet_outline_of_spheres(&spheres, body->origin, body->scale, run, &body->outline);
}

static void find_ball(const stokeslet_mobility *mobility, stokeslet_clearance *clearance) {
    const shape *body = &clearance->body;
    clearance->center = vec3_load(mobility->record.centroid);
    clearance->radius = mobility->record.radius;
    for (size_t i = 0; !body->mesh && i < stokeslet_outline_pieces(body->outline); i++) {
        double radius;
        vec3 point = stokeslet_outline_sample(body->outline, i, &radius);
        clearance->radius =
            fmax(clearance->radius, vec3_distance(point, clearance->center) + radius);
    }
}

stokeslet_status stokeslet_clearance_create(const stokeslet_mobility *mobility,
                                            const stokeslet_surroundings *surroundings,
                                            stokeslet_run *run, stokeslet_clearance **clearance) {
    STOKESLET_NEW(*clearance, 1);
    shape *body = &(*clearance)->body, *tank = &(*clearance)->tank;
    (*clearance)->surroundings = surroundings;
    STOKESLET_TRY(outline_body(mobility, run, body));
    find_ball(mobility, *clearance);
    if (!surroundings->tank)
        return STOKESLET_OK;
    *tank = (shape){surroundings->tank, .scale = stokeslet_tank_scale(&mobility->record)};
    STOKESLET_TRY(
        stokeslet_outline_of_mesh(tank->mesh, tank->origin, tank->scale, run, &tank->outline));
    STOKESLET_TRY(stokeslet_lining_find(tank->mesh, run, &(*clearance)->inner));
    STOKESLET_TRY(prepare_sides(body, run));
    return prepare_sides(tank, run);
}

static void release_shape(shape *it) {
    stokeslet_outline_free_at(&it->outline);
    stokeslet_solid_free_at(&it->solid);
    free(it->marks);
}

void stokeslet_clearance_free_at(stokeslet_clearance **clearance) {
    if (!*clearance)
        return;
    release_shape(&(*clearance)->body);
    release_shape(&(*clearance)->tank);
    stokeslet_lining_release(&(*clearance)->inner);
    free(*clearance);
    *clearance = NULL;
}

double stokeslet_clearance_ball(const stokeslet_clearance *clearance, vec3 *center) {
    *center = clearance->center;
    return clearance->radius;
}

stokeslet_approach stokeslet_clearance_approach(const stokeslet_clearance *clearance,
                                                const stokeslet_pose *pose,
                                                stokeslet_precision precision) {
    const stokeslet_outline *body = clearance->body.outline, *tank = clearance->tank.outline;
    return tank
               ? stokeslet_outline_to_outline(body, pose, tank, precision)
               : stokeslet_outline_to_plane(body, pose, clearance->surroundings->normal, precision);
}

stokeslet_approach stokeslet_clearance_of_point(const stokeslet_clearance *clearance, vec3 point,
                                                stokeslet_precision precision) {
    return stokeslet_point_to_outline(point, clearance->tank.outline, precision);
}

/* Only the facets tell the inside of a smoothed surface, and they lie a little off it. So the point
 * first moves away, in steps too short to cross. */
static vec3 retreat(const shape *it, vec3 point) {
    stokeslet_precision rough = {TOUCHING * it->scale * it->mesh->info.radius, 0.05, false};
    stokeslet_approach here = stokeslet_point_to_outline(point, it->outline, rough);
    vec3 farthest = point;
    double most = here.gap;
    for (int i = 0; i < MOST_RETREATS && most < 0.1 * it->scale * it->mesh->info.radius; i++) {
        point = vec3_add_scaled(point, 0.8 * here.gap, here.normal);
        here = stokeslet_point_to_outline(point, it->outline, rough);
        if (here.gap > most)
            most = here.gap, farthest = point;
    }
    return farthest;
}

static bool encloses(const shape *it, vec3 point) {
    if (!it->solid)
        return false;
    if (it->mesh->curved && it->mesh->curved->kinked)
        point = retreat(it, point);
    return stokeslet_solid_contains(it->solid, vec3_add_scaled(it->origin, 1 / it->scale, point));
}

static vec3 in_lab(const stokeslet_pose *pose, vec3 point) {
    return vec3_add(pose->position, quat_rotate(pose->orientation, point));
}

static bool body_encloses(const stokeslet_clearance *clearance, const stokeslet_pose *pose,
                          vec3 point) {
    point = quat_unrotate(pose->orientation, vec3_sub(point, pose->position));
    return vec3_distance(point, clearance->center) < clearance->radius &&
           encloses(&clearance->body, point);
}

static bool holds_tank(const stokeslet_clearance *clearance, const stokeslet_pose *pose) {
    const stokeslet_outline *tank = clearance->tank.outline;
    size_t count = stokeslet_outline_pieces(tank);
    double radius;
    for (size_t i = 0; i < count; i += count / DEPTH_SAMPLES + 1)
        if (!body_encloses(clearance, pose, stokeslet_outline_sample(tank, i, &radius)))
            return false;
    return true;
}

/* Of a point in the lab, within the outermost surface. */
static bool is_in_material(const stokeslet_clearance *clearance, vec3 point) {
    const stokeslet_lining *inner = &clearance->inner;
    point = vec3_scale(point, 1 / clearance->tank.scale);
    if (stokeslet_solid_parts_around(clearance->tank.solid, point) > 1)
        return true;
    return inner->kind != STOKESLET_LINING_UNCLEAR &&
           stokeslet_lining_is_odd(inner, point) != (inner->kind == STOKESLET_LINING_WALL);
}

/* From the tank to a sphere, with a negative gap outside and a normal that points inward. */
static stokeslet_approach signed_approach(const stokeslet_clearance *clearance, vec3 center,
                                          double radius) {
    stokeslet_precision rough = {TOUCHING * clearance->radius, ROUGH_SHARE, false};
    stokeslet_approach found = stokeslet_point_to_outline(center, clearance->tank.outline, rough);
    if (!encloses(&clearance->tank, center) || is_in_material(clearance, center))
        found.gap = -found.gap, found.normal = vec3_scale(found.normal, -1);
    found.gap -= radius;
    return found;
}

/* How far the body reaches out of the tank: the deepest of some samples, and then of the points
 * that lie farthest in the direction which that one gives. */
static double depth_outside(const stokeslet_clearance *clearance, const stokeslet_pose *pose) {
    const stokeslet_outline *body = clearance->body.outline;
    size_t count = stokeslet_outline_pieces(body);
    stokeslet_approach deepest = {.gap = INFINITY};
    for (size_t i = 0; i < count; i += count / DEPTH_SAMPLES + 1) {
        double radius;
        vec3 point = in_lab(pose, stokeslet_outline_sample(body, i, &radius));
        stokeslet_approach found = signed_approach(clearance, point, radius);
        deepest = found.gap < deepest.gap ? found : deepest;
    }
    stokeslet_precision fine = {TOUCHING * clearance->radius, 0, false};
    for (int i = 0; i < DEPTH_ASCENTS && vec3_norm(deepest.normal) > 0; i++) {
        vec3 point = stokeslet_outline_to_plane(body, pose, deepest.normal, fine).point;
        stokeslet_approach found = signed_approach(clearance, point, 0);
        deepest = found.gap < deepest.gap ? found : deepest;
    }
    return -deepest.gap;
}

static const char *radius_note(const stokeslet_clearance *clearance) {
    return clearance->body.mesh ? "" : ", counting the radius of its stokeslets";
}

static stokeslet_status refuse_crossing(const stokeslet_clearance *clearance, const char *boundary,
                                        double depth, vec3 at) {
    if (depth > TOUCHING * clearance->radius)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY, "the body crosses the %s by %.3g%s",
                              boundary, depth, radius_note(clearance));
    return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                          "the body touches %sthe %s at (%.3g, %.3g, %.3g)%s: the gap is 0",
                          clearance->tank.mesh ? "or crosses " : "", boundary, at.x, at.y, at.z,
                          radius_note(clearance));
}

static stokeslet_status check_plane(const stokeslet_clearance *clearance,
                                    const stokeslet_pose *pose, const stokeslet_approach *nearest) {
    if (nearest->gap > TOUCHING * clearance->radius)
        return STOKESLET_OK;
    const char *name =
        clearance->surroundings->boundary == STOKESLET_BOUNDARY_WALL ? "wall" : "free surface";
    stokeslet_approach behind =
        stokeslet_outline_to_plane(clearance->body.outline, pose, vec3_scale(nearest->normal, -1),
                                   (stokeslet_precision){TOUCHING * clearance->radius, 0, false});
    if (behind.gap > 0)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "the body lies behind the %s, outside the fluid, %.3g from it: the "
                              "normal must point into the fluid",
                              name, behind.gap);
    return refuse_crossing(clearance, name, -nearest->gap, nearest->point);
}

/* For a body that touches nothing, and lies within the outermost surface. */
static stokeslet_status check_material(const stokeslet_clearance *clearance,
                                       const stokeslet_pose *pose, size_t tested, double gap) {
    size_t buried = 0;
    for (size_t i = 0; i < tested; i++)
        buried += is_in_material(clearance, in_lab(pose, clearance->body.marks[i]));
    if (!buried)
        return STOKESLET_OK;
    bool is_lined = clearance->inner.kind == STOKESLET_LINING_WALL;
    if (buried < tested)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "part of the body lies outside the fluid, inside %s, up to %.3g deep",
                              is_lined ? "the tank's wall or an obstacle" : "an obstacle",
                              depth_outside(clearance, pose));
    return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                          "the body lies outside the fluid, inside %s, %.3g from its surface%s",
                          is_lined ? "the tank's wall or an obstacle" : "an obstacle", gap,
                          is_lined ? "" : ": if that holds the fluid, give it alone as the tank");
}

static stokeslet_status check_tank(const stokeslet_clearance *clearance, const stokeslet_pose *pose,
                                   const stokeslet_approach *nearest) {
    const shape *body = &clearance->body, *tank = &clearance->tank;
    if (holds_tank(clearance, pose))
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "the body lies outside the tank, which fits inside it: their radii "
                              "are %.3g and %.3g",
                              clearance->radius, tank->scale * tank->mesh->info.radius);
    if (!(nearest->gap > TOUCHING * clearance->radius))
        return refuse_crossing(clearance, "tank's wall", depth_outside(clearance, pose),
                               nearest->point);
    size_t tested = nearest->gap > 2 * clearance->radius ? 1 : body->mark_count, outside = 0;
    for (size_t i = 0; i < tested; i++)
        outside += !encloses(tank, in_lab(pose, body->marks[i]));
    if (outside == tested)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "the body lies outside the tank, %.3g from it", nearest->gap);
    if (outside)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "part of the body lies outside the tank, up to %.3g from it",
                              depth_outside(clearance, pose));
    for (size_t i = 0; i < tank->mark_count; i++)
        if (body_encloses(clearance, pose, tank->marks[i]))
            return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                                  "the body overlaps an obstacle in the tank, which lies %.3g "
                                  "inside it",
                                  nearest->gap);
    return check_material(clearance, pose, tested, nearest->gap);
}

stokeslet_status stokeslet_clearance_gap(const stokeslet_clearance *clearance,
                                         const stokeslet_pose *pose, double *gap) {
    STOKESLET_REQUIRE(vec3_norm(pose->position) < FARTHEST_POSITION,
                      "the position is too far from the origin: the limit is %g",
                      FARTHEST_POSITION);
    stokeslet_approach nearest = stokeslet_clearance_approach(
        clearance, pose, (stokeslet_precision){PRECISION * clearance->radius, 0, false});
    STOKESLET_TRY(clearance->tank.mesh ? check_tank(clearance, pose, &nearest)
                                       : check_plane(clearance, pose, &nearest));
    *gap = nearest.gap;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mobility_gap(const stokeslet_mobility *mobility,
                                        const stokeslet_surroundings *surroundings,
                                        const double pose[7], const stokeslet_control *control,
                                        double *gap) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_REQUIRE_POINTER(surroundings);
    STOKESLET_REQUIRE_POINTER(pose);
    STOKESLET_REQUIRE_POINTER(gap);
    STOKESLET_TRY(stokeslet_require_unplaced(mobility, "the gap at another"));
    STOKESLET_REQUIRE(mobility->solution, "a saved tensor does not have the body's surface, which "
                                          "the gap needs: start from the body itself");
    stokeslet_run run;
    stokeslet_pose checked;
    STOKESLET_SCOPED_BY(stokeslet_clearance_free_at) stokeslet_clearance *clearance = NULL;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(stokeslet_pose_in(pose, pose + 3, &checked));
    STOKESLET_TRY(stokeslet_clearance_create(mobility, surroundings, &run, &clearance));
    return stokeslet_clearance_gap(clearance, &checked, gap);
}
