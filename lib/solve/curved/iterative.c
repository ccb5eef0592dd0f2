/* The unknowns are the forces at the nodes, so that the operator is the stokeslet between points,
 * plus a correction between the nodes of near elements. */
#include "solve/curved/galerkin.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "solve/system.h"
#include "solve/tall.h"

#include <string.h>

/* Times the root of the tolerance, which keeps its second-order effect to a few percent of that.
 * Less takes more iterations. */
#define FIRST_SHIFT 0.02

/* Shares of the tolerance: what the iteration may leave, and the accuracy of the sums, which is
 * also claimed for their bias. */
#define ITERATION_SHARE 0.03
#define SUM_SHARE 0.1
#define LOOSEST_SUMS 1e-4
#define TIGHTEST_SUMS 1e-6

/* The true energy of the skew part's velocities, at most, over that by the diagonal. */
#define SKEW_CLAIM 10

/* The share of that energy that its solve may miss. Each factor of ten takes three iterations. */
#define SKEW_TOLERANCE 3e-3

typedef struct nodal {
    stokeslet_galerkin *g;
    const stokeslet_curved_set *set;
    stokeslet_operator op;
    stokeslet_sparse near, near_images; /* below the diagonal */
    double *positions, *areas, *self, *diagonal;
    double *forces, *velocities, *energy;
    double sum_tolerance;
} nodal;

static void nodal_release(nodal *s) {
    stokeslet_sparse_release(&s->near);
    stokeslet_sparse_release(&s->near_images);
    free(s->positions);
    free(s->areas);
    free(s->self);
    free(s->diagonal);
    free(s->forces);
    free(s->velocities);
    free(s->energy);
}

static void keep_block(void *context, size_t pair, double *block) {
    const nodal *s = context;
    const stokeslet_basis *basis = &s->set->basis;
    size_t modes = basis->modes, row = s->g->near->pairs[pair].row;
    size_t first = s->g->near->pairs[pair].column * modes;
    stokeslet_basis_transform(basis, &basis->velocities_to_nodes, 6, block);
    for (size_t i = row * modes; i < (row + 1) * modes; i++, block += 6 * modes) {
        size_t entry = s->near.row_start[i] + (pair - s->g->near->row_start[row]) * modes;
        for (size_t j = first; j < first + modes && j < i; j++, entry++) {
            double points[6];
            stokeslet_kernel_block(
                s->op.kernel,
                vec3_sub(vec3_load(s->positions + 3 * i), vec3_load(s->positions + 3 * j)), points);
            s->near.columns[entry] = (uint32_t)j;
            for (size_t c = 0; c < 6; c++)
                s->near.blocks[6 * entry + c] = (float)(block[6 * (j - first) + c] - points[c]);
        }
        if (first == row * modes)
            memcpy(s->self + 6 * i, block + 6 * (i - first), sizeof(double[6]));
    }
}

static stokeslet_status build_near(nodal *s, stokeslet_run *run) {
    stokeslet_near_pairs *pairs = s->g->near;
    size_t modes = s->set->basis.modes, count = s->op.count;
    size_t entries = pairs->count * modes * modes - count * (modes + 1) / 2;
    char what[80];
    stokeslet_format(what, sizeof what, "solving on %zu curved elements", s->set->count);
    STOKESLET_TRY(
        stokeslet_run_afford(run,
                             stokeslet_sparse_bytes((double)entries, STOKESLET_SYMMETRIC_BLOCK) +
                                 (double)entries * sizeof(float[6]),
                             what));
    STOKESLET_TRY(stokeslet_sparse_allocate(&s->near, count, entries, STOKESLET_SYMMETRIC_BLOCK));
    for (size_t i = 0; i < count; i++) {
        size_t others = pairs->row_start[i / modes + 1] - pairs->row_start[i / modes] - 1;
        s->near.row_start[i + 1] = s->near.row_start[i] + (uint32_t)(others * modes + i % modes);
    }
    STOKESLET_TRY(stokeslet_near_integrate(s->set, pairs, run, keep_block, s));
    return stokeslet_sparse_index(&s->near);
}

