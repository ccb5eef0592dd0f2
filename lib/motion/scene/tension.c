/* A force F on an arm r from the centroid changes its torque by -K t when the body turns by t,
 * with K = (F.r) I - r F^T. The symmetric, restoring part of that is taken as implicit. The dampers
 * vanish with the step's correction, so they change its stability and not its order. */
#include "motion/scene/tension.h"

#include "core/matrix.h"
#include "core/memory.h"

/* A damper under this share of mu radius^3 is not worth its constraint. */
#define LEAST_DAMPING 0.1

static void add_stiffness(vec3 arm, vec3 force, double stiffness[9]) {
    double r[3], f[3];
    vec3_store(r, arm), vec3_store(f, force);
    for (size_t i = 0; i < 3; i++)
        for (size_t j = 0; j < 3; j++)
            stiffness[3 * i + j] +=
                (i == j) * vec3_dot(arm, force) - (r[i] * f[j] + r[j] * f[i]) / 2;
}

static void sum_stiffnesses(const stokeslet_scene *scene, const stokeslet_pose *poses,
                            const stokeslet_equations *equations, double *stiffnesses) {
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(scene, poses);
    for (size_t body = 0; body < scene->count; body++) {
        const stokeslet_link *link = &scene->members[body].link;
        if (!stokeslet_has_working_joint(scene, body))
            continue;
        vec3 point = stokeslet_joint_center(scene, poses, body);
        vec3 force = stokeslet_joint_force(equations, scene, body);
        for (size_t k = 0; k < 2; k++) {
            size_t end = k ? link->parent : body;
            add_stiffness(vec3_sub(point, stokeslet_centroid_of(&bodies, end)),
                          vec3_scale(force, k ? -1 : 1), stiffnesses + 9 * end);
        }
    }
}

static stokeslet_status add_dampers(const stokeslet_scene *scene,
                                    const stokeslet_prediction *prediction, uint32_t body,
                                    const double stiffness[9], stokeslet_equations *equations) {
    double values[3], axes[9];
    double least =
        LEAST_DAMPING * scene->options.viscosity * pow(stokeslet_scene_radius(scene, body), 3);
    stokeslet_matrix_eigen(3, stiffness, values, axes);
    for (size_t k = 0; k < 3; k++) {
        if (!(prediction->gain * values[k] > least))
            continue;
        stokeslet_constraint row = stokeslet_turn_constraint((uint32_t[2]){body, STOKESLET_NO_BODY},
                                                             vec3_load(axes + 3 * k));
        row.rate = stokeslet_constraint_rate(&row, prediction->motions);
        row.compliance = 1 / (prediction->gain * values[k]);
        STOKESLET_TRY(stokeslet_equations_add(equations, &row, 0));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_add_tension(const stokeslet_scene *scene,
                                       const stokeslet_prediction *prediction,
                                       stokeslet_equations *equations) {
    if (prediction->gain == 0 || !equations->bilateral)
        return STOKESLET_OK;
    STOKESLET_SCOPED double *stiffnesses = NULL;
    STOKESLET_SCOPED bool *is_hinged = NULL;
    STOKESLET_NEW(stiffnesses, 9 * scene->count);
    STOKESLET_NEW(is_hinged, scene->count);
    sum_stiffnesses(scene, prediction->poses, equations, stiffnesses);
    for (size_t body = 0; body < scene->count; body++)
        if (scene->members[body].link.kind == STOKESLET_JOINT_HINGE)
            is_hinged[body] = is_hinged[scene->members[body].link.parent] = true;
    for (uint32_t body = 0; body < scene->count; body++)
        if (is_hinged[body] && !scene->members[body].fixed)
            STOKESLET_TRY(
                add_dampers(scene, prediction, body, stiffnesses + 9 * (size_t)body, equations));
    return STOKESLET_OK;
}
