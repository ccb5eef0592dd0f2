/* What the boundary does to the tensor, in a form that interpolates well. With L the symmetric root
 * of M in endless fluid, M = L (1 + H)^2 L for a symmetric H: any H gives a positive M, and a
 * factor of it for Brownian noise. Far from the boundary H hardly depends on the body's
 * orientation. */
#ifndef STOKESLET_MOTION_CONFINED_HINDRANCE_H
#define STOKESLET_MOTION_CONFINED_HINDRANCE_H

#include "motion/confined/course.h"

/* H, then if the fluid flows, the change in the coupling to strain over the radius. */
#define STOKESLET_HINDRANCE_SIZE (36 + 6 * STOKESLET_STRAIN_MODES)

typedef struct stokeslet_hindrance {
    double values[STOKESLET_HINDRANCE_SIZE];
} stokeslet_hindrance;

/* How many of the values are in use. */
static inline size_t stokeslet_hindrance_size(const stokeslet_course *course) {
    return course->plan->drive.flows ? STOKESLET_HINDRANCE_SIZE : 36;
}

/* From a confined tensor. Both are in lab axes. */
stokeslet_hindrance stokeslet_hindrance_of(const stokeslet_course *course, quat orientation,
                                           const stokeslet_tensor *tensor);

/* From the lab's axes to others. */
stokeslet_hindrance stokeslet_hindrance_in_axes(const stokeslet_hindrance *in_lab, quat axes);

/* Under a load the body moves with factor factor^T load + carried. */
typedef struct stokeslet_response {
    double factor[36], carried[6];
} stokeslet_response;

/* For a hindrance that is given in those axes. */
void stokeslet_response_of(const stokeslet_course *course, const stokeslet_pose *pose,
                           const stokeslet_hindrance *hindrance, quat axes,
                           stokeslet_response *response);

/* M load */
void stokeslet_apply_mobility(const stokeslet_response *response, const double load[6],
                              double motion[6]);

/* The velocity under the plan's load at that pose, without contact. */
stokeslet_status stokeslet_free_velocity(const stokeslet_course *course,
                                         const stokeslet_response *response,
                                         stokeslet_moment moment, const stokeslet_pose *pose,
                                         double velocity[6]);

#endif
