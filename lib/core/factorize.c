/* Cholesky's factorization is right-looking, in square tiles that the run's own threads share out.
 * So it keeps to their number, gives the same bits for any number, and can be cancelled at any
 * tile. */
#include "core/factorize.h"

#include "core/lapack/plain_lu.h"
#include "core/lapack/tiles.h"
#include "core/memory.h"

#include <limits.h>

/* Up to this order, loading LAPACK or starting its threads takes longer than it saves. */
#define SMALL_ORDER 512

/* LAPACK's own check of its arguments may end the process. */
static stokeslet_status check_sizes(size_t n, size_t columns) {
    STOKESLET_REQUIRE(n && columns && n <= INT_MAX / 128 && columns <= 128,
                      "LAPACK cannot take %zu equations with %zu right-hand sides", n, columns);
    return STOKESLET_OK;
}

typedef struct cholesky {
    stokeslet_tiling tiling;
    const stokeslet_tile_steps *steps;
    double *matrix;
    size_t width, tiles; /* of a tile; along a side */
    size_t column;       /* of the tiles that are being eliminated */
    bool definite;
} cholesky;

/* Wide tiles spend less on copies inside the BLAS, and narrow ones keep more threads busy. */
static size_t tile_width(size_t n) {
    return n <= 2048 ? 192 : n <= 8192 ? 384 : 768;
}

static double *tile(const cholesky *c, size_t row, size_t column) {
    return c->matrix + (column * c->tiling.order + row) * c->width;
}

static size_t extent(const cholesky *c, size_t index) {
    return index + 1 < c->tiles ? c->width : c->tiling.order - index * c->width;
}

static void factor_diagonal(cholesky *c, size_t index) {
    c->definite = c->steps->factor(&c->tiling, extent(c, index), tile(c, index, index));
}

static stokeslet_status divide_tile(void *context, size_t item, size_t end, size_t worker) {
    (void)end, (void)worker;
    const cholesky *c = context;
    size_t k = c->column, row = k + 1 + item;
    c->steps->divide(&c->tiling, extent(c, row), c->width, tile(c, k, k), tile(c, row, k));
    return STOKESLET_OK;
}

/* Items go down each column of the trailing triangle. The first is the next diagonal tile, which is
 * factored at once, while the other threads have work. */
static stokeslet_status update_tile(void *context, size_t item, size_t end, size_t worker) {
    (void)end, (void)worker;
    cholesky *c = context;
    size_t k = c->column, column = k + 1, row = column + item;
    while (row >= c->tiles)
        row -= c->tiles - ++column;
    c->steps->update(&c->tiling, extent(c, row), extent(c, column), c->width, tile(c, row, k),
                     tile(c, column, k), tile(c, row, column));
    if (!item)
        factor_diagonal(c, column);
    return STOKESLET_OK;
}

static stokeslet_status factorize(cholesky *c, stokeslet_run *run) {
    STOKESLET_TRY(stokeslet_run_report(run, "factorizing", 0));
    factor_diagonal(c, 0);
    for (c->column = 0; c->definite && c->column + 1 < c->tiles; c->column++) {
        size_t below = c->tiles - c->column - 1;
        double left = (double)(below + 1) / (double)c->tiles;
        STOKESLET_TRY(stokeslet_run_report(run, "factorizing", 1 - left * left * left));
        STOKESLET_TRY(stokeslet_parallel_for(run, below, 1, divide_tile, c));
        STOKESLET_TRY(stokeslet_parallel_for(run, below * (below + 1) / 2, 1, update_tile, c));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_solve_definite(size_t n, double *a, size_t columns, double *b,
                                          stokeslet_run *run, bool *definite) {
    STOKESLET_TRY(check_sizes(n, columns));
    STOKESLET_SCOPED_BY(stokeslet_lapack_release) stokeslet_lapack_lease lapack = {0};
    const stokeslet_tile_steps *steps = STOKESLET_PICK_VARIANT(stokeslet_plain_steps, run->isa);
    size_t width = tile_width(n), threads = run->threads;
    if (n > SMALL_ORDER && stokeslet_lapack_acquire(threads, &lapack))
        steps = &stokeslet_lapack_steps, run->threads = lapack.threads;
    cholesky c = {.tiling = {n, lapack},
                  .steps = steps,
                  .matrix = a,
                  .width = width,
                  .tiles = (n + width - 1) / width};
    stokeslet_status status = factorize(&c, run);
    run->threads = threads;
    STOKESLET_TRY(status);
    *definite = c.definite;
    if (c.definite)
        steps->substitute(&c.tiling, a, columns, b);
    return STOKESLET_OK;
}

/* LAPACK's Bunch-Kaufman factorization, on the BLAS's own threads, if LAPACK can be had. */
static stokeslet_status try_dsysv(size_t n, double *a, size_t columns, double *b, size_t threads,
                                  bool *called, bool *regular) {
    /* LAPACK goes by blocks of 64 columns, and takes any workspace. */
    size_t length = 64 * n;
    STOKESLET_SCOPED lapack_int *pivots = NULL;
    STOKESLET_SCOPED double *work = NULL;
    STOKESLET_NEW(pivots, n);
    STOKESLET_NEW(work, length);
    STOKESLET_SCOPED_BY(stokeslet_lapack_release) stokeslet_lapack_lease lapack = {0};
    *called = stokeslet_lapack_acquire(threads, &lapack);
    if (!*called)
        return STOKESLET_OK;
    STOKESLET_LAPACK_CALL(&lapack, true);
    const lapack_int *order = LAPACK_SIZE(n);
    lapack_int info = {0};
    lapack.routines->dsysv("L", order, LAPACK_SIZE(columns), a, order, pivots, b, order, work,
                           LAPACK_SIZE(length), &info, 1);
    *regular = !info.value;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_solve_indefinite(size_t n, double *a, size_t columns, double *b,
                                            stokeslet_run *run) {
    STOKESLET_TRY(check_sizes(n, columns));
    STOKESLET_TRY(stokeslet_run_report(run, "factorizing with pivots", 0));
    bool called = false, regular = false;
    if (n > SMALL_ORDER)
        STOKESLET_TRY(try_dsysv(n, a, columns, b, run->threads, &called, &regular));
    if (!called)
        STOKESLET_TRY(stokeslet_plain_lu_solve(n, a, columns, b, run, &regular));
    if (!regular)
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL, "the stokeslet matrix is singular");
    return stokeslet_run_report(run, "factorizing with pivots", 1);
}
