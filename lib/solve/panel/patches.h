/* Flat facets that stand for a true surface, where curved elements do not serve. */
#ifndef STOKESLET_SOLVE_PANEL_PATCHES_H
#define STOKESLET_SOLVE_PANEL_PATCHES_H

#include "solve/panel/set.h"
#include "solve/proximity.h"

/* The first panels, about the centroid and in units of the radius. The roughness is as in
 * mesh/coarsen.h, but in the solver's lengths; a tank's grows away from the unit ball. For a
 * body in a tank, `facing` holds the tank's panels. */
stokeslet_status stokeslet_seed_patches(const stokeslet_placed_body *body, double roughness,
                                        const stokeslet_proximity *facing, size_t most,
                                        stokeslet_panel_list *list);

#endif
