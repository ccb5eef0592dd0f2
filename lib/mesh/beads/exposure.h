/* Integrals over the part of the unit sphere that no cap buries. */
#ifndef STOKESLET_MESH_BEADS_EXPOSURE_H
#define STOKESLET_MESH_BEADS_EXPOSURE_H

#include "mesh/beads/caps.h"

typedef struct stokeslet_exposure {
    double solid_angle;
    vec3 first;       /* of the normal n */
    double second[9]; /* of n n */
} stokeslet_exposure;

/* All zeros for a bead that is wholly buried. */
stokeslet_status stokeslet_measure_exposure(const stokeslet_caps *caps,
                                            stokeslet_exposure *exposure);

#endif
