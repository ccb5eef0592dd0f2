/* The flow of forces on panels, at points on, near or far from them. */
#ifndef STOKESLET_SOLVE_PANEL_FIELD_H
#define STOKESLET_SOLVE_PANEL_FIELD_H

#include "solve/panel/integral.h"
#include "solve/panel/near.h"

typedef struct stokeslet_field {
    size_t width;
    const double *forces; /* panels x 3 x width */
    const double *targets;
    size_t target_count;
    /* If the targets are STOKESLET_SAMPLES on each panel in turn: the near pairs. Else NULL. */
    const stokeslet_near *near;
    double sum_tolerance;
    double *velocities;                    /* targets x 3 x width */
    double *pressures;                     /* targets x width; may be NULL */
    const stokeslet_green_function *green; /* unless NULL, the set has its image rule */
} stokeslet_field;

stokeslet_status stokeslet_panel_field(const stokeslet_panel_set *set, const stokeslet_field *field,
                                       stokeslet_run *run);

#endif
