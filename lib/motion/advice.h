/* What a finished path has to say about the length of its step. */
#ifndef STOKESLET_MOTION_ADVICE_H
#define STOKESLET_MOTION_ADVICE_H

#include "motion/march.h"

typedef struct stokeslet_advice {
    double step; /* one that would do; infinite if the path's own did */
    char warning[256];
} stokeslet_advice;

stokeslet_advice stokeslet_advise(const stokeslet_march *march);

#endif
