/* A flat convex panel with four corners, the last two equal in a triangle.
 *
 * It is the image of the unit square: direction 0 (u) runs from corner 0 to corner 1, direction 1
 * (v) from corner 0 to corner 3. Side k runs from corner k to corner k + 1. Cutting along one
 * direction alone gives the long thin panels that rims and creases want. */
#ifndef STOKESLET_SOLVE_PANEL_PANEL_H
#define STOKESLET_SOLVE_PANEL_PANEL_H

#include "core/vector.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The error in a panel falls as its width to this power where the traction is smooth. */
#define STOKESLET_SMOOTH 3.0f

/* The power at a rim is 1, and little more at the edge of a knife. */
#define STOKESLET_NEARLY_A_RIM 1.05f

typedef struct stokeslet_panel {
    vec3 corners[4];
    float powers[4];      /* the same power beside each side: 1 at a rim, 1.33 at a right angle */
    float curvature;      /* of the sphere that it stands for; 0 on a facet */
    uint32_t facet;       /* the triangle of the surface, or the bead, that it came from */
    uint32_t parent;      /* its panel in the set before */
    float stress;         /* a guess at its traction, over that of its siblings there */
    uint32_t body, solid; /* solid: its connected part or bead, from 1 in each body; 0 on a sheet */
    float offset, roughness, departure,
        rim_shift; /* of the body's true surface, as in mesh/coarsen.h */
} stokeslet_panel;

/* The points within radius of a segment. */
typedef struct stokeslet_capsule {
    vec3 middle, axis;
    double half_length, radius;
} stokeslet_capsule;

/* A panel in its own plane, about its centroid and in units of its length. */
#define STOKESLET_PLANE(real)                                                                      \
    struct {                                                                                       \
        real axes[9]; /* rows: two in the plane, then the normal */                                \
        real corners[4][2], tangents[4][2], lengths[4];                                            \
        real halves[2]; /* twice the areas of corners 0, 1, 2 and 0, 2, 3 */                       \
        real shrink;    /* one over that length */                                                 \
        real scale;     /* from integrals in those units to the flow of a unit force */            \
        int sides;                                                                                 \
    }

typedef STOKESLET_PLANE(double) stokeslet_panel_plane;
typedef STOKESLET_PLANE(float) stokeslet_single_plane;

/* What the integrals need to know of a panel. */
typedef struct stokeslet_panel_geometry {
    vec3 corners[4], normal, centroid;
    vec3 tangents[4];
    double side_lengths[4];
    double area;
    double lengths[2]; /* the longer side along each direction */
    double tapers[2];  /* the area element goes as 1 + taper (2 u - 1), summed over directions */
    int along;         /* the longer direction */
    stokeslet_capsule capsule;
    stokeslet_panel_plane plane;
    stokeslet_single_plane single_plane;
} stokeslet_panel_geometry;

void stokeslet_panel_measure(const stokeslet_panel *panel, stokeslet_panel_geometry *geometry);

static inline vec3 stokeslet_panel_point(const vec3 corners[4], double u, double v) {
    return vec3_mix(vec3_mix(corners[0], corners[1], u), vec3_mix(corners[3], corners[2], u), v);
}

/* The area element there, over its mean. */
static inline double stokeslet_panel_density(const stokeslet_panel_geometry *g, double u,
                                             double v) {
    return 1 + g->tapers[0] * (2 * u - 1) + g->tapers[1] * (2 * v - 1);
}

/* The point with s along `direction` and t across it. */
static inline vec3 stokeslet_panel_point_along(const vec3 corners[4], int direction, double s,
                                               double t) {
    return direction ? stokeslet_panel_point(corners, t, s) : stokeslet_panel_point(corners, s, t);
}

/* The side at the start (end 0) or the end (end 1) of a direction. */
static inline int stokeslet_panel_side(int direction, int end) {
    return direction ? 2 * end : 3 - 2 * end;
}

/* The part from `from` to `to` along a direction. */
stokeslet_panel stokeslet_panel_slice(const stokeslet_panel *panel, int direction, double from,
                                      double to);

static inline double stokeslet_clamp(double value, double most) {
    value = value < most ? value : most;
    return value > -most ? value : -most;
}

/* From a point to the capsule's segment. */
static inline double stokeslet_axis_distance(const stokeslet_capsule *capsule, vec3 point) {
    vec3 d = vec3_sub(point, capsule->middle);
    double s = stokeslet_clamp(vec3_dot(d, capsule->axis), capsule->half_length);
    return vec3_norm(vec3_add_scaled(d, -s, capsule->axis));
}

/* The distance between two capsules, negative if they overlap. *where (may be NULL) is the nearest
 * place on the axis of the first, from its middle. */
static inline double stokeslet_capsule_gap(const stokeslet_capsule *a, const stokeslet_capsule *b,
                                           double *where) {
    vec3 d = vec3_sub(b->middle, a->middle);
    double cosine = vec3_dot(a->axis, b->axis), sine2 = 1 - cosine * cosine;
    double on_a = vec3_dot(d, a->axis), on_b = vec3_dot(d, b->axis);
    double s =
        stokeslet_clamp(sine2 > 1e-12 ? (on_a - cosine * on_b) / sine2 : on_a, a->half_length);
    double t = stokeslet_clamp(s * cosine - on_b, b->half_length);
    s = stokeslet_clamp(t * cosine + on_a, a->half_length);
    if (where)
        *where = s;
    return vec3_norm(vec3_add_scaled(vec3_add_scaled(d, t, b->axis), -s, a->axis)) - a->radius -
           b->radius;
}

#endif
