#ifndef STOKESLET_SOLVE_PANEL_ISOLATION_H
#define STOKESLET_SOLVE_PANEL_ISOLATION_H

#include "solve/panel/set.h"

/* For each panel, how much more traction a wave along it takes than it would on a plane: 1 among
 * neighbors that share the flow, and much more on a fiber. */
stokeslet_status stokeslet_measure_isolation(const stokeslet_panel_set *set,
                                             const stokeslet_sparse *near, stokeslet_run *run,
                                             double *isolation);

#endif
