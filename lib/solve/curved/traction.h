/* The tractions on curved elements as callers get them: a flat piece about each node. */
#ifndef STOKESLET_SOLVE_CURVED_TRACTION_H
#define STOKESLET_SOLVE_CURVED_TRACTION_H

#include "solve/curved/set.h"
#include "solve/element.h"

stokeslet_status stokeslet_curved_tractions(const stokeslet_curved_set *set,
                                            const stokeslet_green_function *green,
                                            stokeslet_run *run, stokeslet_tractions *tractions);

#endif
