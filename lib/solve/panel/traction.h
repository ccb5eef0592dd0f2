#ifndef STOKESLET_SOLVE_PANEL_TRACTION_H
#define STOKESLET_SOLVE_PANEL_TRACTION_H

#include "mesh/coarsen.h"
#include "solve/panel/level.h"

/* Puts a level's panels and forces into a solution that has its resistance. */
stokeslet_status stokeslet_store_panels(const stokeslet_level *level,
                                        const stokeslet_surface *surface, stokeslet_run *run,
                                        stokeslet_solution *solution);

#endif
