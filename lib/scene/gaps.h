/* The gaps between the bodies of a scene, and to its boundary, on their true surfaces. */
#ifndef STOKESLET_SCENE_GAPS_H
#define STOKESLET_SCENE_GAPS_H

#include "scene/arrangement.h"

typedef struct stokeslet_gap {
    uint32_t bodies[2]; /* ascending; the second is STOKESLET_NO_BODY for the boundary */
    double width;       /* 0 or less where the surfaces touch or cross */
    vec3 point;         /* the first body's nearest, in the lab */
    vec3 normal;        /* unit: the direction in which the first would leave the second */
} stokeslet_gap;

/* Sorted by bodies. A zeroed list is empty. */
typedef struct stokeslet_gap_list {
    stokeslet_gap *gaps;
    size_t count, capacity;
} stokeslet_gap_list;

void stokeslet_gap_list_release(stokeslet_gap_list *list);
stokeslet_status stokeslet_gap_list_append(stokeslet_gap_list *list, stokeslet_gap gap);

/* The order of two gaps by their bodies, for qsort and bsearch. */
int stokeslet_compare_pairs(const void *first, const void *second);

/* Keeps an outline for each shape of one scene, made when it is first needed. */
typedef struct stokeslet_gap_finder stokeslet_gap_finder;

stokeslet_status stokeslet_gap_finder_create(stokeslet_gap_finder **finder);
void stokeslet_gap_finder_free_at(stokeslet_gap_finder **finder);

/* Replaces the list by one gap for each pair that is nearer than the larger radius of the two, for
 * each body that is nearer to a plane than its radius, and for every body in a tank. Widths are
 * right to 0.1% under a tenth of the smaller radius, and to 5% beyond. The time is about linear in
 * the number of bodies. Only the overlap of spheres, of beads and with a plane has a depth; other
 * widths stop at 0. The list ends early once a thousand pairs touch. */
stokeslet_status stokeslet_find_gaps(stokeslet_gap_finder *finder,
                                     const stokeslet_arrangement *bodies, stokeslet_run *run,
                                     stokeslet_gap_list *list);

/* Given those gaps, refuses bodies that touch, cross or lie inside one another, or are not in the
 * fluid, with the cause. culprits then has the two. */
stokeslet_status stokeslet_require_apart(stokeslet_gap_finder *finder,
                                         const stokeslet_arrangement *bodies,
                                         const stokeslet_gap_list *list, stokeslet_run *run,
                                         uint32_t culprits[2]);

/* The least gap of all, however wide; infinite for one body in endless fluid. */
stokeslet_status stokeslet_least_gap(stokeslet_gap_finder *finder,
                                     const stokeslet_arrangement *bodies,
                                     const stokeslet_gap_list *list, stokeslet_run *run,
                                     stokeslet_gap *least);

#endif
