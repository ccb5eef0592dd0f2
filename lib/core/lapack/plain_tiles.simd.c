/* The steps of the factorization with no BLAS. Nearly all the work is in `update`. */
#include "core/lapack/tiles.h"

#include <math.h>
#include <string.h>

/* A block of ROWS x COLUMNS sums stays in registers, over a copy of DEPTH columns of a. */
enum {
    LANES = STOKESLET_DOUBLE_LANES,
    VECTORS = 3,
    ROWS = VECTORS * LANES,
    COLUMNS = 4,
    DEPTH = 64
};

/* Triangular steps go by this many columns, with `update` in between. */
enum { NARROW = 16 };

#define UNROLLED _Pragma("GCC unroll 4")

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* y -= factor x */
static void subtract(size_t count, double factor, const double *x, double *y) {
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        *(vdouble *)(y + i) -= factor * *(const vdouble *)(x + i);
    for (; i < count; i++)
        y[i] -= factor * x[i];
}

static double dot(size_t count, const double *x, const double *y) {
    vdouble sums = {0};
    double sum = 0;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        sums += *(const vdouble *)(x + i) * *(const vdouble *)(y + i);
    for (; i < count; i++)
        sum += x[i] * y[i];
    for (int lane = 0; lane < LANES; lane++)
        sum += sums[lane];
    return sum;
}

static void update_block(size_t stride, size_t rows, size_t columns, size_t depth,
                         const double *packed, const double *b, double *c) {
    vdouble sums[COLUMNS][VECTORS] = {0};
    size_t column[COLUMNS]; /* a partial block repeats its last column */
    UNROLLED for (size_t j = 0; j < COLUMNS; j++) column[j] = smaller(j, columns - 1);
    for (size_t k = 0; k < depth; k++, packed += ROWS, b += stride)
        UNROLLED for (int j = 0; j < COLUMNS; j++) UNROLLED for (int v = 0; v < VECTORS; v++)
            sums[j][v] += b[column[j]] * ((const vdouble *)packed)[v];
    double products[COLUMNS][ROWS];
    UNROLLED for (int j = 0; j < COLUMNS; j++)
        UNROLLED for (int v = 0; v < VECTORS; v++)((vdouble *)products[j])[v] = sums[j][v];
    for (size_t j = 0; j < columns; j++)
        subtract(rows, 1, products[j], c + j * stride);
}

static void update(const stokeslet_tiling *tiling, size_t rows, size_t columns, size_t depth,
                   const double *a, const double *b, double *c) {
    size_t stride = tiling->order;
    _Alignas(STOKESLET_VECTOR_BYTES) double packed[DEPTH][ROWS];
    for (size_t k = 0; k < depth; k += DEPTH)
        for (size_t i = 0; i < rows; i += ROWS) {
            size_t deep = smaller(DEPTH, depth - k), high = smaller(ROWS, rows - i);
            size_t wide = a == b ? smaller(columns, i + high) : columns;
            if (high < ROWS)
                memset(packed, 0, sizeof packed);
            for (size_t p = 0; p < deep; p++)
                memcpy(packed[p], a + (k + p) * stride + i, high * sizeof *a);
            for (size_t j = 0; j < wide; j += COLUMNS)
                update_block(stride, high, smaller(COLUMNS, wide - j), deep, packed[0],
                             b + k * stride + j, c + j * stride + i);
        }
}

/* Takes the columns of a from `first` up to j off column j, by row j of l. */
static void eliminate(size_t stride, size_t rows, size_t first, size_t j, const double *l,
                      double *a) {
    for (size_t k = first; k < j; k++)
        subtract(rows, l[k * stride + j], a + k * stride, a + j * stride);
}

static void scale(size_t count, double factor, double *x) {
    for (size_t i = 0; i < count; i++)
        x[i] *= factor;
}

static bool factor(const stokeslet_tiling *tiling, size_t width, double *a) {
    size_t stride = tiling->order;
    for (size_t j = 0; j < width; j++) {
        double *pivot = a + j * stride + j;
        if (j % NARROW == 0)
            update(tiling, width - j, smaller(NARROW, width - j), j, a + j, a + j, pivot);
        eliminate(stride, width - j, j - j % NARROW, j, a, a + j);
        if (!(*pivot > 0))
            return false;
        scale(width - j, 1 / sqrt(*pivot), pivot);
    }
    return true;
}

static void divide(const stokeslet_tiling *tiling, size_t rows, size_t width, const double *l,
                   double *a) {
    size_t stride = tiling->order;
    for (size_t j = 0; j < width; j++) {
        if (j % NARROW == 0)
            update(tiling, rows, smaller(NARROW, width - j), j, a, l + j, a + j * stride);
        eliminate(stride, rows, j - j % NARROW, j, l, a);
        scale(rows, 1 / l[j * stride + j], a + j * stride);
    }
}

static void substitute(const stokeslet_tiling *tiling, const double *l, size_t columns, double *b) {
    size_t n = tiling->order;
    for (size_t j = 0; j < n; j++)
        for (size_t side = 0; side < columns; side++) {
            const double *pivot = l + j * n + j;
            double *x = b + side * n + j;
            *x /= *pivot;
            subtract(n - j - 1, *x, pivot + 1, x + 1);
        }
    for (size_t j = n; j-- > 0;)
        for (size_t side = 0; side < columns; side++) {
            const double *pivot = l + j * n + j;
            double *x = b + side * n + j;
            *x = (*x - dot(n - j - 1, pivot + 1, x + 1)) / *pivot;
        }
}

const stokeslet_tile_steps STOKESLET_VARIANT(stokeslet_plain_steps) = {factor, divide, update,
                                                                       substitute};
