/* Flat panels that stand for pieces of a bead model's spheres. */
#ifndef STOKESLET_SOLVE_PANEL_SPHERES_H
#define STOKESLET_SOLVE_PANEL_SPHERES_H

#include "solve/panel/level.h"

/* The first panels of the union's surface. */
stokeslet_status stokeslet_seed_beads(const stokeslet_mesh *beads, size_t most, stokeslet_run *run,
                                      stokeslet_panel_list *list);

/* Moves panels that were cut from flat ones back to their spheres. */
void stokeslet_fit_to_beads(const stokeslet_mesh *beads, stokeslet_panel_list *list);

/* The relative error that comes of leaving out the beads that are too small for panels. */
double stokeslet_small_bead_error(const stokeslet_mesh *beads, const stokeslet_level *level);

#endif
