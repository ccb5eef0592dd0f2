/* A solved body. It is in the solver's frame: the file's axes or a setting's, about `center`, in
 * units of `length`, at viscosity 1. It never changes, and mobility handles share it. */
#ifndef STOKESLET_SOLVE_SOLUTION_H
#define STOKESLET_SOLVE_SOLUTION_H

#include "solve/element.h"
#include "solve/modes.h"
#include "solve/setting.h"

#include <stdatomic.h>

typedef struct stokeslet_solution {
    atomic_size_t references;
    double center[3], length; /* in the file's coordinates */
    size_t modes;             /* rigid, or all */
    /* modes x modes, packed: the work of mode i's velocities against mode j's forces. */
    double *resistance;
    double error_estimate; /* NaN: none */
    const char *obstacle;  /* why the tolerance was missed, or NULL */
    stokeslet_method method;
    stokeslet_solver solver;
    size_t iterations;
    stokeslet_kernel kernel; /* point methods */
    double stokeslet_radius; /* point methods, if all have the same; else NaN */
    size_t count;            /* nodes or panels */
    double *positions;       /* count x 3 */
    double *radii;           /* count, for beads taken as stokeslets; else NULL */
    double *areas;           /* count; NaN for a point list */
    double *corners;      /* panels: count x 4 x 3, the last two equal in a triangle; else NULL */
    double *forces;       /* count x 3 x modes: on the fluid, when the surface moves in each mode */
    stokeslet_mesh *mesh; /* boundary elements: the body; else NULL */
    stokeslet_level level;              /* and what makes its flow */
    stokeslet_setting setting;          /* it shares a tank's mesh */
    struct stokeslet_solution *coarser; /* point methods: the one that the estimate is from */
    double tolerance;
    stokeslet_warnings warnings; /* the mesh's too */
} stokeslet_solution;

extern const stokeslet_mobility_options stokeslet_default_mobility_options;

/* With the frame, the modes, the method and the mesh's warnings. Free it even after a failure. */
stokeslet_status stokeslet_solution_start(const stokeslet_mesh *mesh,
                                          const stokeslet_mobility_options *options,
                                          stokeslet_solution **solution);

/* The 6x6 corner of the resistance. */
void stokeslet_rigid_resistance(const stokeslet_solution *solution, double rigid[36]);

/* The relative difference of two resistances, by the yardstick of the first. */
stokeslet_status stokeslet_solution_distance(const stokeslet_solution *solution,
                                             const stokeslet_solution *other, double *distance);

/* Says what was reached, and the obstacle. */
stokeslet_status stokeslet_warn_of_obstacle(const stokeslet_solution *solution, double tolerance,
                                            stokeslet_warnings *warnings);

/* Whether these options take beads as bare points. */
bool stokeslet_ignores_radii(const stokeslet_mobility_options *options);

/* Checks and uses method, solver, tolerance, points, beta, radius, strain and estimate. May return
 * STOKESLET_INEXACT, with a solution and a warning. */
stokeslet_status stokeslet_solve(const stokeslet_mesh *mesh,
                                 const stokeslet_mobility_options *options, stokeslet_run *run,
                                 stokeslet_solution **solution);

/* The flow when the surface moves with these amplitudes of the modes in fluid otherwise at rest.
 * points and velocities are count x 3; pressures may be NULL. */
stokeslet_status stokeslet_solution_flow(const stokeslet_solution *solution,
                                         const double *amplitudes, const double *points,
                                         size_t count, stokeslet_run *run, double *velocities,
                                         double *pressures);

stokeslet_solution *stokeslet_solution_share(stokeslet_solution *solution);

/* Drops one reference; *solution may be NULL. */
void stokeslet_solution_free_at(stokeslet_solution **solution);

#endif
