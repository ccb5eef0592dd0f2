/* The solves of one call. Each pose is solved once, whichever path asks. */
#ifndef STOKESLET_MOTION_CONFINED_SAMPLES_H
#define STOKESLET_MOTION_CONFINED_SAMPLES_H

#include "motion/confined/hindrance.h"

typedef struct stokeslet_sample {
    stokeslet_pose pose;
    double gap;
    double error;                  /* the solver's estimate; 0 for point methods */
    double miss;                   /* the same if it is over the tolerance, and else 0 */
    stokeslet_hindrance hindrance; /* in lab axes */
} stokeslet_sample;

/* Starts zeroed but for the course and the run. For the calling thread only, while no path moves.
 */
typedef struct stokeslet_samples {
    const stokeslet_course *course;
    stokeslet_run *run;
    double progress; /* of the paths, which is reported during a solve */
    bool late;       /* the time limit has passed, and the tolerance is now loose */
    stokeslet_sample *all;
    size_t count, capacity;
} stokeslet_samples;

#define STOKESLET_LATE_TOLERANCE 0.05

/* The tolerance that holds now. */
static inline double stokeslet_samples_tolerance(const stokeslet_samples *samples) {
    return samples->late ? STOKESLET_LATE_TOLERANCE : samples->course->tolerance;
}

/* The index of the sample at that pose, which is solved if there is none. A sphere is solved
 * upright. */
stokeslet_status stokeslet_sample_at(stokeslet_samples *samples, const stokeslet_pose *pose,
                                     double gap, size_t *index);

#endif
