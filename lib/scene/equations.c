#include "scene/equations.h"

#include "core/matrix.h"
#include "core/memory.h"

#include <string.h>

void stokeslet_equations_release(stokeslet_equations *equations) {
    free(equations->loads);
    free(equations->constraints);
    free(equations->multipliers);
    free(equations->first_of);
    *equations = (stokeslet_equations){0};
}

stokeslet_status stokeslet_equations_add(stokeslet_equations *equations,
                                         const stokeslet_constraint *constraint, double guess) {
    size_t capacity = equations->capacity, needed = equations->count + 1;
    STOKESLET_TRY(stokeslet_reserve(&equations->multipliers, &capacity, needed, sizeof guess));
    STOKESLET_TRY(stokeslet_reserve(&equations->constraints, &equations->capacity, needed,
                                    sizeof *constraint));
    equations->multipliers[equations->count] = guess;
    equations->constraints[equations->count++] = *constraint;
    return STOKESLET_OK;
}

stokeslet_constraint stokeslet_point_constraint(const stokeslet_pose *poses,
                                                const uint32_t bodies[2], vec3 point,
                                                vec3 direction) {
    stokeslet_constraint constraint = {.bodies = {bodies[0], bodies[1]}};
    for (size_t k = 0; k < 2 && bodies[k] != STOKESLET_NO_BODY; k++) {
        vec3 force = vec3_scale(direction, k ? -1 : 1);
        vec3_store(constraint.coefficients[k], force);
        vec3_store(constraint.coefficients[k] + 3,
                   vec3_cross(vec3_sub(point, poses[bodies[k]].position), force));
    }
    return constraint;
}

stokeslet_constraint stokeslet_turn_constraint(const uint32_t bodies[2], vec3 axis) {
    stokeslet_constraint constraint = {.bodies = {bodies[0], bodies[1]}};
    for (size_t k = 0; k < 2 && bodies[k] != STOKESLET_NO_BODY; k++)
        vec3_store(constraint.coefficients[k] + 3, vec3_scale(axis, k ? -1 : 1));
    return constraint;
}

double stokeslet_constraint_rate(const stokeslet_constraint *constraint, const double *motions) {
    double rate = 0;
    for (size_t k = 0; k < 2 && constraint->bodies[k] != STOKESLET_NO_BODY; k++)
        for (size_t j = 0; j < 6; j++)
            rate += constraint->coefficients[k][j] * motions[6 * (size_t)constraint->bodies[k] + j];
    return rate;
}

static void add_load(const stokeslet_constraint *constraint, double multiplier, double *loads) {
    for (size_t k = 0; k < 2 && constraint->bodies[k] != STOKESLET_NO_BODY; k++)
        for (size_t j = 0; j < 6; j++)
            loads[6 * (size_t)constraint->bodies[k] + j] +=
                multiplier * constraint->coefficients[k][j];
}

/* Leaves the two bodies free to turn about the last of the axes, and no more. */
static stokeslet_status add_bearing(stokeslet_equations *equations, const stokeslet_pose *poses,
                                    const uint32_t bodies[2], vec3 point, const vec3 axes[3]) {
    for (size_t k = 0; k < 5; k++) {
        stokeslet_constraint row = k < 3 ? stokeslet_point_constraint(poses, bodies, point, axes[k])
                                         : stokeslet_turn_constraint(bodies, axes[k - 3]);
        STOKESLET_TRY(stokeslet_equations_add(equations, &row, 0));
    }
    return STOKESLET_OK;
}

