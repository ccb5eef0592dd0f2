/* Elementary functions on vectors, to the precision of `real`. */
#ifndef STOKESLET_SOLVE_PANEL_ELEMENTARY_H
#define STOKESLET_SOLVE_PANEL_ELEMENTARY_H

#include "solve/sum/real.h"

#ifdef STOKESLET_IN_DOUBLE
typedef uint64_t bits;
enum { MANTISSA = 52, LOG_TERMS = 8, ANGLE_TERMS = 12 };
#define FOR_REALS(name) STOKESLET_X86(name##_pd)
#else
typedef uint32_t bits;
enum { MANTISSA = 23, LOG_TERMS = 4, ANGLE_TERMS = 6 };
#define FOR_REALS(name) STOKESLET_X86(name##_ps)
#endif

typedef bits vbits __attribute__((vector_size(STOKESLET_VECTOR_BYTES)));

STOKESLET_INLINE vreal splat(real x) {
    return x - (vreal){0};
}

#ifdef STOKESLET_X86
#define root FOR_REALS(sqrt)
#define larger FOR_REALS(max)
#define smaller FOR_REALS(min)
#else
STOKESLET_INLINE vreal root(vreal x) {
    for (int i = 0; i < LANES; i++)
        x[i] = (real)sqrt(x[i]);
    return x;
}

STOKESLET_INLINE vreal larger(vreal a, vreal b) {
    return either(a > b, a, b);
}

STOKESLET_INLINE vreal smaller(vreal a, vreal b) {
    return either(a < b, a, b);
}
#endif

STOKESLET_INLINE vreal magnitude(vreal x) {
    return (vreal)((vbits)x & (bits)-1 / 2);
}

/* z (1 + square / 3 + square^2 / 5 + ...): atanh z for square = z^2, atan z for -z^2. */
STOKESLET_INLINE vreal odd_series(vreal z, vreal square, int terms) {
    vreal sum = splat(1 / (real)(2 * terms - 1));
    STOKESLET_UNROLL
    for (int k = terms - 2; k >= 0; k--)
        sum = sum * square + 1 / (real)(2 * k + 1);
    return z * sum;
}

/* log(top / bottom) for top >= bottom > 0, with one division: a power of two is taken out first. */
STOKESLET_INLINE vreal log_ratio(vreal top, vreal bottom) {
    const real whole = (real)((bits)1 << MANTISSA);
    vbits power = ((vbits)top - (vbits)bottom + ((bits)1 << (MANTISSA - 1))) >> MANTISSA;
    vreal scaled = (vreal)((vbits)bottom + (power << MANTISSA));
    vreal z = (top - scaled) / (top + scaled);
    vreal exponent = (vreal)(power | (vbits)splat(whole)) - whole;
    return (real)M_LN2 * exponent + 2 * odd_series(z, z * z, LOG_TERMS);
}

/* atan2(y, x) for y >= 0. */
STOKESLET_INLINE vreal angle(vreal y, vreal x) {
    vreal across = magnitude(x), small = smaller(across, y), large = larger(across, y);
    vmask wide = small > (real)(M_SQRT2 - 1) * large;
    vreal z = (small - only_where(wide, large)) / (large + only_where(wide, small) + SAME_PLACE);
    vreal result = odd_series(z, -z * z, ANGLE_TERMS) + only_where(wide, splat((real)M_PI_4));
    result = either(y > across, (real)M_PI_2 - result, result);
    return either(x < 0, (real)M_PI - result, result);
}

#endif
