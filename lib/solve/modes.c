#include "solve/modes.h"

#include <string.h>

void stokeslet_mode_velocities(const double *positions, size_t count, size_t modes,
                               double *velocities) {
    for (size_t i = 0; i < count; i++)
#pragma GCC unroll 11
        for (size_t mode = 0; mode < STOKESLET_ALL_MODES; mode++) {
            if (mode >= modes)
                break;
            vec3 u = stokeslet_mode_velocity(mode, vec3_load(positions + 3 * i));
            double *at = velocities + 3 * i * modes + mode;
            at[0] = u.x, at[modes] = u.y, at[2 * modes] = u.z;
        }
}

static stokeslet_status evaluate(const void *context, const stokeslet_surface_points *where,
                                 double *velocities) {
    size_t modes = *(const size_t *)context;
    stokeslet_mode_velocities(where->points, where->count, modes, velocities);
    for (size_t i = 0; where->bodies && i < where->count; i++)
        if (where->bodies[i])
            memset(velocities + 3 * modes * i, 0, 3 * modes * sizeof *velocities);
    return STOKESLET_OK;
}

stokeslet_boundary_velocities stokeslet_modes(size_t modes) {
    static const size_t rigid = STOKESLET_RIGID_MODES, all = STOKESLET_ALL_MODES;
    return (stokeslet_boundary_velocities){
        modes, rigid, modes - rigid, evaluate, modes == rigid ? &rigid : &all, NULL, NULL};
}
