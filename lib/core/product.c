#include "core/product.h"

enum { ROWS_A_CHUNK = 96 };

void stokeslet_add_product(stokeslet_isa isa, stokeslet_matrix_product product) {
    STOKESLET_PICK_VARIANT(stokeslet_product_kernels, isa)->add(&product);
}

typedef struct job {
    stokeslet_isa isa;
    stokeslet_matrix_product product;
} job;

static stokeslet_status add_rows(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *whole = context;
    stokeslet_matrix_product part = whole->product;
    part.rows = end - begin, part.a += begin * part.a_steps[0], part.c += begin * part.c_step;
    stokeslet_add_product(whole->isa, part);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_add_product_in_parallel(stokeslet_run *run,
                                                   stokeslet_matrix_product product) {
    return stokeslet_parallel_for(run, product.rows, ROWS_A_CHUNK, add_rows,
                                  &(job){run->isa, product});
}
