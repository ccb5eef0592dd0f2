/* The spectral radius of a large symmetric operator, from its products alone. */
#ifndef STOKESLET_CORE_LANCZOS_H
#define STOKESLET_CORE_LANCZOS_H

#include <stddef.h>

enum { STOKESLET_LANCZOS_STEPS = 32 };

/* Overwrites y. */
typedef void (*stokeslet_symmetric_map)(const void *context, const double *x, double *y);

/* max |eig|, from below: to about 0.3% where the eigenvalues crowd at the end, and far closer
 * where they do not. work has room for 3 n numbers. */
double stokeslet_spectral_radius(size_t n, stokeslet_symmetric_map map, const void *context,
                                 double *work);

#endif
