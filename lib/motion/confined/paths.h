/* The paths of one call in surroundings, from start to end. */
#ifndef STOKESLET_MOTION_CONFINED_PATHS_H
#define STOKESLET_MOTION_CONFINED_PATHS_H

#include "motion/march.h"

/* Starts zeroed. */
typedef struct stokeslet_path_notes {
    stokeslet_warnings warnings;
    size_t solves; /* that the whole call made */
} stokeslet_path_notes;

/* Takes marches that have not started, and one note for each, whose warnings the caller releases
 * even after a failure. The host hears each kind of warning once. May return STOKESLET_INEXACT. */
stokeslet_status stokeslet_follow_confined(const stokeslet_march *marches, size_t count,
                                           stokeslet_run *run, stokeslet_path_notes *notes);

#endif
