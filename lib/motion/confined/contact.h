/* Frictionless contact forces that keep a least gap. They hold at the end of a step, as in Yan,
 * Corona, Malhotra, Veerapaneni and Shelley (2020), so the body neither sinks nor bounces. */
#ifndef STOKESLET_MOTION_CONFINED_CONTACT_H
#define STOKESLET_MOTION_CONFINED_CONTACT_H

#include "motion/confined/complementarity.h"
#include "motion/confined/hindrance.h"

/* A point of the body, and the boundary's tangent plane beneath it. */
typedef struct stokeslet_contact {
    vec3 point; /* from the reference point, in body axes */
    vec3 normal;
    double offset; /* of the plane from the origin */
} stokeslet_contact;

/* A pose, and how the body stands to the boundary there. */
typedef struct stokeslet_stance {
    stokeslet_pose pose;
    stokeslet_approach nearest;
    double least_gap; /* the contact gap; or that of a start inside it, until the body has left */
    size_t count;
    stokeslet_contact contacts[STOKESLET_MOST_CONTACTS]; /* those that bear a force */
} stokeslet_stance;

/* Moves the body by `motion`, and adds to that what contact forces do. False if those were not
 * found, or if the motion is long enough to have passed through a tank's wall. */
bool stokeslet_move_in_contact(const stokeslet_course *course, const stokeslet_response *response,
                               const stokeslet_stance *from, double motion[6],
                               stokeslet_stance *to);

/* Adds to a velocity what the stance's contacts do. */
void stokeslet_constrain_velocity(const stokeslet_course *course,
                                  const stokeslet_response *response,
                                  const stokeslet_stance *stance, double velocity[6]);

/* The gap after that share of a small motion, to first order. */
double stokeslet_gap_after(const stokeslet_course *course, const stokeslet_stance *stance,
                           double share, const double motion[6]);

#endif
