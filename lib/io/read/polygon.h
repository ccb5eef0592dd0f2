#ifndef STOKESLET_IO_READ_POLYGON_H
#define STOKESLET_IO_READ_POLYGON_H

#include "mesh/mesh.h"

/* Adds count - 2 triangles that cover a polygon of the soup's vertices and wind as it does. A
 * convex one becomes a fan about its first corner. */
stokeslet_status stokeslet_add_polygon(stokeslet_soup *soup, const uint32_t *corners, size_t count,
                                       stokeslet_run *run);

#endif
