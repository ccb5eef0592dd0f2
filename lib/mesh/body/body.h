/* From a connected surface to a rigid body: its solid parts, what they bury, and its volume. */
#ifndef STOKESLET_MESH_BODY_BODY_H
#define STOKESLET_MESH_BODY_BODY_H

#include "mesh/box.h"
#include "mesh/bvh.h"
#include "mesh/draft.h"

#include <stdlib.h>

/* A part that encloses a volume. With its lids it is a closed surface, wound outward. */
typedef struct stokeslet_part {
    box3 box;
    size_t triangles, flipped; /* all of them, and those that the file wound inward */
    size_t rooms;              /* the separate spaces just inside it */
    bool is_inner;             /* it is a cell or cells that others seal along edges */
    bool has_holes;
    bool is_cavity;      /* then it is wound inward */
    bool crosses_itself; /* or touches itself */
} stokeslet_part;

/* How a triangle lies in the rest of its own part. */
typedef struct stokeslet_overlap {
    bool is_crossed;
    int16_t winding; /* if not: the part's winding number just outside it */
} stokeslet_overlap;

typedef struct stokeslet_body {
    stokeslet_draft *draft;
    /* The soup's true counts. Past them, while the body is measured, come the lids: triangles that
     * span the holes, and count toward the volume alone. */
    size_t vertex_count, triangle_count;
    uint32_t *owners; /* the part of each triangle and lid; STOKESLET_NO_GROUP for a sheet */
    stokeslet_part *parts;
    size_t part_count;
    bool has_sheets;
    bool is_tangled;                              /* parts could not be told apart */
    bool has_doubtful_solid, has_doubtful_cavity; /* that may be the other */
    size_t wall_count;
    bool *walls;                 /* triangles between two closed cells; may be NULL */
    bool *pinched;               /* vertices where a closed patch has a crowded edge; may be NULL */
    stokeslet_overlap *overlaps; /* one a triangle and lid; NULL if no part crosses itself */
    stokeslet_bvh *tree;         /* grouped by owner; NULL where nothing can overlap */
    double widest_part;          /* along x */
} stokeslet_body;

/* Sums over triangles, about the draft's center. */
typedef struct stokeslet_moments {
    double area, wetted_area, volume;
    double inverted_volume; /* what a part that crosses itself winds inside out */
    vec3 area_moment, volume_moment;
    size_t unresolved; /* triangles that too many others cross */
} stokeslet_moments;

/* Orients the draft's triangles, and fills the mesh's exposure, sealed and figures. */
stokeslet_status stokeslet_measure_body(stokeslet_draft *draft);

/* Whether the triangles, as they are wound, bound solids that overlap nowhere and that seal an
 * empty cell between them. */
stokeslet_status stokeslet_seals_a_void(const stokeslet_draft *draft, bool *seals);

/* The steps of measuring, in order. */
stokeslet_status stokeslet_find_parts(stokeslet_body *body);
stokeslet_status stokeslet_find_suspects(const stokeslet_body *body, bool *suspects);
stokeslet_status stokeslet_trace_crossings(stokeslet_body *body, bool *suspects);
stokeslet_status stokeslet_find_contacts(const stokeslet_body *body, bool *touched);
stokeslet_status stokeslet_find_cavities(stokeslet_body *body, const bool *touched);
stokeslet_status stokeslet_integrate_body(const stokeslet_body *body, const bool *touched,
                                          stokeslet_moments *moments);

/* How many parts hold a point. A part holds what it winds around, whichever way. */
typedef struct stokeslet_depth {
    int winding;  /* the sum of their winding numbers */
    int material; /* the layers of solids, less those of cavities */
    int sealed;   /* of watertight parts that are not cavities */
} stokeslet_depth;

/* Leaves out part `skipped`, and those that `ignored` (one a part, or NULL) marks. */
stokeslet_depth stokeslet_depth_at(const stokeslet_body *body, vec3 point, uint32_t skipped,
                                   const bool *ignored);

int stokeslet_winding_at(const stokeslet_body *body, vec3 point, uint32_t part);

static inline bool stokeslet_is_sealed(const stokeslet_part *part) {
    return !part->has_holes && !part->is_cavity;
}

static inline stokeslet_depth stokeslet_depth_with(stokeslet_depth depth,
                                                   const stokeslet_part *part, int winding) {
    depth.winding += winding;
    depth.material += part->is_cavity ? -abs(winding) : abs(winding);
    depth.sealed += winding && stokeslet_is_sealed(part);
    return depth;
}

static inline bool stokeslet_is_crossed(const stokeslet_body *body, size_t triangle) {
    return body->overlaps && body->overlaps[triangle].is_crossed;
}

/* A share of the contact distance: a step off a triangle that passes no other which it does not
 * touch, and that is still longer than the shift of a ray's start. */
#define STOKESLET_SHORT_STEP 0.01

static inline vec3 stokeslet_just_ahead(const stokeslet_draft *draft, const vec3 p[3], vec3 point) {
    return vec3_add_scaled(point, STOKESLET_SHORT_STEP * draft->mesh->contact,
                           vec3_unit(vec3_area_normal(p[0], p[1], p[2])));
}

static inline vec3 stokeslet_middle(const vec3 p[3]) {
    return vec3_add_scaled(p[0], 1.0 / 3, vec3_add(vec3_sub(p[1], p[0]), vec3_sub(p[2], p[0])));
}

static inline void stokeslet_flip(stokeslet_soup *soup, size_t triangle) {
    uint32_t *corners = soup->triangles + 3 * triangle, second = corners[1];
    corners[1] = corners[2], corners[2] = second;
}

#endif
