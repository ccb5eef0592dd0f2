/* What the library calls of LAPACK and BLAS, and where it gets that. */
#ifndef STOKESLET_CORE_LAPACK_ROUTINES_H
#define STOKESLET_CORE_LAPACK_ROUTINES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A build against another LAPACK sets these two. */
#ifndef STOKESLET_LAPACK_INT
#define STOKESLET_LAPACK_INT int
#endif
#ifndef STOKESLET_LAPACK_NAME
#define STOKESLET_LAPACK_NAME(name) name##_
#endif

/* The host may have brought a LAPACK with the same names and 64-bit integers. On a little-endian
 * processor, a count followed by zeros reads the same at either width. */
typedef struct lapack_int {
    _Alignas(int64_t) STOKESLET_LAPACK_INT value;
    STOKESLET_LAPACK_INT zeros;
} lapack_int;

/* A count, as an argument. */
#define LAPACK_SIZE(count) (&(const lapack_int){(STOKESLET_LAPACK_INT)(count), 0})

/* X(field, symbol, result, parameters). Trailing size_t are the hidden lengths of Fortran strings.
 */
#define STOKESLET_LAPACK_REQUIRED(X)                                                               \
    X(dgemm, STOKESLET_LAPACK_NAME(dgemm), void,                                                   \
      (const char *, const char *, const lapack_int *, const lapack_int *, const lapack_int *,     \
       const double *, const double *, const lapack_int *, const double *, const lapack_int *,     \
       const double *, double *, const lapack_int *, size_t, size_t))                              \
    X(dsyrk, STOKESLET_LAPACK_NAME(dsyrk), void,                                                   \
      (const char *, const char *, const lapack_int *, const lapack_int *, const double *,         \
       const double *, const lapack_int *, const double *, double *, const lapack_int *, size_t,   \
       size_t))                                                                                    \
    X(dtrsm, STOKESLET_LAPACK_NAME(dtrsm), void,                                                   \
      (const char *, const char *, const char *, const char *, const lapack_int *,                 \
       const lapack_int *, const double *, const double *, const lapack_int *, double *,           \
       const lapack_int *, size_t, size_t, size_t, size_t))                                        \
    X(dpotrf, STOKESLET_LAPACK_NAME(dpotrf), void,                                                 \
      (const char *, const lapack_int *, double *, const lapack_int *, lapack_int *, size_t))      \
    X(dpotrs, STOKESLET_LAPACK_NAME(dpotrs), void,                                                 \
      (const char *, const lapack_int *, const lapack_int *, const double *, const lapack_int *,   \
       double *, const lapack_int *, lapack_int *, size_t))                                        \
    X(dsysv, STOKESLET_LAPACK_NAME(dsysv), void,                                                   \
      (const char *, const lapack_int *, const lapack_int *, double *, const lapack_int *,         \
       lapack_int *, double *, const lapack_int *, double *, const lapack_int *, lapack_int *,     \
       size_t))

/* Controls of threads, NULL where this BLAS lacks them. OpenBLAS's go by their Fortran names, which
 * take the same prefix and suffix as its other routines. */
#define STOKESLET_LAPACK_OPTIONAL(X)                                                               \
    X(openblas_parallel, STOKESLET_LAPACK_NAME(openblas_get_parallel), int, (void))                \
    X(openblas_threads, STOKESLET_LAPACK_NAME(openblas_get_num_threads), int, (void))              \
    X(set_openblas_threads, STOKESLET_LAPACK_NAME(openblas_set_num_threads), void,                 \
      (const lapack_int *))                                                                        \
    X(openmp_threads, omp_get_max_threads, int, (void))                                            \
    X(set_openmp_threads, omp_set_num_threads, void, (int))                                        \
    X(swap_mkl_threads, MKL_Set_Num_Threads_Local, int, (int))

// NOLINTNEXTLINE(bugprone-macro-parentheses): a declaration
#define STOKESLET_LAPACK_FIELD(field, symbol, result, parameters) result(*field) parameters;

typedef struct stokeslet_lapack_routines {
    STOKESLET_LAPACK_REQUIRED(STOKESLET_LAPACK_FIELD)
    STOKESLET_LAPACK_OPTIONAL(STOKESLET_LAPACK_FIELD)
} stokeslet_lapack_routines;

/* What openblas_parallel returns. */
enum { OPENBLAS_SERIAL, OPENBLAS_PTHREADS, OPENBLAS_OPENMP };

/* OpenBLAS maps 128 MiB and a page for each thread that is inside it, and if that fails it tries
 * again for ever. The rest is for what else it allocates. */
#define STOKESLET_BLAS_BUFFER_BYTES (132 * 0x1p20)

/* The static library has these two from linked.c, and the shared one from loaded.c. Calls never
 * overlap, and each open that succeeds is closed before the next. `threaded` says that the BLAS was
 * asked for threads of its own. */
bool stokeslet_lapack_open(stokeslet_lapack_routines *routines);
void stokeslet_lapack_close(const stokeslet_lapack_routines *routines, bool threaded);

#endif
