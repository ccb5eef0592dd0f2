/* How closely a level of panels is integrated, summed and iterated, and what error that leaves. The
 * level is to have an error of about `expected`; `previous` may be NULL. */
#ifndef STOKESLET_SOLVE_PANEL_TOLERANCES_H
#define STOKESLET_SOLVE_PANEL_TOLERANCES_H

#include "solve/panel/level.h"
#include "solve/system.h"

/* Sets the tolerances of the rules and the sums, and builds the set. */
stokeslet_status stokeslet_plan_level(const stokeslet_problem *problem,
                                      const stokeslet_panel_list *list,
                                      const stokeslet_panel_level *previous, double expected,
                                      stokeslet_run *run, stokeslet_panel_level *level);

/* Sets the system's tolerance and aim. */
void stokeslet_plan_iteration(const stokeslet_problem *problem,
                              const stokeslet_panel_level *previous, double expected,
                              stokeslet_system *system);

/* The share by which the diagonal is first raised, for the level's rules. */
double stokeslet_usual_shift(const stokeslet_panel_level *level);

/* Sets solver_error. The level's quadrature_error holds the energy that the shift took. */
void stokeslet_claim_solver_error(const stokeslet_problem *problem, double iteration_error,
                                  double expected, stokeslet_panel_level *level);

/* About what is left of it on the level that meets the tolerance. */
double stokeslet_last_solver_error(const stokeslet_panel_level *level, double tolerance);

/* The tolerance that the rules of the next level must keep to; may be infinite. */
double stokeslet_loosest_rules(const stokeslet_panel_level *level, double tolerance);

#endif
