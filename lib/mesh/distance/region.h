/* An outline as a binary tree of regions, each within a hull. Below the stored nodes come single
 * pieces, and the cells of a true patch go on halving. */
#ifndef STOKESLET_MESH_DISTANCE_REGION_H
#define STOKESLET_MESH_DISTANCE_REGION_H

#include "mesh/outline.h"

/* The pieces from begin to end, in a box along their principal axes. */
typedef struct stokeslet_outline_node {
    uint32_t begin, end;
    uint32_t child; /* the first of two; 0 for a leaf */
    vec3 corner, edges[3];
    double radius; /* of the largest sphere; the box holds the centers */
    double excess;
    vec3 sample; /* of a piece near the middle, with its radius */
    double sample_radius;
} stokeslet_outline_node;

struct stokeslet_outline {
    const stokeslet_mesh *mesh; /* NULL for spheres */
    stokeslet_spheres spheres;
    stokeslet_hull convex; /* if it has points, it is the one piece */
    vec3 origin;
    double scale;
    size_t cells; /* along each side of a true patch */
    size_t count;
    uint32_t *pieces; /* numbers of triangles, spheres or cells */
    stokeslet_outline_node *nodes;
};

typedef struct stokeslet_cell {
    size_t patch;
    double lower[2], width[2]; /* in u and v */
    vec3 points[3][3];         /* at the ends and the middle of u, then of v */
    vec3 rises[2][3];          /* of the control points over their chords, along u and along v */
    vec3 twist;
} stokeslet_cell;

typedef struct stokeslet_region {
    stokeslet_hull hull;
    const stokeslet_outline_node *node; /* NULL for a piece or less */
    size_t begin;                       /* the first piece of a leaf that the region still has */
    bool is_cell;
    stokeslet_cell cell;
} stokeslet_region;

void stokeslet_region_of_piece(const stokeslet_outline *outline, size_t piece,
                               stokeslet_region *region);
void stokeslet_region_of_node(const stokeslet_outline *outline, const stokeslet_outline_node *node,
                              stokeslet_region *region);

/* About how far a region's hull may misstate a gap, and the direction in which to halve a cell. */
typedef struct stokeslet_excess {
    double length;
    size_t direction;
} stokeslet_excess;

/* For a gap along a unit normal, or a zero one, to something `distance` away. It is 0 for a
 * triangle or a sphere, which cannot be halved. */
stokeslet_excess stokeslet_region_excess(const stokeslet_region *region, vec3 normal,
                                         double distance);

void stokeslet_region_halve(const stokeslet_outline *outline, const stokeslet_region *region,
                            size_t direction, stokeslet_region halves[2]);

#endif
