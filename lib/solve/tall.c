#include "solve/tall.h"

#include "core/memory.h"
#include "core/product.h"
#include "solve/products.h"

#include <string.h>

/* Enough rows to be worth a thread. */
#define CHUNK 1024

typedef struct job {
    const stokeslet_product_loops *loops;
    size_t width;
    const double *a, *b, *mix;
    double *out;
    stokeslet_isa isa;
} job;

static stokeslet_status gram_chunk(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *j = context;
    size_t at = begin * j->width;
    j->loops->gram(end - begin, j->width, j->a + at, j->b + at,
                   j->out + begin / CHUNK * j->width * j->width);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_tall_gram(stokeslet_tall shape, const double *a, const double *b,
                                     double *gram) {
    if (shape.width > STOKESLET_WIDE) {
        memset(gram, 0, shape.width * shape.width * sizeof *gram);
        return stokeslet_add_product_in_parallel(
            shape.run,
            stokeslet_transposed_times(shape.width, shape.rows, shape.width, a, b, gram));
    }
    size_t chunks = (shape.rows + CHUNK - 1) / CHUNK, size = shape.width * shape.width;
    STOKESLET_SCOPED double *parts = NULL;
    STOKESLET_NEW(parts, chunks * size);
    job j = {STOKESLET_PICK_VARIANT(stokeslet_products, shape.run->isa),
             shape.width,
             a,
             b,
             NULL,
             parts,
             shape.run->isa};
    STOKESLET_TRY(stokeslet_parallel_for(shape.run, shape.rows, CHUNK, gram_chunk, &j));
    memset(gram, 0, size * sizeof *gram);
    for (size_t i = 0; i < chunks * size; i++)
        gram[i % size] += parts[i];
    return STOKESLET_OK;
}

static stokeslet_status combine_chunk(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *j = context;
    size_t at = begin * j->width;
    STOKESLET_SCOPED double *spare = NULL;
    STOKESLET_NEW(spare, j->width);
    j->loops->combine(end - begin, j->width, j->a ? j->a + at : NULL, j->b + at, j->mix, spare,
                      j->out + at);
    return STOKESLET_OK;
}

static stokeslet_status combine_wide_chunk(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *j = context;
    size_t at = begin * j->width, size = (end - begin) * j->width;
    STOKESLET_SCOPED double *sum = NULL;
    STOKESLET_NEW(sum, size);
    if (j->a)
        memcpy(sum, j->a + at, size * sizeof *sum);
    stokeslet_add_product(j->isa,
                          stokeslet_times(end - begin, j->width, j->width, j->b + at, j->mix, sum));
    memcpy(j->out + at, sum, size * sizeof *sum);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_tall_combine(stokeslet_tall shape, const double *base, const double *x,
                                        const double *mix, double *y) {
    job j = {STOKESLET_PICK_VARIANT(stokeslet_products, shape.run->isa),
             shape.width,
             base,
             x,
             mix,
             y,
             shape.run->isa};
    if (shape.width > STOKESLET_WIDE)
        return stokeslet_parallel_for(shape.run, shape.rows, CHUNK / 8, combine_wide_chunk, &j);
    return stokeslet_parallel_for(shape.run, shape.rows, CHUNK, combine_chunk, &j);
}
