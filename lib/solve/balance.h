#ifndef STOKESLET_SOLVE_BALANCE_H
#define STOKESLET_SOLVE_BALANCE_H

#include "solve/problem.h"

/* A corrected resistance is a little more than the work of the tractions. This mixes a little of
 * the rigid columns into forces (count x 3 x columns), so that they add up to its force and torque.
 * The rigid columns of velocities are those where the forces act. */
stokeslet_status stokeslet_balance_forces(const stokeslet_boundary_velocities *columns,
                                          const double *resistance, size_t count,
                                          const double *velocities, stokeslet_run *run,
                                          double *forces);

#endif
