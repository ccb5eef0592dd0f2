/* A solved body. It is in the solver's frame: the file's axes, about `center`, in units of
 * `length`, at viscosity 1. It never changes, and mobility handles share it. */
#ifndef STOKESLET_SOLVE_SOLUTION_H
#define STOKESLET_SOLVE_SOLUTION_H

#include "core/vector.h"
#include "mesh/mesh.h"
#include "solve/sum/kernel.h"

#include <stdatomic.h>

#define STOKESLET_RIGID_MODES 6
#define STOKESLET_ALL_MODES 11

/* The velocity at x of a mode of surface motion: three translations, three rotations, then five
 * strains E_k x, where the E_k are symmetric, traceless and orthonormal (E_k : E_l = delta). */
static inline vec3 stokeslet_mode_velocity(size_t mode, vec3 x) {
    const double a = M_SQRT1_2, b = 1 / sqrt(6.0);
    const vec3 modes[STOKESLET_ALL_MODES] = {
        {1, 0, 0},
        {0, 1, 0},
        {0, 0, 1},
        {0, -x.z, x.y},
        {x.z, 0, -x.x},
        {-x.y, x.x, 0},
        {a * x.x, -a * x.y, 0},
        {-b * x.x, -b * x.y, 2 * b * x.z},
        {a * x.y, a * x.x, 0},
        {a * x.z, 0, a * x.x},
        {0, a * x.z, a * x.y},
    };
    return modes[mode];
}

typedef struct stokeslet_solution {
    atomic_size_t references;
    double center[3], length; /* in the file's coordinates */
    size_t modes;             /* rigid, or all */
    /* modes x modes, packed: the work of mode i's velocities against mode j's forces. */
    double resistance[STOKESLET_ALL_MODES * STOKESLET_ALL_MODES];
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
    double *corners; /* panels: count x 4 x 3, the last two equal in a triangle; else NULL */
    double *forces;  /* count x 3 x modes: on the fluid, when the surface moves in each mode */
    double *layer;   /* panels: the same plus the pressure inside solids; these make the flow */
    stokeslet_warnings warnings; /* the mesh's too */
} stokeslet_solution;

extern const stokeslet_mobility_options stokeslet_default_mobility_options;

/* With the frame, the modes, the method and the mesh's warnings. Free it even after a failure. */
stokeslet_status stokeslet_solution_start(const stokeslet_mesh *mesh,
                                          const stokeslet_mobility_options *options,
                                          stokeslet_solution **solution);

/* The 6x6 corner of the resistance. */
void stokeslet_rigid_resistance(const stokeslet_solution *solution, double rigid[36]);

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
