/* What the vector extension of C lacks, for each instruction set. */
#ifndef STOKESLET_SOLVE_SUM_LANES_H
#define STOKESLET_SOLVE_SUM_LANES_H

#include "core/simd.h"

#include <math.h>
#include <string.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

/* For functions whose constant arguments must fold, and loops over registers. */
#define STOKESLET_INLINE static inline __attribute__((always_inline))
#if defined(STOKESLET_SANITIZED)
#define STOKESLET_UNROLL /* unrolled and instrumented, these loops take minutes to compile */
#elif defined(__clang__)
#define STOKESLET_UNROLL _Pragma("unroll")
#else
#define STOKESLET_UNROLL _Pragma("GCC unroll 32")
#endif

#if defined(STOKESLET_FOR_AVX512)
#define STOKESLET_X86(name) _mm512_##name
#define STOKESLET_ROUGH_INVERSE_ROOT _mm512_rsqrt14_ps
#elif defined(STOKESLET_FOR_AVX2)
#define STOKESLET_X86(name) _mm256_##name
#define STOKESLET_ROUGH_INVERSE_ROOT _mm256_rsqrt_ps
#elif defined(__x86_64__)
#define STOKESLET_X86(name) _mm_##name
#define STOKESLET_ROUGH_INVERSE_ROOT _mm_rsqrt_ps
#endif

/* Reads as many doubles as vfloat has lanes, and gives (value - origin) * scale. */
STOKESLET_INLINE vfloat floats_from(const double *values, double origin, double scale) {
    typedef double wide __attribute__((vector_size(2 * sizeof(vfloat)), aligned(8), may_alias));
    return __builtin_convertvector((*(const wide *)values - origin) * scale, vfloat);
}

STOKESLET_INLINE void add_to_doubles(double *sums, vfloat values) {
    vdouble *halves = (vdouble *)sums;
#if defined(STOKESLET_FOR_AVX512)
    halves[0] += _mm512_cvtps_pd(_mm512_castps512_ps256(values));
    halves[1] += _mm512_cvtps_pd(_mm512_extractf32x8_ps(values, 1));
#elif defined(STOKESLET_FOR_AVX2)
    halves[0] += _mm256_cvtps_pd(_mm256_castps256_ps128(values));
    halves[1] += _mm256_cvtps_pd(_mm256_extractf128_ps(values, 1));
#else
    halves[0] += (vdouble){values[0], values[1]};
    halves[1] += (vdouble){values[2], values[3]};
#endif
}

STOKESLET_INLINE vfloat at_least_floats(vfloat x, float least) {
#ifdef STOKESLET_X86
    return STOKESLET_X86(max_ps)(x, STOKESLET_X86(set1_ps)(least));
#else
    for (int i = 0; i < STOKESLET_FLOAT_LANES; i++)
        x[i] = fmaxf(x[i], least);
    return x;
#endif
}

STOKESLET_INLINE vdouble at_least_doubles(vdouble x, double least) {
#ifdef STOKESLET_X86
    return STOKESLET_X86(max_pd)(x, STOKESLET_X86(set1_pd)(least));
#else
    for (int i = 0; i < STOKESLET_DOUBLE_LANES; i++)
        x[i] = fmax(x[i], least);
    return x;
#endif
}

STOKESLET_INLINE vfloat inverse_root_of_floats(vfloat x) {
#ifdef STOKESLET_X86
    vfloat y = STOKESLET_ROUGH_INVERSE_ROOT(x);
    return y + 0.5f * y * (1 - x * y * y);
#else
    for (int i = 0; i < STOKESLET_FLOAT_LANES; i++)
        x[i] = sqrtf(x[i]);
    return 1 / x;
#endif
}

STOKESLET_INLINE vdouble inverse_root_of_doubles(vdouble x) {
#if defined(STOKESLET_FOR_AVX512)
    vdouble y = _mm512_rsqrt14_pd(x), e = 1 - x * y * y;
    return y + y * e * (0.5 + e * (0.375 + e * 0.3125));
#elif defined(STOKESLET_X86)
    return 1 / STOKESLET_X86(sqrt_pd)(x);
#else
    for (int i = 0; i < STOKESLET_DOUBLE_LANES; i++)
        x[i] = sqrt(x[i]);
    return 1 / x;
#endif
}

/* The same four numbers in each group of four lanes. */
STOKESLET_INLINE vfloat in_fours(float a, float b, float c, float d) {
#if defined(STOKESLET_FOR_AVX512)
    return _mm512_broadcast_f32x4(_mm_setr_ps(a, b, c, d));
#elif defined(STOKESLET_FOR_AVX2)
    return (vfloat){a, b, c, d, a, b, c, d};
#else
    return (vfloat){a, b, c, d};
#endif
}

/* Lane k of each group of four, spread over its group. */
#ifdef STOKESLET_X86
#define STOKESLET_SPREAD(v, k) ((vfloat)STOKESLET_X86(shuffle_ps)(v, v, 0x55 * (k)))
#else
#define STOKESLET_SPREAD(v, k) in_fours((v)[k], (v)[k], (v)[k], (v)[k])
#endif

#endif
