/* The contact points of one pair. */
#ifndef STOKESLET_SCENE_GAPS_CONTACT_PATCH_H
#define STOKESLET_SCENE_GAPS_CONTACT_PATCH_H

#include "scene/gaps/finder.h"

#define STOKESLET_MOST_PATCH_POINTS 24

typedef struct stokeslet_contact_patch {
    const stokeslet_gap *gap; /* the pair's */
    size_t count;
    stokeslet_approach points[STOKESLET_MOST_PATCH_POINTS]; /* the narrowest first */
} stokeslet_contact_patch;

/* Fills a patch that has its gap. reach is a length. */
void stokeslet_find_contact_patch(const stokeslet_pair *pair, double reach,
                                  stokeslet_contact_patch *patch);

#endif
