/* The linear complementarity problem of frictionless contact. */
#ifndef STOKESLET_MOTION_CONFINED_COMPLEMENTARITY_H
#define STOKESLET_MOTION_CONFINED_COMPLEMENTARITY_H

#include <stddef.h>

#define STOKESLET_MOST_CONTACTS 16

/* Finds forces >= 0 for which matrix forces >= needed, with equality wherever a force is positive.
 * The matrix is positive semidefinite. */
void stokeslet_solve_complementarity(size_t count, const double *matrix, const double *needed,
                                     double *forces);

#endif
