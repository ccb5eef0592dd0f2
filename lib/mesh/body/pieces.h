/* Cutting a triangle along its intersections with other parts and with its own, into convex pieces
 * that each lie wholly inside or wholly outside each of them. Coordinates are from its first
 * corner. */
#ifndef STOKESLET_MESH_BODY_PIECES_H
#define STOKESLET_MESH_BODY_PIECES_H

#include "mesh/body/body.h"

#define STOKESLET_MOST_CORNERS 12

typedef struct stokeslet_polygon {
    size_t count;
    vec3 corners[STOKESLET_MOST_CORNERS];
} stokeslet_polygon;

/* What lies just off the two faces of a piece of surface. */
typedef struct stokeslet_surroundings {
    stokeslet_depth ahead, behind; /* in the other parts */
    int own_ahead, own_behind;     /* the winding numbers of its own part */
} stokeslet_surroundings;

/* Sets the winding numbers for a triangle that its own part does not cross. */
static inline void stokeslet_set_own_windings(const stokeslet_body *body, size_t triangle,
                                              stokeslet_surroundings *around) {
    uint32_t owner = body->owners[triangle];
    int outside = body->overlaps ? body->overlaps[triangle].winding : 0;
    around->own_ahead =
        owner != STOKESLET_NO_GROUP && body->parts[owner].is_cavity ? -outside - 1 : outside;
    around->own_behind = around->own_ahead + 1;
}

typedef struct stokeslet_piece {
    stokeslet_polygon polygon;
    stokeslet_surroundings around;
} stokeslet_piece;

/* One thread's scratch space. Starts zeroed. */
typedef struct stokeslet_cutter {
    const stokeslet_body *body;
    size_t triangle;
    uint32_t owner;
    bool *crossing; /* one a part: scratch, left false */
    vec3 origin, normal;
    stokeslet_polygon whole;
    bool grazed;   /* another surface is nearly parallel to it */
    bool gave_up;  /* some pieces may still be crossed */
    size_t budget; /* of cuts */
    struct stokeslet_blade *blades;
    size_t blade_count, blade_capacity;
    struct stokeslet_fragment *pending;
    size_t pending_count, pending_capacity;
    uint32_t *lists; /* of the blades that may cross each pending piece */
    size_t list_capacity;
} stokeslet_cutter;

/* Finds the triangles that touch this one, and makes the whole the only piece. */
stokeslet_status stokeslet_cutter_start(stokeslet_cutter *cutter, const stokeslet_body *body,
                                        size_t triangle);

/* The next finished piece; it has no corners once there are no more. */
stokeslet_status stokeslet_cutter_next(stokeslet_cutter *cutter, stokeslet_piece *finished);
void stokeslet_cutter_release(stokeslet_cutter *cutter);

#endif
