/* The ends of the last steps, and the backward differentiation formulas (BDF) on them.
 *
 * The formula of order k puts a polynomial through the new values y and the last k. If p is the one
 * through the last k + 1, the two differ by a multiple of one that vanishes at those k, so that
 *     y = p + gain (y' - p')
 * at the new time, for steps of any lengths. */
#ifndef STOKESLET_MOTION_SCENE_HISTORY_H
#define STOKESLET_MOTION_SCENE_HISTORY_H

#include <stddef.h>

enum { STOKESLET_MOST_ORDER = 5, STOKESLET_MOST_POINTS };

typedef struct stokeslet_history {
    size_t length, count;               /* numbers a point, and points */
    double ages[STOKESLET_MOST_POINTS]; /* before the newest, which is first */
    double *values;
} stokeslet_history;

/* The polynomial through the last order + 1 points, at a time from the newest. rates may be NULL,
 * and must be unless that time is positive. */
void stokeslet_history_evaluate(const stokeslet_history *history, size_t order, double time,
                                double *values, double *rates);

double stokeslet_history_gain(const stokeslet_history *history, size_t order, double step);

/* A step's error over its y - p. */
double stokeslet_history_error_share(const stokeslet_history *history, size_t order, double step);

/* Makes `to` the history after a step to those values. */
void stokeslet_history_extend(const stokeslet_history *from, double step, const double *values,
                              stokeslet_history *to);

/* Adds to a lone point one of that age, on the line with those rates. */
void stokeslet_history_seed(stokeslet_history *history, double age, const double *rates);

#endif
