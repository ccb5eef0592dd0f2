#include "solve/balance.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "solve/tall.h"

#include <string.h>

/* Each pass multiplies the mismatch by the relative size of the correction, which is under 1. */
#define PASSES 40

stokeslet_status stokeslet_balance_forces(const stokeslet_boundary_velocities *columns,
                                          const double *resistance, size_t count,
                                          const double *velocities, stokeslet_run *run,
                                          double *forces) {
    size_t m = columns->columns, rigid = columns->rigid;
    stokeslet_tall shape = {3 * count, m, run};
    STOKESLET_SCOPED double *mobility = NULL;
    STOKESLET_SCOPED double *missing = NULL;
    STOKESLET_SCOPED double *mix = NULL;
    STOKESLET_NEW(mobility, m * m);
    STOKESLET_NEW(missing, m * m);
    STOKESLET_NEW(mix, 3 * m * m);
    double *work = mix + m * m, *step = work + m * m;
    for (size_t i = 0; i < rigid; i++)
        memcpy(mobility + i * rigid, resistance + i * m, rigid * sizeof *resistance);
    if (!rigid || !stokeslet_matrix_inverse_factor(rigid, mobility, missing))
        return STOKESLET_OK;
    stokeslet_matrix_transpose_multiply(rigid, missing, missing, mobility);
    STOKESLET_TRY(stokeslet_tall_gram(shape, velocities, forces, work));
    for (int pass = 0; pass < PASSES; pass++) {
        stokeslet_matrix_multiply(rigid, m, m, work, mix, missing);
        for (size_t k = 0; k < rigid * m; k++)
            missing[k] = resistance[k] - work[k] - missing[k];
        stokeslet_matrix_multiply(rigid, rigid, m, mobility, missing, step);
        for (size_t k = 0; k < rigid * m; k++)
            mix[k] += step[k];
    }
    return stokeslet_tall_combine(shape, forces, forces, mix, forces);
}
