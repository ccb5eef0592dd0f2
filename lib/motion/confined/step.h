/* Steps of a path in surroundings, with a mobility that is at hand. */
#ifndef STOKESLET_MOTION_CONFINED_STEP_H
#define STOKESLET_MOTION_CONFINED_STEP_H

#include "motion/confined/contact.h"
#include "motion/confined/model.h"
#include "motion/confined/table.h"
#include "motion/march.h"

/* All that a step changes, so that a copy can be taken back or sent ahead. */
typedef struct stokeslet_stepper {
    stokeslet_march march; /* its pose is the stance's */
    stokeslet_stance stance;
    double velocity[6];
    bool knows_velocity;
    bool touched;  /* contact forces acted in the last step */
    double excess; /* the model's error there, over the one allowed */
    /* The latest steps in contact: where they began, how many they are, and their lengths in all.
     */
    stokeslet_pose window_start;
    size_t window_steps;
    double window_length;
} stokeslet_stepper;

/* One step toward `stop`, which it ends on exactly if it can. */
stokeslet_status stokeslet_midpoint_step(const stokeslet_model *model, double stop,
                                         stokeslet_stepper *stepper);

/* The same with Brownian motion, by the table's cell, or without one by the model. `here` is what
 * that gives at the stepper's pose. */
typedef struct stokeslet_nearby {
    const stokeslet_course *course;
    const stokeslet_table_cell *cell;
    const stokeslet_model *model;
    stokeslet_response here;
} stokeslet_nearby;

stokeslet_status stokeslet_brownian_step(const stokeslet_nearby *nearby, double stop,
                                         stokeslet_stepper *stepper);

/* The longest of equal steps to the stop that is at most `longest`. */
static inline double stokeslet_step_toward(const stokeslet_march *march, double stop,
                                           double longest) {
    return (stop - march->time) / fmax(ceil((stop - march->time) / longest), 1);
}

/* Ends a step, and refuses the path if very many in a row were `stalled`. */
stokeslet_status stokeslet_stepper_advance(stokeslet_stepper *stepper, double step, double stop,
                                           bool stalled);

#endif
