#include "scene/gaps/neighbors.h"

#include "core/memory.h"

stokeslet_status stokeslet_neighbors_build(const stokeslet_gap_finder *finder,
                                           const stokeslet_arrangement *bodies,
                                           stokeslet_neighbors *neighbors) {
    STOKESLET_NEW(neighbors->centroids, 3 * bodies->count);
    STOKESLET_NEW(neighbors->radii, bodies->count);
    for (size_t i = 0; i < bodies->count; i++) {
        vec3_store(neighbors->centroids + 3 * i, stokeslet_centroid_of(bodies, i));
        neighbors->radii[i] = finder->shapes[bodies->shape_of[i]].body.radius;
    }
    return stokeslet_kdtree_build(&neighbors->tree, neighbors->centroids, bodies->count);
}

void stokeslet_neighbors_release(stokeslet_neighbors *neighbors) {
    free(neighbors->centroids);
    free(neighbors->radii);
    stokeslet_kdtree_release(&neighbors->tree);
}

typedef struct visit {
    const stokeslet_neighbors *neighbors;
    size_t body;
    double reach;
    stokeslet_pair_visitor visitor;
    void *context;
} visit;

static stokeslet_status visit_other(void *context, size_t other) {
    const visit *v = context;
    const double *centroids = v->neighbors->centroids;
    double radius = v->neighbors->radii[v->body], other_radius = v->neighbors->radii[other];
    if (other_radius > radius || (other_radius == radius && other <= v->body))
        return STOKESLET_OK;
    double distance =
        vec3_distance(vec3_load(centroids + 3 * v->body), vec3_load(centroids + 3 * other));
    if (distance - radius - other_radius > v->reach)
        return STOKESLET_OK;
    uint32_t indices[2];
    indices[other < v->body] = (uint32_t)v->body, indices[other > v->body] = (uint32_t)other;
    return v->visitor(v->context, indices);
}

stokeslet_status stokeslet_neighbors_visit(const stokeslet_neighbors *neighbors, size_t body,
                                           double reach, stokeslet_pair_visitor visitor,
                                           void *context) {
    return stokeslet_kdtree_visit(&neighbors->tree, neighbors->centroids + 3 * body,
                                  2 * neighbors->radii[body] + reach, visit_other,
                                  &(visit){neighbors, body, reach, visitor, context});
}
