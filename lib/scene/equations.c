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

static stokeslet_status add_hold(stokeslet_equations *equations, const stokeslet_arrangement *all,
                                 uint32_t body) {
    uint32_t bodies[2] = {body, STOKESLET_NO_BODY};
    vec3 centroid = stokeslet_centroid_of(all, body);
    for (size_t k = 0; k < 6; k++) {
        vec3 axis = {k % 3 == 0, k % 3 == 1, k % 3 == 2};
        stokeslet_constraint row =
            k < 3 ? stokeslet_point_constraint(all->poses, bodies, centroid, axis)
                  : stokeslet_turn_constraint(bodies, axis);
        STOKESLET_TRY(stokeslet_equations_add(equations, &row, 0));
    }
    return STOKESLET_OK;
}

vec3 stokeslet_joint_center(const stokeslet_scene *scene, const stokeslet_pose *poses,
                            size_t body) {
    const stokeslet_member *member = scene->members + body;
    stokeslet_arrangement all = stokeslet_scene_arrangement(scene, poses);
    if (member->link.kind == STOKESLET_JOINT_HINGE)
        return stokeslet_pose_apply(poses + member->link.parent, member->link.point);
    return stokeslet_centroid_of(&all, member->fixed ? member->link.parent : body);
}

/* The relative velocity at the joint's center, then the relative spin, with that about the axis
 * last. The axes turn with the parent, so that the multipliers change little from solve to solve.
 */
static void find_joint_rows(const stokeslet_scene *scene, const stokeslet_pose *poses,
                            uint32_t body, stokeslet_constraint rows[6]) {
    const stokeslet_link *link = &scene->members[body].link;
    const stokeslet_pose *parent = poses + link->parent;
    uint32_t bodies[2] = {body, link->parent};
    vec3 axis = quat_rotate(parent->orientation, link->axis);
    vec3 across = quat_rotate(parent->orientation, vec3_perpendicular(link->axis));
    vec3 axes[3] = {across, vec3_cross(axis, across), axis};
    vec3 center = stokeslet_joint_center(scene, poses, body);
    vec3 swept = vec3_cross(axis, vec3_sub(center, stokeslet_pose_apply(parent, link->point)));
    for (size_t k = 0; k < 3; k++) {
        rows[k] = stokeslet_point_constraint(poses, bodies, center, axes[k]);
        rows[k].rate = link->rate * vec3_dot(swept, axes[k]);
        rows[3 + k] = stokeslet_turn_constraint(bodies, axes[k]);
    }
    rows[5].rate = link->rate;
    /* A fixed body does not move, and its arm may be so long that it would cost digits. */
    for (size_t k = 0; k < 12; k++)
        if (scene->members[bodies[k % 2]].fixed)
            memset(rows[k / 2].coefficients[k % 2], 0, sizeof(double[6]));
}

static stokeslet_status add_joint(stokeslet_equations *equations, const stokeslet_scene *scene,
                                  const stokeslet_pose *poses, uint32_t body,
                                  stokeslet_hinge_torque hinge) {
    stokeslet_constraint rows[6];
    size_t count = 6;
    find_joint_rows(scene, poses, body, rows);
    if (scene->members[body].link.kind == STOKESLET_JOINT_HINGE) {
        if (isfinite(1 / hinge.damping))
            rows[5].rate = hinge.torque / hinge.damping, rows[5].compliance = 1 / hinge.damping;
        else
            add_load(rows + --count, hinge.torque, equations->loads);
    }
    equations->first_of[body] = equations->count;
    for (size_t k = 0; k < count; k++)
        STOKESLET_TRY(stokeslet_equations_add(equations, rows + k, 0));
    return STOKESLET_OK;
}

vec3 stokeslet_joint_force(const stokeslet_equations *equations, const stokeslet_scene *scene,
                           size_t body) {
    size_t first = equations->first_of[body], end = scene->members[body].fixed;
    vec3 force = {0, 0, 0};
    for (size_t row = first; row < first + 3; row++)
        force = vec3_add_scaled(force, equations->multipliers[row],
                                vec3_load(equations->constraints[row].coefficients[end]));
    return vec3_scale(force, end ? -1 : 1);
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
        if (stokeslet_has_working_joint(scene, body))
            STOKESLET_TRY(
                add_joint(equations, scene, poses, body, torques ? torques[body] : spring));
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
        .once = scene->options.once && request->unbounded_share == 0,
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
