/* The methods behind stokeslet_solve. The options are checked. Free *solution even after a
 * failure. */
#ifndef STOKESLET_SOLVE_METHODS_H
#define STOKESLET_SOLVE_METHODS_H

#include "solve/solution.h"

stokeslet_status stokeslet_solve_points(const stokeslet_mesh *mesh,
                                        const stokeslet_mobility_options *options,
                                        stokeslet_run *run, stokeslet_solution **solution);

/* The nodes of `unbounded` in the setting of `solution`, which is started. */
stokeslet_status stokeslet_solve_points_again(const stokeslet_solution *unbounded,
                                              stokeslet_solver solver, stokeslet_run *run,
                                              stokeslet_solution *solution);

/* Sets the error estimate of point stokeslets from a solution with a quarter of the nodes. */
stokeslet_status stokeslet_estimate_by_resolution(const stokeslet_solution *coarse,
                                                  stokeslet_solution *solution);

/* A solution that misses the tolerance has an obstacle. */
stokeslet_status stokeslet_solve_elements(const stokeslet_mesh *mesh,
                                          const stokeslet_element *element,
                                          const stokeslet_mobility_options *options,
                                          stokeslet_run *run, stokeslet_solution **solution);

/* Sets the resistance, the estimate, the solver and the iterations to those of its own level. */
void stokeslet_take_level(stokeslet_solution *solution);

/* Sets the count, positions, areas, corners and forces to those of a level's first body. */
stokeslet_status stokeslet_store_tractions(const stokeslet_problem *problem,
                                           const stokeslet_level *level, stokeslet_run *run,
                                           stokeslet_solution *solution);

/* stokeslet_solve_elements for a run that has a time limit. */
stokeslet_status stokeslet_solve_elements_in_time(const stokeslet_mesh *mesh,
                                                  const stokeslet_element *element,
                                                  const stokeslet_mobility_options *options,
                                                  stokeslet_run *run, stokeslet_solution **best);

/* A few spheres that enclose many beads, solved in their place, with a bound on the difference.
 * *solution is set only on success. */
bool stokeslet_is_worth_enclosing(const stokeslet_mesh *mesh);
stokeslet_status stokeslet_solve_enclosure(const stokeslet_mesh *beads,
                                           const stokeslet_mobility_options *options,
                                           stokeslet_run *run, stokeslet_solution **solution);

#endif
