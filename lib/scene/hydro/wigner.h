/* Turns the amplitudes of a sphere's modes to axes whose z is a given direction, and back. */
#ifndef STOKESLET_SCENE_HYDRO_WIGNER_H
#define STOKESLET_SCENE_HYDRO_WIGNER_H

#include "core/run.h"
#include "scene/hydro/harmonics.h"

typedef struct stokeslet_mode_rotation {
    double *turns;  /* the cosine and the sine of each order times the azimuth */
    double *blocks; /* for each degree: of the cosines, then of the sines */
} stokeslet_mode_rotation;

/* The direction is a unit vector. Release it even after a failure. */
stokeslet_status stokeslet_mode_rotation_create(vec3 direction, size_t degree,
                                                stokeslet_mode_rotation *rotation);
void stokeslet_mode_rotation_release(stokeslet_mode_rotation *rotation);

/* Up to that degree or a lower one, for arrays of modes x columns. Overwrites both. */
void stokeslet_rotate_modes(const stokeslet_mode_rotation *rotation, size_t degree, size_t columns,
                            bool back, stokeslet_isa isa, double *from, double *to);

#endif
