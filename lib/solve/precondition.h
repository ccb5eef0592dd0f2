/* An additive multilevel approximation of G^-1, for any operator. */
#ifndef STOKESLET_SOLVE_PRECONDITION_H
#define STOKESLET_SOLVE_PRECONDITION_H

#include "solve/operator.h"

typedef struct stokeslet_preconditioner stokeslet_preconditioner;

double stokeslet_preconditioner_bytes(size_t count, size_t width);

/* On failure *preconditioner may be partly built: free it all the same. */
stokeslet_status stokeslet_preconditioner_build(const stokeslet_operator *op, size_t width,
                                                stokeslet_run *run,
                                                stokeslet_preconditioner **preconditioner);
void stokeslet_preconditioner_free_at(stokeslet_preconditioner **preconditioner);

/* Velocities to forces, both count x 3 x width. */
stokeslet_status stokeslet_preconditioner_apply(stokeslet_preconditioner *preconditioner,
                                                stokeslet_run *run, const double *velocities,
                                                double *forces);

#endif
