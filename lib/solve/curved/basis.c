#include "solve/curved/basis.h"

#include "core/matrix.h"
#include "solve/curved/integral.h"

static void center_rule(size_t count, stokeslet_line_rule *rule) {
    for (size_t i = 0; i < count; i++)
        rule->nodes[i] = 2 * rule->nodes[i] - 1;
}

/* Modes by nodes. */
static stokeslet_line_matrix tabulate(size_t order, size_t count, const stokeslet_line_rule *rule,
                                      bool weighted) {
    stokeslet_line_matrix matrix = {.rows = order, .columns = count};
    for (size_t i = 0; i < count; i++) {
        double value = 1, previous = 0;
        for (size_t a = 0; a < order; a++) {
            double k = (double)a;
            matrix.entries[a * count + i] =
                sqrt(2 * k + 1) * value * (weighted ? rule->weights[i] : 1);
            double next = ((2 * k + 1) * rule->nodes[i] * value - k * previous) / (k + 1);
            previous = value, value = next;
        }
    }
    return matrix;
}

static stokeslet_line_matrix transposed(const stokeslet_line_matrix *matrix) {
    stokeslet_line_matrix result = {.rows = matrix->columns, .columns = matrix->rows};
    stokeslet_matrix_transpose(matrix->rows, matrix->columns, matrix->entries, result.entries);
    return result;
}

void stokeslet_basis_make(stokeslet_orders orders, stokeslet_isa isa, stokeslet_basis *basis) {
    size_t order = orders.order;
    /* Two orders lower, since symmetry can leave every other one idle. The least orders are for
     * small elements, on which each degree is far weaker than the last. The outer rule is exact for
     * the product of two modes and a cubic. */
    *basis = (stokeslet_basis){.order = order,
                               .modes = order * order,
                               .lower_order = order > 4 ? order - 2 : order - 1,
                               .isa = isa,
                               .outer_order = (order + 4) / 2 * 2 + orders.more_outer};
    for (int count = 1; count <= STOKESLET_MOST_GAUSS; count++) {
        stokeslet_gauss_legendre(count, basis->gauss[count].nodes, basis->gauss[count].weights);
        center_rule((size_t)count, basis->gauss + count);
    }
    stokeslet_gauss_logarithmic((int)basis->outer_order, basis->outer.nodes, basis->outer.weights);
    center_rule(basis->outer_order, &basis->outer);
    basis->test = tabulate(order, basis->outer_order, &basis->outer, true);
    basis->forces_to_modes = tabulate(order, order, basis->gauss + order, false);
    basis->velocities_to_modes = tabulate(order, order, basis->gauss + order, true);
    basis->forces_to_nodes = transposed(&basis->velocities_to_modes);
    basis->velocities_to_nodes = transposed(&basis->forces_to_modes);
}

void stokeslet_basis_apply(const stokeslet_basis *basis, const stokeslet_line_matrix *matrix,
                           size_t count, size_t length, const double *in, double *out) {
    const stokeslet_curved_loops *loops =
        STOKESLET_PICK_VARIANT(stokeslet_curved_variant, basis->isa);
    for (size_t i = 0; i < count; i++)
        loops->apply(matrix, length, in + i * matrix->columns * matrix->columns * length,
                     out + i * matrix->rows * matrix->rows * length);
}

void stokeslet_basis_transform(const stokeslet_basis *basis, const stokeslet_line_matrix *matrix,
                               size_t entries, double *block) {
    stokeslet_basis_apply(basis, matrix, 1, entries * basis->modes, block, block);
    stokeslet_basis_apply(basis, matrix, basis->modes, entries, block, block);
}
