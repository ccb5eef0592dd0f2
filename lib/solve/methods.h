/* The methods behind stokeslet_solve. Each fills a solution whose frame and modes are set. */
#ifndef STOKESLET_SOLVE_METHODS_H
#define STOKESLET_SOLVE_METHODS_H

#include "solve/solution.h"

stokeslet_status stokeslet_solve_points(const stokeslet_mesh *mesh,
                                        const stokeslet_mobility_options *options,
                                        stokeslet_run *run, stokeslet_solution *solution);

stokeslet_status stokeslet_solve_panels(const stokeslet_mesh *mesh,
                                        const stokeslet_mobility_options *options,
                                        stokeslet_run *run, stokeslet_solution *solution);

#endif
