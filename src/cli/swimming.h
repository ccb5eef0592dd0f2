/* The squirmer that --squirmer asks for. */
#ifndef CLI_SWIMMING_H
#define CLI_SWIMMING_H

#include "body.h"

typedef struct swimming {
    double motion[6], stresslet[9], error_estimate;
    bool inexact;
} swimming;

/* Borrows the arguments. */
stokeslet_slip squirmer_slip(const arguments *given);

/* Warns if the tolerance is missed. Gives the exit status. */
int swim(const body *loaded, swimming *found);

void describe_swimming(record *out, const body *loaded, const swimming *found);

#endif
