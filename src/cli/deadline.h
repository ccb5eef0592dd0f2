/* One --time-limit, shared by all the calls for an input. */
#ifndef CLI_DEADLINE_H
#define CLI_DEADLINE_H

#include "arguments.h"

double seconds_now(void);

/* With what is left of the time limit. */
stokeslet_control control_since(const arguments *given, double started);

#endif
