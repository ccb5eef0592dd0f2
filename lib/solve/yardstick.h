/* The measure of every error: max |eig(R^-1 change)|, for a grand resistance R of any order. */
#ifndef STOKESLET_SOLVE_YARDSTICK_H
#define STOKESLET_SOLVE_YARDSTICK_H

#include "solve/problem.h"

/* Up to this many, small matrices are diagonalized whole. */
#define STOKESLET_FEW_COLUMNS 32

typedef struct stokeslet_yardstick {
    size_t columns, rigid, strains;
    const double *added_mobility, *leniency;
    stokeslet_isa isa;
    bool definite;
    double *whitening; /* L^-1, with L L^T the resistance */
    double *work;
} stokeslet_yardstick;

/* Release it even after a failure. */
stokeslet_status stokeslet_yardstick_create(const stokeslet_boundary_velocities *velocities,
                                            stokeslet_yardstick *yardstick);
void stokeslet_yardstick_release(stokeslet_yardstick *yardstick);

void stokeslet_yardstick_set(stokeslet_yardstick *yardstick, const double *resistance);

/* What that adds to the diagonal entry of a column. */
double stokeslet_yardstick_floor(const stokeslet_yardstick *yardstick, const double *resistance,
                                 size_t column);

/* The relative size of a symmetric change; infinite if the resistance is not positive definite. */
double stokeslet_yardstick_measure(stokeslet_yardstick *yardstick, const double *change);

/* Weights (columns x columns) that favor the motions with the worst relative error, and whose sum
 * against `deficit` is its measure. They share that measure out among elements. */
void stokeslet_yardstick_emphasize(stokeslet_yardstick *yardstick, const double *deficit,
                                   double *emphasis);

#endif
