/* How much the residuals on the elements disturb the flow at a point. */
#ifndef STOKESLET_SOLVE_INFLUENCE_H
#define STOKESLET_SOLVE_INFLUENCE_H

#include "solve/residual.h"

/* The parts of the velocity's error, as shares of the greatest speed on the surface. */
typedef struct stokeslet_influence {
    double across, along, coherent, geometry;
} stokeslet_influence;

static inline double stokeslet_influence_total(stokeslet_influence parts) {
    return parts.across + parts.along + parts.coherent + parts.geometry;
}

/* A tree over the elements, in which a far cluster acts as one. */
typedef struct stokeslet_influence_tree {
    const stokeslet_residual *residuals; /* borrowed */
    size_t count;
    uint32_t *order;
    struct stokeslet_cluster *clusters;
} stokeslet_influence_tree;

/* Release it even after a failure. */
stokeslet_status stokeslet_influence_build(const stokeslet_residual *residuals, size_t count,
                                           stokeslet_influence_tree *tree);
void stokeslet_influence_release(stokeslet_influence_tree *tree);

/* Thread-safe. */
stokeslet_influence stokeslet_influence_at(const stokeslet_influence_tree *tree, vec3 point);

/* Shares the influence at each point, times its weight, out among the elements, and adds it to
 * their `shares`. */
stokeslet_status stokeslet_influence_attribute(const stokeslet_influence_tree *tree,
                                               const double *points, const double *weights,
                                               size_t count, stokeslet_run *run,
                                               stokeslet_influence *shares);

#endif
