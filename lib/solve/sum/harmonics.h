/* Constants of the real solid harmonics in Schmidt's normalization, in which rotations are
 * orthogonal and 1 / |x - y| is the sum of R(x) R(y) / |x|^(2n + 1).
 *
 * Degree n starts at index n^2, with m = 0 and then the cosine and the sine of each m. */
#ifndef STOKESLET_SOLVE_SUM_HARMONICS_H
#define STOKESLET_SOLVE_SUM_HARMONICS_H

#include <stdint.h>

enum {
    STOKESLET_DEGREES = 14,
    STOKESLET_PADDED_DEGREES = 16, /* a whole number of vectors */
    STOKESLET_HARMONICS = STOKESLET_DEGREES * STOKESLET_DEGREES,
    STOKESLET_SWAP_ENTRIES = STOKESLET_HARMONICS * STOKESLET_DEGREES / 2
};

/* A derivative of a harmonic is a sum of two of the degree below. */
typedef struct stokeslet_derivative {
    uint16_t index[2];
    float weight[2];
} stokeslet_derivative;

/* A shift along z keeps m. Indexed by m, the degree that goes in and the one that comes out. */
typedef struct stokeslet_shift {
    float at[STOKESLET_DEGREES][STOKESLET_DEGREES][STOKESLET_PADDED_DEGREES];
} stokeslet_shift;

typedef struct stokeslet_harmonics {
    /* By a unit length: multipole to local, multipole to multipole, local to local. */
    stokeslet_shift across, up, down;
    /* R[n][m] = rise z R[n - 1][m] - fall r^2 R[n - 2][m], and
     * R[m][m] = rise (x + i y) R[m - 1][m - 1]. */
    float rise[STOKESLET_DEGREES][STOKESLET_DEGREES], fall[STOKESLET_DEGREES][STOKESLET_DEGREES];
    stokeslet_derivative gradient[STOKESLET_HARMONICS][3];
    /* The matrices that exchange y and z, row by row without the entries that parity forbids. */
    float swap[STOKESLET_SWAP_ENTRIES];
    int swap_start[STOKESLET_DEGREES];
} stokeslet_harmonics;

/* Parity splits a degree into four classes, each of every fourth place, and the exchange of y and z
 * maps one class to another. This is the first place of the class that place k of degree n links
 * to. Place 0 is a cosine, but out of step with the others: it is counted as -1. */
#define STOKESLET_IS_SINE(k) ((k) > 0 && (k) % 2 == 0)
#define STOKESLET_FIRST_LINK(n, k)                                                                 \
    (((n) + ((k) + 1) / 2) % 2 ? 4 - 2 * (((n) + STOKESLET_IS_SINE(k)) % 2)                        \
                               : 2 * (((n) + STOKESLET_IS_SINE(k)) % 2) - 1)

/* Fills zeroed tables. */
void stokeslet_harmonics_fill(stokeslet_harmonics *tables);

#endif
