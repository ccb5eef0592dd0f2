/* Interpolation is by radial basis functions, with Cortez's regularized stokeslet as a positive
 * definite kernel without divergence, and the linear modes as its polynomial part. */
#include "scene/hydro/basis.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "core/product.h"

#include <string.h>

enum { LINEAR = STOKESLET_ALL_MODES, RIGID = STOKESLET_RIGID_MODES, POINTS_A_CHUNK = 32 };

/* The kernel's width, in spacings of the nodes. A wider one is more accurate, but its Gram matrix
 * loses a factor of about e^(2 pi) for each spacing. */
#define WIDTH 3.2

/* The mean over the surface takes this many samples for each node, and the second number more. */
#define SAMPLES_A_NODE 3
#define MORE_SAMPLES 60

/* A flat or thin body hardly feels some linear modes, and would take any amount of them. These
 * ridges prevent that: in the flows, in the interpolation, and against rounding alone. */
#define STRAIN_RIDGE 1e-3
#define INTERPOLATED_STRAIN_RIDGE 1e-2
#define ROUNDING_RIDGE 1e-10

/* A stokeslet with less than this left of its mean square adds nothing to those before it. */
#define DEPENDENT 1e-12

/* Three rows: the linear modes at a point, then the stokeslets of the first count nodes. */
static void evaluate_kernels(const stokeslet_nodes *nodes, size_t count, vec3 point, double *rows) {
    size_t step = LINEAR + 3 * count;
    for (size_t mode = 0; mode < LINEAR; mode++) {
        vec3 u = stokeslet_mode_velocity(mode, point);
        rows[mode] = u.x, rows[step + mode] = u.y, rows[2 * step + mode] = u.z;
    }
    stokeslet_kernel kernel = {STOKESLET_KERNEL_REGULARIZED,
                               count ? WIDTH * nodes->spacings[count - 1] : 0};
    double peak = 1 / (4 * M_PI * kernel.radius);
    for (size_t j = 0; j < count; j++) {
        vec3 apart = vec3_sub(point, nodes->points[j]);
        double block[6] = {peak, peak, peak};
        if (vec3_dot(apart, apart) > 0)
            stokeslet_kernel_block(kernel, apart, block);
        for (int a = 0; a < 3; a++)
            for (int b = 0; b < 3; b++)
                rows[a * step + LINEAR + 3 * j + b] = block[stokeslet_block_index(a, b)] / peak;
    }
}

/* At the first `samples` nodes. */
static stokeslet_status sample_kernels(const stokeslet_nodes *nodes, size_t count, size_t samples,
                                       double **values) {
    size_t size = 3 * (LINEAR + 3 * count);
    STOKESLET_NEW_UNSET(*values, samples * size);
    for (size_t i = 0; i < samples; i++)
        evaluate_kernels(nodes, count, nodes->points[i], *values + i * size);
    return STOKESLET_OK;
}

/* Cholesky's factor of the means of the columns' products, with ridges. */
static stokeslet_status factorize_gram(const stokeslet_flow_basis *basis, const double *values,
                                       double strain_ridge, stokeslet_run *run, double *factor,
                                       bool *dropped) {
    size_t m = basis->columns;
    memset(factor, 0, m * m * sizeof *factor);
    STOKESLET_TRY(stokeslet_add_product_in_parallel(
        run, stokeslet_transposed_times(m, 3 * basis->samples, m, values, values, factor)));
    for (size_t k = 0; k < m * m; k++)
        factor[k] /= (double)basis->samples;
    for (size_t i = 0; i < LINEAR; i++)
        factor[i * (m + 1)] += i < RIGID ? ROUNDING_RIDGE : strain_ridge;
    stokeslet_matrix_semidefinite_cholesky(m, factor, DEPENDENT, dropped);
    return STOKESLET_OK;
}

