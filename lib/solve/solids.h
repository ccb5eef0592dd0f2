/* Which closed part of a body a point of its surface lies on. */
#ifndef STOKESLET_SOLVE_SOLIDS_H
#define STOKESLET_SOLVE_SOLIDS_H

#include "mesh/mesh.h"

/* Numbers the solids from 1, and gives 0 to a sheet. Parts that overlap are one solid, and perhaps
 * one with other such parts. The points (count x 3) are about the centroid, in units of the radius.
 * *numbers is one more than the highest. */
stokeslet_status stokeslet_label_solids(const stokeslet_mesh *mesh, const double *points,
                                        size_t count, stokeslet_run *run, uint32_t *labels,
                                        size_t *numbers);

#endif
