#include "solve/solution.h"

#include "core/memory.h"

const stokeslet_mobility_options stokeslet_default_mobility_options = {
    .size = sizeof(stokeslet_mobility_options),
    .tolerance = 1e-3,
    .points = 4000,
    .beta = 0.25,
    .origin = {NAN, NAN, NAN},
    .viscosity = NAN,
    .unit = NAN,
};

stokeslet_status stokeslet_mobility_options_defaults(stokeslet_mobility_options *options,
                                                     size_t size) {
    return stokeslet_struct_defaults(options, size, &stokeslet_default_mobility_options,
                                     sizeof stokeslet_default_mobility_options);
}

stokeslet_solution *stokeslet_solution_share(stokeslet_solution *solution) {
    if (solution)
        atomic_fetch_add(&solution->references, 1);
    return solution;
}

void stokeslet_solution_free_at(stokeslet_solution **solution) {
    stokeslet_solution *held = *solution;
    *solution = NULL;
    if (!held || atomic_fetch_sub(&held->references, 1) > 1)
        return;
    free(held->positions);
    free(held->areas);
    free(held->corners);
    free(held->forces);
    free(held->layer);
    stokeslet_warnings_release(&held->warnings);
    free(held);
}
