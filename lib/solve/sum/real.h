/* For code that is compiled in single precision or, if STOKESLET_IN_DOUBLE is defined, in double.
 */
#ifndef STOKESLET_SOLVE_SUM_REAL_H
#define STOKESLET_SOLVE_SUM_REAL_H

#include "solve/sum/lanes.h"

#ifdef STOKESLET_IN_DOUBLE
typedef double real;
typedef vdouble vreal;
typedef vint64 vmask;
#define LANES STOKESLET_DOUBLE_LANES
#define inverse_root inverse_root_of_doubles
#define at_least at_least_doubles
#define SAME_PLACE 1e-300 /* a squared distance up to this counts as none */
#else
typedef float real;
typedef vfloat vreal;
typedef vint32 vmask;
#define LANES STOKESLET_FLOAT_LANES
#define inverse_root inverse_root_of_floats
#define at_least at_least_floats
#define SAME_PLACE 1e-36f
#endif

STOKESLET_INLINE vreal only_where(vmask mask, vreal value) {
    return (vreal)(mask & (vmask)value);
}

STOKESLET_INLINE vreal either(vmask mask, vreal chosen, vreal other) {
    return (vreal)((mask & (vmask)chosen) | (~mask & (vmask)other));
}

STOKESLET_INLINE void clear_vectors(vreal *vectors, int count) {
    STOKESLET_UNROLL
    for (int k = 0; k < count; k++)
        vectors[k] = (vreal){0};
}

typedef real part __attribute__((vector_size(16)));

STOKESLET_INLINE part sum_of_parts(vreal values) {
    enum { PARTS = STOKESLET_VECTOR_BYTES / 16 };
    part parts[PARTS];
    memcpy(parts, &values, sizeof values);
    STOKESLET_UNROLL
    for (int k = 1; k < PARTS; k++)
        parts[0] += parts[k];
    return parts[0];
}

STOKESLET_INLINE real lane_sum(vreal values) {
    part folded = sum_of_parts(values);
    real sum = folded[0];
    STOKESLET_UNROLL
    for (size_t k = 1; k < sizeof folded / sizeof sum; k++)
        sum += folded[k];
    return sum;
}

/* Transposing as it adds takes a third of the steps of six separate sums. */
STOKESLET_INLINE void six_lane_sums(const vreal values[6], double sums[6]) {
#if defined(STOKESLET_X86) && !defined(STOKESLET_IN_DOUBLE)
    vreal pairs[3];
    STOKESLET_UNROLL
    for (size_t k = 0; k < 3; k++)
        pairs[k] = STOKESLET_X86(unpacklo_ps)(values[2 * k], values[2 * k + 1]) +
                   STOKESLET_X86(unpackhi_ps)(values[2 * k], values[2 * k + 1]);
    part head = sum_of_parts(STOKESLET_X86(shuffle_ps)(pairs[0], pairs[1], 0x44) +
                             STOKESLET_X86(shuffle_ps)(pairs[0], pairs[1], 0xee));
    part tail = sum_of_parts(pairs[2] + STOKESLET_X86(shuffle_ps)(pairs[2], pairs[2], 0x4e));
    STOKESLET_UNROLL
    for (int k = 0; k < 6; k++)
        sums[k] = k < 4 ? head[k % 4] : tail[k % 4];
#else
    STOKESLET_UNROLL
    for (int k = 0; k < 6; k++)
        sums[k] = lane_sum(values[k]);
#endif
}

/* A vector's worth of values, less an origin. */
STOKESLET_INLINE vreal reals_from(const double *values, double origin) {
#ifdef STOKESLET_IN_DOUBLE
    return *(const vdouble *)values - origin;
#else
    return floats_from(values, origin, 1);
#endif
}

#endif
