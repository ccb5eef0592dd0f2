/* The options on weight and buoyancy. Functions that return int give an exit status. */
#ifndef CLI_WEIGHT_H
#define CLI_WEIGHT_H

#include "body.h"

/* Fills in weighing from the options. */
int prepare_weighing(body *loaded);

/* Fills in weight, about the present reference point. */
int weigh(body *loaded);

void warn_beyond_stokes(const body *loaded);
void describe_weight(record *out, const body *loaded);
void describe_settling(record *out, const stokeslet_settling *settling);

#endif
