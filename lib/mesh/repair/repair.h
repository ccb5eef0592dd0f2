/* The steps that turn a soup into a connected surface. Each adds to the count that it is given. */
#ifndef STOKESLET_MESH_REPAIR_REPAIR_H
#define STOKESLET_MESH_REPAIR_REPAIR_H

#include "mesh/draft.h"

/* All the steps, in order. Leaves the draft surveyed and its edges linked. */
stokeslet_status stokeslet_repair(stokeslet_draft *draft);

stokeslet_status stokeslet_merge_identical(stokeslet_soup *soup, stokeslet_run *run,
                                           size_t *merged);
stokeslet_status stokeslet_drop_unused(stokeslet_soup *soup, size_t *dropped);
void stokeslet_move_triangle(stokeslet_draft *draft, size_t from, size_t to);
void stokeslet_renumber_corners(stokeslet_soup *soup, const uint32_t *numbers);

/* Gives each point a leader: itself, or an earlier leader no farther away than the tolerance. */
stokeslet_status stokeslet_find_leaders(const double *points, size_t count, double tolerance,
                                        stokeslet_run *run, uint32_t *leaders);

/* Gives each part its own vertices, if the order of the triangles shows what the parts are. */
stokeslet_status stokeslet_separate_runs(stokeslet_draft *draft);

/* These two mend open edges, and leave the draft's edges to be linked again. */
stokeslet_status stokeslet_weld_seams(stokeslet_draft *draft, double tolerance, size_t *welded);
stokeslet_status stokeslet_split_t_junctions(stokeslet_draft *draft, double tolerance,
                                             size_t *split);

#endif
