/* Sides of patches that face the same space form a shell. A shell is a cell if it lies around that
 * space and its holes are small. */
#ifndef STOKESLET_MESH_BODY_SHELLS_H
#define STOKESLET_MESH_BODY_SHELLS_H

#include "mesh/body/patches.h"

/* The most area that a cell's lids may have, as a share of its own. A cube that lacks a face has a
 * fifth, and a hemisphere a half. */
#define STOKESLET_LARGEST_HOLES 0.19

typedef struct stokeslet_shell {
    double area, volume, lid_area;
} stokeslet_shell;

/* A shell has the number of one of its sides. */
typedef struct stokeslet_shells {
    stokeslet_patches patches;
    uint32_t *labels; /* one a side: its shell */
    stokeslet_shell *all;
} stokeslet_shells;

stokeslet_status stokeslet_shells_find(stokeslet_shells *shells, const stokeslet_draft *draft);
void stokeslet_shells_release(stokeslet_shells *shells);

/* Fills `all` anew from the labels, which may be STOKESLET_NONE. */
stokeslet_status stokeslet_shells_measure(stokeslet_shells *shells);

/* The centroid of a loop as a wire, from which its lid is a fan. */
vec3 stokeslet_lid_apex(const stokeslet_shells *shells, const uint32_t *loop, size_t count);

/* The space between coincident patches is a cell too, though it has no room. So a flat sheet with
 * triangles on both faces has a cell on each side, and stays a sheet. */
bool stokeslet_is_cell(const stokeslet_shells *shells, uint32_t label);
bool stokeslet_has_room(const stokeslet_shells *shells, uint32_t label);

/* Gives each shell a level: 0 if it is no cell, and else the sum of the steps across the fewest
 * patches from one that is. A step is 1, or if `by_weight` the change in the file's winding number.
 * `labels` may merge shells. */
stokeslet_status stokeslet_walk_inward(const stokeslet_shells *shells, const uint32_t *labels,
                                       bool by_weight, int *levels);

/* Where parts share edges and also overlap, their shells are not the spaces that they enclose. If
 * the file's winding closes such a group of patches, this makes it one cell that crosses itself. */
stokeslet_status stokeslet_merge_overlapping(stokeslet_shells *shells);

/* One depth a shell: 0 outside, 1 in a solid, 2 in a void that it seals along edges, and so on.
 * `is_doubtful` is set if a cell that is wound like a void had to be filled. */
stokeslet_status stokeslet_find_depths(const stokeslet_shells *shells, int *depths,
                                       bool *is_doubtful);

#endif
