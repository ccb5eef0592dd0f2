/* Finer curved elements. */
#ifndef STOKESLET_SOLVE_CURVED_REFINE_H
#define STOKESLET_SOLVE_CURVED_REFINE_H

#include "solve/curved/set.h"
#include "solve/element.h"

/* Cuts elements or raises the order. Leaves the list empty if neither can be done. */
stokeslet_status stokeslet_refine_cells(const stokeslet_curved_set *set,
                                        const stokeslet_refinement *refinement,
                                        stokeslet_cell_list *list, stokeslet_orders *orders);

#endif
