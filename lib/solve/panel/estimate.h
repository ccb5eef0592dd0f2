/* How much resistance a solution on panels is missing, and where. */
#ifndef STOKESLET_SOLVE_PANEL_ESTIMATE_H
#define STOKESLET_SOLVE_PANEL_ESTIMATE_H

#include "solve/panel/level.h"

typedef struct stokeslet_deficit {
    double matrix[STOKESLET_MODE_MATRIX];
    double size; /* relative to the resistance */
    /* Weights that favor the worst modes, and sum against matrix to size. */
    double emphasis[STOKESLET_MODE_MATRIX];
    float (*parts)[2]; /* for each panel and direction: its part of size */
} stokeslet_deficit;

/* Release the deficit even after a failure. */
stokeslet_status stokeslet_estimate_deficit(const stokeslet_level *level, stokeslet_run *run,
                                            stokeslet_deficit *deficit);
void stokeslet_deficit_release(stokeslet_deficit *deficit);

#endif
