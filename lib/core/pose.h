/* Where a body's reference point is in the lab, and how the body is turned about it. */
#ifndef STOKESLET_CORE_POSE_H
#define STOKESLET_CORE_POSE_H

#include "core/quaternion.h"
#include "core/status.h"

typedef struct stokeslet_pose {
    vec3 position;
    quat orientation;
} stokeslet_pose;

/* Checks a caller's position and orientation, and normalizes the latter. */
stokeslet_status stokeslet_pose_in(const double position[3], const double orientation[4],
                                   stokeslet_pose *pose);
void stokeslet_pose_out(const stokeslet_pose *pose, double state[7]);

#endif
