/* The top modes of all elements come last, so that the factor's last rows hold what they add to the
 * solution of lower order: with G = L L^T, that is |L22^T x2|^2. */
#include "solve/curved/galerkin.h"

#include "core/factorize.h"
#include "core/lapack/tiles.h"
#include "core/matrix.h"
#include "core/memory.h"
#include "core/triangular.h"
#include "solve/curved/image.h"
#include "solve/sum/kernel.h"
#include "solve/tall.h"

#include <string.h>

/* The first shift, in units of the integrals' accuracy. A failure costs a factorization. */
#define FIRST_SHIFT 10

/* The error that is claimed for each unit of the last correction's energy. That covers all modes
 * whose energy is over a third of their shift. */
#define CORRECTION_CLAIM 4

/* Corrections end once they claim under this share of the tolerance, or stop falling. */
#define CORRECTION_SHARE 0.02
#define MOST_CORRECTIONS 12

/* With the many columns of a basis each costs several factorizations, so they end at this share. */
#define LENIENT_SHARE 0.3

/* If they leave over this share, the matrix was barely definite, and a greater shift is tried. */
#define RETRY_SHARE 0.5

typedef struct dense {
    stokeslet_galerkin *g;
    const stokeslet_curved_set *set;
    size_t order, lower_order; /* of the matrix, and of its part without top modes */
    size_t *places;            /* of the first of three unknowns, by element and mode */
    double *blocks;            /* of the near pairs */
    double *matrix,
        *sides; /* column-major; the sides are order x columns, and if they are wide, row-major */
} dense;

static void dense_release(dense *d) {
    free(d->places);
    free(d->blocks);
    free(d->matrix);
    free(d->sides);
}

double stokeslet_galerkin_dense_bytes(size_t nodes) {
    return (9 + 4.5) * sizeof(double) * (double)nodes * (double)nodes;
}

static void place_modes(dense *d) {
    const stokeslet_basis *basis = &d->set->basis;
    size_t next[2] = {0, d->lower_order};
    for (size_t k = 0; k < d->set->count * basis->modes; k++) {
        bool top = stokeslet_is_top_mode(basis, k % basis->modes);
        d->places[k] = next[top], next[top] += 3;
    }
}

static size_t block_size(const dense *d) {
    return 6 * d->set->basis.modes * d->set->basis.modes;
}

static void keep_block(void *context, size_t pair, double *block) {
    const dense *d = context;
    memcpy(d->blocks + pair * block_size(d), block, block_size(d) * sizeof *block);
}

static void far_block(const dense *d, size_t row, size_t column, double *block) {
    const stokeslet_basis *basis = &d->set->basis;
    const double *targets = d->set->nodes + 3 * basis->modes * row;
    const double *sources = d->set->nodes + 3 * basis->modes * column;
    for (size_t a = 0; a < basis->modes; a++)
        for (size_t b = 0; b < basis->modes; b++)
            stokeslet_kernel_block((stokeslet_kernel){STOKESLET_KERNEL_OSEEN, 0},
                                   vec3_sub(vec3_load(targets + 3 * a), vec3_load(sources + 3 * b)),
                                   block + 6 * (a * basis->modes + b));
    stokeslet_basis_transform(basis, &basis->velocities_to_modes, 6, block);
}

/* Below the diagonal, whichever element's modes come first. */
static void store_block(const dense *d, size_t row, size_t column, const double *block) {
    size_t modes = d->set->basis.modes;
    for (size_t a = 0; a < modes; a++)
        for (size_t b = 0; b < modes; b++, block += 6) {
            size_t i = d->places[row * modes + a], j = d->places[column * modes + b];
            double *first = d->matrix + (i > j ? j * d->order + i : i * d->order + j);
            double *second = first + d->order, *third = second + d->order;
            first[0] = block[0], second[1] = block[1], third[2] = block[2];
            first[1] = second[0] = block[3], first[2] = third[0] = block[4];
            second[2] = third[1] = block[5];
        }
}

