/* A panel of b is copied to the stack, and a block of c stays in registers while a passes by. */
#include "core/product.h"

enum { LANES = STOKESLET_DOUBLE_LANES, VECTORS = 2, WIDTH = VECTORS * LANES };
enum { HEIGHT = 6, DEPTH = 128 };

typedef double panel[DEPTH][WIDTH];

static inline __attribute__((always_inline)) void add_block(const stokeslet_matrix_product *p,
                                                            size_t height, size_t depth,
                                                            size_t width, const double *a, panel b,
                                                            double *c) {
    vdouble sums[HEIGHT][VECTORS] = {{{0}}};
    for (size_t k = 0; k < depth; k++, a += p->a_steps[1]) {
#pragma GCC unroll 6
        for (size_t i = 0; i < height; i++)
            for (size_t v = 0; v < VECTORS; v++)
                sums[i][v] += a[i * p->a_steps[0]] * *(const vdouble *)(b[k] + v * LANES);
    }
#pragma GCC unroll 6
    for (size_t i = 0; i < height; i++, c += p->c_step) {
        double row[WIDTH];
        for (size_t v = 0; v < VECTORS; v++)
            *(vdouble *)(row + v * LANES) = sums[i][v];
        if (width == WIDTH)
            for (size_t j = 0; j < WIDTH; j++)
                c[j] += row[j];
        else
            for (size_t j = 0; j < width; j++)
                c[j] += row[j];
    }
}

static void add_panels(const stokeslet_matrix_product *p) {
    panel b;
    for (size_t first = 0; first < p->inner; first += DEPTH)
        for (size_t j = 0; j < p->columns; j += WIDTH) {
            size_t depth = p->inner - first < DEPTH ? p->inner - first : DEPTH;
            size_t width = p->columns - j < WIDTH ? p->columns - j : WIDTH, i = 0;
            for (size_t k = 0; k < depth; k++)
                for (size_t l = 0; l < WIDTH; l++)
                    b[k][l] = l < width ? p->b[(first + k) * p->b_step + j + l] : 0;
            const double *a = p->a + first * p->a_steps[1];
            for (; i + HEIGHT <= p->rows; i += HEIGHT)
                add_block(p, HEIGHT, depth, width, a + i * p->a_steps[0], b,
                          p->c + i * p->c_step + j);
            for (; i < p->rows; i++)
                add_block(p, 1, depth, width, a + i * p->a_steps[0], b, p->c + i * p->c_step + j);
        }
}

/* c += a^T b for one packed column, with the vectors along the rows of a. */
static void add_to_column(size_t rows, size_t inner, const double *a, size_t step, const double *b,
                          double *restrict c) {
    for (size_t k = 0; k < inner; k++, a += step)
        for (size_t i = 0; i < rows; i++)
            c[i] += b[k] * a[i];
}

static double dot(size_t count, const double *a, const double *b) {
    vdouble sums = {0};
    double sum = 0;
    size_t k = 0;
    for (; k + LANES <= count; k += LANES)
        sums += *(const vdouble *)(a + k) * *(const vdouble *)(b + k);
    for (; k < count; k++)
        sum += a[k] * b[k];
    for (size_t lane = 0; lane < LANES; lane++)
        sum += sums[lane];
    return sum;
}

static void add(const stokeslet_matrix_product *p) {
    bool one_column = p->columns == 1 && p->b_step == 1 && p->c_step == 1;
    if (one_column && p->a_steps[1] == 1)
        for (size_t i = 0; i < p->rows; i++)
            p->c[i] += dot(p->inner, p->a + i * p->a_steps[0], p->b);
    else if (one_column && p->a_steps[0] == 1)
        add_to_column(p->rows, p->inner, p->a, p->a_steps[1], p->b, p->c);
    else
        add_panels(p);
}

const stokeslet_product_kernel STOKESLET_VARIANT(stokeslet_product_kernels) = {add};
