/* Nearest neighbors among points. Queries are thread-safe. */
#ifndef STOKESLET_CORE_KDTREE_H
#define STOKESLET_CORE_KDTREE_H

#include "core/status.h"

typedef struct stokeslet_kdtree {
    size_t count;
    struct stokeslet_kdnode *nodes;
} stokeslet_kdtree;

/* Copies the points (count x 3, finite). */
stokeslet_status stokeslet_kdtree_build(stokeslet_kdtree *tree, const double *points, size_t count);
void stokeslet_kdtree_release(stokeslet_kdtree *tree);

/* Up to `wanted` of the points whose index is below `limit`, nearest first, with their squared
 * distances. Returns how many there were. */
size_t stokeslet_kdtree_nearest(const stokeslet_kdtree *tree, const double point[3], size_t limit,
                                size_t wanted, uint32_t *indices, double *squared_distances);

/* Visits the points within a distance, in no useful order. An error ends the visit. */
typedef stokeslet_status (*stokeslet_point_visitor)(void *context, size_t index);
stokeslet_status stokeslet_kdtree_visit(const stokeslet_kdtree *tree, const double point[3],
                                        double distance, stokeslet_point_visitor visitor,
                                        void *context);

/* The index of the point at that place in an order that keeps neighbors together. */
size_t stokeslet_kdtree_point_at(const stokeslet_kdtree *tree, size_t place);

#endif
