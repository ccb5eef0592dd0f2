#ifndef STOKESLET_SOLVE_PANEL_SEED_H
#define STOKESLET_SOLVE_PANEL_SEED_H

#include "mesh/coarsen.h"
#include "solve/panel/set.h"

/* The first panels of a surface, each side marked with how singular the traction is there. */
stokeslet_status stokeslet_seed_panels(const stokeslet_surface *surface,
                                       stokeslet_panel_list *list);

#endif
