/* Flat panels that stand for a true surface, where it shares a problem with facets. */
#ifndef STOKESLET_SOLVE_PANEL_PATCHES_H
#define STOKESLET_SOLVE_PANEL_PATCHES_H

#include "solve/panel/set.h"
#include "solve/problem.h"

/* About the centroid, in units of the radius. */
stokeslet_status stokeslet_seed_patches(const stokeslet_placed_body *body,
                                        stokeslet_panel_list *list);

/* Puts the panels of curved bodies where their ranges are, after any cuts. */
void stokeslet_fit_to_patches(const stokeslet_problem *problem, stokeslet_panel_list *list);

#endif
