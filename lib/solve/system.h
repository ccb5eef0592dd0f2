/* G f = K for any number of boundary velocities K, and the solvers that take any operator. */
#ifndef STOKESLET_SOLVE_SYSTEM_H
#define STOKESLET_SOLVE_SYSTEM_H

#include "solve/operator.h"
#include "solve/yardstick.h"

typedef struct stokeslet_system {
    const stokeslet_operator *op;
    stokeslet_yardstick *yardstick; /* gives the columns; the iteration sets it as it goes */
    const double *velocities;       /* K, count x 3 x columns: the mean over each element */
    double *residual; /* room for the iteration's K - G f; may be NULL, or the velocities */
    double tolerance; /* of the iteration, as a relative error of the resistance */
    double aim;       /* a lower one, or 0, that it goes on toward for a limited number of steps */
    double sum_tolerance; /* of hierarchical sums */
    /* The sums' bias is relative to the flows of the forces apart, and in a gap those all but
     * cancel. With this set, the resistance is taken again by one far tighter sum. */
    bool cancels;
    bool warm;               /* forces holds a first guess */
    double *forces;          /* count x 3 x columns; the caller's */
    stokeslet_solver solver; /* AUTO is replaced by the choice among iterative and tree */
    /* Results. */
    double *resistance; /* columns x columns; the caller's */
    double error;       /* what the iteration left undone */
    double sum_bias;    /* what that tighter sum changed; half of it is in the error */
    size_t iterations;
    bool indefinite; /* the dense solver goes on; the others fail */
} stokeslet_system;

stokeslet_status stokeslet_system_solve(stokeslet_system *system, stokeslet_run *run);
stokeslet_status stokeslet_dense_solve(stokeslet_system *system, stokeslet_run *run);
stokeslet_status stokeslet_iterate(stokeslet_system *system, stokeslet_run *run);

double stokeslet_dense_bytes(size_t count);

/* Refuse that many point stokeslets before anything is made. */
stokeslet_status stokeslet_dense_afford(size_t count, const stokeslet_run *run);
stokeslet_status stokeslet_iterate_afford(size_t count, size_t columns, const stokeslet_run *run);

#endif
