/* Each loop is inlined twice: for the six rigid motions, where it unrolls, and for any width. */
#include "solve/products.h"

#include "core/matrix.h"
#include "solve/sum/kernel.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#define WIDEST STOKESLET_SMALL_ORDER
#define USUAL 6
#define UNROLLED _Pragma("GCC unroll 6")

typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));
typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));

/* A row of a tall matrix while it is being summed. */
typedef struct row {
    quad head;
    pair tail;
    double any[WIDEST];
} row;

INLINE void row_start(row *sum, size_t width, const double *from) {
    if (width == USUAL) {
        sum->head = from ? *(const quad *)from : (quad){0};
        sum->tail = from ? *(const pair *)(from + 4) : (pair){0};
    } else {
        for (size_t c = 0; c < width; c++)
            sum->any[c] = from ? from[c] : 0;
    }
}

INLINE void row_add(row *sum, size_t width, double factor, const double *x) {
    if (width == USUAL) {
        sum->head += factor * *(const quad *)x;
        sum->tail += factor * *(const pair *)(x + 4);
    } else {
        for (size_t c = 0; c < width; c++)
            sum->any[c] += factor * x[c];
    }
}

INLINE void row_store(const row *sum, size_t width, double *to) {
    if (width == USUAL) {
        *(quad *)to = sum->head;
        *(pair *)(to + 4) = sum->tail;
    } else {
        memcpy(to, sum->any, width * sizeof *to);
    }
}

INLINE void sparse_rows(const stokeslet_sparse *matrix, size_t block_size, bool transposed,
                        size_t begin, size_t end, size_t width, const double *x, double *y) {
    const uint32_t *start = transposed ? matrix->column_start : matrix->row_start;
    for (size_t i = begin; i < end; i++) {
        row sums[3];
        UNROLLED for (int a = 0; a < 3; a++) row_start(sums + a, width, y + (3 * i + a) * width);
        for (size_t k = start[i]; k < start[i + 1]; k++) {
            size_t entry = transposed ? matrix->links[k].entry : k;
            size_t other = transposed ? matrix->links[k].row : matrix->columns[k];
            const float *block = matrix->blocks + entry * block_size;
            UNROLLED for (int a = 0; a < 3; a++) UNROLLED for (int b = 0; b < 3; b++) {
                int at = block_size == STOKESLET_SYMMETRIC_BLOCK ? stokeslet_block_index(a, b)
                         : transposed                            ? 3 * b + a
                                                                 : 3 * a + b;
                row_add(sums + a, width, block[at], x + (3 * other + b) * width);
            }
        }
        UNROLLED for (int a = 0; a < 3; a++) row_store(sums + a, width, y + (3 * i + a) * width);
    }
}

static void sparse_add(const stokeslet_sparse *matrix, bool transposed, size_t begin, size_t end,
                       size_t width, const double *x, double *y) {
    if (width != USUAL)
        sparse_rows(matrix, matrix->block_size, transposed, begin, end, width, x, y);
    else if (matrix->block_size == STOKESLET_SYMMETRIC_BLOCK)
        sparse_rows(matrix, STOKESLET_SYMMETRIC_BLOCK, transposed, begin, end, USUAL, x, y);
    else if (transposed)
        sparse_rows(matrix, STOKESLET_GENERAL_BLOCK, true, begin, end, USUAL, x, y);
    else
        sparse_rows(matrix, STOKESLET_GENERAL_BLOCK, false, begin, end, USUAL, x, y);
}

INLINE void gram_rows(size_t rows, size_t width, const double *a, const double *b, double *gram) {
    row sums[WIDEST];
    UNROLLED for (size_t i = 0; i < width; i++) row_start(sums + i, width, NULL);
    for (size_t r = 0; r < rows; r++)
        UNROLLED for (size_t i = 0; i < width; i++)
            row_add(sums + i, width, a[r * width + i], b + r * width);
    UNROLLED for (size_t i = 0; i < width; i++) row_store(sums + i, width, gram + i * width);
}

static void gram(size_t rows, size_t width, const double *a, const double *b, double *result) {
    if (width == USUAL)
        gram_rows(rows, USUAL, a, b, result);
    else
        gram_rows(rows, width, a, b, result);
}

INLINE void combine_rows(size_t rows, size_t width, const double *base, const double *x,
                         const double *mix, double *y) {
    for (size_t r = 0; r < rows; r++) {
        row sum;
        row_start(&sum, width, base ? base + r * width : NULL);
        UNROLLED for (size_t i = 0; i < width; i++)
            row_add(&sum, width, x[r * width + i], mix + i * width);
        row_store(&sum, width, y + r * width);
    }
}

static void combine(size_t rows, size_t width, const double *base, const double *x,
                    const double *mix, double *y) {
    if (width == USUAL)
        combine_rows(rows, USUAL, base, x, mix, y);
    else
        combine_rows(rows, width, base, x, mix, y);
}

/* Gaussian elimination, with the same steps done to the identity. Lanes left of the diagonal in a
 * come along, and are never read. */
static bool inverse_factor(size_t order, stokeslet_patch_matrix a, stokeslet_patch_matrix inverse) {
    enum { LANES = STOKESLET_DOUBLE_LANES };
    memset(inverse, 0, sizeof(stokeslet_patch_matrix));
    for (size_t k = 0; k < order; k++) {
        if (!(a[k][k] > 0))
            return false;
        double scale = 1 / sqrt(a[k][k]);
        inverse[k][k] = 1;
        for (size_t j = 0; j < order; j += LANES)
            *(vdouble *)&a[k][j] *= scale, *(vdouble *)&inverse[k][j] *= scale;
        for (size_t i = k + 1; i < order; i++) {
            double factor = a[k][i];
            for (size_t j = i - i % LANES; j < order; j += LANES)
                *(vdouble *)&a[i][j] -= factor * *(const vdouble *)&a[k][j];
            for (size_t j = 0; j <= k; j += LANES)
                *(vdouble *)&inverse[i][j] -= factor * *(const vdouble *)&inverse[k][j];
        }
    }
    return true;
}

const stokeslet_product_loops STOKESLET_VARIANT(stokeslet_products) = {sparse_add, gram, combine,
                                                                       inverse_factor};
