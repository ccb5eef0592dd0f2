/* A symmetric, positive definite matrix whose rows are zero until shortly before the diagonal.
 * Cholesky's factor has the same outline. */
#ifndef STOKESLET_CORE_SKYLINE_H
#define STOKESLET_CORE_SKYLINE_H

#include "core/run.h"

typedef struct stokeslet_skyline {
    size_t order;
    size_t *row_start; /* order + 1; a row ends with its diagonal */
    double *entries;
} stokeslet_skyline;

/* Of zeros, with that many entries before the diagonal in each row. Release it even after a
 * failure. */
stokeslet_status stokeslet_skyline_allocate(stokeslet_skyline *matrix, size_t order,
                                            const size_t *lengths, const stokeslet_run *run);
void stokeslet_skyline_release(stokeslet_skyline *matrix);

/* Either way round. It must be within the outline. */
static inline double *stokeslet_skyline_entry(const stokeslet_skyline *matrix, size_t i, size_t j) {
    return matrix->entries + matrix->row_start[(i > j ? i : j) + 1] - 1 - (i > j ? i - j : j - i);
}

stokeslet_status stokeslet_skyline_factorize(stokeslet_skyline *matrix, stokeslet_run *run);

/* With the factor, replaces sides (order x columns) by the solution. */
void stokeslet_skyline_solve(const stokeslet_skyline *factor, size_t columns, double *sides);

#endif
