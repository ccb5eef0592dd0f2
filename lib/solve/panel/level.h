/* One set of flat panels, solved and estimated: the flat element's discretization. */
#ifndef STOKESLET_SOLVE_PANEL_LEVEL_H
#define STOKESLET_SOLVE_PANEL_LEVEL_H

#include "solve/panel/near.h"
#include "solve/panel/neighborhood.h"
#include "solve/system.h"

typedef struct stokeslet_panel_level {
    stokeslet_panel_set set;
    size_t columns;
    double *forces; /* panels x 3 x columns */
    stokeslet_neighborhood *neighborhoods;
    bool cancels;              /* see stokeslet_flows_cancel */
    stokeslet_film_side *film; /* one a panel; NULL if there is none */
    stokeslet_near near;       /* its pairs stay until the estimate is made */
    /* These are columns x columns. */
    double *resistance;         /* a lower bound, but for solver_error */
    double *deficit;            /* how much of it is missing, by the estimate */
    double *emphasis;           /* of the doubt, as the yardstick gives it */
    double deficit_size, doubt; /* relative sizes: of the deficit, and of how wrong it may be */
    double solver_error;        /* of the iteration, the sums and the quadrature */
    double quadrature_error, geometry_error, sum_bias;
    double cancellation; /* the energy of the forces, each on its own panel, over the true one */
    double rule_tolerance, sum_tolerance, shift;
    double loosest_rules; /* that this body has been seen to bear */
    double roughness; /* that the surfaces were coarsened to, as a share of their first guesses */
    bool finest;      /* no less coarse a surface fits */
    stokeslet_solver solver;
    size_t iterations, near_pairs;
} stokeslet_panel_level;

/* What the steps of one level share. The yardstick is set by the solve. */
typedef struct stokeslet_panel_work {
    const stokeslet_problem *problem;
    stokeslet_yardstick *yardstick;
    stokeslet_run *run;
} stokeslet_panel_work;

/* The panels' parents are in `previous`, which may be NULL. The level will have an error of about
 * `expected`. Release it even after a failure. */
stokeslet_status stokeslet_solve_panels(const stokeslet_panel_work *work,
                                        const stokeslet_panel_list *list,
                                        const stokeslet_panel_level *previous, double expected,
                                        stokeslet_panel_level *level);

void stokeslet_panel_level_release(stokeslet_panel_level *level);

/* The boundary velocities at `each` points on every panel in turn. */
stokeslet_status stokeslet_panel_velocities(const stokeslet_problem *problem,
                                            const stokeslet_panel_set *set, const double *points,
                                            size_t each, double *velocities);

#endif
