#include "solve/system.h"

#include "core/matrix.h"

#include <string.h>

void stokeslet_mode_velocities(const double *positions, size_t count, size_t modes,
                               double *velocities) {
    for (size_t i = 0; i < count; i++)
        for (size_t mode = 0; mode < modes; mode++) {
            vec3 u = stokeslet_mode_velocity(mode, vec3_load(positions + 3 * i));
            double *at = velocities + 3 * i * modes + mode;
            at[0] = u.x, at[modes] = u.y, at[2 * modes] = u.z;
        }
}

void stokeslet_mode_yardstick(size_t modes, const double *resistance, double *yardstick) {
    memcpy(yardstick, resistance, modes * modes * sizeof *yardstick);
    double strains = 0;
    for (size_t i = STOKESLET_RIGID_MODES; i < modes; i++)
        strains += resistance[i * modes + i];
    for (size_t i = STOKESLET_RIGID_MODES; i < modes; i++)
        yardstick[i * modes + i] += 0.02 * strains;
}

double stokeslet_mode_error(size_t modes, const double *change, const double *resistance) {
    double yardstick[STOKESLET_MODE_MATRIX];
    stokeslet_mode_yardstick(modes, resistance, yardstick);
    return stokeslet_matrix_relative_norm(modes, change, yardstick);
}

stokeslet_status stokeslet_system_solve(stokeslet_system *system, stokeslet_run *run) {
    system->indefinite = false, system->iterations = 0, system->error = 0;
    if (system->solver == STOKESLET_SOLVER_DENSE)
        return stokeslet_dense_solve(system, run);
    if (system->solver == STOKESLET_SOLVER_AUTO) {
        size_t points = stokeslet_operator_sum(system->op, system->modes, 0).source_count;
        system->solver = stokeslet_sum_prefers_tree(points, points, system->sum_tolerance)
                             ? STOKESLET_SOLVER_TREE
                             : STOKESLET_SOLVER_ITERATIVE;
    }
    return stokeslet_iterate(system, run);
}
