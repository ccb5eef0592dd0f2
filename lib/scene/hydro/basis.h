/* Smooth flows on a body, which stand for whatever its neighbors cause there: the eleven linear
 * modes, and three regularized stokeslets at each node. All have no divergence, so a single layer
 * can match each on any closed or thin part. In the solver's frame for the body alone. */
#ifndef STOKESLET_SCENE_HYDRO_BASIS_H
#define STOKESLET_SCENE_HYDRO_BASIS_H

#include "scene/hydro/nodes.h"
#include "solve/modes.h"

/* After the linear modes, which stay as they are, the flows are orthonormal in the mean over the
 * surface, and in order of rising wavenumber. */
typedef struct stokeslet_flow_basis {
    const stokeslet_nodes *nodes; /* borrowed */
    size_t count, columns;        /* of nodes, and of flows */
    double *mix;                  /* columns x columns: from the stokeslets to the flows */
    size_t samples;               /* the nodes that the mean is over */
    double *fit;                  /* columns x 3 samples: least squares, from velocities there */
} stokeslet_flow_basis;

/* Release it even after a failure. */
stokeslet_status stokeslet_flow_basis_create(stokeslet_nodes *nodes, size_t count,
                                             stokeslet_run *run, stokeslet_flow_basis *basis);
void stokeslet_flow_basis_release(stokeslet_flow_basis *basis);

/* The flows at count points, as 3 count rows that are `step` numbers apart. */
stokeslet_status stokeslet_flow_basis_evaluate(const stokeslet_flow_basis *basis, size_t count,
                                               const double *points, size_t step,
                                               stokeslet_run *run, double *velocities);

/* The matrix (columns x 3 count) from the velocities at the first count nodes, no more than the
 * basis has, to the amplitudes of a flow through them. Rigid motions come out exact. */
stokeslet_status stokeslet_flow_basis_interpolate(const stokeslet_flow_basis *basis, size_t count,
                                                  stokeslet_run *run, double *amplitudes);

#endif
