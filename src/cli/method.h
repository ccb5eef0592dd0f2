/* The method and the other options of a solve. */
#ifndef CLI_METHOD_H
#define CLI_METHOD_H

#include "arguments.h"

/* Refuses options that the chosen method has no use for. Gives the exit status. */
int check_method(const arguments *given);

void choose_options(const arguments *given, stokeslet_mobility_options *options);

#endif
