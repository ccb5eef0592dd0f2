/* The basis on an element, whose coordinates s and t run from -1 to 1: products of Legendre
 * polynomials, "modes", of mean square 1. They expand the force for each unit of the square's area,
 * the traction times the map's Jacobian, which is smooth on an ellipsoid however flat or long.
 *
 * Arrays over modes or nodes have the index along s first. */
#ifndef STOKESLET_SOLVE_CURVED_BASIS_H
#define STOKESLET_SOLVE_CURVED_BASIS_H

#include "core/gauss.h"
#include "core/machine.h"

enum { STOKESLET_MOST_ORDER = 12, STOKESLET_MOST_GAUSS = 24 };

/* Row-major. It acts along both directions of a square array. */
typedef struct stokeslet_line_matrix {
    size_t rows, columns;
    double entries[STOKESLET_MOST_ORDER * STOKESLET_MOST_LOG_NODES];
} stokeslet_line_matrix;

/* Nodes from -1 to 1, with weights that add up to 1. */
typedef struct stokeslet_line_rule {
    double nodes[STOKESLET_MOST_GAUSS], weights[STOKESLET_MOST_GAUSS];
} stokeslet_line_rule;

typedef struct stokeslet_basis {
    size_t order, modes; /* polynomials in each direction, and their products */
    size_t lower_order;  /* of the solution that the error estimate compares with */
    stokeslet_isa isa;
    /* By their number of nodes. Far away, an element is point forces at the nodes of gauss[order].
     */
    stokeslet_line_rule gauss[STOKESLET_MOST_GAUSS + 1];
    size_t outer_order;
    stokeslet_line_rule outer;  /* for Galerkin's integrals over a target element */
    stokeslet_line_matrix test; /* velocities there to their means against the modes */
    /* Between coefficients and forces at the nodes; then the transposes, for velocities. */
    stokeslet_line_matrix forces_to_nodes, forces_to_modes;
    stokeslet_line_matrix velocities_to_modes, velocities_to_nodes;
} stokeslet_basis;

typedef struct stokeslet_orders {
    size_t order;
    size_t more_outer; /* an even number of nodes past the usual, for a thin body */
    double tightening; /* divides the usual error of the integrals and sums */
    double omitted;    /* the error that is claimed for leaving out the sides of thin plates */
} stokeslet_orders;

enum { STOKESLET_MOST_MORE_OUTER = STOKESLET_MOST_LOG_NODES - STOKESLET_MOST_ORDER - 4 };

void stokeslet_basis_make(stokeslet_orders orders, stokeslet_isa isa, stokeslet_basis *basis);

/* Whether the solution of lower order lacks that mode. */
static inline bool stokeslet_is_top_mode(const stokeslet_basis *basis, size_t mode) {
    return mode / basis->order >= basis->lower_order || mode % basis->order >= basis->lower_order;
}

/* From `count` arrays of columns x columns x length to as many of rows x rows x length. With a
 * square matrix, out may be in. */
void stokeslet_basis_apply(const stokeslet_basis *basis, const stokeslet_line_matrix *matrix,
                           size_t count, size_t length, const double *in, double *out);

/* A square matrix on both sides of a block (modes x modes x entries), in place. */
void stokeslet_basis_transform(const stokeslet_basis *basis, const stokeslet_line_matrix *matrix,
                               size_t entries, double *block);

#endif
