/* The reduced model of an exact sphere: its modes of low degree, as forces at the nodes of Gauss's
 * rule. A sphere's axes are the lab's. Its amplitudes are its modes in their order, but that those
 * of degree 1 are W and X by axis, which carry force and torque, and then V. */
#ifndef STOKESLET_SCENE_HYDRO_SPHERE_H
#define STOKESLET_SCENE_HYDRO_SPHERE_H

#include "scene/hydro/harmonics.h"
#include "scene/hydro/hydrodynamics.h"
#include "scene/hydro/model.h"

/* Up to degree 2: all that a strain or a squirmer drives. */
enum { STOKESLET_DRIVEN_MODES = 24 };

/* The highest degree that the model of a rank has. */
size_t stokeslet_sphere_degree(int rank);

/* Of a rank above 0. Release the model even after a failure. */
stokeslet_status stokeslet_reduce_sphere(int rank, stokeslet_reduced_model *model);

/* Between amplitudes and modes, in place, for an array with that many columns. */
void stokeslet_sort_sphere_modes(size_t columns, bool to_modes, double *values);

/* The amplitudes that a lone sphere of that radius has when it is held still, from a model of rank
 * 3 or more. gradient and slip may be NULL. */
void stokeslet_drive_sphere(const stokeslet_reduced_model *model, double radius, quat orientation,
                            const double *gradient, const stokeslet_body_slip *slip,
                            double amplitudes[STOKESLET_DRIVEN_MODES]);

enum { STOKESLET_DRIVING_RANK = 3 };

#endif
