/* The body's motion under a load and a linear ambient flow, in the body frame. */
#ifndef STOKESLET_MOBILITY_RESPOND_H
#define STOKESLET_MOBILITY_RESPOND_H

#include "mobility/mobility.h"

#define STOKESLET_STRESSLET_NEEDS_STRAIN                                                           \
    "a stresslet needs the coupling to strain: compute the tensor with the strain option"

/* Refuses a gradient that is not finite or not traceless. */
stokeslet_status stokeslet_check_incompressible(const double gradient[9]);

/* The same, and a flow that the boundary does not allow, or a strain that the tensor lacks. */
stokeslet_status stokeslet_check_gradient(const stokeslet_mobility *mobility,
                                          const double gradient[9]);

/* The amplitudes of the strain modes in a gradient. */
void stokeslet_strain_amplitudes(const double gradient[9], double strain[STOKESLET_STRAIN_MODES]);

/* (V, Omega) less the ambient flow's own velocity and rotation at the tensor's point. */
void stokeslet_relative_motion(const stokeslet_tensor *tensor, const double load[6],
                               const double strain[STOKESLET_STRAIN_MODES], double motion[6]);

/* Checks a caller's load and gradient (may be NULL), and gives the body's surface velocity less the
 * ambient flow as amplitudes of all modes about `point`. */
stokeslet_status stokeslet_surface_motion(const stokeslet_mobility *mobility, const double load[6],
                                          const double gradient[9], vec3 point,
                                          double amplitudes[STOKESLET_ALL_MODES]);

#endif
