/* The two ways to solve Galerkin's equations on curved elements. */
#ifndef STOKESLET_SOLVE_CURVED_GALERKIN_H
#define STOKESLET_SOLVE_CURVED_GALERKIN_H

#include "solve/curved/near.h"
#include "solve/yardstick.h"

/* Arrays without a stated size are like the set's coefficients. */
typedef struct stokeslet_galerkin {
    const stokeslet_problem *problem;
    stokeslet_curved_set *set; /* gets the coefficients and the shift; its shift is tried first */
    stokeslet_near_pairs *near;
    stokeslet_yardstick *yardstick; /* is left set to the resistance */
    const double *velocities;
    stokeslet_solver solver;
    /* Results, in the caller's room. */
    double *resistance; /* columns x columns */
    /* Against the coefficients, it gives at least the resistance that the top modes add to the
     * solution of lower order. It is zero on the other modes. */
    double *top_velocities;
    double solver_error, sum_error;
    double
        outer_error; /* what was not made up for of the skew part, and of the shift that it needs */
    double skew_energy; /* of the skew part's velocities, by the yardstick */
    size_t iterations;
} stokeslet_galerkin;

/* Each closed body has a null vector, its inner pressure, and a thin one nearly has many. Raising
 * the diagonal by more than the integrals' error keeps them positive; a shift that does not is
 * multiplied by this, up to the greatest. */
#define STOKESLET_SHIFT_GROWTH 10
#define STOKESLET_GREATEST_SHIFT 0.2

static inline stokeslet_status stokeslet_raise_shift(stokeslet_curved_set *set) {
    set->shift *= STOKESLET_SHIFT_GROWTH;
    if (set->shift <= STOKESLET_GREATEST_SHIFT)
        return STOKESLET_OK;
    return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                          "the matrix of %zu curved elements is too close to singular", set->count);
}

/* By Cholesky's factorization, all in double precision. */
double stokeslet_galerkin_dense_bytes(size_t nodes);
stokeslet_status stokeslet_galerkin_factorize(stokeslet_galerkin *g, stokeslet_run *run);

/* By the shared iteration, whose sums are in single precision. */
#define STOKESLET_LEAST_ITERATED_TOLERANCE 1e-5
stokeslet_status stokeslet_galerkin_iterate(stokeslet_galerkin *g, stokeslet_run *run);

#endif
