/* How far the panel method may coarsen a surface, and what that costs. */
#ifndef STOKESLET_SOLVE_PANEL_COARSENING_H
#define STOKESLET_SOLVE_PANEL_COARSENING_H

#include "solve/panel/level.h"

/* A first guess, before any traction is known, at the roughness that may be taken away. */
double stokeslet_first_roughness(const stokeslet_mesh *mesh, double tolerance);

bool stokeslet_is_coarsened(const stokeslet_panel_set *set);

/* The relative error that comes of solving for coarsened surfaces, and without the smallest beads.
 */
stokeslet_status stokeslet_geometry_error(const stokeslet_panel_work *work,
                                          const stokeslet_panel_level *level, double *error);

#endif
