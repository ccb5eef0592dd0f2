/* Solves an indefinite system with no LAPACK, as stokeslet_solve_indefinite describes. */
#ifndef STOKESLET_CORE_LAPACK_PLAIN_LU_H
#define STOKESLET_CORE_LAPACK_PLAIN_LU_H

#include "core/run.h"

/* Overwrites all of a. If a is singular, sets *regular false. */
stokeslet_status stokeslet_plain_lu_solve(size_t n, double *a, size_t columns, double *b,
                                          stokeslet_run *run, bool *regular);

#endif
