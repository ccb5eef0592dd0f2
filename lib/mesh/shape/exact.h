/* The true surfaces of those built-in bodies that have one. */
#ifndef STOKESLET_MESH_SHAPE_EXACT_H
#define STOKESLET_MESH_SHAPE_EXACT_H

#include "mesh/shape/bodies.h"

/* Sets *surface to a new one that is yet to be measured, or to NULL if the shape has facets alone.
 */
stokeslet_status stokeslet_exact_surface(const char *name, const stokeslet_dimensions *dimensions,
                                         stokeslet_curved_surface **surface);

#endif
