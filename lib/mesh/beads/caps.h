/* Which beads meet, and the spherical cap that each buries of another. */
#ifndef STOKESLET_MESH_BEADS_CAPS_H
#define STOKESLET_MESH_BEADS_CAPS_H

#include "mesh/bvh.h"

/* Finds beads by their boxes. Queries are thread-safe. */
typedef struct stokeslet_bead_index {
    const double *centers, *radii; /* borrowed */
    size_t count;
    double *corners;
    uint32_t *diagonals; /* each box as a triangle of no area, which is what the tree takes */
    stokeslet_bvh *bvh;
} stokeslet_bead_index;

/* Release the index even after a failure. */
stokeslet_status stokeslet_bead_index_build(const double *centers, const double *radii,
                                            size_t count, stokeslet_run *run,
                                            stokeslet_bead_index *index);
void stokeslet_bead_index_release(stokeslet_bead_index *index);

static inline vec3 stokeslet_bead_center(const stokeslet_bead_index *index, size_t bead) {
    return vec3_load(index->centers + 3 * bead);
}

/* Visits every bead that comes within `reach` of a point, and some others. */
stokeslet_status stokeslet_visit_beads(const stokeslet_bead_index *index, vec3 point, double reach,
                                       stokeslet_visitor visitor, void *context);

bool stokeslet_beads_contain(const stokeslet_bead_index *index, vec3 point);

/* The directions x from a bead's center with axis . x > cosine. */
typedef struct stokeslet_cap {
    vec3 axis;
    double cosine, sine;
    uint32_t neighbor; /* the bead that buries it */
} stokeslet_cap;

/* Starts as zeros, and may be used for one bead after another. */
typedef struct stokeslet_caps {
    stokeslet_cap *items; /* the largest first */
    size_t count, capacity;
    bool nested; /* the bead lies inside another, or has no radius */
} stokeslet_caps;

stokeslet_status stokeslet_find_caps(const stokeslet_bead_index *index, size_t bead,
                                     stokeslet_caps *caps);
void stokeslet_caps_release(stokeslet_caps *caps);

#endif
