#include "mobility/confinement.h"

#include "core/memory.h"
#include "mesh/tank.h"
#include "solve/confined.h"

/* What typed digits may leave of a flow through or along a boundary, as a share of the gradient. */
#define TYPED_FLOW 1e-5

/* In radii of the body. Past this, the coordinates of a tank's panels near the body are noise. */
#define LARGEST_TANK 1e8

/* In a longer tube the rounding on its far walls leaks more fluid than the estimate can see. */
#define SLENDEREST_TANK 26

/* Of the gap, when only its direction is wanted. */
#define ACROSS_PRECISION 1e-2

stokeslet_status stokeslet_confinement_start(const stokeslet_mobility *mobility,
                                             const stokeslet_surroundings *surroundings,
                                             stokeslet_run *run,
                                             stokeslet_confinement *confinement) {
    *confinement = (stokeslet_confinement){.mobility = mobility, .surroundings = surroundings};
    STOKESLET_TRY(stokeslet_require_unplaced(mobility, "other surroundings or poses"));
    const stokeslet_solution *solution = mobility->solution;
    STOKESLET_REQUIRE(solution, "a saved or typed tensor has no surface, and the effect of a "
                                "boundary depends on it: solve the mesh");
    STOKESLET_REQUIRE(
        !solution->level.element || mobility->refinable,
        "a boundary needs the body's own surface, which the time limit left unsolved");
    if (surroundings->tank) {
        STOKESLET_REQUIRE(solution->level.element,
                          "a tank needs the panel method: point stokeslets know planes alone");
        double size = surroundings->tank->info.radius * stokeslet_tank_scale(&mobility->record) /
                      mobility->record.radius;
        STOKESLET_REQUIRE(size <= LARGEST_TANK,
                          "the tank is %.3g times as large as the body, and %g is the limit: take "
                          "its nearest side as a wall",
                          size, LARGEST_TANK);
        confinement->slenderness = stokeslet_tank_slenderness(surroundings->tank);
        STOKESLET_REQUIRE(confinement->slenderness <= SLENDEREST_TANK,
                          "the tank is %.3g times as long as it is wide, and %d is the limit: cut "
                          "it off three widths from the body, beyond which the fluid stands still",
                          confinement->slenderness, SLENDEREST_TANK);
    }
    return stokeslet_clearance_create(mobility, surroundings, run, &confinement->clearance);
}

void stokeslet_confinement_release(stokeslet_confinement *confinement) {
    stokeslet_clearance_free_at(&confinement->clearance);
}

static stokeslet_setting setting_at(const stokeslet_confinement *confinement,
                                    const stokeslet_pose_request *request) {
    const stokeslet_record *record = &confinement->mobility->record;
    const stokeslet_surroundings *surroundings = confinement->surroundings;
    double shrink = 1 / record->radius;
    vec3 centroid = vec3_add(request->pose.position,
                             quat_rotate(request->pose.orientation, vec3_load(record->centroid)));
    stokeslet_setting setting = {
        .bodies = {stokeslet_lone_body(confinement->mobility->solution->mesh)},
        .gap = request->gap * shrink};
    quat_matrix(request->pose.orientation, setting.bodies[0].rotation);
    if (!surroundings->tank) {
        setting.across = vec3_scale(surroundings->normal, -1);
        setting.plane = (stokeslet_green_function){
            surroundings->normal,
            fmin(vec3_dot(surroundings->normal, centroid) * shrink, STOKESLET_FARTHEST_PLANE),
            surroundings->boundary == STOKESLET_BOUNDARY_WALL};
        return setting;
    }
    stokeslet_precision precision = {ACROSS_PRECISION * request->gap, ACROSS_PRECISION, true};
    setting.across = vec3_scale(
        stokeslet_clearance_approach(confinement->clearance, &request->pose, precision).normal, -1);
    const stokeslet_mesh_info *tank = &surroundings->tank->info;
    double scale = stokeslet_tank_scale(record);
    stokeslet_placed_body *placed = setting.bodies + 1;
    *placed = stokeslet_lone_body(surroundings->tank);
    placed->center =
        vec3_scale(vec3_sub(vec3_scale(vec3_load(tank->centroid), scale), centroid), shrink);
    placed->radius = tank->radius * scale * shrink, placed->is_tank = true;
    placed->slenderness = confinement->slenderness;
    return setting;
}

