/* For files named *.simd.c, which are compiled once for each instruction set. */
#ifndef STOKESLET_CORE_SIMD_H
#define STOKESLET_CORE_SIMD_H

#include "core/machine.h"

#include <stdint.h>

/* STOKESLET_VARIANT(name) is what such a file calls the one table of functions that it defines. */
#if defined(STOKESLET_FOR_AVX512)
#define STOKESLET_VECTOR_BYTES 64
#define STOKESLET_VARIANT(name) name##_avx512
#elif defined(STOKESLET_FOR_AVX2)
#define STOKESLET_VECTOR_BYTES 32
#define STOKESLET_VARIANT(name) name##_avx2
#else
#define STOKESLET_VECTOR_BYTES 16
#define STOKESLET_VARIANT(name) name##_baseline
#endif

#ifdef __x86_64__
#define STOKESLET_DECLARE_VARIANTS(type, name)                                                     \
    extern const type name##_baseline, name##_avx2, name##_avx512
#define STOKESLET_PICK_VARIANT(name, isa)                                                          \
    ((isa) == STOKESLET_ISA_AVX512 ? &name##_avx512                                                \
     : (isa) == STOKESLET_ISA_AVX2 ? &name##_avx2                                                  \
                                   : &name##_baseline)
#else
#define STOKESLET_DECLARE_VARIANTS(type, name) extern const type name##_baseline
#define STOKESLET_PICK_VARIANT(name, isa) ((void)(isa), &name##_baseline)
#endif

#define STOKESLET_FLOAT_LANES (STOKESLET_VECTOR_BYTES / 4)
#define STOKESLET_DOUBLE_LANES (STOKESLET_VECTOR_BYTES / 8)

/* Native-width vectors that may be loaded from any array of their element type. */
typedef float vfloat __attribute__((vector_size(STOKESLET_VECTOR_BYTES), aligned(4), may_alias));
typedef double vdouble __attribute__((vector_size(STOKESLET_VECTOR_BYTES), aligned(8), may_alias));
typedef int32_t vint32 __attribute__((vector_size(STOKESLET_VECTOR_BYTES), aligned(4), may_alias));
typedef int64_t vint64 __attribute__((vector_size(STOKESLET_VECTOR_BYTES), aligned(8), may_alias));

#endif
