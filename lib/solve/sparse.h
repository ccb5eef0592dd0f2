/* A square matrix of 3x3 blocks, by rows, with an index by columns so that both it and its
 * transpose multiply without two threads writing one row. */
#ifndef STOKESLET_SOLVE_SPARSE_H
#define STOKESLET_SOLVE_SPARSE_H

#include "core/run.h"

enum { STOKESLET_SYMMETRIC_BLOCK = 6, STOKESLET_GENERAL_BLOCK = 9 };

typedef struct stokeslet_sparse_link {
    uint32_t row, entry;
} stokeslet_sparse_link;

typedef struct stokeslet_sparse {
    size_t rows, block_size;
    uint32_t *row_start; /* rows + 1 */
    uint32_t *columns;
    float *blocks;
    uint32_t *column_start;
    stokeslet_sparse_link *links;
} stokeslet_sparse;

double stokeslet_sparse_bytes(double entries, size_t block_size);

/* Room for row_start, columns and blocks, which the caller fills before indexing. */
stokeslet_status stokeslet_sparse_allocate(stokeslet_sparse *matrix, size_t rows, size_t entries,
                                           size_t block_size);
stokeslet_status stokeslet_sparse_index(stokeslet_sparse *matrix);
void stokeslet_sparse_release(stokeslet_sparse *matrix);

/* The block at (row, column) of a matrix whose rows are sorted, or NULL. */
const float *stokeslet_sparse_find(const stokeslet_sparse *matrix, size_t row, size_t column);

/* The entries in a row and in the column of that number, and the other index of each. */
static inline size_t stokeslet_sparse_degree(const stokeslet_sparse *matrix, size_t i) {
    return matrix->row_start[i + 1] - matrix->row_start[i] + matrix->column_start[i + 1] -
           matrix->column_start[i];
}

static inline size_t stokeslet_sparse_neighbor(const stokeslet_sparse *matrix, size_t i, size_t k) {
    size_t in_row = matrix->row_start[i + 1] - matrix->row_start[i];
    return k < in_row ? matrix->columns[matrix->row_start[i] + k]
                      : matrix->links[matrix->column_start[i] + k - in_row].row;
}

/* The factor of a product, in single precision: rows x 3 x width, with the columns in groups that
 * each fill a vector. */
enum { STOKESLET_PACKED_COLUMNS = 8 };

/* The floats that one row of that width takes. */
static inline size_t stokeslet_packed_size(size_t width) {
    return 3 * STOKESLET_PACKED_COLUMNS *
           ((width + STOKESLET_PACKED_COLUMNS - 1) / STOKESLET_PACKED_COLUMNS);
}

/* Leaves the padding as it is, which should be zero. */
stokeslet_status stokeslet_sparse_pack(size_t rows, size_t width, const double *x,
                                       stokeslet_run *run, float *packed);

/* y += A x, or A^T x, for rows begin to end of y, which is rows x 3 x width. */
void stokeslet_sparse_add(const stokeslet_sparse *matrix, bool transposed, stokeslet_isa isa,
                          size_t begin, size_t end, size_t width, const float *packed, double *y);

#endif
