/* Whether bodies stay apart all along a step, and not only at its ends. */
#ifndef STOKESLET_MOTION_SCENE_SWEEP_H
#define STOKESLET_MOTION_SCENE_SWEEP_H

#include "motion/scene/history.h"
#include "motion/scene/least_gaps.h"

/* One polynomial of a history. Times count from its newest point. */
typedef struct stokeslet_curve {
    const stokeslet_coordinates *coordinates;
    const stokeslet_history *history;
    size_t order;
} stokeslet_curve;

/* The bodies at one time. Zeroed, it is empty. */
typedef struct stokeslet_snapshot {
    double *values; /* of the coordinates */
    stokeslet_pose *poses;
    stokeslet_gap_list gaps;
} stokeslet_snapshot;

void stokeslet_snapshot_release(stokeslet_snapshot *snapshot);

/* Fills its values and poses. */
stokeslet_status stokeslet_snapshot_place(const stokeslet_curve *curve, double time,
                                          stokeslet_snapshot *snapshot);

/* The same, and its gaps. */
stokeslet_status stokeslet_snapshot_take(const stokeslet_curve *curve, double time,
                                         stokeslet_run *run, stokeslet_snapshot *snapshot);

typedef enum stokeslet_passage {
    STOKESLET_BLOCKED,
    STOKESLET_SAMPLED_CLEAR, /* some bodies slide too close for a proof, and look clear */
    STOKESLET_PROVEN_CLEAR
} stokeslet_passage;

/* The ends are at those two times, and are apart. It is blocked where a gap is under half its
 * least. The step is no longer than the longest stride. */
stokeslet_status stokeslet_sweep(const stokeslet_curve *curve, const stokeslet_least_gaps *least,
                                 const double times[2], const stokeslet_snapshot *const ends[2],
                                 stokeslet_run *run, stokeslet_passage *passage);

bool stokeslet_is_blocked(const stokeslet_least_gaps *least, const stokeslet_gap_list *gaps);

#endif
