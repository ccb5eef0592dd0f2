#include "motion/confined/hindrance.h"

#include "core/matrix.h"

#include <string.h>

enum { STRAINS = STOKESLET_STRAIN_MODES };

/* Of M in endless fluid. A solve may give less than nothing within its tolerance. */
#define LEAST_MOBILITY 1e-8

/* Turns each column of a matrix with six rows. */
static inline void turn_columns(quat turn, size_t columns, const double *matrix, double *result) {
    double rotation[9];
    quat_matrix(turn, rotation);
    for (size_t i = 0; i < 6; i++) {
        const double *block = matrix + i / 3 * 3 * columns, *row = rotation + i % 3 * 3;
        for (size_t j = 0; j < columns; j++)
            result[i * columns + j] =
                row[0] * block[j] + row[1] * block[columns + j] + row[2] * block[2 * columns + j];
    }
}

/* stokeslet_tensor_turn for a matrix and a coupling. */
static stokeslet_hindrance turned(const double matrix[36], const double *coupling, quat turn) {
    stokeslet_tensor tensor = {0};
    stokeslet_hindrance result;
    memcpy(tensor.matrix, matrix, sizeof tensor.matrix);
    memcpy(tensor.coupling, coupling, sizeof tensor.coupling);
    tensor = stokeslet_tensor_turn(&tensor, turn);
    memcpy(result.values, tensor.matrix, sizeof tensor.matrix);
    memcpy(result.values + 36, tensor.coupling, sizeof tensor.coupling);
    return result;
}

stokeslet_hindrance stokeslet_hindrance_of(const stokeslet_course *course, quat orientation,
                                           const stokeslet_tensor *tensor) {
    stokeslet_tensor here = stokeslet_tensor_for_paths(
        tensor, quat_rotate(orientation, course->centroid), course->radius);
    stokeslet_hindrance hindrance = {0};
    stokeslet_hindrance endless = turned(course->inverse_root, course->coupling, orientation);
    stokeslet_matrix_congruence(6, 6, endless.values, here.matrix, hindrance.values);
    stokeslet_raise_to_power(hindrance.values, 0.5, LEAST_MOBILITY);
    for (size_t i = 0; i < 6; i++)
        hindrance.values[7 * i] -= 1;
    for (size_t i = 0; 36 + i < stokeslet_hindrance_size(course); i++)
        hindrance.values[36 + i] = (here.coupling[i] - endless.values[36 + i]) / course->radius;
    return hindrance;
}

stokeslet_hindrance stokeslet_hindrance_in_axes(const stokeslet_hindrance *in_lab, quat axes) {
    return turned(in_lab->values, in_lab->values + 36, quat_conjugate(axes));
}

static void add_straining(const double gradient[9], const double *coupling, quat axes, double scale,
                          double velocity[6]) {
    double strain[STRAINS], own[6], in_lab[6];
    stokeslet_strain_in_axes(gradient, axes, strain);
    stokeslet_matrix_multiply(6, STRAINS, 1, coupling, strain, own);
    turn_columns(axes, 1, own, in_lab);
    for (size_t i = 0; i < 6; i++)
        velocity[i] += scale * in_lab[i];
}

void stokeslet_response_of(const stokeslet_course *course, const stokeslet_pose *pose,
                           const stokeslet_hindrance *hindrance, quat axes,
                           stokeslet_response *response) {
    double root[36], in_body[36];
    for (size_t i = 0; i < 36; i++)
        root[i] = hindrance->values[i];
    for (size_t i = 0; i < 6; i++)
        root[7 * i] += 1;
    turn_columns(quat_multiply(quat_conjugate(pose->orientation), axes), 6, root, in_body);
    stokeslet_matrix_multiply(6, 6, 6, course->root, in_body, root);
    turn_columns(pose->orientation, 6, root, response->factor);
    memset(response->carried, 0, sizeof response->carried);
    if (!course->plan->drive.flows)
        return;
    const double *gradient = course->plan->drive.load.gradient;
    double *carried = response->carried;
    vec3_store(carried, mat3_apply(gradient, stokeslet_centroid_at(course, pose)));
    vec3_store(carried + 3, vec3_scale(stokeslet_axial_vector(gradient), course->radius / 2));
    add_straining(gradient, course->coupling, pose->orientation, 1, carried);
    add_straining(gradient, hindrance->values + 36, axes, course->radius, carried);
}

void stokeslet_apply_mobility(const stokeslet_response *response, const double load[6],
                              double motion[6]) {
    double half[6] = {0};
    for (size_t i = 0; i < 6; i++)
        for (size_t j = 0; j < 6; j++)
            half[j] += load[i] * response->factor[6 * i + j];
    for (size_t i = 0; i < 6; i++)
        motion[i] = stokeslet_dot6(response->factor + 6 * i, half);
}

stokeslet_status stokeslet_free_velocity(const stokeslet_course *course,
                                         const stokeslet_response *response,
                                         stokeslet_moment moment, const stokeslet_pose *pose,
                                         double velocity[6]) {
    vec3 force, torque, arm = quat_rotate(pose->orientation, course->centroid);
    STOKESLET_TRY(stokeslet_drive_load(&course->plan->drive, moment, pose, &force, &torque));
    double load[6];
    vec3_store(load, force);
    vec3_store(load + 3, vec3_scale(vec3_sub(torque, vec3_cross(arm, force)), 1 / course->radius));
    stokeslet_apply_mobility(response, load, velocity);
    for (size_t i = 0; i < 6; i++)
        velocity[i] += response->carried[i];
    if (!isfinite(stokeslet_norm6(velocity)))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL, "the velocity overflows at time %g",
                              moment.time);
    return STOKESLET_OK;
}
