#include "solve/sparse.h"

#include "core/memory.h"
#include "solve/products.h"

double stokeslet_sparse_bytes(double entries, size_t block_size) {
    return entries *
           (double)(block_size * sizeof(float) + sizeof(uint32_t) + sizeof(stokeslet_sparse_link));
}

stokeslet_status stokeslet_sparse_allocate(stokeslet_sparse *matrix, size_t rows, size_t entries,
                                           size_t block_size) {
    *matrix = (stokeslet_sparse){.rows = rows, .block_size = block_size};
    if (entries >= UINT32_MAX)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY, "%zu near pairs are over the limit of 2^32",
                              entries);
    STOKESLET_NEW(matrix->row_start, rows + 1);
    STOKESLET_NEW(matrix->columns, entries);
    STOKESLET_NEW(matrix->blocks, entries * block_size);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_sparse_index(stokeslet_sparse *matrix) {
    size_t rows = matrix->rows, entries = matrix->row_start[rows];
    STOKESLET_NEW(matrix->column_start, rows + 2);
    STOKESLET_NEW_UNSET(matrix->links, entries);
    /* Counted two places on, so that filling leaves each start in its place. */
    uint32_t *next = matrix->column_start + 1;
    for (size_t entry = 0; entry < entries; entry++)
        next[matrix->columns[entry] + 1]++;
    for (size_t column = 0; column < rows; column++)
        next[column + 1] += next[column];
    for (uint32_t row = 0; row < rows; row++)
        for (uint32_t entry = matrix->row_start[row]; entry < matrix->row_start[row + 1]; entry++)
            matrix->links[next[matrix->columns[entry]]++] = (stokeslet_sparse_link){row, entry};
    return STOKESLET_OK;
}

void stokeslet_sparse_release(stokeslet_sparse *matrix) {
    free(matrix->row_start);
    free(matrix->columns);
    free(matrix->blocks);
    free(matrix->column_start);
    free(matrix->links);
    *matrix = (stokeslet_sparse){0};
}

const float *stokeslet_sparse_find(const stokeslet_sparse *matrix, size_t row, size_t column) {
    size_t entry = matrix->row_start[row], count = matrix->row_start[row + 1] - entry;
    if (!count)
        return NULL;
    for (; count > 1; count -= count / 2)
        entry += matrix->columns[entry + count / 2] <= column ? count / 2 : 0;
    return matrix->columns[entry] == column ? matrix->blocks + entry * matrix->block_size : NULL;
}

typedef struct packing {
    size_t width;
    const double *x;
    float *packed;
} packing;

static stokeslet_status pack_rows(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const packing *p = context;
    size_t width = p->width, padded = stokeslet_packed_size(width) / 3;
    for (size_t row = 3 * begin; row < 3 * end; row++)
        for (size_t c = 0; c < width; c++)
            p->packed[row * padded + c] = (float)p->x[row * width + c];
    return STOKESLET_OK;
}

stokeslet_status stokeslet_sparse_pack(size_t rows, size_t width, const double *x,
                                       stokeslet_run *run, float *packed) {
    return stokeslet_parallel_for(run, rows, 512, pack_rows, &(packing){width, x, packed});
}

void stokeslet_sparse_add(const stokeslet_sparse *matrix, bool transposed, stokeslet_isa isa,
                          size_t begin, size_t end, size_t width, const float *packed, double *y) {
    STOKESLET_PICK_VARIANT(stokeslet_products, isa)
        ->sparse_add(matrix, transposed, begin, end, width, packed, y);
}
