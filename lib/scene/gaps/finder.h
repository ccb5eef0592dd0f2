/* The outlines of a scene's shapes, and the approach of any two bodies. Queries are thread-safe. */
#ifndef STOKESLET_SCENE_GAPS_FINDER_H
#define STOKESLET_SCENE_GAPS_FINDER_H

#include "mobility/outlined_boundary.h"
#include "scene/gaps.h"

/* About its centroid. */
typedef struct stokeslet_shape_outline {
    stokeslet_outlined body;
    stokeslet_outline *convex; /* an exact convex body as one piece, which is quicker; or NULL */
    bool is_sphere, is_ellipsoid;
} stokeslet_shape_outline;

struct stokeslet_gap_finder {
    stokeslet_shape_outline *shapes;
    size_t count, capacity;
    stokeslet_outlined_boundary boundary; /* zeroed until it is needed */
};

/* Outlines whatever is new. */
stokeslet_status stokeslet_gap_finder_update(stokeslet_gap_finder *finder,
                                             const stokeslet_arrangement *bodies,
                                             stokeslet_run *run);

/* A body and another, or a body and the boundary. */
typedef struct stokeslet_pair {
    const stokeslet_shape_outline *shapes[2]; /* the second is NULL for the boundary */
    stokeslet_pose poses[2];                  /* of the centroids */
    const stokeslet_outlined_boundary *boundary;
    double radius; /* the smaller */
} stokeslet_pair;

stokeslet_pair stokeslet_pair_of(const stokeslet_gap_finder *finder,
                                 const stokeslet_arrangement *bodies, const uint32_t indices[2]);

static inline const stokeslet_outline *stokeslet_quickest(const stokeslet_shape_outline *shape) {
    return shape->convex ? shape->convex : shape->body.outline;
}

/* In the lab, to that share of the gap. It is 0 or less if they touch, and still has a normal. */
stokeslet_approach stokeslet_pair_approach(const stokeslet_pair *pair, double share,
                                           stokeslet_scope scope);

#endif
