/* What drives a body, from the options. */
#ifndef CLI_LOAD_H
#define CLI_LOAD_H

#include "body.h"

/* At the pose of a placed tensor, a weight's dipole is given as the torque that it makes there. */
stokeslet_load load_on(const body *loaded);

/* With the surroundings and the start. */
stokeslet_trajectory_options path_options(const body *loaded);

/* kT, or 0 if no option gives it. */
double thermal_energy(const arguments *given);

/* The force along -z of the commands on offsets; negative if the body rises. Gives the exit
 * status. */
int net_weight(const body *loaded, double *weight);

#endif
