/* The pair kernels in plain double precision, at viscosity 1: the definition of what sums add. */
#ifndef STOKESLET_SOLVE_SUM_KERNEL_H
#define STOKESLET_SOLVE_SUM_KERNEL_H

#include "core/vector.h"

typedef enum stokeslet_kernel_kind {
    STOKESLET_KERNEL_OSEEN,      /* with distances below radius (may be 0) counted as radius */
    STOKESLET_KERNEL_RPY,        /* beads of that radius, overlaps included */
    STOKESLET_KERNEL_REGULARIZED /* Cortez's blob, with epsilon = radius */
} stokeslet_kernel_kind;

typedef struct stokeslet_kernel {
    stokeslet_kernel_kind kind;
    double radius;
} stokeslet_kernel;

/* A symmetric 3x3 block is stored as xx, yy, zz, xy, xz, yz. */
static inline int stokeslet_block_index(int row, int column) {
    return row == column ? row : row + column + 2;
}

/* (p I + q d d^T) / (8 pi) */
static inline void stokeslet_radial_block(double p, double q, vec3 d, double block[6]) {
    p *= 1 / (8 * M_PI), q *= 1 / (8 * M_PI);
    block[0] = p + q * d.x * d.x, block[1] = p + q * d.y * d.y, block[2] = p + q * d.z * d.z;
    block[3] = q * d.x * d.y, block[4] = q * d.x * d.z, block[5] = q * d.y * d.z;
}

/* The block at separation d; zero at d = 0. The pressure of every kernel is that of
 * the Oseen one, f . d / (4 pi max(|d|, radius)^3). */
static inline void stokeslet_kernel_block(stokeslet_kernel kernel, vec3 d, double block[6]) {
    double square = vec3_dot(d, d), a = kernel.radius, p, q;
    if (square == 0) {
        p = q = 0;
    } else if (kernel.kind == STOKESLET_KERNEL_OSEEN) {
        double inverse = 1 / sqrt(square > a * a ? square : a * a);
        p = inverse, q = inverse * inverse * inverse;
    } else if (kernel.kind == STOKESLET_KERNEL_REGULARIZED) {
        double blurred = square + a * a;
        q = 1 / (blurred * sqrt(blurred)), p = (blurred + a * a) * q;
    } else if (square > 4 * a * a) {
        double inverse = 1 / sqrt(square), ratio = a * a / square;
        p = inverse * (1 + 2 * ratio / 3), q = inverse / square * (1 - 2 * ratio);
    } else {
        double r = sqrt(square);
        p = 4 / (3 * a) - 3 * r / (8 * a * a), q = 1 / (8 * a * a * r);
    }
    stokeslet_radial_block(p, q, d, block);
}

/* The same between beads of radii a and b, one of which may be 0 (Zuk, Wajnryb, Mizerski and
 * Szymczak 2014, J. Fluid Mech. 741, R5). Beads with one center are not an exception. */
static inline void stokeslet_unequal_block(double a, double b, vec3 d, double block[6]) {
    double square = vec3_dot(d, d), r = sqrt(square), p, q;
    if (r <= fabs(a - b)) {
        p = 4 / (3 * (a > b ? a : b)), q = 0;
    } else if (r >= a + b) {
        double ratio = (a * a + b * b) / square;
        p = (1 + ratio / 3) / r, q = (1 - ratio) / (r * square);
    } else {
        double unlike = (a - b) * (a - b) / square;
        p = (16 * (a + b) - r * (unlike + 3) * (unlike + 3)) / (24 * a * b);
        q = (unlike - 1) * (unlike - 1) / (8 * a * b * r);
    }
    stokeslet_radial_block(p, q, d, block);
}

#endif
