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

STOKESLET_INLINE real lane_sum(vreal values) {
    typedef real part __attribute__((vector_size(16)));
    enum { PARTS = STOKESLET_VECTOR_BYTES / 16 };
    part parts[PARTS];
    memcpy(parts, &values, sizeof values);
    STOKESLET_UNROLL
    for (int k = 1; k < PARTS; k++)
        parts[0] += parts[k];
    real sum = parts[0][0];
    STOKESLET_UNROLL
    for (int k = 1; k < LANES / PARTS; k++)
        sum += parts[0][k];
    return sum;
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
