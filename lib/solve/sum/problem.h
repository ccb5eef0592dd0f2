#ifndef STOKESLET_SOLVE_SUM_PROBLEM_H
#define STOKESLET_SOLVE_SUM_PROBLEM_H

#include "solve/sum/sum.h"

/* Refuses a problem outside what sum.h describes. */
stokeslet_status stokeslet_sum_check(const stokeslet_sum_problem *problem);

#endif
