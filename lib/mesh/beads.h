/* Bead models. Such a mesh has the centers as its vertices, a radius for each and no triangles;
 * the body is the union of the spheres. */
#ifndef STOKESLET_MESH_BEADS_H
#define STOKESLET_MESH_BEADS_H

#include "mesh/mesh.h"

/* Drops a soup's repeated beads and fills the measures of info, which are exact. If the radii make
 * no body, it takes them out of the soup and says why in soup->radii_fault. */
stokeslet_status stokeslet_survey_beads(stokeslet_soup *soup, stokeslet_run *run,
                                        stokeslet_mesh_info *info);

/* The centers as a point list. */
stokeslet_status stokeslet_beads_as_points(const stokeslet_mesh *beads, stokeslet_run *run,
                                           stokeslet_mesh **points);

/* The spheres cut into triangles, for drawing, remeshing and writing. */
stokeslet_status stokeslet_beads_as_facets(const stokeslet_mesh *beads, stokeslet_run *run,
                                           stokeslet_mesh **facets);

#endif
