/* Flat panels that stand for pieces of a bead model's spheres. */
#ifndef STOKESLET_SOLVE_PANEL_SPHERES_H
#define STOKESLET_SOLVE_PANEL_SPHERES_H

#include "solve/panel/level.h"

/* Appends the first panels of the union's surface, which are yet to be fitted. */
stokeslet_status stokeslet_seed_beads(const stokeslet_mesh *beads, size_t most, stokeslet_run *run,
                                      stokeslet_panel_list *list);

/* Moves the panels of beads, new or cut from flat ones, to their spheres. */
void stokeslet_fit_to_beads(const stokeslet_problem *problem, stokeslet_panel_list *list);

/* The relative error that comes of leaving out the beads that are too small for panels. */
stokeslet_status stokeslet_small_bead_error(const stokeslet_panel_work *work, double *error);

#endif
