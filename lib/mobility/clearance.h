/* How far a body is from its boundary, in the lab and in the tensor's lengths. */
#ifndef STOKESLET_MOBILITY_CLEARANCE_H
#define STOKESLET_MOBILITY_CLEARANCE_H

#include "mesh/outline.h"
#include "mobility/surroundings.h"

/* Queries are thread-safe. */
typedef struct stokeslet_clearance stokeslet_clearance;

/* Borrows both. The tensor has a solution, and is not placed. Free it even after a failure. */
stokeslet_status stokeslet_clearance_create(const stokeslet_mobility *mobility,
                                            const stokeslet_surroundings *surroundings,
                                            stokeslet_run *run, stokeslet_clearance **clearance);
void stokeslet_clearance_free_at(stokeslet_clearance **clearance);

/* The gap, which is positive. Refuses a body that touches or crosses the boundary, or lies outside
 * the fluid, with the cause and the distance. */
stokeslet_status stokeslet_clearance_gap(const stokeslet_clearance *clearance,
                                         const stokeslet_pose *pose, double *gap);

/* The nearest point of the body, in the lab, with the direction in which it would leave the
 * boundary. It checks nothing: behind a plane the gap is negative, and a tank has no sides. */
stokeslet_approach stokeslet_clearance_approach(const stokeslet_clearance *clearance,
                                                const stokeslet_pose *pose,
                                                stokeslet_precision precision);

/* The same from a point in the lab to a tank. */
stokeslet_approach stokeslet_clearance_of_point(const stokeslet_clearance *clearance, vec3 point,
                                                stokeslet_precision precision);

/* A ball that holds the body: its radius, and its center from the reference point in body axes. */
double stokeslet_clearance_ball(const stokeslet_clearance *clearance, vec3 *center);

#endif