static stokeslet_status assemble_rows(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const dense *d = context;
    const stokeslet_near_pairs *near = d->g->near;
    STOKESLET_SCOPED double *far = NULL;
    STOKESLET_NEW(far, block_size(d));
    for (size_t row = begin; row < end; row++)
        for (size_t column = 0, pair = near->row_start[row]; column <= row; column++) {
            bool is_near = near->pairs[pair].column == column;
            if (!is_near)
                far_block(d, row, column, far);
            store_block(d, row, column, is_near ? d->blocks + pair++ * block_size(d) : far);
        }
    return STOKESLET_OK;
}

static void add_image_block(const dense *d, stokeslet_element_pair pair, const double *block) {
    size_t modes = d->set->basis.modes;
    for (size_t a = 0; a < modes; a++)
        for (size_t b = 0; b < modes; b++, block += 9) {
            size_t i = d->places[pair.row * modes + a], j = d->places[pair.column * modes + b];
            size_t down = i >= j ? 1 : d->order, right = i >= j ? d->order : 1;
            for (size_t k = 0; k < 9 && (i >= j || pair.row != pair.column); k++)
                d->matrix[(i + k / 3) * down + (j + k % 3) * right] += block[k];
        }
}

static stokeslet_status add_image_rows(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const dense *d = context;
    const stokeslet_near_images *near = &d->g->near->images;
    size_t size = 9 * d->set->basis.modes * d->set->basis.modes;
    STOKESLET_SCOPED double *block = NULL;
    STOKESLET_NEW(block, size);
    for (uint32_t row = (uint32_t)begin; row < end; row++) {
        for (stokeslet_element_pair pair = {row, 0}; pair.column <= row; pair.column++) {
            stokeslet_nodal_image_block(d->set, d->g->problem->green, pair, block);
            add_image_block(d, pair, block);
        }
        for (size_t k = near->row_start[row]; k < near->row_start[row + 1]; k++)
            add_image_block(d, near->pairs[k], near->blocks + k * size);
    }
    return STOKESLET_OK;
}

/* For row i of the coefficients. The outer rule's error grows as the square of a mode's degree. */
static double shift_of(const dense *d, size_t i) {
    size_t n = d->set->basis.order, a = i / 3 / n % n, b = i / 3 % n;
    return d->set->shift * (double)(1 + a * a + b * b) * d->g->near->diagonal[i];
}

static stokeslet_status factorize(dense *d, stokeslet_run *run) {
    for (;;) {
        STOKESLET_TRY(stokeslet_parallel_for(run, d->set->count, 1, assemble_rows, d));
        if (d->g->problem->green)
            STOKESLET_TRY(stokeslet_parallel_for(run, d->set->count, 1, add_image_rows, d));
        for (size_t i = 0; i < d->order; i++)
            d->matrix[(d->places[i / 3] + i % 3) * (d->order + 1)] += shift_of(d, i);
        bool definite;
        STOKESLET_TRY(stokeslet_solve_definite(d->order, d->matrix, 1, d->sides, run, &definite));
        if (definite)
            return STOKESLET_OK;
        STOKESLET_TRY(stokeslet_raise_shift(d->g->set));
    }
}

static bool is_wide(const dense *d) {
    return d->set->columns > STOKESLET_WIDE;
}

static stokeslet_status substitute(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const dense *d = context;
    if (is_wide(d)) {
        size_t m = d->set->columns;
        stokeslet_substitute_columns(
            (stokeslet_triangular_system){d->order, m, d->matrix, {1, d->order}, d->sides, m},
            begin, end);
        return STOKESLET_OK;
    }
    STOKESLET_PICK_VARIANT(stokeslet_plain_steps, d->set->basis.isa)
        ->substitute(&(stokeslet_tiling){.order = d->order}, d->matrix, end - begin,
                     d->sides + begin * d->order);
    return STOKESLET_OK;
}

