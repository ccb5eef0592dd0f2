/* A caller's slip velocities, as columns after a solved body's own modes. */
#ifndef STOKESLET_SOLVE_SLIP_H
#define STOKESLET_SOLVE_SLIP_H

#include "solve/solution.h"

typedef struct stokeslet_slip_columns {
    const stokeslet_solution *solution; /* gives the frame and the modes */
    stokeslet_slip slip;                /* checked; no slips: none */
    bool summed;                        /* the slips make one column */
    const double *amplitudes;           /* in that sum; NULL: all 1 */
    double *speeds; /* one a column, which divides it to a size near 1; NULL: not yet known */
} stokeslet_slip_columns;

static inline size_t stokeslet_slip_column_count(const stokeslet_slip_columns *columns) {
    return columns->summed ? 1 : columns->slip.slips;
}

/* Borrows the columns. */
stokeslet_boundary_velocities stokeslet_modes_and_slips(const stokeslet_slip_columns *columns);

#endif
