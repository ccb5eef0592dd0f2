/* From a connected surface to a rigid body: its solid parts, what they bury, and its volume. */
#ifndef STOKESLET_MESH_BODY_BODY_H
#define STOKESLET_MESH_BODY_BODY_H

#include "mesh/box.h"
#include "mesh/bvh.h"
#include "mesh/draft.h"

/* A part that encloses a volume. With its lids it is a closed surface, wound outward. */
typedef struct stokeslet_part {
    box3 box;
    size_t triangles, flipped; /* all of them, and those that the file wound inward */
    bool has_holes;
    bool is_cavity; /* then it is wound inward */
} stokeslet_part;

typedef struct stokeslet_body {
    stokeslet_draft *draft;
    /* The soup's true counts. Past them, while the body is measured, come the lids: triangles that
     * span the holes, and count toward the volume alone. */
    size_t vertex_count, triangle_count;
    uint32_t *owners; /* the part of each triangle and lid; STOKESLET_NO_GROUP for a sheet */
    stokeslet_part *parts;
    size_t part_count;
    bool has_sheets;
    bool is_tangled;     /* parts could not be told apart */
    bool *walls;         /* triangles between two closed cells; may be NULL */
    stokeslet_bvh *tree; /* grouped by owner; NULL where nothing can overlap */
    double widest_part;  /* along x */
} stokeslet_body;

/* Sums over triangles, about the draft's center. */
typedef struct stokeslet_moments {
    double area, wetted_area, volume;
    vec3 area_moment, volume_moment;
    size_t unresolved; /* triangles that too many others cross */
} stokeslet_moments;

/* Orients the draft's triangles, and fills the mesh's exposure, sealed and figures. */
stokeslet_status stokeslet_measure_body(stokeslet_draft *draft);

/* The steps of that, in order. */
stokeslet_status stokeslet_find_parts(stokeslet_body *body);
stokeslet_status stokeslet_find_contacts(const stokeslet_body *body, bool *touched);
stokeslet_status stokeslet_find_cavities(stokeslet_body *body, const bool *touched);
stokeslet_status stokeslet_integrate_body(const stokeslet_body *body, const bool *touched,
                                          stokeslet_moments *moments);

/* How many parts hold a point. */
typedef struct stokeslet_depth {
    int material; /* a cavity counts as minus one */
    int sealed;   /* of watertight parts that are not cavities */
} stokeslet_depth;

/* Leaves out part `skipped`, and those that `ignored` (one a part, or NULL) marks. */
stokeslet_depth stokeslet_depth_at(const stokeslet_body *body, vec3 point, uint32_t skipped,
                                   const bool *ignored);

static inline bool stokeslet_is_sealed(const stokeslet_part *part) {
    return !part->has_holes && !part->is_cavity;
}

static inline vec3 stokeslet_middle(const vec3 p[3]) {
    return vec3_add_scaled(p[0], 1.0 / 3, vec3_add(vec3_sub(p[1], p[0]), vec3_sub(p[2], p[0])));
}

static inline void stokeslet_flip(stokeslet_soup *soup, size_t triangle) {
    uint32_t *corners = soup->triangles + 3 * triangle, second = corners[1];
    corners[1] = corners[2], corners[2] = second;
}

#endif