/* By blocks of the factor's columns, each copied with zeros above the diagonal. */
static stokeslet_status multiply_wide_top(void *context, size_t begin, size_t end, size_t worker) {
    enum { BLOCK = 96 };
    (void)worker;
    const dense *d = context;
    size_t n = d->order, m = d->set->columns, width = end - begin;
    STOKESLET_SCOPED double *product = NULL;
    STOKESLET_NEW(product, n * width + BLOCK * (width + n));
    double *amplitudes = product + n * width, *factor = amplitudes + BLOCK * width;
    for (size_t j = d->lower_order; j < n; j += BLOCK) {
        size_t height = n - j < BLOCK ? n - j : BLOCK, length = n - j;
        for (size_t k = 0; k < height; k++)
            for (size_t i = 0; i < length; i++)
                factor[k * length + i] = i < k ? 0 : d->matrix[(j + k) * n + j + i];
        memset(amplitudes, 0, height * width * sizeof *amplitudes);
        stokeslet_matrix_product down =
            stokeslet_times(height, length, width, factor, d->sides + j * m + begin, amplitudes);
        down.b_step = m;
        stokeslet_add_product(d->set->basis.isa, down);
        stokeslet_add_product(d->set->basis.isa,
                              stokeslet_transposed_times(length, height, width, factor, amplitudes,
                                                         product + j * width));
    }
    for (size_t i = 0; i < n; i++)
        memcpy(d->sides + i * m + begin, product + i * width, width * sizeof *product);
    return STOKESLET_OK;
}

/* Replaces x by L22 L22^T x2, and zeros above that. */
static stokeslet_status multiply_top(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const dense *d = context;
    size_t n = d->order;
    STOKESLET_SCOPED double *product = NULL;
    STOKESLET_NEW(product, (end - begin) * n);
    for (size_t j = d->lower_order; j < n; j++)
        for (size_t c = begin; c < end; c++) {
            const double *factor = d->matrix + j * n, *x = d->sides + c * n;
            double amplitude = 0;
            for (size_t i = j; i < n; i++)
                amplitude += factor[i] * x[i];
            for (size_t i = j; i < n; i++)
                product[(c - begin) * n + i] += amplitude * factor[i];
        }
    memcpy(d->sides + begin * n, product, (end - begin) * n * sizeof *product);
    return STOKESLET_OK;
}

/* Runs one of those on an array like the set's coefficients. out may be in. */
static stokeslet_status apply(dense *d, stokeslet_task task, const double *in, double *out,
                              stokeslet_run *run) {
    size_t m = d->set->columns, n = d->order, down = is_wide(d) ? m : 1, along = is_wide(d) ? 1 : n;
    for (size_t i = 0; i < n; i++)
        for (size_t c = 0; c < m; c++)
            d->sides[c * along + (d->places[i / 3] + i % 3) * down] = in[i * m + c];
    STOKESLET_TRY(
        stokeslet_parallel_for(run, m, is_wide(d) ? stokeslet_strip_width(m) : 3, task, d));
    for (size_t i = 0; i < n; i++)
        for (size_t c = 0; c < m; c++)
            out[i * m + c] = d->sides[c * along + (d->places[i / 3] + i % 3) * down];
    return STOKESLET_OK;
}

typedef struct correction {
    double *step, *residual; /* like the coefficients */
    double *energy, *before; /* columns x columns */
} correction;

/* Adds the step to the forces. The residual is then what the factorized matrix left out of the true
 * one's product with it, and the resistance is taken variationally. */
static stokeslet_status take_step(const dense *d, const correction *c, stokeslet_run *run) {
    stokeslet_galerkin *g = d->g;
    size_t m = d->set->columns;
    STOKESLET_TRY(stokeslet_near_skew(d->set, g->near, c->step, run, c->residual));
    for (size_t i = 0; i < d->order; i++) {
        double shift = shift_of(d, i);
        for (size_t k = i * m; k < (i + 1) * m; k++) {
            d->set->coefficients[k] += c->step[k];
            c->residual[k] = shift * c->step[k] - c->residual[k];
            c->step[k] = g->velocities[k] + c->residual[k];
        }
    }
    memcpy(c->before, g->resistance, m * m * sizeof(double));
    STOKESLET_TRY(stokeslet_tall_gram((stokeslet_tall){d->order, m, run}, d->set->coefficients,
                                      c->step, g->resistance));
    stokeslet_matrix_symmetrize(m, g->resistance);
    stokeslet_yardstick_set(g->yardstick, g->resistance);
    for (size_t k = 0; k < m * m; k++)
        c->before[k] -= g->resistance[k];
    return STOKESLET_OK;
}

