/* Steps of a scene, by backward differentiation formulas of variable order. A step takes one solve,
 * at its predicted end: the mobility is explicit, and springs and contact are implicit. */
#ifndef STOKESLET_MOTION_SCENE_STEPPER_H
#define STOKESLET_MOTION_SCENE_STEPPER_H

#include "motion/scene/contact.h"
#include "motion/scene/frames.h"
#include "motion/scene/sweep.h"

/* All of a path's state but its history. They are doubles, so that they can be saved as they are: a
 * change here is a change of the checkpoint's format.
 */
typedef struct stokeslet_path_state {
    double elapsed, duration, frames, solves; /* as in path.h */
    double frames_due;
    double step, order; /* of the next step */
    double steps_at_order;
    double is_seeded; /* the history's second point stands for a velocity */
    double is_at_rest;
    double noise;    /* the error allowed for the solves' noise, in tolerance x the way gone */
    double touching; /* the points in contact */
    double has_touched, contact_time, contact_gap, contact_bodies[2]; /* of the first force */
    double miss; /* the largest error of a solve that missed its tolerance */
    double is_late;
} stokeslet_path_state;

typedef struct stokeslet_scene_stepper {
    stokeslet_scene *scene;
    stokeslet_run *run;
    double interval, start_time;
    stokeslet_coordinates coordinates;
    stokeslet_least_gaps least;
    stokeslet_path_state state;
    stokeslet_history history;
    stokeslet_snapshot now;

    /* The last solve. */
    stokeslet_equations equations;
    stokeslet_hinge_torque *torques;
    stokeslet_contact_points contact_points;
    double *motions, *rates; /* of the bodies, and of the coordinates */
    stokeslet_accuracy accuracy;
    stokeslet_contact_summary contacts;

    /* The step that is tried. */
    stokeslet_snapshot predicted, corrected, scratch[2];
    double *predicted_motions, *predicted_rates;
    stokeslet_history extended;
    size_t breaches; /* tries that broke a least gap, since contact forces last kept them all */

    /* The step that was taken. Its curve ends at the time 0. */
    stokeslet_frame_span span;
    stokeslet_curve curve;
} stokeslet_scene_stepper;

/* ---- velocity.c ---- */

/* The tolerance in force, which the time limit loosens. */
double stokeslet_stepper_tolerance(const stokeslet_scene_stepper *stepper);

/* Solves at a snapshot. The springs' torques are taken at the angles angle + spring_gain (rate -
 * predicted rate), where the predicted rates are 0 at a start. */
stokeslet_status stokeslet_stepper_solve(stokeslet_scene_stepper *stepper,
                                         const stokeslet_snapshot *at,
                                         const stokeslet_prediction *prediction,
                                         double spring_gain);

/* Of the last solve: the largest speed of a body over its radius. */
double stokeslet_stepper_pace(const stokeslet_scene_stepper *stepper, const stokeslet_pose *poses);

/* Keeps what the last solve, at those poses, tells of contact, accuracy and rest. */
void stokeslet_stepper_note_solve(stokeslet_scene_stepper *stepper, const stokeslet_pose *poses);

/* ---- control.c ---- */

/* Takes the order and the length of the next step from the errors of the one just tried. */
typedef struct stokeslet_step_verdict {
    double excess; /* the error over the one allowed */
    size_t order;
    double growth, noise;
} stokeslet_step_verdict;

/* extra is a length by which the error may be greater. */
stokeslet_status stokeslet_judge_step(stokeslet_scene_stepper *stepper, double step, double extra,
                                      stokeslet_step_verdict *verdict);

/* The first step from a velocity of that pace. */
double stokeslet_first_step(const stokeslet_scene_stepper *stepper, double pace);

/* ---- step.c ---- */

/* Finds the velocity at the history's one point, and a first step. It chooses the duration if that
 * is NaN. */
stokeslet_status stokeslet_stepper_begin(stokeslet_scene_stepper *stepper);

/* Takes one step, or stands still to the end once the bodies are at rest. */
stokeslet_status stokeslet_stepper_take_step(stokeslet_scene_stepper *stepper);

#endif