/* The product adds the transpose too, so an element's block with itself is halved. */
static stokeslet_status build_near_images(nodal *s) {
    const stokeslet_basis *basis = &s->set->basis;
    const stokeslet_near_images *images = &s->g->near->images;
    stokeslet_sparse *matrix = &s->near_images;
    size_t modes = basis->modes, size = 9 * modes * modes, entry = 0;
    STOKESLET_TRY(stokeslet_sparse_allocate(matrix, s->op.count, images->count * modes * modes,
                                            STOKESLET_GENERAL_BLOCK));
    for (size_t p = 0; p < images->count; p++)
        stokeslet_basis_transform(basis, &basis->velocities_to_nodes, 9, images->blocks + p * size);
    for (size_t i = 0; i < s->op.count; i++) {
        for (size_t p = images->row_start[i / modes]; p < images->row_start[i / modes + 1]; p++) {
            const double *row = images->blocks + p * size + 9 * modes * (i % modes);
            double share = images->pairs[p].column == i / modes ? 0.5 : 1;
            for (size_t k = 0; k < 9 * modes; k++)
                matrix->blocks[9 * entry + k] = (float)(share * row[k]);
            for (size_t j = 0; j < modes; j++)
                matrix->columns[entry++] = (uint32_t)(images->pairs[p].column * modes + j);
        }
        matrix->row_start[i + 1] = (uint32_t)entry;
    }
    s->op.near_images = matrix;
    return stokeslet_sparse_index(matrix);
}

static stokeslet_status build_operator(nodal *s, stokeslet_run *run) {
    const stokeslet_curved_set *set = s->set;
    size_t n = set->basis.order, count = set->count * n * n;
    const stokeslet_line_rule *gauss = set->basis.gauss + n;
    STOKESLET_NEW(s->positions, 3 * count);
    STOKESLET_NEW(s->areas, count);
    STOKESLET_NEW(s->self, 6 * count);
    STOKESLET_NEW(s->diagonal, 6 * count);
    stokeslet_snap_to_grid(count, set->nodes, s->positions);
    double area = 0;
    for (size_t i = 0; i < count; i++) {
        size_t a = i / n % n, b = i % n;
        stokeslet_map_point at =
            stokeslet_map_at(set->maps[i / (n * n)], run->isa, gauss->nodes[a], gauss->nodes[b]);
        s->areas[i] = gauss->weights[a] * gauss->weights[b] * vec3_norm(stokeslet_map_normal(&at));
        area += s->areas[i];
    }
    s->op = (stokeslet_operator){.count = count,
                                 .positions = s->positions,
                                 .areas = s->areas,
                                 .spacing = sqrt(area / (double)count),
                                 .kernel = {STOKESLET_KERNEL_OSEEN, s->g->near->radius},
                                 .green = s->g->problem->green,
                                 .diagonal = s->diagonal,
                                 .near = &s->near,
                                 .extent = stokeslet_problem_extent(s->g->problem)};
    if (s->g->near->images.count)
        STOKESLET_TRY(build_near_images(s));
    return build_near(s, run);
}

static stokeslet_status solve_shifted(nodal *s, stokeslet_run *run) {
    stokeslet_galerkin *g = s->g;
    for (;;) {
        for (size_t k = 0; k < 6 * s->op.count; k++)
            s->diagonal[k] = (1 + g->set->shift) * s->self[k];
        stokeslet_system system = {.op = &s->op,
                                   .yardstick = g->yardstick,
                                   .velocities = s->velocities,
                                   .tolerance = ITERATION_SHARE *
                                                fmin(g->problem->tolerance, 1e-2) *
                                                stokeslet_tube_strictness(g->problem),
                                   .sum_tolerance = s->sum_tolerance,
                                   .cancels = stokeslet_flows_cancel(g->problem),
                                   .forces = s->forces,
                                   .solver = g->solver,
                                   .resistance = g->resistance};
        stokeslet_status status = stokeslet_system_solve(&system, run);
        g->solver = system.solver, g->iterations = system.iterations,
        g->solver_error = system.error;
        if (status != STOKESLET_ERROR_NUMERICAL)
            return status;
        STOKESLET_TRY(stokeslet_raise_shift(g->set));
    }
}

