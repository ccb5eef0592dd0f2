/* A patch is a set of triangles joined by edges that exactly two share. Patch p has two sides:
 * 2 p is its back and 2 p + 1 its front. Each is wound so that its normal points away from the
 * space that touches it, which makes the volume of an enclosed space positive. */
#ifndef STOKESLET_MESH_BODY_PATCHES_H
#define STOKESLET_MESH_BODY_PATCHES_H

#include "mesh/draft.h"

typedef struct stokeslet_patch {
    double area, volume; /* of its back, about the draft's center */
    vec3 centroid;       /* from the draft's center */
    int64_t agreement;   /* the sum of its triangles' signs */
    size_t triangles;
    int64_t written; /* the same with all the copies that the file had */
    uint32_t layers; /* how many times it counts in a boundary: more where parts coincide */
    bool doubled;    /* the file had copies of some triangle */
    bool has_rim;    /* it has an open edge */
    bool is_merged;  /* into a cell that crosses itself */
    bool leans;      /* it ends at an edge that three or more triangles share */
} stokeslet_patch;

typedef struct stokeslet_patches {
    const stokeslet_draft *draft;
    uint32_t *of_triangle;
    int8_t *signs; /* one a triangle: -1 if it is wound against its patch */
    stokeslet_patch *all;
    size_t count;
    uint32_t *borders; /* the last corner of each edge that is not smoothly inside a patch */
    size_t border_count, border_capacity;
} stokeslet_patches;

stokeslet_status stokeslet_patches_find(stokeslet_patches *patches, const stokeslet_draft *draft);
void stokeslet_patches_release(stokeslet_patches *patches);

/* 1 if the patch's back runs along this corner's edge from the lower vertex to the higher. */
static inline int stokeslet_direction(const stokeslet_patches *patches, size_t corner) {
    const uint32_t *triangles = patches->draft->soup->triangles;
    return (triangles[corner] < triangles[stokeslet_next_corner(corner)] ? 1 : -1) *
           patches->signs[corner / 3];
}

/* How many times the file wound the patch forward, less backward, by the most of its triangles. */
static inline int stokeslet_net_winding(const stokeslet_patch *patch) {
    if (!patch->doubled)
        return (patch->written > 0) - (patch->written < 0);
    return (int)lround((double)patch->written / (double)patch->triangles);
}

static inline bool stokeslet_is_crowded(const stokeslet_edges *edges, size_t corner) {
    return edges->ring[corner] != corner && !stokeslet_is_paired(edges, corner);
}

/* Makes *groups, one a patch: the lowest patch that edges connect it to. */
stokeslet_status stokeslet_connect_patches(const stokeslet_patches *patches, bool only_leaning,
                                           uint32_t **groups);

/* Joins the sets of the sides that face each other across an edge of three or more triangles. */
stokeslet_status stokeslet_join_facing_sides(stokeslet_patches *patches, uint32_t *sides);

/* Visits each closed loop in the boundary of the sides that share a label (one a side, or
 * STOKESLET_NONE). The vertices come in the order in which a lid on that loop is wound. */
typedef stokeslet_status (*stokeslet_loop_visitor)(void *context, uint32_t label,
                                                   const uint32_t *vertices, size_t count);
stokeslet_status stokeslet_visit_loops(const stokeslet_patches *patches, const uint32_t *labels,
                                       stokeslet_loop_visitor visitor, void *context);

#endif
