#include "solve/system.h"

stokeslet_status stokeslet_system_solve(stokeslet_system *system, stokeslet_run *run) {
    system->indefinite = false, system->iterations = 0, system->error = system->sum_bias = 0;
    if (system->solver == STOKESLET_SOLVER_DENSE)
        return stokeslet_dense_solve(system, run);
    if (system->solver == STOKESLET_SOLVER_AUTO) {
        size_t points = stokeslet_operator_sum(system->op, 1, 0).source_count;
        system->solver = stokeslet_sum_prefers_tree(points, points, system->sum_tolerance)
                             ? STOKESLET_SOLVER_TREE
                             : STOKESLET_SOLVER_ITERATIVE;
    }
    return stokeslet_iterate(system, run);
}
