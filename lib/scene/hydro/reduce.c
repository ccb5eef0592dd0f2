/* From the resistance of a shape's basis to its model at some of the nodes. */
#include "scene/hydro/shape.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "core/product.h"

#include <string.h>

enum { RIGID = STOKESLET_RIGID_MODES, STRAINS = STOKESLET_STRAINS };

/* A pivot under this share of the largest is that of a rigid motion, which meets no resistance. */
#define NO_RESISTANCE 1e-9

/* The motions of the surface that the model is made from: the strains, the interpolants of the
 * nodes, and the slips. */
typedef struct reduction {
    size_t columns, n, width; /* of the resistance; three a node; motions */
    double *motions;          /* columns x width */
    double *coupling;         /* 6 x width: with the first six amplitudes */
    double *free;             /* width x width: the resistance of a free body */
} reduction;

static void reduction_release(reduction *r) {
    free(r->motions);
    free(r->coupling);
    free(r->free);
}

static stokeslet_status list_motions(const stokeslet_solved_shape *shape, stokeslet_run *run,
                                     reduction *r) {
    size_t flows = shape->basis.flows.columns;
    STOKESLET_SCOPED double *interpolation = NULL;
    STOKESLET_NEW(interpolation, flows * r->n);
    STOKESLET_NEW(r->motions, r->columns * r->width);
    if (r->n)
        STOKESLET_TRY(
            stokeslet_flow_basis_interpolate(&shape->basis.flows, r->n / 3, run, interpolation));
    for (size_t k = 0; k < STRAINS; k++)
        r->motions[(RIGID + k) * r->width + k] = 1;
    for (size_t i = 0; i < flows; i++)
        memcpy(r->motions + i * r->width + STRAINS, interpolation + i * r->n,
               r->n * sizeof(double));
    for (size_t k = 0; k < r->columns - flows; k++)
        r->motions[(flows + k) * r->width + STRAINS + r->n + k] = 1;
    return STOKESLET_OK;
}

/* The Schur complement of the rigid block. */
static stokeslet_status free_body(const stokeslet_solved_shape *shape, stokeslet_run *run,
                                  double factor[36], reduction *r) {
    size_t m = r->columns, w = r->width;
    for (size_t k = 0; k < RIGID * RIGID; k++)
        factor[k] = shape->basis.resistance[k / RIGID * m + k % RIGID];
    if (!stokeslet_matrix_cholesky(RIGID, factor))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the resistance of a shape is not positive definite");
    STOKESLET_SCOPED double *forces = NULL;
    STOKESLET_NEW(forces, m * w);
    STOKESLET_NEW(r->coupling, RIGID * w);
    STOKESLET_NEW(r->free, w * w);
    STOKESLET_TRY(stokeslet_add_product_in_parallel(
        run, stokeslet_times(m, m, w, shape->basis.resistance, r->motions, forces)));
    memcpy(r->coupling, forces, RIGID * w * sizeof *forces);
    stokeslet_matrix_forward(RIGID, w, factor, r->coupling);
    stokeslet_add_product(
        run->isa, stokeslet_transposed_times(w, RIGID, w, r->coupling, r->coupling, r->free));
    for (size_t k = 0; k < w * w; k++)
        r->free[k] = -r->free[k];
    return stokeslet_add_product_in_parallel(
        run, stokeslet_transposed_times(w, m, w, r->motions, forces, r->free));
}

/* An ambient strain is a slip of the opposite sign. */
static void find_drifts(const stokeslet_swimmer *swimmer, const reduction *r,
                        stokeslet_reduced_model *model) {
    for (size_t i = 0; i < RIGID; i++)
        for (size_t k = 0; k < model->sources; k++)
            model->drifts[i * model->sources + k] =
                k < STRAINS ? r->coupling[i * r->width + k] : -r->coupling[i * r->width + r->n + k];
    model->slip_error = stokeslet_adopt_swimming(swimmer, model->factor, model->drifts);
    for (size_t k = 0; k < swimmer->count * STRAINS; k++) {
        size_t slip = k / STRAINS, strain = k % STRAINS;
        double missed = r->free[strain * r->width + STRAINS + r->n + slip] -
                        swimmer->responses[slip * STOKESLET_ALL_MODES + RIGID + strain];
        model->slip_error =
            fmax(model->slip_error, fabs(missed) / (model->factor[0] * model->factor[0]));
    }
}

