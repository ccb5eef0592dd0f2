/* How far a body is from its boundary, in the lab and in the tensor's lengths. */
#ifndef STOKESLET_MOBILITY_CLEARANCE_H
#define STOKESLET_MOBILITY_CLEARANCE_H

#include "core/pose.h"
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

#endif