static stokeslet_status add_hold(stokeslet_equations *equations, const stokeslet_arrangement *all,
                                 uint32_t body) {
    static const vec3 axes[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    uint32_t bodies[2] = {body, STOKESLET_NO_BODY};
    stokeslet_constraint spin = stokeslet_turn_constraint(bodies, axes[2]);
    STOKESLET_TRY(
        add_bearing(equations, all->poses, bodies, stokeslet_centroid_of(all, body), axes));
    return stokeslet_equations_add(equations, &spin, 0);
}

/* Its axes turn with the parent, so that the multipliers change little from solve to solve. */
static stokeslet_status add_joint(stokeslet_equations *equations, const stokeslet_link *link,
                                  const stokeslet_pose *poses, uint32_t body,
                                  stokeslet_hinge_torque hinge) {
    const stokeslet_pose *parent = poses + link->parent;
    uint32_t bodies[2] = {body, link->parent};
    vec3 axis = quat_rotate(parent->orientation, link->axis);
    vec3 across = quat_rotate(parent->orientation, vec3_perpendicular(link->axis));
    vec3 axes[3] = {across, vec3_cross(axis, across), axis};
    equations->first_of[body] = equations->count;
    STOKESLET_TRY(
        add_bearing(equations, poses, bodies, stokeslet_pose_apply(parent, link->point), axes));
    stokeslet_constraint spin = stokeslet_turn_constraint(bodies, axis);
    if (link->kind == STOKESLET_JOINT_MOTOR) {
        spin.rate = link->rate;
    } else if (hinge.damping > 0) {
        spin.rate = hinge.torque / hinge.damping, spin.compliance = 1 / hinge.damping;
    } else {
        add_load(&spin, hinge.torque, equations->loads);
        return STOKESLET_OK;
    }
    return stokeslet_equations_add(equations, &spin, 0);
}

static void find_own_load(const stokeslet_scene *scene, const stokeslet_pose *poses, size_t body,
                          double load[6]) {
    const stokeslet_member *member = scene->members + body;
    vec3 weight = {0, 0, -member->weight};
    vec3 arm = quat_rotate(poses[body].orientation, scene->shapes[scene->shape_of[body]].centroid);
    vec3_store(load, vec3_add(vec3_load(member->load), weight));
    vec3_store(load + 3, vec3_add(vec3_load(member->load + 3), vec3_cross(arm, weight)));
}

stokeslet_status stokeslet_equations_set_up(stokeslet_equations *equations,
                                            const stokeslet_scene *scene,
                                            const stokeslet_pose *poses,
                                            const stokeslet_hinge_torque *torques) {
    if (!equations->loads)
        STOKESLET_NEW(equations->loads, 6 * scene->count);
    if (!equations->first_of)
        STOKESLET_NEW(equations->first_of, scene->count);
    stokeslet_arrangement all = stokeslet_scene_arrangement(scene, poses);
    equations->count = 0;
    for (size_t body = 0; body < scene->count; body++)
        find_own_load(scene, poses, body, equations->loads + 6 * body);
    for (uint32_t body = 0; body < scene->count; body++) {
        const stokeslet_link *link = &scene->members[body].link;
        stokeslet_hinge_torque spring = {-link->stiffness * scene->angles[body], 0};
        if (link->kind)
            STOKESLET_TRY(
                add_joint(equations, link, poses, body, torques ? torques[body] : spring));
    }
    /* What holds a body takes up its load, which must not count toward the scene's speed. */
    for (uint32_t body = 0; body < scene->count; body++)
        if (scene->members[body].fixed) {
            memset(equations->loads + 6 * (size_t)body, 0, sizeof(double[6]));
            STOKESLET_TRY(add_hold(equations, &all, body));
        }
    equations->bilateral = equations->count;
    if (equations->count && equations->count == scene->multiplier_count)
        memcpy(equations->multipliers, scene->multipliers, equations->count * sizeof(double));
    STOKESLET_REQUIRE(stokeslet_all_finite(equations->loads, 6 * scene->count),
                      "the loads are so large that they overflow");
    return STOKESLET_OK;
}

stokeslet_status stokeslet_equations_solve(stokeslet_equations *equations, stokeslet_scene *scene,
                                           const stokeslet_motion_request *request,
                                           stokeslet_run *run, double *motions,
                                           stokeslet_accuracy *accuracy) {
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(scene, request->poses);
    stokeslet_forcing forcing = {
        .loads = equations->loads,
        .slips = stokeslet_scene_has_slip(scene) ? scene->slips : NULL,
        .gradient = scene->has_gradient ? scene->gradient : NULL,
        .constraints = equations->constraints,
        .constraint_count = equations->count,
        .tolerance = request->tolerance,
        .unbounded_share = request->unbounded_share,
    };
    size_t kept = equations->bilateral;
    STOKESLET_TRY(
        stokeslet_reserve(&scene->multipliers, &scene->multiplier_capacity, kept, sizeof(double)));

    STOKESLET_TRY(stokeslet_solve_motion(scene->fluid, &bodies, request->gaps, &forcing, run,
                                         motions, equations->multipliers, accuracy));
    STOKESLET_REQUIRE(stokeslet_all_finite(motions, 6 * scene->count),
                      "the motion is so fast that it overflows");
    if (kept)
        memcpy(scene->multipliers, equations->multipliers, kept * sizeof(double));
    scene->multiplier_count = kept;
    for (size_t body = 0; body < scene->count; body++)
        if (scene->members[body].fixed)
            memset(motions + 6 * body, 0, sizeof(double[6]));
    return STOKESLET_OK;
}

void stokeslet_equations_forces(const stokeslet_equations *equations, size_t bodies,
                                double *forces) {
    memcpy(forces, equations->loads, 6 * bodies * sizeof *forces);
    for (size_t i = 0; i < equations->count; i++)
        add_load(equations->constraints + i, equations->multipliers[i], forces);
}
