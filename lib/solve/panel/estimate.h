/* How much resistance a solution on panels is missing, and where. */
#ifndef STOKESLET_SOLVE_PANEL_ESTIMATE_H
#define STOKESLET_SOLVE_PANEL_ESTIMATE_H

#include "solve/panel/near.h"
#include "solve/system.h"

typedef struct stokeslet_deficit {
    double matrix[STOKESLET_MODE_MATRIX];
    double size;      /* relative to the resistance */
    float (*parts)[2]; /* for each panel and direction: its part of size. Free it. */
} stokeslet_deficit;

/* system is solved; op in it has the near blocks. */
stokeslet_status stokeslet_estimate_deficit(const stokeslet_panel_set *set,
                                            const stokeslet_system *system, stokeslet_run *run,
                                            stokeslet_deficit *deficit);

#endif