static stokeslet_status find_forces(const reduction *r, stokeslet_reduced_model *model) {
    size_t n = r->n, sources = model->sources;
    STOKESLET_SCOPED double *factor = NULL;
    STOKESLET_SCOPED bool *dropped = NULL;
    STOKESLET_NEW(factor, n * n);
    STOKESLET_NEW(dropped, n);
    double largest = 0;
    for (size_t i = 0; i < n; i++) {
        const double *row = r->free + (STRAINS + i) * r->width;
        memcpy(factor + i * n, row + STRAINS, n * sizeof *row);
        largest = fmax(largest, row[STRAINS + i]);
        for (size_t k = 0; k < sources; k++)
            model->source_forces[i * sources + k] = k < STRAINS ? -row[k] : row[n + k];
    }
    stokeslet_matrix_semidefinite_cholesky(n, factor, NO_RESISTANCE * largest, dropped);
    for (size_t i = 0; i < n; i++) {
        double *row = model->forces + i * (RIGID + n);
        for (size_t k = 0; k < RIGID; k++)
            row[k] = r->coupling[k * r->width + STRAINS + i];
        memcpy(row + RIGID, factor + i * n, (i + !dropped[i]) * sizeof *row);
    }
    return STOKESLET_OK;
}

/* On a free body each motion comes with the rigid one that cancels its load. Overwrites the motions
 * and their coupling. */
static stokeslet_status find_doubt(const stokeslet_solved_shape *shape, const reduction *r,
                                   stokeslet_run *run, stokeslet_reduced_model *model) {
    size_t order = STRAINS + r->n, m = r->columns;
    STOKESLET_SCOPED double *weighted = NULL;
    STOKESLET_NEW(weighted, m * r->width);
    STOKESLET_NEW(model->doubt, order * order);
    stokeslet_matrix_backward(RIGID, r->width, model->factor, r->coupling);
    for (size_t k = 0; k < RIGID * r->width; k++)
        r->motions[k] -= r->coupling[k];
    model->rigid_error = shape->basis.error;
    STOKESLET_TRY(stokeslet_add_product_in_parallel(
        run, stokeslet_times(m, m, r->width, shape->basis.doubt, r->motions, weighted)));
    return stokeslet_add_product_in_parallel(
        run,
        (stokeslet_matrix_product){
            order, m, order, r->motions, {1, r->width}, weighted, r->width, model->doubt, order});
}

static stokeslet_status reduce_basis(const stokeslet_solved_shape *shape, int rank,
                                     stokeslet_run *run, stokeslet_reduced_model *model) {
    size_t count = stokeslet_nodes_of_rank(rank), sources = STRAINS + shape->swimmer.count;
    STOKESLET_SCOPED_BY(reduction_release)
    reduction r = {shape->basis.columns, 3 * count, .width = 3 * count + sources};
    STOKESLET_TRY(stokeslet_model_allocate(count, RIGID + 3 * count, sources, model));
    for (size_t i = 0; i < count; i++)
        model->points[i] = shape->nodes.points[i], model->spacing = shape->nodes.spacings[i];
    STOKESLET_TRY(list_motions(shape, run, &r));
    STOKESLET_TRY(free_body(shape, run, model->factor, &r));
    STOKESLET_TRY(find_forces(&r, model));
    find_drifts(&shape->swimmer, &r, model);
    return find_doubt(shape, &r, run, model);
}

stokeslet_status stokeslet_shape_reduce(stokeslet_solved_shape *shape, int rank,
                                        stokeslet_run *run) {
    stokeslet_reduced_model *model = shape->models + rank;
    if (model->forces)
        return STOKESLET_OK;
    stokeslet_status status = shape->is_sphere && rank ? stokeslet_reduce_sphere(rank, model)
                                                       : reduce_basis(shape, rank, run, model);
    if (status < 0)
        stokeslet_reduced_model_release(model);
    return status;
}
