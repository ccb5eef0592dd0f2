/* G f = K for the modes of surface motion, and the solvers that take any operator. */
#ifndef STOKESLET_SOLVE_SYSTEM_H
#define STOKESLET_SOLVE_SYSTEM_H

#include "solve/operator.h"
#include "solve/solution.h"

#define STOKESLET_MODE_MATRIX (STOKESLET_ALL_MODES * STOKESLET_ALL_MODES)

typedef struct stokeslet_system {
    const stokeslet_operator *op;
    size_t modes;
    double tolerance;        /* of the iteration, as a relative error of the resistance */
    double sum_tolerance;    /* of hierarchical sums */
    bool warm;               /* forces holds a first guess */
    double *forces;          /* count x 3 x modes; the caller's */
    stokeslet_solver solver; /* AUTO is replaced by the choice among iterative and tree */
    /* Results. */
    double resistance[STOKESLET_MODE_MATRIX];
    double error; /* what the iteration left undone */
    size_t iterations;
    bool indefinite; /* the dense solver goes on; the others fail */
} stokeslet_system;

stokeslet_status stokeslet_system_solve(stokeslet_system *system, stokeslet_run *run);
stokeslet_status stokeslet_dense_solve(stokeslet_system *system, stokeslet_run *run);
stokeslet_status stokeslet_iterate(stokeslet_system *system, stokeslet_run *run);

double stokeslet_dense_bytes(size_t count);

/* Refuse that many point stokeslets before anything is made. */
stokeslet_status stokeslet_dense_afford(size_t count, const stokeslet_run *run);
stokeslet_status stokeslet_iterate_afford(size_t count, size_t modes, const stokeslet_run *run);

/* K (count x 3 x modes) at these positions. */
void stokeslet_mode_velocities(const double *positions, size_t count, size_t modes,
                               double *velocities);

/* The resistance as a yardstick for errors. A flat or thin body has strains that meet no
 * resistance of their own, so those are measured against the others. */
void stokeslet_mode_yardstick(size_t modes, const double *resistance, double *yardstick);

/* The relative size of a change of the resistance, by that yardstick. */
double stokeslet_mode_error(size_t modes, const double *change, const double *resistance);

#endif
