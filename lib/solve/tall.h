/* Threaded products of tall matrices: rows x width, row-major. */
#ifndef STOKESLET_SOLVE_TALL_H
#define STOKESLET_SOLVE_TALL_H

#include "core/run.h"

/* Past this width the general product is faster than loops made for a few columns. */
#define STOKESLET_WIDE 16

typedef struct stokeslet_tall {
    size_t rows, width;
    stokeslet_run *run;
} stokeslet_tall;

/* The columns that one thread takes of a wide matrix. */
static inline size_t stokeslet_strip_width(size_t width) {
    return width > 192 ? 96 : (width + 31) / 32 * 16;
}

/* gram (width x width) = a^T b */
stokeslet_status stokeslet_tall_gram(stokeslet_tall shape, const double *a, const double *b,
                                     double *gram);

/* y = base + x mix, with mix width x width. base may be NULL, and y may be base or x. */
stokeslet_status stokeslet_tall_combine(stokeslet_tall shape, const double *base, const double *x,
                                        const double *mix, double *y);

#endif
