/* Preconditioned block conjugate gradients on all columns at once.
 *
 * The resistance is taken as K^T f + f^T K - f^T G f, which is second order in the error of f and
 * rises with every step, so the steps' gains tell how much is left. */
#include "core/matrix.h"
#include "core/memory.h"
#include "solve/film.h"
#include "solve/precondition.h"
#include "solve/system.h"
#include "solve/tall.h"

#include <string.h>

#define MOST_ITERATIONS 400

/* Past this many steps the tolerance will do, and the aim is given up. */
#define MOST_AIMED_STEPS 20

/* Directions whose squared length is this small beside the others are rounding noise. */
#define DEPENDENT 1e-13
#define DEPENDENT_PIVOT 1e-9 /* pivots in a fixed order show less of it */

/* The rate of convergence may worsen, so the next gains are taken as this many times what it
 * foretells, up to the last gain. */
#define SLOWING 3

/* Images have up to twice as many points, as sources and as targets: they multiply the memory by
 * about this. */
#define IMAGE_BYTES 3

/* Of the sum that measures the bias of the others. */
#define TIGHTER_SUM 0.03

typedef struct iteration {
    stokeslet_system *system;
    stokeslet_tall shape;
    stokeslet_product product;
    stokeslet_preconditioner *preconditioner;
    stokeslet_film *film;
    double *residual, *own_residual, *directions, *images, *suggested;
    double *inverse_energy, *small[3]; /* columns x columns: of the directions, and scratch */
    double *scale;
    bool *dropped;
    double gains[3]; /* of the last steps, the newest first */
} iteration;

static void iteration_release(iteration *it) {
    stokeslet_product_release(&it->product);
    stokeslet_preconditioner_free_at(&it->preconditioner);
    stokeslet_film_free_at(&it->film);
    void *arrays[] = {it->own_residual,   it->directions, it->images, it->suggested,
                      it->inverse_energy, it->scale,      it->dropped};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
}

/* The same span as by eigenvectors, at a hundredth of their cost for hundreds of columns. */
static void mix_by_cholesky(iteration *it, double *gram, double *mix) {
    size_t m = it->shape.width;
    stokeslet_matrix_semidefinite_cholesky(m, gram, DEPENDENT_PIVOT, it->dropped);
    memset(mix, 0, m * m * sizeof *mix);
    for (size_t i = 0; i < m; i++)
        mix[i * m + i] = !it->dropped[i];
    stokeslet_matrix_backward(m, m, gram, mix);
    for (size_t i = 0; i < m; i++)
        for (size_t j = 0; j < m; j++)
            mix[i * m + j] *= it->scale[i];
}

static void mix_by_eigenvectors(iteration *it, double *gram, double *mix) {
    size_t m = it->shape.width;
    double *vectors = it->small[1];
    stokeslet_matrix_diagonalize(m, gram, vectors);
    for (size_t j = 0; j < m; j++) {
        double value = gram[j * m + j];
        it->dropped[j] = !(value > DEPENDENT);
        for (size_t i = 0; i < m; i++)
            mix[i * m + j] = it->dropped[j] ? 0 : it->scale[i] * vectors[j * m + i] / sqrt(value);
    }
}

/* Makes the directions orthonormal, so that single-precision sums resolve each of them, and zeroes
 * those that depend on the others. Marks these as dropped. */
