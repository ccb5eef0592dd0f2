#ifndef STOKESLET_SOLVE_PANEL_REFINE_H
#define STOKESLET_SOLVE_PANEL_REFINE_H

#include "solve/panel/estimate.h"

/* Cuts the panels where that gains most, until the deficit is predicted to be `goal` or there are
 * `most` panels. Each new panel knows its parent. */
stokeslet_status stokeslet_refine(const stokeslet_panel_set *set, const stokeslet_deficit *deficit,
                                  double goal, size_t most, stokeslet_run *run,
                                  stokeslet_panel_list *list);

#endif
