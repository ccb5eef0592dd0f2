/* The steps that turn a soup into a connected surface. Each adds to the count that it is given. */
#ifndef STOKESLET_MESH_REPAIR_REPAIR_H
#define STOKESLET_MESH_REPAIR_REPAIR_H

#include "mesh/mesh.h"

stokeslet_status stokeslet_merge_identical(stokeslet_soup *soup, stokeslet_run *run,
                                           size_t *merged);
stokeslet_status stokeslet_drop_unused(stokeslet_soup *soup, size_t *dropped);
void stokeslet_renumber_corners(stokeslet_soup *soup, const uint32_t *numbers);

#endif
