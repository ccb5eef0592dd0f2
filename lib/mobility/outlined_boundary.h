/* A plane or a tank, ready to tell whether a body is in the fluid. Queries are thread-safe. */
#ifndef STOKESLET_MOBILITY_OUTLINED_BOUNDARY_H
#define STOKESLET_MOBILITY_OUTLINED_BOUNDARY_H

#include "mesh/lining.h"
#include "mesh/outlined.h"
#include "mobility/surroundings.h"

typedef struct stokeslet_outlined_boundary {
    const stokeslet_surroundings *surroundings;
    stokeslet_outlined tank; /* zeroed for a plane */
    stokeslet_lining inner;
} stokeslet_outlined_boundary;

/* Borrows the surroundings. scale is the lab's lengths over those of the tank's mesh. Release it
 * even after a failure. */
stokeslet_status stokeslet_outline_boundary(const stokeslet_surroundings *surroundings,
                                            double scale, stokeslet_run *run,
                                            stokeslet_outlined_boundary *boundary);
void stokeslet_outlined_boundary_release(stokeslet_outlined_boundary *boundary);

/* The nearest point of a body, in the lab, with the direction in which it would leave the boundary.
 * It checks nothing: behind a plane the gap is negative, and a tank has no sides. */
stokeslet_approach stokeslet_outline_to_boundary(const stokeslet_outline *body,
                                                 const stokeslet_pose *pose,
                                                 const stokeslet_outlined_boundary *boundary,
                                                 stokeslet_precision precision,
                                                 stokeslet_scope scope);

/* Given that approach, refuses a body that touches or crosses the boundary, or lies outside the
 * fluid, with the cause and the distance. In a tank it must have its sides. The message calls it by
 * `name`. */
stokeslet_status stokeslet_require_in_fluid(const stokeslet_outlined *body, const char *name,
                                            const stokeslet_pose *pose,
                                            const stokeslet_outlined_boundary *boundary,
                                            const stokeslet_approach *nearest);

#endif
