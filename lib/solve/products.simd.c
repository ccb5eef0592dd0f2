/* Columns go by in groups of six, the rigid motions, for which each loop unrolls; then the rest. */
#include "solve/products.h"

#include "solve/sum/real.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#define USUAL 6
#define UNROLLED _Pragma("GCC unroll 6")

typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));
typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));

/* One group of a row while it is being summed. */
typedef struct row {
    quad head;
    pair tail;
    double any[USUAL];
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

typedef float group
    __attribute__((vector_size(STOKESLET_PACKED_COLUMNS * sizeof(float)), aligned(4), may_alias));

/* By columns the blocks lie scattered, so they are asked for this many products ahead. */
#define AHEAD 24

/* One sum for each entry of a block, so that no product waits for another. */
INLINE void sparse_rows(const stokeslet_sparse *matrix, size_t block_size, bool transposed,
                        size_t begin, size_t end, size_t width, const float *x, double *y) {
    const uint32_t *start = transposed ? matrix->column_start : matrix->row_start;
    size_t padded = stokeslet_packed_size(width) / 3;
    for (size_t i = begin; i < end; i++)
        for (size_t first = 0; first < width; first += STOKESLET_PACKED_COLUMNS) {
            group sums[3][3] = {{{0}}};
            for (size_t k = start[i]; k < start[i + 1]; k++) {
                if (transposed && k + AHEAD < start[end]) {
                    const float *later =
                        matrix->blocks + matrix->links[k + AHEAD].entry * block_size;
                    __builtin_prefetch(later), __builtin_prefetch(later + block_size - 1);
                }
                size_t entry = transposed ? matrix->links[k].entry : k;
                size_t other = transposed ? matrix->links[k].row : matrix->columns[k];
                const float *block = matrix->blocks + entry * block_size;
                UNROLLED for (int b = 0; b < 3; b++) UNROLLED for (int a = 0; a < 3; a++) {
                    int at = block_size == STOKESLET_SYMMETRIC_BLOCK ? stokeslet_block_index(a, b)
                             : transposed                            ? 3 * b + a
                                                                     : 3 * a + b;
                    sums[a][b] +=
                        block[at] * *(const group *)(x + (3 * other + b) * padded + first);
                }
            }
            UNROLLED for (int a = 0; a < 3; a++) {
                group sum = sums[a][0] + sums[a][1] + sums[a][2];
                double *to = y + (3 * i + a) * width + first;
                if (width == USUAL)
                    UNROLLED for (size_t c = 0; c < USUAL; c++) to[c] += sum[c];
                else
                    for (size_t c = 0; c < STOKESLET_PACKED_COLUMNS && first + c < width; c++)
                        to[c] += sum[c];
            }
        }
}

static void sparse_add(const stokeslet_sparse *matrix, bool transposed, size_t begin, size_t end,
                       size_t width, const float *x, double *y) {
    bool symmetric = matrix->block_size == STOKESLET_SYMMETRIC_BLOCK;
    if (symmetric && transposed)
        sparse_rows(matrix, STOKESLET_SYMMETRIC_BLOCK, true, begin, end, width, x, y);
    else if (symmetric)
        sparse_rows(matrix, STOKESLET_SYMMETRIC_BLOCK, false, begin, end, width, x, y);
    else if (transposed)
        sparse_rows(matrix, STOKESLET_GENERAL_BLOCK, true, begin, end, width, x, y);
    else
        sparse_rows(matrix, STOKESLET_GENERAL_BLOCK, false, begin, end, width, x, y);
}

INLINE void gram_block(size_t rows, size_t height, size_t width, size_t stride, const double *a,
                       const double *b, double *gram) {
    row sums[USUAL];
    UNROLLED for (size_t i = 0; i < height; i++) row_start(sums + i, width, NULL);
    for (size_t r = 0; r < rows; r++)
        UNROLLED for (size_t i = 0; i < height; i++)
            row_add(sums + i, width, a[r * stride + i], b + r * stride);
    UNROLLED for (size_t i = 0; i < height; i++) row_store(sums + i, width, gram + i * stride);
}

static size_t group_from(size_t column, size_t width) {
    return width - column < USUAL ? width - column : USUAL;
}

static void gram(size_t rows, size_t width, const double *a, const double *b, double *result) {
    for (size_t i = 0; i < width; i += USUAL)
        for (size_t j = 0; j < width; j += USUAL)
            if (i + USUAL <= width && j + USUAL <= width)
                gram_block(rows, USUAL, USUAL, width, a + i, b + j, result + i * width + j);
            else
                gram_block(rows, group_from(i, width), group_from(j, width), width, a + i, b + j,
                           result + i * width + j);
}

INLINE void combine_group(size_t width, size_t stride, const double *base, const double *x,
                          const double *mix, double *y) {
    row sum;
    row_start(&sum, width, base);
    UNROLLED for (size_t i = 0; i < stride; i++) row_add(&sum, width, x[i], mix + i * stride);
    row_store(&sum, width, y);
}

static void combine(size_t rows, size_t width, const double *base, const double *x,
                    const double *mix, double *spare, double *y) {
    for (size_t at = 0; width == USUAL && at < rows * USUAL; at += USUAL)
        combine_group(USUAL, USUAL, base ? base + at : NULL, x + at, mix, y + at);
    for (size_t at = 0; width != USUAL && at < rows * width; at += width) {
        memcpy(spare, x + at, width * sizeof *spare);
        for (size_t c = 0; c < width; c += USUAL)
            combine_group(group_from(c, width), width, base ? base + at + c : NULL, spare, mix + c,
                          y + at + c);
    }
}

/* Gaussian elimination, with the same steps done to the identity. Lanes left of the diagonal in a
 * come along, and are never read. */
static bool inverse_factor(size_t order, stokeslet_patch_matrix a, stokeslet_patch_matrix inverse) {
    enum { STEP = STOKESLET_DOUBLE_LANES };
    memset(inverse, 0, sizeof(stokeslet_patch_matrix));
    for (size_t k = 0; k < order; k++) {
        if (!(a[k][k] > 0))
            return false;
        double scale = 1 / sqrt(a[k][k]);
        inverse[k][k] = 1;
        for (size_t j = 0; j < order; j += STEP)
            *(vdouble *)&a[k][j] *= scale, *(vdouble *)&inverse[k][j] *= scale;
        for (size_t i = k + 1; i < order; i++) {
            double factor = a[k][i];
            for (size_t j = i - i % STEP; j < order; j += STEP)
                *(vdouble *)&a[i][j] -= factor * *(const vdouble *)&a[k][j];
            for (size_t j = 0; j <= k; j += STEP)
                *(vdouble *)&inverse[i][j] -= factor * *(const vdouble *)&inverse[k][j];
        }
    }
    return true;
}

/* Of the sixteen pairs of points, those from `first` on: the one's values, and the other's. */
INLINE vfloat in_turn(const float values[4]) {
    vfloat lanes;
    _Pragma("GCC unroll 16") for (int k = 0; k < LANES; k++) lanes[k] = values[k % 4];
    return lanes;
}

INLINE vfloat repeated(const float values[4], int first) {
    vfloat lanes;
    _Pragma("GCC unroll 16") for (int k = 0; k < LANES; k++) lanes[k] = values[(first + k) / 4];
    return lanes;
}

static void point_block(const stokeslet_packed_points *own, const stokeslet_packed_points *other,
                        vec3 apart, double radius, double block[6]) {
    const float least = (float)(radius * radius);
    vfloat at[3] = {in_turn(own->x) + (float)apart.x, in_turn(own->y) + (float)apart.y,
                    in_turn(own->z) + (float)apart.z};
    vfloat shares = in_turn(own->shares) * (float)(1 / (8 * M_PI));
    vfloat plains = {0}, xx = {0}, yy = {0}, zz = {0}, xy = {0}, xz = {0}, yz = {0};
    UNROLLED for (int q = 0; q < 16; q += LANES) {
        vfloat x = at[0] - repeated(other->x, q), y = at[1] - repeated(other->y, q),
               z = at[2] - repeated(other->z, q);
        vfloat square = x * x + y * y + z * z;
        vfloat inverse = only_where(square > SAME_PLACE, inverse_root(at_least(square, least)));
        vfloat plain = repeated(other->shares, q) * shares * inverse,
               third = plain * (inverse * inverse);
        vfloat ex = third * x, ey = third * y;
        plains += plain, xx += ex * x, yy += ey * y, zz += third * z * z;
        xy += ex * y, xz += ex * z, yz += ey * z;
    }
    six_lane_sums((vfloat[]){plains + xx, plains + yy, plains + zz, xy, xz, yz}, block);
}

const stokeslet_product_loops STOKESLET_VARIANT(stokeslet_products) = {sparse_add, gram, combine,
                                                                       inverse_factor, point_block};
