/* Dense symmetric systems, on at most the run's threads. Matrices are column-major, symmetric ones
 * in the lower triangle, and must be finite. */
#ifndef STOKESLET_CORE_FACTORIZE_H
#define STOKESLET_CORE_FACTORIZE_H

#include "core/run.h"

/* Both overwrite all of a (n x n), and b (n x columns) with a^-1 b. They use LAPACK where it pays
 * and can be had, and plain loops elsewhere. */

/* If a is not positive definite, sets *definite false and leaves b as it was. */
stokeslet_status stokeslet_solve_definite(size_t n, double *a, size_t columns, double *b,
                                          stokeslet_run *run, bool *definite);
stokeslet_status stokeslet_solve_indefinite(size_t n, double *a, size_t columns, double *b,
                                            stokeslet_run *run);

#endif
