/* One level of the preconditioner: a sparse Psi with Psi^T Psi close to G^-1 at short wavelengths.
 *
 * The elements are put in a random order. Row i of Psi is a force on element i, screened by forces
 * on its nearest predecessors: those that cancel it and leave the least energy. Such sets of
 * forces are nearly G-orthogonal; each is scaled to unit energy. */
#ifndef STOKESLET_SOLVE_SCREEN_H
#define STOKESLET_SOLVE_SCREEN_H

#include "solve/operator.h"

#define STOKESLET_SCREEN_NEIGHBORS 8

stokeslet_status stokeslet_screen(const stokeslet_operator *op, stokeslet_run *run,
                                  stokeslet_sparse *psi);

#endif