stokeslet_status stokeslet_confined_solution(const stokeslet_confinement *confinement,
                                             const stokeslet_pose_request *request, bool tractions,
                                             stokeslet_run *run, stokeslet_solution **solution) {
    const stokeslet_mobility *mobility = confinement->mobility;
    stokeslet_tensor added;
    STOKESLET_TRY(stokeslet_solution_tensor(mobility->solution, &added));
    added = stokeslet_tensor_turn(&added, request->pose.orientation);
    for (size_t k = 0; k < 36; k++)
        added.matrix[k] *= request->unbounded_share;
    stokeslet_confined_problem problem = {.unbounded = mobility->solution,
                                          .setting = setting_at(confinement, request),
                                          .tolerance = request->tolerance,
                                          .solver = mobility->solver,
                                          .added_mobility =
                                              request->unbounded_share > 0 ? added.matrix : NULL,
                                          .tractions = tractions};
    return stokeslet_solve_confined(&problem, run, solution);
}

stokeslet_status stokeslet_lab_tensor(const stokeslet_record *record, quat orientation,
                                      const stokeslet_solution *solution,
                                      stokeslet_tensor *tensor) {
    STOKESLET_TRY(stokeslet_solution_tensor(solution, tensor));
    stokeslet_tensor_rescale(tensor, record->radius, record->viscosity);
    *tensor = stokeslet_tensor_shift(
        tensor, vec3_scale(quat_rotate(orientation, vec3_load(record->centroid)), -1));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_confined_tensor(const stokeslet_confinement *confinement,
                                           const stokeslet_pose_request *request,
                                           stokeslet_run *run, stokeslet_tensor *tensor,
                                           double *error) {
    STOKESLET_SCOPED_BY(stokeslet_solution_free_at) stokeslet_solution *solution = NULL;
    STOKESLET_TRY(stokeslet_confined_solution(confinement, request, false, run, &solution));
    *error = solution->level.element ? solution->error_estimate : NAN;
    return stokeslet_lab_tensor(&confinement->mobility->record, request->pose.orientation, solution,
                                tensor);
}

stokeslet_status stokeslet_check_ambient_flow(stokeslet_boundary boundary, vec3 normal,
                                              const double gradient[9]) {
    double size = 0;
    for (size_t k = 0; k < 9; k++)
        size = hypot(size, gradient[k]);
    if (boundary == STOKESLET_BOUNDARY_NONE || size == 0)
        return STOKESLET_OK;
    STOKESLET_REQUIRE(boundary != STOKESLET_BOUNDARY_TANK,
                      "a tank is at rest, and so is the fluid in it: it allows no ambient flow");
    vec3 first = vec3_perpendicular(normal), tangents[2] = {first, vec3_cross(normal, first)};
    for (int k = 0; k < 2; k++) {
        vec3 on_plane = mat3_apply(gradient, tangents[k]);
        if (boundary == STOKESLET_BOUNDARY_WALL) {
            STOKESLET_REQUIRE(vec3_norm(on_plane) <= TYPED_FLOW * size,
                              "the ambient flow does not vanish on the wall: only a shear along it "
                              "does");
            continue;
        }
        STOKESLET_REQUIRE(fabs(vec3_dot(on_plane, normal)) <= TYPED_FLOW * size,
                          "the ambient flow passes through the free surface");
        STOKESLET_REQUIRE(fabs(vec3_dot(mat3_apply(gradient, normal), tangents[k])) <=
                              TYPED_FLOW * size,
                          "the ambient flow shears the free surface, which bears no shear stress");
    }
    return STOKESLET_OK;
}
