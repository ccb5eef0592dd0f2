/* How two attractors divide the sphere between them. */
#ifndef STOKESLET_MOTION_BASIN_H
#define STOKESLET_MOTION_BASIN_H

#include "motion/well.h"

/* The area that ends up in the first of two surveyed wells that are sinks, what lies inside its
 * outermost cycle included, and what lies inside a repelling well's left out. NaN if the
 * separatrices of the saddle could not be followed. */
double stokeslet_basin_area(const double p[9], const stokeslet_well sinks[2], vec3 saddle);

#endif
