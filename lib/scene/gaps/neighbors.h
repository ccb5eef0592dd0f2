/* The pairs of bodies whose bounding spheres are near. Each is found from its larger body, so that
 * one large body among many small ones does not widen the search of those. */
#ifndef STOKESLET_SCENE_GAPS_NEIGHBORS_H
#define STOKESLET_SCENE_GAPS_NEIGHBORS_H

#include "core/kdtree.h"
#include "scene/gaps/finder.h"

typedef struct stokeslet_neighbors {
    double *centroids, *radii;
    stokeslet_kdtree tree;
} stokeslet_neighbors;

/* Into a zeroed struct, to be released even after a failure. The finder is up to date. */
stokeslet_status stokeslet_neighbors_build(const stokeslet_gap_finder *finder,
                                           const stokeslet_arrangement *bodies,
                                           stokeslet_neighbors *neighbors);
void stokeslet_neighbors_release(stokeslet_neighbors *neighbors);

/* Visits the pairs of a body with the smaller ones within `reach` of it, and with its equals that
 * come later. The indices ascend. An error ends the visit. */
typedef stokeslet_status (*stokeslet_pair_visitor)(void *context, const uint32_t indices[2]);
stokeslet_status stokeslet_neighbors_visit(const stokeslet_neighbors *neighbors, size_t body,
                                           double reach, stokeslet_pair_visitor visitor,
                                           void *context);

#endif