/* Adds back the energy that the shift took, which leaves its effect to second order. */
static stokeslet_status undo_shift(nodal *s, stokeslet_run *run) {
    stokeslet_galerkin *g = s->g;
    size_t m = s->set->columns, count = s->op.count;
    double shift = s->set->shift;
    memset(s->velocities, 0, 3 * m * count * sizeof(double));
    for (size_t i = 0; i < count; i++)
        stokeslet_block_add(s->self + 6 * i, m, s->forces + 3 * m * i, s->velocities + 3 * m * i);
    STOKESLET_TRY(stokeslet_tall_gram((stokeslet_tall){3 * count, m, run}, s->forces, s->velocities,
                                      s->energy));
    stokeslet_matrix_symmetrize(m, s->energy);
    for (size_t k = 0; k < m * m; k++)
        g->resistance[k] += shift * s->energy[k];
    stokeslet_yardstick_set(g->yardstick, g->resistance);
    g->outer_error =
        fmin(1, 30 * shift) * shift * stokeslet_yardstick_measure(g->yardstick, s->energy);
    return STOKESLET_OK;
}

/* Leaves the skew part's velocities for these coefficients in s->velocities, and bounds their
 * energy by the diagonal. */
static stokeslet_status bound_skew(nodal *s, const double *coefficients, stokeslet_run *run,
                                   double *bound) {
    stokeslet_galerkin *g = s->g;
    size_t m = s->set->columns, rows = 3 * s->op.count;
    STOKESLET_TRY(stokeslet_near_skew(s->set, g->near, coefficients, run, s->velocities));
    for (size_t k = 0; k < rows * m; k++)
        s->forces[k] = s->velocities[k] / g->near->diagonal[k / m];
    STOKESLET_TRY(
        stokeslet_tall_gram((stokeslet_tall){rows, m, run}, s->forces, s->velocities, s->energy));
    *bound = SKEW_CLAIM * stokeslet_yardstick_measure(g->yardstick, s->energy);
    return STOKESLET_OK;
}

/* The symmetric part alone overstates the resistance by the energy of the skew part's velocities.
 * Where that matters, as where a cut ends on a neighbor's side, a second solve takes it off. */
static stokeslet_status correct_for_skew(nodal *s, stokeslet_run *run) {
    stokeslet_galerkin *g = s->g;
    const stokeslet_basis *basis = &s->set->basis;
    size_t m = s->set->columns, count = s->set->count, size = 3 * m * s->op.count;
    STOKESLET_TRY(bound_skew(s, s->set->coefficients, run, &g->skew_energy));
    if (g->skew_energy < ITERATION_SHARE * g->problem->tolerance) {
        g->outer_error += g->skew_energy;
        return STOKESLET_OK;
    }
    STOKESLET_SCOPED_BY(stokeslet_yardstick_release) stokeslet_yardstick own = {0};
    STOKESLET_SCOPED double *step = NULL;
    STOKESLET_NEW(step, size);
    STOKESLET_TRY(stokeslet_yardstick_create(&(stokeslet_boundary_velocities){.columns = m}, &own));
    stokeslet_basis_apply(basis, &basis->velocities_to_nodes, count, 3 * m, s->velocities,
                          s->velocities);
    stokeslet_system system = {.op = &s->op,
                               .yardstick = &own,
                               .velocities = s->velocities,
                               .tolerance = SKEW_TOLERANCE,
                               .sum_tolerance = LOOSEST_SUMS,
                               .forces = step,
                               .solver = g->solver,
                               .resistance = s->energy};
    STOKESLET_TRY(stokeslet_system_solve(&system, run));
    g->iterations += system.iterations;
    g->skew_energy = stokeslet_yardstick_measure(g->yardstick, s->energy);
    for (size_t k = 0; k < m * m; k++)
        g->resistance[k] -= s->energy[k];
    stokeslet_basis_apply(basis, &basis->forces_to_modes, count, 3 * m, step, step);
    for (size_t k = 0; k < size; k++)
        s->set->coefficients[k] -= step[k];
    double rest;
    STOKESLET_TRY(bound_skew(s, step, run, &rest));
    g->outer_error += rest + 3 * SKEW_TOLERANCE * g->skew_energy;
    return STOKESLET_OK;
}

