#include "mobility/clearance.h"

#include "core/memory.h"
#include "mobility/outlined_boundary.h"

#define FARTHEST_POSITION 1e60

struct stokeslet_clearance {
    stokeslet_outlined body;
    stokeslet_outlined_boundary boundary;
};

static stokeslet_status outline_stokeslets(const stokeslet_solution *solution, stokeslet_run *run,
                                           stokeslet_outlined *body) {
    stokeslet_spheres spheres = {solution->count, solution->positions, solution->radii,
                                 solution->stokeslet_radius};
    body->origin =
        vec3_scale(vec3_sub(body->origin, vec3_load(solution->center)), 1 / solution->length);
    body->scale *= solution->length;
    STOKESLET_TRY(
        stokeslet_outline_of_spheres(&spheres, body->origin, body->scale, run, &body->outline));
    for (size_t i = 0; i < stokeslet_outline_pieces(body->outline); i++) {
        double radius;
        vec3 point = stokeslet_outline_sample(body->outline, i, &radius);
        body->radius = fmax(body->radius, vec3_distance(point, body->center) + radius);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_clearance_create(const stokeslet_mobility *mobility,
                                            const stokeslet_surroundings *surroundings,
                                            stokeslet_run *run, stokeslet_clearance **clearance) {
    STOKESLET_NEW(*clearance, 1);
    const stokeslet_record *record = &mobility->record;
    stokeslet_outlined *body = &(*clearance)->body;
    *body = (stokeslet_outlined){mobility->solution->mesh, vec3_load(record->origin), record->scale,
                                 vec3_load(record->centroid), .radius = record->radius};
    STOKESLET_TRY(body->mesh ? stokeslet_outlined_trace(body, run)
                             : outline_stokeslets(mobility->solution, run, body));
    STOKESLET_TRY(stokeslet_outline_boundary(surroundings, stokeslet_tank_scale(record), run,
                                             &(*clearance)->boundary));
    return surroundings->tank ? stokeslet_outlined_find_sides(body, run) : STOKESLET_OK;
}

void stokeslet_clearance_free_at(stokeslet_clearance **clearance) {
    if (!*clearance)
        return;
    stokeslet_outlined_release(&(*clearance)->body);
    stokeslet_outlined_boundary_release(&(*clearance)->boundary);
    free(*clearance);
    *clearance = NULL;
}

double stokeslet_clearance_ball(const stokeslet_clearance *clearance, vec3 *center) {
    *center = clearance->body.center;
    return clearance->body.radius;
}

stokeslet_approach stokeslet_clearance_approach(const stokeslet_clearance *clearance,
                                                const stokeslet_pose *pose,
                                                stokeslet_precision precision) {
    return stokeslet_outline_to_boundary(clearance->body.outline, pose, &clearance->boundary,
                                         precision, STOKESLET_EVERYWHERE);
}

stokeslet_approach stokeslet_clearance_of_point(const stokeslet_clearance *clearance, vec3 point,
                                                stokeslet_precision precision) {
    return stokeslet_point_to_outline(point, clearance->boundary.tank.outline, precision);
}

stokeslet_status stokeslet_clearance_gap(const stokeslet_clearance *clearance,
                                         const stokeslet_pose *pose, double *gap) {
    STOKESLET_REQUIRE(vec3_norm(pose->position) < FARTHEST_POSITION,
                      "the position is too far from the origin: the limit is %g",
                      FARTHEST_POSITION);
    stokeslet_approach nearest = stokeslet_clearance_approach(
        clearance, pose,
        (stokeslet_precision){STOKESLET_GAP_PRECISION * clearance->body.radius, 0, false});
    STOKESLET_TRY(stokeslet_require_in_fluid(&clearance->body, "the body", pose,
                                             &clearance->boundary, &nearest));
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
