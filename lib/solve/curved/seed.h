/* The first curved elements. */
#ifndef STOKESLET_SOLVE_CURVED_SEED_H
#define STOKESLET_SOLVE_CURVED_SEED_H

#include "solve/curved/set.h"

/* The patches, cut until none turns by much over a right angle, and small enough near a thin
 * body's edges for a higher order to show what is missing there. */
stokeslet_status stokeslet_seed_cells(const stokeslet_problem *problem, stokeslet_cell_list *list,
                                      stokeslet_orders *orders);

#endif
