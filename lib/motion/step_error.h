/* The error of a path with a fixed step, from a second path beside it that takes half steps. */
#ifndef STOKESLET_MOTION_STEP_ERROR_H
#define STOKESLET_MOTION_STEP_ERROR_H

#include "motion/plan.h"

/* Starts zeroed. A window is a run of steps in which the second path is not reset to the first. */
typedef struct stokeslet_step_error {
    double long_steps, checked_steps; /* how many could matter, and how many of those were halved */
    double longest_step;
    double squared_reach; /* of the whole path, from its start */
    bool in_window;
    stokeslet_pose halved;
    vec3 window_start;
    struct {
        double angle, distance, reach; /* the greatest in a window */
    } window, earlier;                 /* the latter summed over the closed windows */
} stokeslet_step_error;

/* Equal steps that the path has just taken, without their noise. */
typedef struct stokeslet_steps {
    stokeslet_moment moment; /* at their start */
    double step;
    size_t count; /* 1 unless the plan is steady */
    stokeslet_pose from, to;
    const stokeslet_stages *stages; /* NULL if the plan is steady */
} stokeslet_steps;

/* Fails only if the load's callback cancels. */
stokeslet_status stokeslet_step_error_add(stokeslet_step_error *error, const stokeslet_plan *plan,
                                          const stokeslet_steps *steps);

/* Of a finished path: in the orientation, in radians, and in the position, as a share of the
 * distance moved in long steps, or of the body's size if that is more and the path went so far. */
double stokeslet_step_error_angle(const stokeslet_step_error *error, const stokeslet_plan *plan);
double stokeslet_step_error_distance(const stokeslet_step_error *error, const stokeslet_plan *plan);

#endif
