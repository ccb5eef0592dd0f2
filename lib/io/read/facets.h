/* Triangles given by their corners' coordinates, as in STL. Equal corners become one vertex at
 * once, which takes a sixth of the memory. */
#ifndef STOKESLET_IO_READ_FACETS_H
#define STOKESLET_IO_READ_FACETS_H

#include "mesh/mesh.h"

/* Starts as zeros but for the soup, which is empty. */
typedef struct stokeslet_facets {
    stokeslet_soup *soup;
    struct stokeslet_slot *slots;
    size_t slot_count;
} stokeslet_facets;

/* The corners must be finite. */
stokeslet_status stokeslet_facets_add(stokeslet_facets *facets, const double corners[9]);
void stokeslet_facets_release(stokeslet_facets *facets);

#endif