static stokeslet_status orthonormalize(iteration *it) {
    size_t m = it->shape.width;
    double *gram = it->small[0], *mix = it->small[2], *scale = it->scale;
    STOKESLET_TRY(stokeslet_tall_gram(it->shape, it->directions, it->directions, gram));
    for (size_t i = 0; i < m; i++)
        scale[i] = gram[i * m + i] > 0 ? 1 / sqrt(gram[i * m + i]) : 0;
    for (size_t i = 0; i < m; i++)
        for (size_t j = 0; j < m; j++)
            gram[i * m + j] *= scale[i] * scale[j];
    (m > STOKESLET_FEW_COLUMNS ? mix_by_cholesky : mix_by_eigenvectors)(it, gram, mix);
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
    double *energy = it->small[0], *factor = it->small[1];
    STOKESLET_TRY(orthonormalize(it));
    STOKESLET_TRY(stokeslet_product_apply(&it->product, it->shape.run, it->directions, it->images));
    STOKESLET_TRY(stokeslet_tall_gram(it->shape, it->directions, it->images, energy));
    stokeslet_matrix_symmetrize(m, energy);
    for (size_t i = 0; i < m; i++)
        energy[i * m + i] += it->dropped[i];
    if (!stokeslet_matrix_inverse_factor(m, energy, factor)) {
        system->indefinite = true;
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the stokeslet matrix is not positive definite");
    }
    stokeslet_matrix_transpose_multiply(m, factor, factor, it->inverse_energy);
    double *slope = it->small[0], *step = it->small[1], *gain = it->small[2];
    STOKESLET_TRY(stokeslet_tall_gram(it->shape, it->directions, it->residual, slope));
    stokeslet_matrix_multiply(m, m, m, it->inverse_energy, slope, step);
    stokeslet_matrix_transpose_multiply(m, slope, step, gain);
    stokeslet_matrix_symmetrize(m, gain);
    for (size_t i = 0; i < m * m; i++)
        system->resistance[i] += gain[i];
    memmove(it->gains + 1, it->gains, 2 * sizeof *it->gains);
    stokeslet_yardstick_set(system->yardstick, system->resistance);
    it->gains[0] = fmin(1, stokeslet_yardstick_measure(system->yardstick, gain));
    system->iterations++;
    STOKESLET_TRY(
        stokeslet_tall_combine(it->shape, system->forces, it->directions, step, system->forces));
    negate(m, step);
    return stokeslet_tall_combine(it->shape, it->residual, it->images, step, it->residual);
}

static stokeslet_status precondition(iteration *it, double *forces) {
    STOKESLET_TRY(
        stokeslet_preconditioner_apply(it->preconditioner, it->shape.run, it->residual, forces));
    if (it->film)
        stokeslet_film_add(it->film, it->residual, forces);
    return STOKESLET_OK;
}

/* The next directions: the preconditioned residual, made conjugate to the last ones. */
static stokeslet_status turn(iteration *it, bool restart) {
    size_t m = it->shape.width;
    if (restart)
        return precondition(it, it->directions);
    double *overlap = it->small[0], *mix = it->small[1];
    STOKESLET_TRY(precondition(it, it->suggested));
    STOKESLET_TRY(stokeslet_tall_gram(it->shape, it->images, it->suggested, overlap));
    stokeslet_matrix_multiply(m, m, m, it->inverse_energy, overlap, mix);
    negate(m, mix);
    return stokeslet_tall_combine(it->shape, it->suggested, it->directions, mix, it->directions);
}

/* The gains still to come, if they keep falling at the slower of the last two rates. */
static double remaining(const iteration *it) {
    const double *gains = it->gains;
    double rate = fmin(0.9, fmax(gains[0] / gains[1], gains[1] / gains[2]));
    return gains[0] * fmax(fmin(SLOWING * rate, 1), rate / (1 - rate));
}

static stokeslet_status converge(iteration *it) {
    stokeslet_system *system = it->system;
    size_t size = it->shape.rows * it->shape.width * sizeof(double);
    memcpy(it->directions, system->forces, size);
    memset(system->forces, 0, size);
    memset(system->resistance, 0, it->shape.width * it->shape.width * sizeof *system->resistance);
    if (system->warm)
        STOKESLET_TRY(advance(it));
    for (size_t step = 0; step < MOST_ITERATIONS; step++) {
        STOKESLET_TRY(turn(it, step == 0));
        STOKESLET_TRY(advance(it));
        system->error = remaining(it);
        bool aiming = system->aim > 0 && system->error > system->aim && step < MOST_AIMED_STEPS;
        if (step > 0 && system->error <= system->tolerance && !aiming)
            return STOKESLET_OK;
        STOKESLET_TRY(stokeslet_run_report(it->shape.run, "solving",
                                           fmin(log(system->error) / log(system->tolerance), 1)));
    }
    return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                          "the iteration stalled at a relative error of %.1g: the stokeslet "
                          "matrix is close to singular",
                          system->error);
}

