/* The gap that each pair of bodies must keep along a path. */
#ifndef STOKESLET_MOTION_SCENE_LEAST_GAPS_H
#define STOKESLET_MOTION_SCENE_LEAST_GAPS_H

#include "motion/scene/coordinates.h"

typedef struct stokeslet_least_gaps {
    const stokeslet_coordinates *coordinates;
    double contact_gap; /* NaN: a share of the smaller radius */
    double tolerance;
    /* For each body and then the lab: a number shared by those whose relative motion is given. */
    uint32_t *groups;
    stokeslet_gap_list exceptions; /* the pairs that keep less, with that as their width */
} stokeslet_least_gaps;

typedef struct stokeslet_gap_bounds {
    double radius; /* the smaller */
    double least;
    double band;  /* within this of the least gap a contact is held where it is: gaps have noise */
    double slack; /* by which the predicted end of a step may fall short */
    bool is_driven; /* motors and fixed bodies set this gap, so that no force could keep it */
} stokeslet_gap_bounds;

/* From the scene's gaps, which are up to date. Release them even after a failure. */
stokeslet_status stokeslet_least_gaps_start(stokeslet_scene *scene,
                                            const stokeslet_coordinates *coordinates,
                                            double contact_gap, stokeslet_least_gaps *least);
void stokeslet_least_gaps_release(stokeslet_least_gaps *least);

stokeslet_gap_bounds stokeslet_bounds_of(const stokeslet_least_gaps *least,
                                         const stokeslet_gap *gap);

/* Pairs that started inside the contact gap and have now left it keep it from here on. */
void stokeslet_least_gaps_update(stokeslet_least_gaps *least, const stokeslet_gap_list *gaps);

/* The least of (width - least) / slack + 1, which is 1 in contact and 0 at the end of the slack, or
 * infinity for no gaps. tightest gets that gap. */
double stokeslet_gap_margin(const stokeslet_least_gaps *least, const stokeslet_gap_list *gaps,
                            stokeslet_gap *tightest);

/* The gap between the same bodies in a sorted list, or NULL. */
const stokeslet_gap *stokeslet_same_pair(const stokeslet_gap_list *list, const stokeslet_gap *gap);

#endif
