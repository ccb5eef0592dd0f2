/* The first curved elements, and finer ones. */
#ifndef STOKESLET_SOLVE_CURVED_REFINE_H
#define STOKESLET_SOLVE_CURVED_REFINE_H

#include "solve/curved/set.h"
#include "solve/element.h"

/* The patches, cut until none turns by much over a right angle, and small enough near a thin
 * body's edges for a higher order to show what is missing there. */
stokeslet_status stokeslet_seed_cells(const stokeslet_problem *problem, stokeslet_cell_list *list,
                                      stokeslet_orders *orders);

/* Cuts elements or raises the order. Leaves the list empty if neither can be done. */
stokeslet_status stokeslet_refine_cells(const stokeslet_curved_set *set,
                                        const stokeslet_refinement *refinement,
                                        stokeslet_cell_list *list, stokeslet_orders *orders);

#endif
