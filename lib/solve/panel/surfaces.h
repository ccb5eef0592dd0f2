/* The first panels of all the bodies of a problem. */
#ifndef STOKESLET_SOLVE_PANEL_SURFACES_H
#define STOKESLET_SOLVE_PANEL_SURFACES_H

#include "solve/panel/set.h"
#include "solve/problem.h"

/* Whether any surface is coarsened, and to what roughness at most, in its own radii. */
double stokeslet_greatest_roughness(const stokeslet_problem *problem);

/* Coarsens meshes to *roughness times their first guesses, or less where a gap calls for it, and
 * says what was taken. The first body has the panels of `alone` instead, unless that is NULL. Fails
 * with STOKESLET_ERROR_MEMORY past `most` panels. */
stokeslet_status stokeslet_seed_surfaces(const stokeslet_problem *problem,
                                         const stokeslet_panel_set *alone, size_t most,
                                         stokeslet_run *run, double *roughness,
                                         stokeslet_panel_list *list);

#endif
