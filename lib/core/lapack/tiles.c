#include "core/lapack/tiles.h"

static const double one = 1, minus_one = -1;

static bool factor(const stokeslet_tiling *tiling, size_t width, double *a) {
    STOKESLET_LAPACK_CALL(&tiling->lapack, false);
    lapack_int info = {0};
    tiling->lapack.routines->dpotrf("L", LAPACK_SIZE(width), a, LAPACK_SIZE(tiling->order), &info,
                                    1);
    return !info.value;
}

static void divide(const stokeslet_tiling *tiling, size_t rows, size_t width, const double *l,
                   double *a) {
    STOKESLET_LAPACK_CALL(&tiling->lapack, false);
    const lapack_int *stride = LAPACK_SIZE(tiling->order);
    tiling->lapack.routines->dtrsm("R", "L", "T", "N", LAPACK_SIZE(rows), LAPACK_SIZE(width), &one,
                                   l, stride, a, stride, 1, 1, 1, 1);
}

static void update(const stokeslet_tiling *tiling, size_t rows, size_t columns, size_t depth,
                   const double *a, const double *b, double *c) {
    STOKESLET_LAPACK_CALL(&tiling->lapack, false);
    const stokeslet_lapack_routines *blas = tiling->lapack.routines;
    const lapack_int *stride = LAPACK_SIZE(tiling->order);
    if (a == b)
        blas->dsyrk("L", "N", LAPACK_SIZE(rows), LAPACK_SIZE(depth), &minus_one, a, stride, &one, c,
                    stride, 1, 1);
    else
        blas->dgemm("N", "T", LAPACK_SIZE(rows), LAPACK_SIZE(columns), LAPACK_SIZE(depth),
                    &minus_one, a, stride, b, stride, &one, c, stride, 1, 1);
}

static void substitute(const stokeslet_tiling *tiling, const double *l, size_t columns, double *b) {
    STOKESLET_LAPACK_CALL(&tiling->lapack, false);
    const lapack_int *order = LAPACK_SIZE(tiling->order);
    lapack_int info = {0};
    tiling->lapack.routines->dpotrs("L", order, LAPACK_SIZE(columns), l, order, b, order, &info, 1);
}

const stokeslet_tile_steps stokeslet_lapack_steps = {factor, divide, update, substitute};
