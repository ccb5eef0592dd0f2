/* Solving a body in a test, and comparing 6x6 resistances. */
#ifndef TESTS_SUPPORT_SOLVED_H
#define TESTS_SUPPORT_SOLVED_H

#include "support/suite.h"

stokeslet_mesh *built_in(const char *name, const char *parameters);

/* The unit disk as that many slivers about its center. Vertex k is at the angle 2 pi k / slivers.
 */
stokeslet_mesh *fan_of(uint32_t slivers);

/* The mesh with each vertex x moved to map x + shift. Frees nothing. */
stokeslet_mesh *mapped(const stokeslet_mesh *mesh, const double map[9], const double shift[3]);

/* Both as one body, the second moved by shift. */
stokeslet_mesh *joined(const stokeslet_mesh *first, const stokeslet_mesh *second,
                       const double shift[3]);

/* About the file's origin. */
stokeslet_mobility_options options_for(stokeslet_method method);
stokeslet_mobility_info solved_with(const stokeslet_mesh *mesh,
                                    const stokeslet_mobility_options *options);

/* By the panel method; checks that the estimate meets the tolerance. */
stokeslet_mobility_info solved_to(const stokeslet_mesh *mesh, double tolerance);

/* max |eig(reference^-1 matrix) - 1| */
double relative_error(const double matrix[36], const double reference[36]);

/* Oberbeck's and Jeffery's integrals; a semi-axis of 0 gives a disk. */
void ellipsoid_resistance(const double axes[3], double resistance[36]);

#endif
