/* How much resistance a solution on panels is missing, and where. */
#ifndef STOKESLET_SOLVE_PANEL_ESTIMATE_H
#define STOKESLET_SOLVE_PANEL_ESTIMATE_H

#include "solve/element.h"
#include "solve/panel/level.h"

/* Fills the level's deficit, the doubt about it, and each panel's parts of that doubt. `doubt` gets
 * its matrix, up to a factor. */
stokeslet_status stokeslet_estimate_deficit(const stokeslet_panel_work *work,
                                            stokeslet_panel_level *level,
                                            stokeslet_indicator *parts, double *doubt);

/* The share of itself that the deficit must fall to, for the doubt to fall to `share`. */
double stokeslet_deficit_share(const stokeslet_panel_level *level, double share);

#endif
