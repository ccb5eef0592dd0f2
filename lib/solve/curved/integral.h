/* The vectorized loops of curved elements. */
#ifndef STOKESLET_SOLVE_CURVED_INTEGRAL_H
#define STOKESLET_SOLVE_CURVED_INTEGRAL_H

#include "core/simd.h"
#include "solve/curved/rule.h"

typedef struct stokeslet_curved_loops {
    void (*evaluate)(const stokeslet_curved_map *map, double s, double t, stokeslet_map_point *at);
    /* The flow at the rule's target of each mode, as for stokeslet_curved_moments. */
    void (*integrate)(const stokeslet_curved_map *map, size_t order,
                      const stokeslet_product_rule *rule, double *moments);
    /* As stokeslet_basis_apply, for one array. */
    void (*apply)(const stokeslet_line_matrix *matrix, size_t length, const double *in,
                  double *out);
} stokeslet_curved_loops;

STOKESLET_DECLARE_VARIANTS(stokeslet_curved_loops, stokeslet_curved_variant);

#endif
