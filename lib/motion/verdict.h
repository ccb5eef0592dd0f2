/* The simplest kind of motion that the tensor allows within its error. */
#ifndef STOKESLET_MOTION_VERDICT_H
#define STOKESLET_MOTION_VERDICT_H

#include "motion/family.h"

#include <stokeslet.h>

typedef struct stokeslet_ruling {
    stokeslet_verdict verdict;
    stokeslet_member member;   /* the matrix that stands for the body's */
    double settling_tolerance; /* NaN if the verdict is certain */
} stokeslet_ruling;

/* error is the tensor's relative error, and rounding the least that it can be. */
stokeslet_ruling stokeslet_rule(const stokeslet_gauge *gauge, double error, double rounding);

#endif
