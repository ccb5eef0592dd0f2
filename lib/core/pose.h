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

/* A point of the body, in the lab. */
static inline vec3 stokeslet_pose_apply(const stokeslet_pose *pose, vec3 point) {
    return vec3_add(pose->position, quat_rotate(pose->orientation, point));
}

/* A point in the lab, in the body's axes. */
static inline vec3 stokeslet_pose_unapply(const stokeslet_pose *pose, vec3 point) {
    return quat_unrotate(pose->orientation, vec3_sub(point, pose->position));
}

/* In the lab, a pose that is given in the axes of `frame`. */
static inline stokeslet_pose stokeslet_pose_compose(stokeslet_pose frame, stokeslet_pose pose) {
    return (stokeslet_pose){stokeslet_pose_apply(&frame, pose.position),
                            quat_unit(quat_multiply(frame.orientation, pose.orientation))};
}

static inline stokeslet_pose stokeslet_pose_inverse(stokeslet_pose pose) {
    return (stokeslet_pose){quat_unrotate(pose.orientation, vec3_scale(pose.position, -1)),
                            quat_conjugate(pose.orientation)};
}

#endif
