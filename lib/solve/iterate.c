/* Preconditioned block conjugate gradients on all modes at once.
 *
 * The resistance is taken as K^T f + f^T K - f^T G f, which is second order in the error of f and
 * rises with every step, so the steps' gains tell how much is left. */
#include "core/matrix.h"
#include "core/memory.h"
#include "solve/precondition.h"
#include "solve/system.h"
#include "solve/tall.h"

#include <string.h>

#define MOST_ITERATIONS 400

/* Directions whose squared length is this small beside the others are rounding noise. */
#define DEPENDENT 1e-13

typedef double small[STOKESLET_MODE_MATRIX];

typedef struct iteration {
    stokeslet_system *system;
    stokeslet_tall shape;
    stokeslet_product product;
    stokeslet_preconditioner *preconditioner;
    double *residual, *directions, *images, *suggested;
    small inverse_energy; /* of the directions */
    double gains[3];      /* of the last steps, the newest first */
} iteration;

static void iteration_release(iteration *it) {
    stokeslet_product_release(&it->product);
    stokeslet_preconditioner_free_at(&it->preconditioner);
    free(it->residual);
    free(it->directions);
    free(it->images);
    free(it->suggested);
}

/* Makes the directions orthonormal, so that single-precision sums resolve each of them, and zeroes
 * those that depend on the others. Marks these in `dropped`. */
static stokeslet_status orthonormalize(iteration *it, bool *dropped) {
    size_t m = it->shape.width;
    small gram, vectors, mix;
    double scale[STOKESLET_ALL_MODES], values[STOKESLET_ALL_MODES];
    STOKESLET_TRY(stokeslet_tall_gram(it->shape, it->directions, it->directions, gram));
    for (size_t i = 0; i < m; i++)
        scale[i] = gram[i * m + i] > 0 ? 1 / sqrt(gram[i * m + i]) : 0;
    for (size_t i = 0; i < m; i++)
        for (size_t j = 0; j < m; j++)
            gram[i * m + j] *= scale[i] * scale[j];
    stokeslet_matrix_eigen(m, gram, values, vectors);
    for (size_t j = 0; j < m; j++) {
        dropped[j] = !(values[j] > DEPENDENT);
        for (size_t i = 0; i < m; i++)
            mix[i * m + j] = dropped[j] ? 0 : scale[i] * vectors[j * m + i] / sqrt(values[j]);
    }
    return stokeslet_tall_combine(it->shape, NULL, it->directions, mix, it->directions);
}

static void negate(size_t m, double *matrix) {
    for (size_t i = 0; i < m * m; i++)
        matrix[i] = -matrix[i];
}

/* Moves the forces to the best point along the directions. */
static stokeslet_status advance(iteration *it) {
    stokeslet_system *system = it->system;
    size_t m = it->shape.width;
    bool dropped[STOKESLET_ALL_MODES] = {0};
    small energy, slope, step, gain, transposed;
    STOKESLET_TRY(orthonormalize(it, dropped));
    STOKESLET_TRY(stokeslet_product_apply(&it->product, it->shape.run, it->directions, it->images));
    STOKESLET_TRY(stokeslet_tall_gram(it->shape, it->directions, it->images, energy));
    stokeslet_matrix_symmetrize(m, energy);
    for (size_t i = 0; i < m; i++)
        energy[i * m + i] += dropped[i];
    if (!stokeslet_matrix_invert(m, energy, it->inverse_energy)) {
        system->indefinite = true;
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the stokeslet matrix is not positive definite");
    }
    STOKESLET_TRY(stokeslet_tall_gram(it->shape, it->directions, it->residual, slope));
    stokeslet_matrix_multiply(m, m, m, it->inverse_energy, slope, step);
    stokeslet_matrix_transpose(m, m, slope, transposed);
    stokeslet_matrix_congruence(m, m, transposed, it->inverse_energy, gain);
    for (size_t i = 0; i < m * m; i++)
        system->resistance[i] += gain[i];
    memmove(it->gains + 1, it->gains, 2 * sizeof *it->gains);
    it->gains[0] = fmin(1, stokeslet_mode_error(m, gain, system->resistance));
    system->iterations++;
    STOKESLET_TRY(
        stokeslet_tall_combine(it->shape, system->forces, it->directions, step, system->forces));
    negate(m, step);
    return stokeslet_tall_combine(it->shape, it->residual, it->images, step, it->residual);
}

/* The next directions: the preconditioned residual, made conjugate to the last ones. */
static stokeslet_status turn(iteration *it, bool restart) {
    size_t m = it->shape.width;
    if (restart)
        return stokeslet_preconditioner_apply(it->preconditioner, it->shape.run, it->residual,
                                              it->directions);
    small overlap, mix;
    STOKESLET_TRY(stokeslet_preconditioner_apply(it->preconditioner, it->shape.run, it->residual,
                                                 it->suggested));
    STOKESLET_TRY(stokeslet_tall_gram(it->shape, it->images, it->suggested, overlap));
    stokeslet_matrix_multiply(m, m, m, it->inverse_energy, overlap, mix);
    negate(m, mix);
    return stokeslet_tall_combine(it->shape, it->suggested, it->directions, mix, it->directions);
}

