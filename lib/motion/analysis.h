/* Where the motion ends up under a steady load. */
#ifndef STOKESLET_MOTION_ANALYSIS_H
#define STOKESLET_MOTION_ANALYSIS_H

#include "mobility/mobility.h"
#include "motion/portrait.h"

#define STOKESLET_SUMMARY_SIZE 768

struct stokeslet_analysis {
    stokeslet_analysis_info info; /* its summary is set on the way out */
    stokeslet_fixed_point points[STOKESLET_MOST_FIXED_POINTS]; /* stable first, by share */
    stokeslet_limit_cycle cycles[STOKESLET_MOST_CYCLES];
    char summary[STOKESLET_SUMMARY_SIZE];
};

/* Under the force `force` f and the torque dipole x f about `point`, which is measured from the
 * reference point, and whose path the helices are. Allocates nothing. */
stokeslet_status stokeslet_analyze(const stokeslet_mobility *mobility, vec3 point, double force,
                                   vec3 dipole, stokeslet_analysis *analysis);

#endif
