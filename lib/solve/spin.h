/* Point stokeslets have no drag of their own against spinning. */
#ifndef STOKESLET_SOLVE_SPIN_H
#define STOKESLET_SOLVE_SPIN_H

#include "solve/solution.h"

/* Refuses stokeslets that lie on one line, and so would not resist turning about it at all. */
stokeslet_status stokeslet_refuse_collinear(const stokeslet_solution *solution);

/* Warns if that drag would be a large part of the resistance to some rotation. remedy ends the
 * warning. */
stokeslet_status stokeslet_warn_of_spin(stokeslet_solution *solution, const char *remedy);

#endif
