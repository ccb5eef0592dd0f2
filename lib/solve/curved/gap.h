/* The first curved elements beside a plane or in a tank. */
#ifndef STOKESLET_SOLVE_CURVED_GAP_H
#define STOKESLET_SOLVE_CURVED_GAP_H

#include "solve/curved/set.h"

/* Cuts the cells until each is in scale with its distance from what faces it, and sets the
 * integrals for the cancellation in the gap. */
stokeslet_status stokeslet_cut_cells_to_gap(const stokeslet_problem *problem, stokeslet_run *run,
                                            stokeslet_cell_list *list, stokeslet_orders *orders);

/* Whether it is an ellipsoid, and not too long or flat for its poles to lie anywhere. */
bool stokeslet_has_free_poles(const stokeslet_curved_surface *surface);

/* Moves the patches of an ellipsoid over its surface, until a pole has that outward normal. Rings
 * about a gap are far fewer than the cuts toward any other point, and no cut ends on a neighbor's
 * side. A body with no free poles stays as it is. */
void stokeslet_aim_pole(stokeslet_placed_body *body, vec3 normal);

#endif
