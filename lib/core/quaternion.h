/* Orientations: quaternions (w, v) that take body vectors to the lab. */
#ifndef STOKESLET_CORE_QUATERNION_H
#define STOKESLET_CORE_QUATERNION_H

#include "core/vector.h"

typedef struct quat {
    double w;
    vec3 v;
} quat;

static inline quat quat_load(const double *q) {
    return (quat){q[0], vec3_load(q + 1)};
}

static inline void quat_store(double *to, quat q) {
    to[0] = q.w;
    vec3_store(to + 1, q.v);
}

static inline quat quat_scale(quat q, double s) {
    return (quat){s * q.w, vec3_scale(q.v, s)};
}

/* a + s b */
static inline quat quat_add_scaled(quat a, double s, quat b) {
    return (quat){a.w + s * b.w, vec3_add_scaled(a.v, s, b.v)};
}

static inline double quat_squared_norm(quat q) {
    return (q.w * q.w + q.v.x * q.v.x) + (q.v.y * q.v.y + q.v.z * q.v.z);
}

static inline quat quat_unit(quat q) {
    return quat_scale(q, 1 / sqrt(quat_squared_norm(q)));
}

static inline quat quat_conjugate(quat q) {
    return (quat){q.w, vec3_scale(q.v, -1)};
}

/* q (0, v): twice the rate of change of q when the body-frame angular velocity is v. */
static inline quat quat_times_vector(quat q, vec3 v) {
    return (quat){-vec3_dot(q.v, v), vec3_add_scaled(vec3_cross(q.v, v), q.w, v)};
}

static inline quat quat_multiply(quat a, quat b) {
    return quat_add_scaled(quat_times_vector(a, b.v), b.w, a);
}

/* q v q*, which also scales by the squared norm of q. */
static inline vec3 quat_rotate(quat q, vec3 v) {
    quat half = quat_times_vector(q, v);
    return vec3_add_scaled(vec3_add_scaled(vec3_cross(q.v, half.v), q.w, half.v), -half.w, q.v);
}

/* From the lab to the body. */
static inline vec3 quat_unrotate(quat q, vec3 v) {
    return quat_rotate(quat_conjugate(q), v);
}

/* The matrix that does the same as a unit quaternion. */
static inline void quat_matrix(quat q, double matrix[9]) {
    for (int row = 0; row < 3; row++, matrix += 3)
        vec3_store(matrix, quat_unrotate(q, (vec3){row == 0, row == 1, row == 2}));
}

/* The turn about that vector by its length. */
static inline quat quat_from_turn(vec3 turn) {
    double angle = vec3_norm(turn);
    return (quat){cos(angle / 2), vec3_scale(vec3_unit(turn), sin(angle / 2))};
}

#endif
