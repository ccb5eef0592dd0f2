/* The method and the other options of a solve. */
#ifndef CLI_METHOD_H
#define CLI_METHOD_H

#include "arguments.h"

/* Refuses options that the chosen method has no use for. Gives the exit status. */
int check_method(const arguments *given);

/* Leaves the origin as it is if it is to be the centroid. */
void take_origin(const arguments *given, double origin[3]);

void choose_options(const arguments *given, stokeslet_mobility_options *options);

#endif
