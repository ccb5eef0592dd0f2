/* How far a body is from the special ones that do not turn or whose orbits close.
 *
 * Under a steady load Omega = P f, with f the force's direction in the body. A change dM of the
 * tensor changes P linearly. The distance to a family of matrices is the relative size, in the
 * measure of every error estimate, of a dM that takes P into it. */
#ifndef STOKESLET_MOTION_FAMILY_H
#define STOKESLET_MOTION_FAMILY_H

#include "core/vector.h"

#include <stdbool.h>

typedef enum stokeslet_family {
    STOKESLET_FAMILY_ZERO,
    STOKESLET_FAMILY_ISOTROPIC,
    STOKESLET_FAMILY_UNIAXIAL, /* c + k n n */
    STOKESLET_FAMILY_SYMMETRIC,
    STOKESLET_FAMILY_REVERSIBLE, /* maps both n and the plane across n to themselves */
    STOKESLET_FAMILY_RANK_ONE,   /* c + u n */
    STOKESLET_FAMILY_ANY
} stokeslet_family;

/* With M = L L^T and dM = L X L^T, P = unit torque^T load and dP = unit torque^T X load. */
typedef struct stokeslet_gauge {
    double torque[18], load[18]; /* 6 x 3, of norm 1 */
    double unit;                 /* a rate; 0 if there is no load, and then nothing else is set */
    double p[9];                 /* over the unit */
    double factor[81];           /* Cholesky's, of the Gram matrix of the map from X to dP */
} stokeslet_gauge;

typedef struct stokeslet_member {
    stokeslet_family family;
    double p[9]; /* over the gauge's unit */
    vec3 axis;   /* n */
    double distance;
} stokeslet_member;

/* For the force `force` f and the torque dipole x f. False if they overflow. */
bool stokeslet_gauge_make(const double matrix[36], double force, vec3 dipole,
                          stokeslet_gauge *gauge);

/* The nearest member whose axis, if the family has one, is near that guess. */
stokeslet_member stokeslet_nearest_member(const stokeslet_gauge *gauge, stokeslet_family family,
                                          vec3 axis);

/* The most that a relative error of 1 changes the spin f . P f, over the gauge's unit. */
double stokeslet_spin_sensitivity(const stokeslet_gauge *gauge, vec3 direction);

#endif
