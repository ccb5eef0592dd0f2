/* Galerkin's integrals of the images, between curved elements that are too close to the plane for
 * their nodes to stand for them. The outer rule is that of solve/curved/near.h: in a gap the image
 * all but cancels the stokeslet, and so do the errors of one rule. Blocks have nine entries. */
#ifndef STOKESLET_SOLVE_CURVED_IMAGE_H
#define STOKESLET_SOLVE_CURVED_IMAGE_H

#include "solve/curved/near.h"

/* Fills near->images, from the near pairs. */
stokeslet_status stokeslet_near_images_integrate(const stokeslet_curved_set *set,
                                                 const stokeslet_green_function *green,
                                                 stokeslet_near_pairs *near, stokeslet_run *run);

/* The images between the nodes of two elements: the row's modes x the column's x 9. */
void stokeslet_nodal_image_block(const stokeslet_curved_set *set,
                                 const stokeslet_green_function *green, stokeslet_element_pair pair,
                                 double *block);

#endif
