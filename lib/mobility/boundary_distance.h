/* The signed distance from points to a boundary, in the lab and in the tensor's lengths. */
#ifndef STOKESLET_MOBILITY_BOUNDARY_DISTANCE_H
#define STOKESLET_MOBILITY_BOUNDARY_DISTANCE_H

#include "mobility/surroundings.h"

/* Positive on the fluid's side, where the point `inside` is, and negative beyond the boundary:
 * outside a tank, in its wall and in its obstacles. scale is stokeslet_tank_scale's. points is
 * count x 3. */
stokeslet_status stokeslet_boundary_distances(const stokeslet_surroundings *surroundings,
                                              double scale, vec3 inside, const double *points,
                                              size_t count, stokeslet_run *run, double *distances);

/* Refuses a tensor that was not placed here beside a plane or in a tank. */
stokeslet_status stokeslet_require_boundary(const stokeslet_mobility *placed);

#endif
