/* The flow of the tractions on curved elements. */
#ifndef STOKESLET_SOLVE_CURVED_FIELD_H
#define STOKESLET_SOLVE_CURVED_FIELD_H

#include "solve/curved/set.h"
#include "solve/element.h"

/* The flow's sources and forces are not read: `coefficients` (count x modes x 3 x columns) takes
 * their place. Its tolerance is that of the integrals, and what it asks for is overwritten. */
stokeslet_status stokeslet_curved_field(const stokeslet_curved_set *set,
                                        const stokeslet_green_function *green,
                                        const double *coefficients, stokeslet_point_flow flow,
                                        stokeslet_run *run);

/* The same for a level's tractions, mixed. */
stokeslet_status stokeslet_curved_flow(const stokeslet_level *level,
                                       const stokeslet_green_function *green,
                                       const stokeslet_level_flow *wanted, stokeslet_run *run);

#endif