/* As K^T f + f^T K - f^T G f. The velocities do not share the residual's room. */
static stokeslet_status take_resistance_again(iteration *it) {
    stokeslet_system *system = it->system;
    size_t m = it->shape.width;
    double *change = it->small[0], tolerance = TIGHTER_SUM * it->product.tolerance;
    stokeslet_product_release(&it->product);
    STOKESLET_TRY(stokeslet_product_prepare(&it->product, system->op, m, tolerance, it->shape.run));
    STOKESLET_TRY(stokeslet_product_apply(&it->product, it->shape.run, system->forces, it->images));
    for (size_t k = 0; k < it->shape.rows * m; k++)
        it->images[k] = 2 * system->velocities[k] - it->images[k];
    memcpy(change, system->resistance, m * m * sizeof *change);
    STOKESLET_TRY(stokeslet_tall_gram(it->shape, system->forces, it->images, system->resistance));
    stokeslet_matrix_symmetrize(m, system->resistance);
    for (size_t k = 0; k < m * m; k++)
        change[k] -= system->resistance[k];
    stokeslet_yardstick_set(system->yardstick, system->resistance);
    system->sum_bias = stokeslet_yardstick_measure(system->yardstick, change);
    system->error += system->sum_bias / 2;
    if (!isfinite(system->sum_bias))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL, "the sums are too coarse for this gap");
    return STOKESLET_OK;
}

static stokeslet_status afford(const stokeslet_operator *op, size_t columns, double sum_tolerance,
                               const stokeslet_run *run) {
    stokeslet_sum_problem problem = stokeslet_operator_sum(op, columns, sum_tolerance);
    double vectors = 5 * (double)op->count +
                     (op->first_point || op->radii ? 2 * (double)problem.source_count : 0);
    double bytes = vectors * 3 * (double)columns * sizeof(double) +
                   (op->radii ? 2 : 1) * stokeslet_sum_bytes(&problem) +
                   stokeslet_preconditioner_bytes(op->count, columns);
    if (op->green)
        bytes *= IMAGE_BYTES;
    if (op->near)
        bytes += stokeslet_sparse_bytes(op->near->row_start[op->count], op->near->block_size);
    char what[64];
    stokeslet_format(what, sizeof what, "solving for %zu stokeslets", op->count);
    return stokeslet_run_afford(run, bytes, what);
}

stokeslet_status stokeslet_iterate_afford(size_t count, size_t columns, const stokeslet_run *run) {
    return afford(&(stokeslet_operator){.count = count}, columns, 0, run);
}

static stokeslet_status allocate(iteration *it) {
    size_t m = it->shape.width, size = it->shape.rows * m;
    it->residual = it->system->residual;
    if (!it->residual) {
        STOKESLET_NEW_UNSET(it->own_residual, size);
        it->residual = it->own_residual;
    }
    memmove(it->residual, it->system->velocities, size * sizeof *it->residual);
    STOKESLET_NEW_UNSET(it->directions, size);
    STOKESLET_NEW_UNSET(it->images, size);
    STOKESLET_NEW_UNSET(it->suggested, size);
    STOKESLET_NEW(it->inverse_energy, 4 * m * m);
    STOKESLET_NEW(it->scale, m);
    STOKESLET_NEW(it->dropped, m);
    for (size_t k = 0; k < 3; k++)
        it->small[k] = it->inverse_energy + (k + 1) * m * m;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_iterate(stokeslet_system *system, stokeslet_run *run) {
    const stokeslet_operator *op = system->op;
    double sum_tolerance = system->solver == STOKESLET_SOLVER_TREE ? system->sum_tolerance : 0;
    size_t m = system->yardstick->columns;
    STOKESLET_TRY(afford(op, m, sum_tolerance, run));
    STOKESLET_TRY(stokeslet_run_report(run, "solving", 0));
    STOKESLET_SCOPED_BY(iteration_release)
    iteration it = {.system = system, .shape = {3 * op->count, m, run}, .gains = {1, 1, 1}};
    STOKESLET_TRY(stokeslet_product_prepare(&it.product, op, m, sum_tolerance, run));
    STOKESLET_TRY(stokeslet_preconditioner_build(op, m, run, &it.preconditioner));
    STOKESLET_TRY(allocate(&it));
    if (op->film)
        STOKESLET_TRY(stokeslet_film_build(&it.product, run, it.directions, it.images, &it.film));
    STOKESLET_TRY(converge(&it));
    return system->cancels && sum_tolerance > 0 ? take_resistance_again(&it) : STOKESLET_OK;
}
