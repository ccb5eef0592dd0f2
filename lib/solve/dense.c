/* The paper's solver: assemble G and factorize it. */
#include "core/factorize.h"
#include "core/matrix.h"
#include "core/memory.h"
#include "core/triangular.h"
#include "solve/system.h"
#include "solve/tall.h"

#include <string.h>

double stokeslet_dense_bytes(size_t count) {
    return 9 * (double)count * (double)count * sizeof(double);
}

stokeslet_status stokeslet_dense_afford(size_t count, const stokeslet_run *run) {
    if (stokeslet_run_afford(run, stokeslet_dense_bytes(count), "the dense solver") < 0)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY,
                              "%s, for %zu stokeslets; the iterative and tree solvers store no "
                              "matrix and can do it",
                              stokeslet_error_message(), count);
    return STOKESLET_OK;
}

typedef struct job {
    const stokeslet_operator *op;
    double *matrix;
} job;

static stokeslet_status assemble_columns(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *work = context;
    size_t count = work->op->count;
    for (size_t j = begin; j < end; j++)
        for (size_t i = j; i < count; i++) {
            double block[6], image[9] = {0};
            stokeslet_operator_block(work->op, i, j, block);
            if (work->op->green)
                stokeslet_operator_image_block(work->op, i, j, image);
            if (!stokeslet_all_finite(block, 6))
                return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                                      "the stokeslet matrix has an entry that is not finite");
            for (int b = 0; b < 3; b++)
                for (int a = 0; a < 3; a++)
                    work->matrix[(3 * j + b) * 3 * count + 3 * i + a] =
                        block[stokeslet_block_index(a, b)] + image[3 * a + b];
        }
    return STOKESLET_OK;
}

static stokeslet_status assemble(const stokeslet_operator *op, stokeslet_run *run, double *matrix) {
    STOKESLET_TRY(stokeslet_run_report(run, "assembling", 0));
    job work = {op, matrix};
    return stokeslet_parallel_for(run, op->count, 16, assemble_columns, &work);
}

static stokeslet_status substitute_strip(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    stokeslet_substitute_columns(*(const stokeslet_triangular_system *)context, begin, end);
    return STOKESLET_OK;
}

/* Only elements have so many columns, and raise their diagonal if the matrix is indefinite. */
static stokeslet_status solve_wide(stokeslet_system *system, double *matrix, stokeslet_run *run) {
    size_t n = 3 * system->op->count, m = system->yardstick->columns;
    bool definite = false;
    memset(system->forces, 0, n * sizeof(double));
    STOKESLET_TRY(stokeslet_solve_definite(n, matrix, 1, system->forces, run, &definite));
    if (!definite) {
        system->indefinite = true;
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the stokeslet matrix is not positive definite");
    }
    memcpy(system->forces, system->velocities, n * m * sizeof(double));
    return stokeslet_parallel_for(
        run, m, stokeslet_strip_width(m), substitute_strip,
        &(stokeslet_triangular_system){n, m, matrix, {1, n}, system->forces, m});
}

static stokeslet_status solve_narrow(stokeslet_system *system, double *matrix, stokeslet_run *run) {
    size_t n = 3 * system->op->count, columns = system->yardstick->columns;
    STOKESLET_SCOPED double *sides = NULL;
    STOKESLET_NEW(sides, n * columns);
    stokeslet_matrix_transpose(n, columns, system->velocities, sides);
    bool definite = false;
    STOKESLET_TRY(stokeslet_solve_definite(n, matrix, columns, sides, run, &definite));
    if (!definite) {
        system->indefinite = true;
        STOKESLET_TRY(assemble(system->op, run, matrix));
        STOKESLET_TRY(stokeslet_solve_indefinite(n, matrix, columns, sides, run));
    }
    stokeslet_matrix_transpose(columns, n, sides, system->forces);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_dense_solve(stokeslet_system *system, stokeslet_run *run) {
    const stokeslet_operator *op = system->op;
    size_t n = 3 * op->count, columns = system->yardstick->columns;
    const double *velocities = system->velocities;
    STOKESLET_TRY(stokeslet_dense_afford(op->count, run));
    STOKESLET_SCOPED double *matrix = NULL;
    STOKESLET_NEW(matrix, n * n);
    STOKESLET_TRY(assemble(op, run, matrix));
    STOKESLET_TRY(
        (columns > STOKESLET_FEW_COLUMNS ? solve_wide : solve_narrow)(system, matrix, run));
    STOKESLET_TRY(stokeslet_tall_gram((stokeslet_tall){n, columns, run}, velocities, system->forces,
                                      system->resistance));
    stokeslet_matrix_symmetrize(columns, system->resistance);
    return STOKESLET_OK;
}