static void keep_top_modes(const stokeslet_curved_set *set, double *values) {
    size_t size = 3 * set->columns;
    for (size_t k = 0; k < set->count * set->basis.modes; k++)
        if (!stokeslet_is_top_mode(&set->basis, k % set->basis.modes))
            memset(values + k * size, 0, size * sizeof *values);
}

/* The flow of the top modes alone. Their energy is at least what they add, since the solution of
 * lower order is at least as good as this one less them. */
static stokeslet_status find_top_velocities(nodal *s, stokeslet_run *run) {
    const stokeslet_curved_set *set = s->set;
    const stokeslet_basis *basis = &set->basis;
    size_t size = 3 * set->columns;
    memcpy(s->forces, set->coefficients, s->op.count * size * sizeof(double));
    keep_top_modes(set, s->forces);
    stokeslet_basis_apply(basis, &basis->forces_to_nodes, set->count, size, s->forces, s->forces);
    STOKESLET_SCOPED_BY(stokeslet_product_release) stokeslet_product product = {0};
    STOKESLET_TRY(stokeslet_product_prepare(
        &product, &s->op, set->columns,
        s->g->solver == STOKESLET_SOLVER_TREE ? s->sum_tolerance : 0, run));
    STOKESLET_TRY(stokeslet_product_apply(&product, run, s->forces, s->velocities));
    stokeslet_basis_apply(basis, &basis->velocities_to_modes, set->count, size, s->velocities,
                          s->g->top_velocities);
    keep_top_modes(set, s->g->top_velocities);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_galerkin_iterate(stokeslet_galerkin *g, stokeslet_run *run) {
    stokeslet_curved_set *set = g->set;
    const stokeslet_basis *basis = &set->basis;
    size_t m = set->columns, size = 3 * m;
    double tolerance = fmax(g->problem->tolerance, STOKESLET_LEAST_ITERATED_TOLERANCE);
    STOKESLET_SCOPED_BY(nodal_release)
    nodal s = {.g = g,
               .set = set,
               .sum_tolerance =
                   fmax(fmin(SUM_SHARE * tolerance, LOOSEST_SUMS) / set->orders.tightening,
                        TIGHTEST_SUMS)};
    STOKESLET_TRY(build_operator(&s, run));
    STOKESLET_NEW(s.forces, s.op.count * size);
    STOKESLET_NEW(s.velocities, s.op.count * size);
    STOKESLET_NEW(s.energy, m * m);
    stokeslet_basis_apply(basis, &basis->velocities_to_nodes, set->count, size, g->velocities,
                          s.velocities);
    set->shift = fmax(set->shift, FIRST_SHIFT * sqrt(fmin(tolerance, 1e-2)));
    STOKESLET_TRY(solve_shifted(&s, run));
    STOKESLET_TRY(undo_shift(&s, run));
    g->sum_error = s.sum_tolerance;
    stokeslet_basis_apply(basis, &basis->forces_to_modes, set->count, size, s.forces,
                          set->coefficients);
    STOKESLET_TRY(correct_for_skew(&s, run));
    return find_top_velocities(&s, run);
}
