#include "core/skyline.h"

#include "core/memory.h"

#include <math.h>

#define ROWS_A_REPORT 1024

stokeslet_status stokeslet_skyline_allocate(stokeslet_skyline *matrix, size_t order,
                                            const size_t *lengths, const stokeslet_run *run) {
    matrix->order = order;
    STOKESLET_NEW(matrix->row_start, order + 1);
    for (size_t i = 0; i < order; i++)
        matrix->row_start[i + 1] = matrix->row_start[i] + lengths[i] + 1;
    size_t size = matrix->row_start[order];
    STOKESLET_TRY(stokeslet_run_afford(run, (double)(size * sizeof(double)), "a sparse factor"));
    STOKESLET_NEW(matrix->entries, size);
    return STOKESLET_OK;
}

void stokeslet_skyline_release(stokeslet_skyline *matrix) {
    free(matrix->row_start);
    free(matrix->entries);
}

static size_t first_column(const stokeslet_skyline *matrix, size_t row) {
    return row + 1 - (matrix->row_start[row + 1] - matrix->row_start[row]);
}

/* Four sums at once hide the latency of an addition. */
static double dot(size_t count, const double *a, const double *b) {
    double sums[4] = {0};
    size_t k = 0;
    for (; k + 4 <= count; k += 4)
        for (size_t lane = 0; lane < 4; lane++)
            sums[lane] += a[k + lane] * b[k + lane];
    for (; k < count; k++)
        sums[0] += a[k] * b[k];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

stokeslet_status stokeslet_skyline_factorize(stokeslet_skyline *matrix, stokeslet_run *run) {
    for (size_t i = 0; i < matrix->order; i++) {
        if (i % ROWS_A_REPORT == 0)
            STOKESLET_TRY(stokeslet_run_report(run, run->stage, run->fraction));
        for (size_t first = first_column(matrix, i), j = first; j <= i; j++) {
            size_t from = first_column(matrix, j) > first ? first_column(matrix, j) : first;
            double *entry = stokeslet_skyline_entry(matrix, i, j);
            double left = *entry - dot(j - from, stokeslet_skyline_entry(matrix, i, from),
                                       stokeslet_skyline_entry(matrix, j, from));
            if (j == i && !(left > 0))
                return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                                      "a sparse matrix is not positive definite");
            *entry = j == i ? sqrt(left) : left / *stokeslet_skyline_entry(matrix, j, j);
        }
    }
    return STOKESLET_OK;
}

static void subtract_row(size_t columns, double weight, const double *restrict from,
                         double *restrict to) {
    for (size_t c = 0; c < columns; c++)
        to[c] -= weight * from[c];
}

static void divide_row(size_t columns, double divisor, double *row) {
    for (size_t c = 0; c < columns; c++)
        row[c] /= divisor;
}

void stokeslet_skyline_solve(const stokeslet_skyline *factor, size_t columns, double *sides) {
    for (size_t i = 0; i < factor->order; i++) {
        const double *entry = factor->entries + factor->row_start[i];
        for (size_t j = first_column(factor, i); j < i; j++)
            subtract_row(columns, *entry++, sides + j * columns, sides + i * columns);
        divide_row(columns, *entry, sides + i * columns);
    }
    for (size_t i = factor->order; i-- > 0;) {
        const double *entry = factor->entries + factor->row_start[i];
        divide_row(columns, *stokeslet_skyline_entry(factor, i, i), sides + i * columns);
        for (size_t j = first_column(factor, i); j < i; j++)
            subtract_row(columns, *entry++, sides + i * columns, sides + j * columns);
    }
}
