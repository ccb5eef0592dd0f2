#include "core/lapack.h"

#include "core/memory.h"

#include <limits.h>

/* A build against another LAPACK sets these two. */
#ifndef STOKESLET_LAPACK_INT
#define STOKESLET_LAPACK_INT int
#endif
#ifndef STOKESLET_LAPACK_NAME
#define STOKESLET_LAPACK_NAME(name) name##_
#endif

typedef STOKESLET_LAPACK_INT integer;
#define DPOTRF STOKESLET_LAPACK_NAME(dpotrf)
#define DPOTRS STOKESLET_LAPACK_NAME(dpotrs)
#define DSYSV STOKESLET_LAPACK_NAME(dsysv)
#define DSYRK STOKESLET_LAPACK_NAME(dsyrk)
#define DTRSM STOKESLET_LAPACK_NAME(dtrsm)

/* The trailing size_t arguments are the hidden lengths of Fortran's strings. */
void DPOTRF(const char *, const integer *, double *, const integer *, integer *, size_t);
void DPOTRS(const char *, const integer *, const integer *, const double *, const integer *,
            double *, const integer *, integer *, size_t);
void DSYSV(const char *, const integer *, const integer *, double *, const integer *, integer *,
           double *, const integer *, double *, const integer *, integer *, size_t);
void DSYRK(const char *, const char *, const integer *, const integer *, const double *,
           const double *, const integer *, const double *, double *, const integer *, size_t,
           size_t);
void DTRSM(const char *, const char *, const char *, const char *, const integer *, const integer *,
           const double *, const double *, const integer *, double *, const integer *, size_t,
           size_t, size_t, size_t);

/* Cholesky goes by this many columns, so that it can report and be cancelled in between. */
#define PANEL_WIDTH 384

/* LAPACK's own check of its arguments may end the process. */
static stokeslet_status check_sizes(size_t n, size_t columns) {
    STOKESLET_REQUIRE(n && columns && n <= INT_MAX / 128 && columns <= 128,
                      "LAPACK cannot take %zu equations with %zu right-hand sides", n, columns);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_solve_definite(size_t n, double *a, size_t columns, double *b,
                                          stokeslet_run *run, bool *definite) {
    STOKESLET_TRY(check_sizes(n, columns));
    const integer order = (integer)n, sides = (integer)columns;
    const double one = 1, minus_one = -1;
    integer info = 0;
    for (size_t done = 0; done < n && !info; done += PANEL_WIDTH) {
        double left = (double)(n - done) / (double)n;
        STOKESLET_TRY(stokeslet_run_report(run, "factorizing", 1 - left * left * left));
        integer width = n - done < PANEL_WIDTH ? (integer)(n - done) : PANEL_WIDTH;
        integer rest = (integer)(n - done) - width;
        double *corner = a + done * n + done, *below = corner + width;
        DPOTRF("L", &width, corner, &order, &info, 1);
        if (info || !rest)
            break;
        DTRSM("R", "L", "T", "N", &rest, &width, &one, corner, &order, below, &order, 1, 1, 1, 1);
        DSYRK("L", "N", &rest, &width, &minus_one, below, &order, &one, below + (size_t)width * n,
              &order, 1, 1);
    }
    *definite = !info;
    if (*definite)
        DPOTRS("L", &order, &sides, a, &order, b, &order, &info, 1);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_solve_indefinite(size_t n, double *a, size_t columns, double *b,
                                            stokeslet_run *run) {
    STOKESLET_TRY(check_sizes(n, columns));
    STOKESLET_TRY(stokeslet_run_report(run, "factorizing with pivots", 0));
    const integer order = (integer)n, sides = (integer)columns;
    integer info = 0, length = -1;
    STOKESLET_SCOPED integer *pivots = NULL;
    STOKESLET_SCOPED double *work = NULL;
    STOKESLET_NEW(pivots, n);
    double wanted = 0;
    DSYSV("L", &order, &sides, a, &order, pivots, b, &order, &wanted, &length, &info, 1);
    length = wanted > order && wanted < INT_MAX ? (integer)wanted : order;
    STOKESLET_NEW(work, (size_t)length);
    DSYSV("L", &order, &sides, a, &order, pivots, b, &order, work, &length, &info, 1);
    if (info)
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL, "the stokeslet matrix is singular");
    return stokeslet_run_report(run, "factorizing with pivots", 1);
}
