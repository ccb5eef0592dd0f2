/* Brownian motion: the random displacements, and the bias that their spacing in time causes. */
#ifndef STOKESLET_MOTION_BROWNIAN_H
#define STOKESLET_MOTION_BROWNIAN_H

#include "core/random.h"
#include "motion/plan.h"

/* Six independent Gaussian numbers. */
void stokeslet_draw_normal(double variance, stokeslet_random_stream *random, double normal[6]);

/* Moves the body at random, as over that duration. */
void stokeslet_brownian_kick(const stokeslet_plan *plan, double duration,
                             stokeslet_random_stream *random, stokeslet_pose *pose);

/* The rate at which the load undoes a random displacement, along one path. Starts zeroed. */
typedef struct stokeslet_relaxation {
    double rate; /* the latest */
    uint64_t steps;
    /* Integrals over time of 1, rate^2 and (rate step)^2. */
    double time, squared_rates, squared_decays;
    double longest_step;
} stokeslet_relaxation;

/* Before a step of about that length. Fails only if the load's callback cancels. */
stokeslet_status stokeslet_relaxation_update(stokeslet_relaxation *relaxation,
                                             const stokeslet_plan *plan, stokeslet_moment moment,
                                             const stokeslet_pose *pose, double step);

/* Counts the step that was then taken. */
void stokeslet_relaxation_add_step(stokeslet_relaxation *relaxation, double step);

/* A step that is short beside both the latest rate and its root mean square so far. */
double stokeslet_relaxation_safe_step(const stokeslet_relaxation *relaxation);

/* The share by which the steps so far overstate a variance at equilibrium. */
double stokeslet_relaxation_bias(const stokeslet_relaxation *relaxation);

#endif