static stokeslet_status orthonormalize(stokeslet_flow_basis *basis, stokeslet_run *run,
                                       double *factor, bool *dropped) {
    size_t m = basis->columns;
    STOKESLET_SCOPED double *kernels = NULL;
    STOKESLET_TRY(sample_kernels(basis->nodes, basis->count, basis->samples, &kernels));
    STOKESLET_TRY(factorize_gram(basis, kernels, STRAIN_RIDGE, run, factor, dropped));
    for (size_t i = LINEAR; i < m; i++)
        basis->mix[i * (m + 1)] = !dropped[i];
    stokeslet_matrix_backward(m, m, factor, basis->mix);
    for (size_t i = 0; i < LINEAR; i++)
        basis->mix[i * (m + 1)] = 1;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_flow_basis_create(stokeslet_nodes *nodes, size_t count,
                                             stokeslet_run *run, stokeslet_flow_basis *basis) {
    size_t m = LINEAR + 3 * count, samples = SAMPLES_A_NODE * count + MORE_SAMPLES;
    *basis = (stokeslet_flow_basis){nodes, count, m, .samples = samples};
    STOKESLET_SCOPED double *factor = NULL;
    STOKESLET_SCOPED double *flows = NULL;
    STOKESLET_SCOPED bool *dropped = NULL;
    STOKESLET_NEW(factor, m * m);
    STOKESLET_NEW(flows, 3 * samples * m);
    STOKESLET_NEW(dropped, m);
    STOKESLET_NEW(basis->mix, m * m);
    STOKESLET_NEW(basis->fit, 3 * samples * m);
    STOKESLET_TRY(stokeslet_nodes_extend(nodes, samples));
    STOKESLET_TRY(orthonormalize(basis, run, factor, dropped));
    STOKESLET_TRY(stokeslet_flow_basis_evaluate(basis, samples, (const double *)nodes->points, m,
                                                run, flows));
    STOKESLET_TRY(factorize_gram(basis, flows, ROUNDING_RIDGE, run, factor, dropped));
    for (size_t k = 0; k < 3 * samples * m; k++)
        flows[k] /= (double)samples;
    stokeslet_matrix_transpose(3 * samples, m, flows, basis->fit);
    stokeslet_matrix_forward(m, 3 * samples, factor, basis->fit);
    stokeslet_matrix_backward(m, 3 * samples, factor, basis->fit);
    return STOKESLET_OK;
}

void stokeslet_flow_basis_release(stokeslet_flow_basis *basis) {
    free(basis->mix);
    free(basis->fit);
    *basis = (stokeslet_flow_basis){0};
}

typedef struct evaluation {
    const stokeslet_flow_basis *basis;
    const double *points;
    size_t step;
    stokeslet_isa isa;
    double *velocities;
} evaluation;

/* The mix is upper triangular, so each strip of columns needs only the rows above its end. */
static stokeslet_status evaluate_chunk(void *context, size_t begin, size_t end, size_t worker) {
    enum { STRIP = 64 };
    (void)worker;
    const evaluation *e = context;
    size_t m = e->basis->columns, rows = 3 * (end - begin);
    double *out = e->velocities + 3 * begin * e->step;
    STOKESLET_SCOPED double *kernels = NULL;
    STOKESLET_NEW_UNSET(kernels, rows * m);
    for (size_t i = begin; i < end; i++)
        evaluate_kernels(e->basis->nodes, e->basis->count, vec3_load(e->points + 3 * i),
                         kernels + 3 * (i - begin) * m);
    for (size_t row = 0; row < rows; row++)
        memset(out + row * e->step, 0, m * sizeof *out);
    for (size_t first = 0; first < m; first += STRIP) {
        size_t width = m - first < STRIP ? m - first : STRIP;
        stokeslet_add_product(e->isa, (stokeslet_matrix_product){rows,
                                                                 first + width,
                                                                 width,
                                                                 kernels,
                                                                 {m, 1},
                                                                 e->basis->mix + first,
                                                                 m,
                                                                 out + first,
                                                                 e->step});
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_flow_basis_evaluate(const stokeslet_flow_basis *basis, size_t count,
                                               const double *points, size_t step,
                                               stokeslet_run *run, double *velocities) {
    return stokeslet_parallel_for(run, count, POINTS_A_CHUNK, evaluate_chunk,
                                  &(evaluation){basis, points, step, run->isa, velocities});
}

/* With the kernel's matrix L L^T and the modes P at the nodes, and Z = L^-1 P, the modes get
 * a = (Z^T Z + ridges)^-1 Z^T L^-1 u and the stokeslets L^-T (L^-1 u - Z a). at_nodes is as from
 * sample_kernels; weights (LINEAR + n rows of n) gets both for each u. */
static stokeslet_status solve_weights(size_t n, const double *at_nodes, double *weights) {
    STOKESLET_SCOPED double *factor = NULL;
    STOKESLET_SCOPED double *z = NULL;
    STOKESLET_NEW(factor, n * n);
    STOKESLET_NEW(z, n * LINEAR);
    double *stokeslets = weights + LINEAR * n, normal[LINEAR * LINEAR] = {0};
    stokeslet_isa isa = stokeslet_machine_isa();
    for (size_t i = 0; i < n; i++) {
        memcpy(z + i * LINEAR, at_nodes + i * (LINEAR + n), LINEAR * sizeof *z);
        memcpy(factor + i * n, at_nodes + i * (LINEAR + n) + LINEAR, n * sizeof *z);
        factor[i * (n + 1)] += ROUNDING_RIDGE;
    }
    bool definite = stokeslet_matrix_inverse_factor(n, factor, stokeslets);
    stokeslet_matrix_forward(n, LINEAR, factor, z);
    stokeslet_add_product(isa, stokeslet_transposed_times(LINEAR, n, LINEAR, z, z, normal));
    for (size_t i = 0; i < LINEAR; i++)
        normal[i * (LINEAR + 1)] += i < RIGID ? ROUNDING_RIDGE : INTERPOLATED_STRAIN_RIDGE;
    if (!definite || !stokeslet_matrix_cholesky(LINEAR, normal))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "%zu nodes on a body are too close to interpolate between", n / 3);
    stokeslet_add_product(isa, stokeslet_transposed_times(LINEAR, n, n, z, stokeslets, weights));
    stokeslet_matrix_forward(LINEAR, n, normal, weights);
    stokeslet_matrix_backward(LINEAR, n, normal, weights);
    for (size_t k = 0; k < n * LINEAR; k++)
        z[k] = -z[k];
    stokeslet_add_product(isa, stokeslet_times(n, LINEAR, n, z, weights, stokeslets));
    stokeslet_matrix_backward(n, n, factor, stokeslets);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_flow_basis_interpolate(const stokeslet_flow_basis *basis, size_t count,
                                                  stokeslet_run *run, double *amplitudes) {
    size_t n = 3 * count, rows = 3 * basis->samples;
    STOKESLET_SCOPED double *kernels = NULL;
    STOKESLET_SCOPED double *weights = NULL;
    STOKESLET_SCOPED double *sampled = NULL;
    STOKESLET_TRY(sample_kernels(basis->nodes, count, basis->samples, &kernels));
    STOKESLET_NEW(weights, (LINEAR + n) * n);
    STOKESLET_NEW(sampled, rows * n);
    STOKESLET_TRY(solve_weights(n, kernels, weights));
    STOKESLET_TRY(stokeslet_add_product_in_parallel(
        run,
        (stokeslet_matrix_product){
            rows, n, n, kernels + LINEAR, {LINEAR + n, 1}, weights + LINEAR * n, n, sampled, n}));
    memset(amplitudes, 0, basis->columns * n * sizeof *amplitudes);
    memcpy(amplitudes, weights, LINEAR * n * sizeof *amplitudes);
    return stokeslet_add_product_in_parallel(
        run, stokeslet_times(basis->columns, rows, n, basis->fit, sampled, amplitudes));
}
