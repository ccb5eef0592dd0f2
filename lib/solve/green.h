/* The Green's function G(x, y) of a half space: the free-space stokeslet plus its image in a plane.
 * The image is smooth in the fluid, and singular where x meets the mirrored y. A null pointer to
 * one stands for endless fluid. */
#ifndef STOKESLET_SOLVE_GREEN_H
#define STOKESLET_SOLVE_GREEN_H

#include "solve/sum/sum.h"

/* A plane this many radii away changes no digit, and one farther off would overflow the sums. */
#define STOKESLET_FARTHEST_PLANE 1e17

typedef struct stokeslet_green_function {
    vec3 normal;   /* unit, into the fluid */
    double height; /* of the solver's origin */
    bool no_slip;  /* else the plane is a free surface */
} stokeslet_green_function;

static inline double stokeslet_height(const stokeslet_green_function *green, vec3 point) {
    return green->height + vec3_dot(green->normal, point);
}

static inline vec3 stokeslet_mirror_vector(const stokeslet_green_function *green, vec3 vector) {
    return vec3_add_scaled(vector, -2 * vec3_dot(green->normal, vector), green->normal);
}

static inline vec3 stokeslet_mirror_point(const stokeslet_green_function *green, vec3 point) {
    return vec3_add_scaled(point, -2 * stokeslet_height(green, point), green->normal);
}

/* A stokeslet, or a place where its flow is wanted. */
typedef struct stokeslet_image_end {
    vec3 point;
    double radius; /* of a bead; 0 for a point */
} stokeslet_image_end;

/* The definition of what the sums add, in double precision: the velocity (3x3) and the pressure
 * (may be NULL) of a unit force. Exchanging the ends transposes the block. */
void stokeslet_image_block(const stokeslet_green_function *green, stokeslet_image_end target,
                           stokeslet_image_end source, double block[9], vec3 *pressure);

/* The radius of the beads that have a kernel's far field. */
double stokeslet_image_radius(stokeslet_kernel kernel);

#endif
