/* How the surface about a panel differs from a plane, for the energy of waves on it. */
#ifndef STOKESLET_SOLVE_PANEL_NEIGHBORHOOD_H
#define STOKESLET_SOLVE_PANEL_NEIGHBORHOOD_H

#include "solve/panel/set.h"

typedef struct stokeslet_neighborhood {
    /* How much more traction a wave along the panel takes than it would on a plane: 1 among
     * neighbors that share the flow, and much more on a fiber. */
    double isolation;
    double clearance; /* to a near panel straight above or below its centroid; may be infinite */
} stokeslet_neighborhood;

stokeslet_status stokeslet_measure_neighborhoods(const stokeslet_panel_set *set,
                                                 const stokeslet_sparse *near, stokeslet_run *run,
                                                 stokeslet_neighborhood *neighborhoods);

#endif
