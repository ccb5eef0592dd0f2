#ifndef STOKESLET_SOLVE_PANEL_TRACTION_H
#define STOKESLET_SOLVE_PANEL_TRACTION_H

#include "solve/element.h"

stokeslet_status stokeslet_panel_tractions(const stokeslet_problem *problem,
                                           const stokeslet_level *level, stokeslet_run *run,
                                           stokeslet_tractions *tractions);

#endif
