/* Frictionless contact forces, as one-sided constraints on the gaps at the end of a step (Yan,
 * Corona, Malhotra, Veerapaneni and Shelley 2020). */
#ifndef STOKESLET_MOTION_SCENE_CONTACT_H
#define STOKESLET_MOTION_SCENE_CONTACT_H

#include "motion/scene/least_gaps.h"
#include "scene/equations.h"

/* The bodies at the predicted end of a step. It will end gain (U - motions) from there, if the
 * solve gives U. At a start the gain is 0, and motions is not read. */
typedef struct stokeslet_prediction {
    const stokeslet_pose *poses;
    const stokeslet_gap_list *gaps;
    const double *motions;
    double gain;
} stokeslet_prediction;

/* Zeroed, it is empty. */
typedef struct stokeslet_contact_points {
    stokeslet_gap_list constrained; /* in the order of their constraints */
    stokeslet_gap_list tracked;     /* those that bore a force in the last solve */
} stokeslet_contact_points;

/* Adds a constraint for each point that may come into contact. */
stokeslet_status stokeslet_add_contacts(const stokeslet_least_gaps *least,
                                        const stokeslet_prediction *prediction, stokeslet_run *run,
                                        stokeslet_contact_points *contacts,
                                        stokeslet_equations *equations);

/* After the solve, at the same poses. */
stokeslet_status stokeslet_track_bearing(const stokeslet_equations *equations,
                                         const stokeslet_pose *poses,
                                         stokeslet_contact_points *contacts);

typedef struct stokeslet_contact_summary {
    size_t touching; /* the points that end at their least gap */
    size_t bearing;  /* those with a force */
    double slack;    /* the largest of theirs */
    double arrest;   /* the most by which one was stopped short of the prediction, in slacks */
    stokeslet_gap example; /* one that bears, with its least gap as the width */
} stokeslet_contact_summary;

/* After the solve that gave those motions. */
stokeslet_contact_summary stokeslet_summarize_contacts(const stokeslet_least_gaps *least,
                                                       const stokeslet_prediction *prediction,
                                                       const stokeslet_gap_list *points,
                                                       const stokeslet_equations *equations,
                                                       const double *motions);

#endif
