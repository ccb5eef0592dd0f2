#ifndef STOKESLET_SOLVE_PANEL_REFINE_H
#define STOKESLET_SOLVE_PANEL_REFINE_H

#include "solve/element.h"
#include "solve/panel/set.h"

/* Cuts the panels where that gains most, until the errors are predicted to fall to that share of
 * their sum or there are `most` panels. Each new panel knows its parent. */
stokeslet_status stokeslet_refine(const stokeslet_panel *panels, size_t count,
                                  const stokeslet_indicator *errors, double share, size_t most,
                                  stokeslet_run *run, stokeslet_panel_list *list);

/* Before anything is solved: an error that these panels will hardly be under, for their edges. */
double stokeslet_least_edge_error(const stokeslet_panel_list *list);

#endif
