#ifndef STOKESLET_SOLVE_PANEL_SEED_H
#define STOKESLET_SOLVE_PANEL_SEED_H

#include "mesh/coarsen.h"
#include "solve/panel/set.h"

/* Appends the first panels of a surface, each side marked with how singular the traction is there.
 */
stokeslet_status stokeslet_seed_panels(const stokeslet_surface *surface, bool fluid_inside,
                                       stokeslet_panel_list *list);

/* Appends panels for a flat convex polygon with no singular side. Uses up the corners. */
stokeslet_status stokeslet_seed_polygon(vec3 *corners, int count, size_t facet,
                                        stokeslet_panel_list *list);

/* Adds a panel, in pieces if it is long, and not at all if it is a mere line. */
stokeslet_status stokeslet_seed_panel(const stokeslet_panel *panel, stokeslet_panel_list *list);

#endif
