/* How far a point of one surface is from what faces it: the plane, the tank or another body.
 * The tractions change over that distance, so the first elements are cut to it. */
#ifndef STOKESLET_SOLVE_PROXIMITY_H
#define STOKESLET_SOLVE_PROXIMITY_H

#include "mesh/bvh.h"
#include "solve/problem.h"

/* Starts zeroed but for the problem. */
typedef struct stokeslet_proximity {
    const stokeslet_problem *problem;
    vec3 *corners;                /* four a quadrilateral */
    uint32_t *triangles, *owners; /* and the body of each triangle */
    size_t corner_count, triangle_count, capacities[3];
    bool several; /* bodies have pieces */
    stokeslet_bvh *tree;
} stokeslet_proximity;

/* Add the pieces of all surfaces as they are now, and then index them. */
stokeslet_status stokeslet_proximity_add(stokeslet_proximity *proximity, size_t body,
                                         const vec3 corners[4]);
stokeslet_status stokeslet_proximity_index(stokeslet_proximity *proximity, stokeslet_run *run);
void stokeslet_proximity_release(stokeslet_proximity *proximity);

/* From the point to the nearest that faces it; infinite if there is none. */
vec3 stokeslet_proximity_offset(const stokeslet_proximity *proximity, size_t body, vec3 point);

/* Its length, but no less than the problem's gap. */
double stokeslet_proximity_at(const stokeslet_proximity *proximity, size_t body, vec3 point);

/* What seeding fails with when the gap calls for more elements than are worth solving. */
#define STOKESLET_GAP_TOO_NARROW(count)                                                            \
    STOKESLET_FAIL(STOKESLET_ERROR_MEMORY, "the gap needs more than %zu elements", (size_t)(count))

#endif
