/* How the bodies of one arrangement move under loads, at viscosity 1: what a solver gives to the
 * equations of motion. */
#ifndef STOKESLET_SCENE_HYDRO_RESPONSE_H
#define STOKESLET_SCENE_HYDRO_RESPONSE_H

#include "scene/hydro/hydrodynamics.h"

/* The modes of one surface. */
typedef struct stokeslet_mode_group {
    size_t count;
    double speed; /* that a residual of length 1 stands for */
} stokeslet_mode_group;

/* A symmetric, positive definite operator on vectors of (6 bodies + modes) x columns numbers. It
 * takes loads and the amplitudes of further modes of the tractions. It gives motions, and the
 * modes' residuals, which are to vanish. Between the modes it is near the identity. */
typedef struct stokeslet_response {
    size_t bodies, modes, columns;
    const double *blocks;               /* bodies x 36: about the mobility of each on its own */
    const stokeslet_mode_group *groups; /* one after the other; NULL if there are no modes */
    /* With `driven`, it adds what slips and an ambient strain do; there is then one column. */
    stokeslet_status (*apply)(void *context, stokeslet_run *run, const double *in, bool driven,
                              double *out);
    void *context;
} stokeslet_response;

/* The speed of a motion is the greater of |V| and the root of Omega . levers Omega. The second is
 * |Omega| times the radius for a sphere, and in general about the speed at which the turn moves the
 * surface. */
typedef struct stokeslet_levers {
    double matrix[9];
} stokeslet_levers;

/* In the mesh's axes, for a radius of 1; and from those to the lab. */
stokeslet_levers stokeslet_mesh_levers(const stokeslet_mesh *mesh);
stokeslet_levers stokeslet_turn_levers(const stokeslet_levers *levers, double radius,
                                       quat orientation);

/* The six numbers are `step` apart. */
double stokeslet_motion_speed(const stokeslet_levers *levers, const double *motion, size_t step);

/* That of the motion that a block (6 x 6) gives under a load. */
double stokeslet_load_speed(const stokeslet_levers *levers, const double *block, const double *load,
                            size_t step);

/* The greatest at which it dissipates 1. */
double stokeslet_swiftness(const stokeslet_levers *levers, const double *block);

/* Loads and constraints, and the motion under them. */
typedef struct stokeslet_equilibrium {
    const stokeslet_levers *levers; /* one a body */
    const double *loads;            /* 6 bodies x columns */
    bool driven;
    const double *ambient; /* bodies x 6: the flow's own motion at each, which is added; or NULL */
    const stokeslet_constraint *constraints; /* one-sided ones need a single column */
    size_t constraint_count;
    double tolerance;   /* of the iteration, as a share of the speed */
    double least_speed; /* that errors are measured against */
    /* Results, in the caller's room. */
    double *multipliers; /* constraints x columns; a guess on entry */
    double *state;       /* the response's input: whole loads, and modes */
    double *motions;     /* 6 bodies x columns */
    double speed;        /* of the last column */
    size_t iterations;
} stokeslet_equilibrium;

/* Fails with STOKESLET_ERROR_NUMERICAL if the response is not positive definite. */
stokeslet_status stokeslet_solve_equilibrium(const stokeslet_response *response,
                                             stokeslet_equilibrium *problem, stokeslet_run *run);

#endif
