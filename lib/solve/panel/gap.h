/* Panels beside a plane or in a tank: their first cuts, and those that bound a film. */
#ifndef STOKESLET_SOLVE_PANEL_GAP_H
#define STOKESLET_SOLVE_PANEL_GAP_H

#include "solve/panel/set.h"
#include "solve/proximity.h"

/* Adds them, and indexes it. */
stokeslet_status stokeslet_outline_panels(const stokeslet_panel *panels, size_t count,
                                          stokeslet_run *run, stokeslet_proximity *proximity);

/* Cuts those that are long beside their distance from what faces them, up to three times, since
 * those of beads must then be fitted anew. Sets *too_rough if a coarsened surface
 * departs from the true one by much of that distance. */
stokeslet_status stokeslet_cut_panels_to_gap(const stokeslet_problem *problem, stokeslet_run *run,
                                             stokeslet_panel_list *list, bool *too_rough);

/* About how many times the energy of a film's pressure on each panel by itself exceeds the true
 * one; 0 if there is no film. */
stokeslet_status stokeslet_film_cancellation(const stokeslet_problem *problem,
                                             const stokeslet_panel_list *list, stokeslet_run *run,
                                             double *cancellation);

/* One for each panel, to be freed; or NULL if there is no film. */
stokeslet_status stokeslet_find_film(const stokeslet_problem *problem,
                                     const stokeslet_panel_set *set, stokeslet_run *run,
                                     stokeslet_film_side **sides);

#endif
