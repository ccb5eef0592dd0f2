/* The single layer of a uniform traction on one panel, in closed form, for each instruction set. */
#ifndef STOKESLET_SOLVE_PANEL_INTEGRAL_H
#define STOKESLET_SOLVE_PANEL_INTEGRAL_H

#include "core/simd.h"
#include "solve/panel/set.h"

#define STOKESLET_SAMPLES 8

/* The part of the flow at a few targets that a sum over the far rules of near panels misses. */
typedef struct stokeslet_correction {
    const stokeslet_panel_set *set;
    const uint32_t *sources;
    size_t source_count;
    const double *targets; /* at most STOKESLET_SAMPLES x 3 */
    size_t target_count, width;
    const double *forces;           /* panels x 3 x width */
    double *velocities, *pressures; /* added to: targets x 3 x width, and targets x width or NULL */
    void *scratch;                  /* room for 4 x width vectors of any instruction set */
} stokeslet_correction;

typedef struct stokeslet_integral_loops {
    /* The flow of unit forces on the source, averaged by a rule. */
    void (*mean)(const stokeslet_panel_geometry *source, const stokeslet_rule *rule,
                 double block[6]);
    /* The same for two sources with equally many sides, by a rule of at most STOKESLET_SAMPLES
     * points. NULL if a vector has no room for both. */
    void (*mean_of_two)(const stokeslet_panel_geometry *const sources[2],
                        const stokeslet_rule *rule, double blocks[2][6]);
    void (*correct)(const stokeslet_correction *correction);
} stokeslet_integral_loops;

/* Single precision errs by about 1e-7 times the distance over the source's width. */
STOKESLET_DECLARE_VARIANTS(stokeslet_integral_loops, stokeslet_single_integrals);
STOKESLET_DECLARE_VARIANTS(stokeslet_integral_loops, stokeslet_double_integrals);

#endif
