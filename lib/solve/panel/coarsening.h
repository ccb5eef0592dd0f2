/* How far the panel method may coarsen a surface, and what that costs. */
#ifndef STOKESLET_SOLVE_PANEL_COARSENING_H
#define STOKESLET_SOLVE_PANEL_COARSENING_H

#include "mesh/coarsen.h"
#include "solve/panel/level.h"

/* A first guess, before any traction is known, at the roughness that may be taken away. */
double stokeslet_first_roughness(const stokeslet_mesh *mesh, double tolerance);

/* The relative error that comes of solving for this surface and not its source. */
double stokeslet_coarsening_error(const stokeslet_surface *surface, const stokeslet_level *level);

#endif
