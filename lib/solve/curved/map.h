/* Where a curved element is: a rectangle of a patch, and a polynomial that follows it. */
#ifndef STOKESLET_SOLVE_CURVED_MAP_H
#define STOKESLET_SOLVE_CURVED_MAP_H

#include "mesh/box.h"
#include "mesh/curved.h"
#include "solve/problem.h"

/* The range is in graded coordinates, whose square is the distance from a sharp side. That makes
 * the inverse square root of the traction at a rim smooth, and the powers at an edge mild. */
typedef struct stokeslet_curved_cell {
    uint32_t body, patch;
    double range[2][2]; /* by direction, from 0 to 1 */
} stokeslet_curved_cell;

/* On the true surface, in the solver's frame; s and t run from -1 to 1. */
vec3 stokeslet_cell_point(const stokeslet_placed_body *bodies, const stokeslet_curved_cell *cell,
                          double s, double t);

/* The patch's own side if the cell reaches it, else a smooth one. */
stokeslet_side stokeslet_cell_side(const stokeslet_placed_body *bodies,
                                   const stokeslet_curved_cell *cell, int direction, int end);

enum { STOKESLET_MOST_TERMS = 17, STOKESLET_MAP_SAMPLES = 16 };

typedef struct stokeslet_map_sample {
    vec3 point;
    double at[2];
    double slowness[2]; /* 1 over the squared length of the tangent */
} stokeslet_map_sample;

typedef struct stokeslet_curved_map {
    box3 box;
    vec3 center;
    double radius;
    double departure;              /* of the polynomial from the true surface */
    double speeds[2], bendings[2]; /* the greatest first and second derivatives */
    double sine;                   /* of the least angle between coordinate lines at the samples */
    stokeslet_map_sample samples[STOKESLET_MAP_SAMPLES];
    size_t terms[2];
    double coefficients[][4]; /* of s^i t^j, at j terms[0] + i; the fourth is 0 */
} stokeslet_curved_map;

/* At most the distance between two elements. */
static inline double stokeslet_map_gap(const stokeslet_curved_map *a,
                                       const stokeslet_curved_map *b) {
    box3 differences = {vec3_sub(a->box.lower, b->box.upper), vec3_sub(a->box.upper, b->box.lower)};
    return fmax(sqrt(box3_squared_distance(differences, (vec3){0, 0, 0})),
                vec3_distance(a->center, b->center) - a->radius - b->radius);
}

typedef struct stokeslet_map_point {
    vec3 point, tangents[2], second_derivatives[2];
} stokeslet_map_point;

/* To that share of the element's width. Release *map with free(). */
stokeslet_status stokeslet_map_fit(const stokeslet_placed_body *bodies,
                                   const stokeslet_curved_cell *cell, double accuracy,
                                   stokeslet_isa isa, stokeslet_curved_map **map);

stokeslet_map_point stokeslet_map_at(const stokeslet_curved_map *map, stokeslet_isa isa, double s,
                                     double t);

/* The normal, as long as the area that the whole square would have at this rate. */
static inline vec3 stokeslet_map_normal(const stokeslet_map_point *at) {
    return vec3_scale(vec3_cross(at->tangents[0], at->tangents[1]), 4);
}

#endif
