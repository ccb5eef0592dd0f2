/* A body under a checked load: its equations of motion and one RK4 step of them. */
#ifndef STOKESLET_MOTION_DRIVE_H
#define STOKESLET_MOTION_DRIVE_H

#include "core/pose.h"
#include "mobility/mobility.h"

/* The most radians that a step may turn the body or its load. */
#define STOKESLET_WIDEST_TURN 1.0

typedef struct stokeslet_drive {
    const stokeslet_mobility *mobility;
    stokeslet_load load;
    bool rotates, flows;
} stokeslet_drive;

/* An instant, and which side of the switches it counts as, since steps end exactly on them. */
typedef struct stokeslet_moment {
    double time;
    bool switched;
} stokeslet_moment;

/* Borrows the mobility. load is a caller's sized struct, or NULL. */
stokeslet_status stokeslet_drive_prepare(const stokeslet_mobility *mobility,
                                         const stokeslet_load *load, stokeslet_drive *drive);

/* The amplitudes of a lab gradient's strain in the axes of that orientation. */
void stokeslet_strain_in_axes(const double gradient[9], quat orientation,
                              double strain[STOKESLET_STRAIN_MODES]);

/* The whole load in the lab frame, about the reference point. */
stokeslet_status stokeslet_drive_load(const stokeslet_drive *drive, stokeslet_moment moment,
                                      const stokeslet_pose *pose, vec3 *force, vec3 *torque);

/* (V, Omega) in the body frame, less the ambient flow's velocity and rotation. */
stokeslet_status stokeslet_drive_motion(const stokeslet_drive *drive, stokeslet_moment moment,
                                        const stokeslet_pose *pose, double motion[6]);

/* The unit force direction in the body frame, or the field's if there is no force. */
stokeslet_status stokeslet_drive_direction(const stokeslet_drive *drive, stokeslet_moment moment,
                                           const stokeslet_pose *pose, vec3 *direction);

/* What the load's callback alone gives, in the lab frame. */
stokeslet_status stokeslet_drive_call(const stokeslet_drive *drive, double time,
                                      const stokeslet_pose *pose, vec3 *force, vec3 *torque);

typedef struct stokeslet_stages {
    double turn; /* the angle that the fastest would turn in the step */
    stokeslet_pose slopes[4];
} stokeslet_stages;

/* One step. If it turns by more than the widest, the pose stays as it was. */
stokeslet_status stokeslet_drive_try_step(const stokeslet_drive *drive, stokeslet_moment moment,
                                          double step, stokeslet_pose *pose,
                                          stokeslet_stages *stages);

/* The same, refusing such a step. */
stokeslet_status stokeslet_drive_step(const stokeslet_drive *drive, stokeslet_moment moment,
                                      double step, stokeslet_pose *pose, stokeslet_stages *stages);

/* Refuses a step that turns by more than the widest. */
stokeslet_status stokeslet_check_turn(double step, double turn);

#endif
