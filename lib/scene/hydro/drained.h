/* The constraints between bodies that do not feel each other's flow: a sparse matrix, factorized.
 * It preconditions those between bodies that do. */
#ifndef STOKESLET_SCENE_HYDRO_DRAINED_H
#define STOKESLET_SCENE_HYDRO_DRAINED_H

#include "core/skyline.h"
#include "scene/hydro/response.h"

typedef struct stokeslet_drained {
    size_t count;
    size_t *order;       /* the constraints that act, in the factor's order */
    double *compliances; /* theirs, with what keeps the matrix definite if they repeat each other */
    stokeslet_skyline factor;
} stokeslet_drained;

/* Release it even after a failure. */
stokeslet_status stokeslet_drained_factorize(const stokeslet_response *response,
                                             const stokeslet_constraint *constraints,
                                             const bool *acting, size_t count, stokeslet_run *run,
                                             stokeslet_drained *drained);
void stokeslet_drained_release(stokeslet_drained *drained);

static inline int stokeslet_constraint_ends(const stokeslet_constraint *constraint) {
    return constraint->bodies[1] == STOKESLET_NO_BODY ? 1 : 2;
}

/* Its left side, without the compliance, for motions whose numbers are `step` apart. */
static inline double stokeslet_constraint_rate(const stokeslet_constraint *c, const double *motions,
                                               size_t step) {
    double rate = 0;
    for (int k = 0; k < 6 * stokeslet_constraint_ends(c); k++)
        rate +=
            c->coefficients[k / 6][k % 6] * motions[(6 * (size_t)c->bodies[k / 6] + k % 6) * step];
    return rate;
}

#endif
