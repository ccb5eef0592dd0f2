/* Cutting a triangle along its intersections with other parts, into convex pieces that each lie
 * wholly inside or wholly outside their union. Coordinates are from its first corner. */
#ifndef STOKESLET_MESH_BODY_PIECES_H
#define STOKESLET_MESH_BODY_PIECES_H

#include "mesh/body/body.h"

#define STOKESLET_MOST_CORNERS 12

typedef struct stokeslet_polygon {
    size_t count;
    vec3 corners[STOKESLET_MOST_CORNERS];
} stokeslet_polygon;

typedef struct stokeslet_piece {
    stokeslet_polygon polygon;
    stokeslet_depth ahead, behind; /* in the other parts, just off its two faces */
} stokeslet_piece;

/* One thread's scratch space. Starts zeroed. */
typedef struct stokeslet_cutter {
    const stokeslet_body *body;
    uint32_t owner;
    bool *crossing; /* one a part: scratch, left false */
    vec3 origin, normal;
    stokeslet_polygon whole;
    bool grazed;   /* another part's surface is nearly parallel to it */
    bool gave_up;  /* some pieces may still be crossed */
    size_t budget; /* of cuts */
    struct stokeslet_blade *blades;
    size_t blade_count, blade_capacity;
    struct stokeslet_fragment *pending;
    size_t pending_count, pending_capacity;
    uint32_t *lists; /* of the blades that may cross each pending piece */
    size_t list_capacity;
} stokeslet_cutter;

/* Finds the other parts' triangles that touch this one, and makes the whole the only piece. */
stokeslet_status stokeslet_cutter_start(stokeslet_cutter *cutter, const stokeslet_body *body,
                                        size_t triangle);

/* The next finished piece; it has no corners once there are no more. */
stokeslet_status stokeslet_cutter_next(stokeslet_cutter *cutter, stokeslet_piece *finished);
void stokeslet_cutter_release(stokeslet_cutter *cutter);

#endif
