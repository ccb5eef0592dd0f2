/* The boundary velocities of one body that moves rigidly or sits in a strain. */
#ifndef STOKESLET_SOLVE_MODES_H
#define STOKESLET_SOLVE_MODES_H

#include "solve/problem.h"

#define STOKESLET_RIGID_MODES 6
#define STOKESLET_ALL_MODES 11
#define STOKESLET_MODE_MATRIX (STOKESLET_ALL_MODES * STOKESLET_ALL_MODES)

/* The velocity at x of a mode of surface motion: three translations, three rotations, then five
 * strains E_k x, where the E_k are symmetric, traceless and orthonormal (E_k : E_l = delta). */
static inline __attribute__((always_inline)) vec3 stokeslet_mode_velocity(size_t mode, vec3 x) {
    const double a = M_SQRT1_2, b = 1 / sqrt(6.0);
    const vec3 modes[STOKESLET_ALL_MODES] = {
        {1, 0, 0},
        {0, 1, 0},
        {0, 0, 1},
        {0, -x.z, x.y},
        {x.z, 0, -x.x},
        {-x.y, x.x, 0},
        {a * x.x, -a * x.y, 0},
        {-b * x.x, -b * x.y, 2 * b * x.z},
        {a * x.y, a * x.x, 0},
        {a * x.z, 0, a * x.x},
        {0, a * x.z, a * x.y},
    };
    return modes[mode];
}

/* count x 3 x modes, at these positions. Columns past the last mode are left as they are. */
void stokeslet_mode_velocities(const double *positions, size_t count, size_t modes,
                               double *velocities);

/* The rigid modes of the first body, or all. Other bodies are at rest. */
stokeslet_boundary_velocities stokeslet_modes(size_t modes);

#endif
