/* Axis-aligned boxes of finite points. */
#ifndef STOKESLET_MESH_BOX_H
#define STOKESLET_MESH_BOX_H

#include "core/vector.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct box3 {
    vec3 lower, upper;
} box3;

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double real_min(double a, double b) {
    return a < b ? a : b;
}

static inline double real_max(double a, double b) {
    return a > b ? a : b;
}

static inline box3 box3_empty(void) {
    return (box3){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline box3 box3_join(box3 a, box3 b) {
    return (box3){{real_min(a.lower.x, b.lower.x), real_min(a.lower.y, b.lower.y),
                   real_min(a.lower.z, b.lower.z)},
                  {real_max(a.upper.x, b.upper.x), real_max(a.upper.y, b.upper.y),
                   real_max(a.upper.z, b.upper.z)}};
}

static inline box3 box3_add(box3 box, vec3 point) {
    return box3_join(box, (box3){point, point});
}

static inline box3 box3_of_triangle(const vec3 corners[3]) {
    return box3_add(box3_add((box3){corners[0], corners[0]}, corners[1]), corners[2]);
}

static inline box3 box3_of_points(const double *points, size_t count) {
    box3 box = box3_empty();
    for (size_t i = 0; i < count; i++)
        box = box3_add(box, vec3_load(points + 3 * i));
    return box;
}

static inline box3 box3_widen(box3 box, double margin) {
    vec3 step = {margin, margin, margin};
    return (box3){vec3_sub(box.lower, step), vec3_add(box.upper, step)};
}

static inline bool box3_meets(box3 a, box3 b) {
    /* One branch in place of six, which a walk down a tree cannot predict. */
    return (a.lower.x <= b.upper.x) & (b.lower.x <= a.upper.x) & (a.lower.y <= b.upper.y) &
           (b.lower.y <= a.upper.y) & (a.lower.z <= b.upper.z) & (b.lower.z <= a.upper.z);
}

static inline vec3 box3_center(box3 box) {
    return vec3_mix(box.lower, box.upper, 0.5);
}

static inline double box3_diagonal(box3 box) {
    return vec3_distance(box.lower, box.upper);
}

static inline double box3_squared_distance(box3 box, vec3 point) {
    vec3 gap = {real_max(real_max(box.lower.x - point.x, point.x - box.upper.x), 0),
                real_max(real_max(box.lower.y - point.y, point.y - box.upper.y), 0),
                real_max(real_max(box.lower.z - point.z, point.z - box.upper.z), 0)};
    return vec3_dot(gap, gap);
}

#endif
