/* One path in surroundings. It goes on by itself, on any thread, until it wants a solve. */
#ifndef STOKESLET_MOTION_CONFINED_PATH_H
#define STOKESLET_MOTION_CONFINED_PATH_H

#include "motion/confined/step.h"

/* A pose and its gap. */
typedef struct stokeslet_spot {
    stokeslet_pose pose;
    double gap;
} stokeslet_spot;

/* A copy of the path that is sent ahead with the model as it is, to choose the next solve. */
typedef struct stokeslet_forecast {
    bool under_way;
    stokeslet_stepper stepper;
    size_t steps;
    stokeslet_spot blocked, worst; /* where the model first fails, and where it fails most */
    double worst_excess;
} stokeslet_forecast;

typedef struct stokeslet_path {
    stokeslet_stepper stepper;
    stokeslet_pose last_row;
    bool ended, wants_solve;
    stokeslet_spot wanted;
    size_t *known; /* the samples that it has asked for */
    size_t known_count, known_capacity;
    stokeslet_model *model;           /* NULL where the table serves */
    bool refitted;                    /* since the last step */
    stokeslet_forecast *forecast;     /* NULL for a Brownian path */
    double contact_time, contact_gap; /* of the first contact; NaN if there was none */
    double miss;                      /* the worst of the solves that it used */
} stokeslet_path;

/* gap is that of the start. Release it even after a failure. */
stokeslet_status stokeslet_path_start(const stokeslet_course *course, const stokeslet_march *march,
                                      double gap, stokeslet_path *path);
void stokeslet_path_release(stokeslet_path *path);

/* For some milliseconds, or until it ends or wants a solve. */
stokeslet_status stokeslet_path_go_on(stokeslet_path *path, const stokeslet_samples *samples,
                                      const stokeslet_mobility_table *table);

/* Makes the solves that it wants. */
stokeslet_status stokeslet_path_supply(stokeslet_path *path, stokeslet_samples *samples,
                                       stokeslet_mobility_table *table);

#endif