/* The gains still to come, if they keep falling at the slower of the last two rates. */
static double remaining(const iteration *it) {
    const double *gains = it->gains;
    double rate = fmin(0.9, fmax(gains[0] / gains[1], gains[1] / gains[2]));
    return gains[0] * fmax(1, rate / (1 - rate));
}

static stokeslet_status converge(iteration *it) {
    stokeslet_system *system = it->system;
    size_t size = it->shape.rows * it->shape.width * sizeof(double);
    memcpy(it->directions, system->forces, size);
    memset(system->forces, 0, size);
    memset(system->resistance, 0, sizeof system->resistance);
    if (system->warm)
        STOKESLET_TRY(advance(it));
    for (size_t step = 0; step < MOST_ITERATIONS; step++) {
        STOKESLET_TRY(turn(it, step == 0));
        STOKESLET_TRY(advance(it));
        system->error = remaining(it);
        if (step > 0 && system->error <= system->tolerance)
            return STOKESLET_OK;
        STOKESLET_TRY(stokeslet_run_report(it->shape.run, "solving",
                                           log(system->error) / log(system->tolerance)));
    }
    return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                          "the iteration stalled at a relative error of %.1g: the stokeslet "
                          "matrix is close to singular",
                          system->error);
}

/* Takes the resistance from the last forces again, with direct sums in double precision. */
static stokeslet_status polish(iteration *it) {
    stokeslet_system *system = it->system;
    const stokeslet_operator *op = system->op;
    size_t m = system->modes;
    small pairs, rest;
    stokeslet_sum_problem problem = stokeslet_operator_sum(op, m, 0);
    STOKESLET_TRY(stokeslet_sum_energy(&problem, it->shape.run, system->forces, pairs));
    stokeslet_mode_velocities(op->positions, op->count, m, it->images);
    for (size_t i = 0; i < op->count; i++) {
        double *row = it->images + 3 * m * i;
        for (size_t k = 0; k < 3 * m; k++)
            row[k] *= -2;
        stokeslet_block_add(op->diagonal + 6 * i, m, system->forces + 3 * m * i, row);
    }
    STOKESLET_TRY(stokeslet_tall_gram(it->shape, system->forces, it->images, rest));
    for (size_t i = 0; i < m * m; i++)
        system->resistance[i] = -rest[i] - pairs[i];
    stokeslet_matrix_symmetrize(m, system->resistance);
    return STOKESLET_OK;
}

static stokeslet_status afford(const stokeslet_system *system, double sum_tolerance,
                               const stokeslet_run *run) {
    const stokeslet_operator *op = system->op;
    stokeslet_sum_problem problem = stokeslet_operator_sum(op, system->modes, sum_tolerance);
    double vectors = 5 * (double)op->count +
                     (op->first_point || op->radii ? 2 * (double)problem.source_count : 0);
    double bytes = vectors * 3 * (double)system->modes * sizeof(double) +
                   (op->radii ? 2 : 1) * stokeslet_sum_bytes(&problem) +
                   stokeslet_preconditioner_bytes(op->count, system->modes);
    if (op->near)
        bytes += stokeslet_sparse_bytes(op->near->row_start[op->count], op->near->block_size);
    char what[64];
    stokeslet_format(what, sizeof what, "solving for %zu stokeslets", op->count);
    return stokeslet_run_afford(run, bytes, what);
}

stokeslet_status stokeslet_iterate_afford(size_t count, size_t modes, const stokeslet_run *run) {
    stokeslet_operator op = {.count = count};
    return afford(&(stokeslet_system){.op = &op, .modes = modes}, 0, run);
}

stokeslet_status stokeslet_iterate(stokeslet_system *system, stokeslet_run *run) {
    const stokeslet_operator *op = system->op;
    bool direct = system->solver != STOKESLET_SOLVER_TREE;
    double sum_tolerance = direct ? 0 : system->sum_tolerance;
    size_t m = system->modes, size = 3 * op->count * m;
    STOKESLET_TRY(afford(system, sum_tolerance, run));
    STOKESLET_TRY(stokeslet_run_report(run, "solving", 0));
    STOKESLET_SCOPED_BY(iteration_release)
    iteration it = {.system = system, .shape = {3 * op->count, m, run}, .gains = {1, 1, 1}};
    STOKESLET_TRY(stokeslet_product_prepare(&it.product, op, m, sum_tolerance, run));
    STOKESLET_TRY(stokeslet_preconditioner_build(op, m, run, &it.preconditioner));
    STOKESLET_NEW(it.residual, size);
    STOKESLET_NEW(it.directions, size);
    STOKESLET_NEW(it.images, size);
    STOKESLET_NEW(it.suggested, size);
    stokeslet_mode_velocities(op->positions, op->count, m, it.residual);
    STOKESLET_TRY(converge(&it));
    /* Only plain points are solved finely enough for single precision to matter. */
    return direct && !op->first_point && !op->near ? polish(&it) : STOKESLET_OK;
}