/* The step that the residual calls for, and its energy. */
static stokeslet_status find_step(dense *d, const correction *c, stokeslet_run *run) {
    STOKESLET_TRY(apply(d, substitute, c->residual, c->step, run));
    return stokeslet_tall_gram((stokeslet_tall){d->order, d->set->columns, run}, c->residual,
                               c->step, c->energy);
}

/* Corrections take the shift out again, and bring the skew part in. */
static stokeslet_status solve(dense *d, stokeslet_run *run) {
    stokeslet_galerkin *g = d->g;
    size_t m = d->set->columns, size = d->order * m;
    STOKESLET_SCOPED double *room = NULL;
    STOKESLET_NEW(room, 2 * size + 2 * m * m);
    correction c = {room, room + size, room + 2 * size, room + 2 * size + m * m};
    memset(d->set->coefficients, 0, size * sizeof(double));
    STOKESLET_TRY(apply(d, substitute, g->velocities, c.step, run));
    STOKESLET_TRY(take_step(d, &c, run));
    g->outer_error = INFINITY;
    double share = g->problem->least_nodes ? LENIENT_SHARE : CORRECTION_SHARE;
    for (int k = 0; k < MOST_CORRECTIONS && g->outer_error > share * g->problem->tolerance; k++) {
        STOKESLET_TRY(find_step(d, &c, run));
        double claim = CORRECTION_CLAIM * stokeslet_yardstick_measure(g->yardstick, c.energy);
        if (claim > g->outer_error)
            break;
        STOKESLET_TRY(take_step(d, &c, run));
        g->outer_error = claim + stokeslet_yardstick_measure(g->yardstick, c.before);
    }
    STOKESLET_TRY(stokeslet_near_skew(d->set, g->near, d->set->coefficients, run, c.residual));
    STOKESLET_TRY(find_step(d, &c, run));
    g->skew_energy = stokeslet_yardstick_measure(g->yardstick, c.energy);
    return apply(d, is_wide(d) ? multiply_wide_top : multiply_top, d->set->coefficients,
                 g->top_velocities, run);
}

stokeslet_status stokeslet_galerkin_factorize(stokeslet_galerkin *g, stokeslet_run *run) {
    stokeslet_curved_set *set = g->set;
    size_t nodes = set->count * set->basis.modes, n = 3 * nodes, m = set->columns;
    size_t lower = set->basis.lower_order;
    char what[80];
    stokeslet_format(what, sizeof what, "the dense matrix of %zu curved elements", set->count);
    STOKESLET_TRY(stokeslet_run_afford(run, stokeslet_galerkin_dense_bytes(nodes), what));
    STOKESLET_SCOPED_BY(dense_release)
    dense d = {.g = g, .set = set, .order = n, .lower_order = 3 * set->count * lower * lower};
    STOKESLET_NEW(d.places, nodes);
    STOKESLET_NEW(d.blocks, g->near->count * block_size(&d));
    STOKESLET_NEW(d.matrix, n * n);
    STOKESLET_NEW(d.sides, n * m);
    place_modes(&d);
    STOKESLET_TRY(stokeslet_near_integrate(set, g->near, run, keep_block, &d));
    set->shift = fmax(set->shift, FIRST_SHIFT * set->accuracy);
    for (double before = INFINITY;; before = g->outer_error) {
        STOKESLET_TRY(factorize(&d, run));
        STOKESLET_TRY(solve(&d, run));
        if (g->outer_error < RETRY_SHARE * g->problem->tolerance ||
            (g->outer_error < 0.1 && g->outer_error > 0.3 * before) ||
            set->shift * STOKESLET_SHIFT_GROWTH > STOKESLET_GREATEST_SHIFT)
            return STOKESLET_OK;
        set->shift *= STOKESLET_SHIFT_GROWTH;
    }
}
