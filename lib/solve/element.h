/* A kind of boundary element: a map from the unit square to the surface, and a basis for the
 * traction on it. The adaptive loop and the flow know elements through this table alone. */
#ifndef STOKESLET_SOLVE_ELEMENT_H
#define STOKESLET_SOLVE_ELEMENT_H

#include "solve/problem.h"

typedef struct stokeslet_element stokeslet_element;

/* For the two directions of one element: the part of an error that cutting it there would lower. */
typedef float stokeslet_indicator[2];

/* One set of elements, solved and estimated. */
typedef struct stokeslet_level {
    const stokeslet_element *element;
    void *discretization; /* the element's own, with the tractions */
    size_t count, columns;
    double *resistance; /* columns x columns: the best value, corrections included */
    double *doubt;      /* likewise: the part of the error that is known for each motion */
    double error;       /* its estimate, by the yardstick */
    double reducible;   /* the part of that which cutting elements lowers */
    double passing;     /* another part, which the next level will not have */
    double correction;  /* the size of what was added to the resistance, and so to the forces */
    stokeslet_indicator *indicators; /* count; they add up to reducible */
    stokeslet_solver solver;
    size_t iterations;
} stokeslet_level;

/* A request for finer elements. */
typedef struct stokeslet_refinement {
    const stokeslet_indicator *indicators; /* the level's own, or those of another goal */
    double share;                          /* that their sum should fall to */
    double geometry_share; /* likewise for the error that comes of a simplified surface; 1: keep */
} stokeslet_refinement;

typedef struct stokeslet_element_point {
    vec3 point, normal;
    uint32_t body;
    double departure; /* about how far from here the body's true surface is */
    double rim_shift; /* likewise within the surface, at least on the rim of an element */
} stokeslet_element_point;

/* The flow of the tractions, mixed by amplitudes (one a column), at points off or on the surface.
 */
typedef struct stokeslet_level_flow {
    const double *amplitudes;
    const double *targets; /* count x 3 */
    size_t count;
    double tolerance;               /* of the integrals, relative to the boundary velocity */
    double *velocities, *pressures; /* count x 3, and count or NULL */
} stokeslet_level_flow;

/* The tractions as callers get them: flat pieces of surface, each with its whole force on the
 * fluid. A solid's inner pressure is taken out. */
typedef struct stokeslet_tractions {
    size_t count;
    double *positions, *areas;
    double *corners; /* count x 4 x 3, the last two equal in a triangle */
    double *forces;  /* count x 3 x columns */
    uint32_t *bodies;
} stokeslet_tractions;

/* Whatever these fill is to be released even after a failure. */
struct stokeslet_element {
    double least_tolerance;
    stokeslet_status (*first_level)(const stokeslet_problem *problem, stokeslet_run *run,
                                    stokeslet_level *level);
    /* Leaves fine->count 0 if no element can be cut. Fails with STOKESLET_ERROR_MEMORY if more
     * would not fit. The problem has the bodies of `coarse`; if its columns are others, the
     * tractions of `coarse` are of no use. */
    stokeslet_status (*finer_level)(const stokeslet_problem *problem, const stokeslet_level *coarse,
                                    const stokeslet_refinement *refinement, stokeslet_run *run,
                                    stokeslet_level *fine);
    /* Direction 0 is along u; both run from 0 to 1. */
    stokeslet_element_point (*point)(const stokeslet_level *level, size_t element, double u,
                                     double v);
    stokeslet_status (*flow)(const stokeslet_level *level, const stokeslet_green_function *green,
                             const stokeslet_level_flow *flow, stokeslet_run *run);
    stokeslet_status (*tractions)(const stokeslet_problem *problem, const stokeslet_level *level,
                                  stokeslet_run *run, stokeslet_tractions *tractions);
    void (*free_discretization)(void *discretization);
};

/* Flat panels with a uniform traction: for facets and beads. */
extern const stokeslet_element stokeslet_flat_element;

void stokeslet_level_release(stokeslet_level *level);
void stokeslet_tractions_release(stokeslet_tractions *tractions);

#define STOKESLET_OUT_OF_TIME "the time limit was reached"

/* Why a failure to find a finer result leaves the last one standing; NULL if it does not. */
const char *stokeslet_obstacle(stokeslet_status status, const stokeslet_run *run);

/* The adaptive loop: solves, estimates and refines until the problem's tolerance is met. If it is
 * not, *obstacle says why, and the level is the best that was reached. A problem that starts from
 * a level of its body alone may run out of time once it has one of its own. */
stokeslet_status stokeslet_adapt(const stokeslet_problem *problem, const stokeslet_element *element,
                                 stokeslet_run *run, stokeslet_level *level, const char **obstacle);

#endif
