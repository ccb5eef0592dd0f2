/* Three-vectors and 3x3 row-major matrices. */
#ifndef STOKESLET_CORE_VECTOR_H
#define STOKESLET_CORE_VECTOR_H

#include <math.h>

typedef struct vec3 {
    double x, y, z;
} vec3;

static inline vec3 vec3_load(const double *v) {
    return (vec3){v[0], v[1], v[2]};
}

static inline void vec3_store(double *to, vec3 v) {
    to[0] = v.x, to[1] = v.y, to[2] = v.z;
}

static inline vec3 vec3_add(vec3 a, vec3 b) {
    return (vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline vec3 vec3_sub(vec3 a, vec3 b) {
    return (vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline vec3 vec3_scale(vec3 a, double s) {
    return (vec3){s * a.x, s * a.y, s * a.z};
}

/* a + s b */
static inline vec3 vec3_add_scaled(vec3 a, double s, vec3 b) {
    return vec3_add(a, vec3_scale(b, s));
}

/* a at t = 0, b at t = 1 */
static inline vec3 vec3_mix(vec3 a, vec3 b, double t) {
    return vec3_add_scaled(a, t, vec3_sub(b, a));
}

static inline double vec3_dot(vec3 a, vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline vec3 vec3_cross(vec3 a, vec3 b) {
    return (vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double vec3_norm(vec3 a) {
    return sqrt(vec3_dot(a, a));
}

static inline double vec3_distance(vec3 a, vec3 b) {
    return vec3_norm(vec3_sub(a, b));
}

/* Zero stays zero. */
static inline vec3 vec3_unit(vec3 a) {
    double norm = vec3_norm(a);
    return norm > 0 ? vec3_scale(a, 1 / norm) : a;
}

/* Some unit vector at right angles to a unit vector. */
static inline vec3 vec3_perpendicular(vec3 a) {
    return vec3_unit(vec3_cross(a, fabs(a.z) < 0.8 ? (vec3){0, 0, 1} : (vec3){1, 0, 0}));
}

/* The normal of triangle abc, twice as long as its area. */
static inline vec3 vec3_area_normal(vec3 a, vec3 b, vec3 c) {
    return vec3_cross(vec3_sub(b, a), vec3_sub(c, a));
}

static inline vec3 mat3_apply(const double m[9], vec3 v) {
    return (vec3){vec3_dot(vec3_load(m), v), vec3_dot(vec3_load(m + 3), v),
                  vec3_dot(vec3_load(m + 6), v)};
}

#endif
