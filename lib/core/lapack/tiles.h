/* The steps of a tiled Cholesky factorization, each on one thread: by LAPACK, or by plain loops for
 * when that is not worth loading or has no room. */
#ifndef STOKESLET_CORE_LAPACK_TILES_H
#define STOKESLET_CORE_LAPACK_TILES_H

#include "core/lapack/lease.h"
#include "core/simd.h"

/* Matrices are column-major, with `order` numbers from one column to the next. */
typedef struct stokeslet_tiling {
    size_t order;
    stokeslet_lapack_lease lapack; /* unused by the plain loops */
} stokeslet_tiling;

/* Of a tile on the diagonal only the lower triangle counts, and the rest may be overwritten. */
typedef struct stokeslet_tile_steps {
    /* a = L where a = L L^T. False unless a is positive definite. */
    bool (*factor)(const stokeslet_tiling *tiling, size_t width, double *a);
    /* a = a L^-T, for a of rows x width */
    void (*divide)(const stokeslet_tiling *tiling, size_t rows, size_t width, const double *l,
                   double *a);
    /* c -= a b^T, for c of rows x columns; a == b on the diagonal */
    void (*update)(const stokeslet_tiling *tiling, size_t rows, size_t columns, size_t depth,
                   const double *a, const double *b, double *c);
    /* b = (L L^T)^-1 b, for the whole of L and a separate b of order x columns */
    void (*substitute)(const stokeslet_tiling *tiling, const double *l, size_t columns, double *b);
} stokeslet_tile_steps;

extern const stokeslet_tile_steps stokeslet_lapack_steps;
STOKESLET_DECLARE_VARIANTS(stokeslet_tile_steps, stokeslet_plain_steps);

#endif
