/* The handle of a plane or a tank. */
#ifndef STOKESLET_MOBILITY_SURROUNDINGS_H
#define STOKESLET_MOBILITY_SURROUNDINGS_H

#include "mobility/mobility.h"

struct stokeslet_surroundings {
    stokeslet_boundary boundary;
    vec3 normal; /* of a plane: unit, into the fluid */
    /* Closed. Its triangles that are not buried are those that the fluid inside touches. Those with
     * STOKESLET_SOLID_BEHIND have the fluid behind them. */
    stokeslet_mesh *tank;
};

/* Of NULL, it is NULL. */
stokeslet_status stokeslet_surroundings_copy(const stokeslet_surroundings *surroundings,
                                             stokeslet_surroundings **copy);

/* The tensor's lengths over those of a tank's mesh. */
static inline double stokeslet_tank_scale(const stokeslet_record *record) {
    return isnan(record->unit) ? 1 : record->unit;
}

#endif
