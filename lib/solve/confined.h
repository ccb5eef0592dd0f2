/* A body that was solved in endless fluid, solved again beside a plane or in a tank. */
#ifndef STOKESLET_SOLVE_CONFINED_H
#define STOKESLET_SOLVE_CONFINED_H

#include "solve/solution.h"

typedef struct stokeslet_confined_problem {
    const stokeslet_solution *unbounded; /* gives the method, the modes and the first elements */
    stokeslet_setting setting;
    double tolerance;
    stokeslet_solver solver;
    const double *added_mobility; /* as for boundary velocities */
    bool tractions;               /* are wanted of boundary elements, for the forces */
} stokeslet_confined_problem;

/* A solution that misses the tolerance has an obstacle. Free it even after a failure. */
stokeslet_status stokeslet_solve_confined(const stokeslet_confined_problem *confined,
                                          stokeslet_run *run, stokeslet_solution **solution);

/* The faster kind for a problem's bodies and gap; it reads nothing else. */
const stokeslet_element *stokeslet_choose_element(const stokeslet_problem *problem,
                                                  double tolerance);

/* For curved elements: turns a pole of the body toward a gap, if that is narrow. */
void stokeslet_aim_at_gap(stokeslet_placed_body *body, double gap, vec3 across);

#endif
