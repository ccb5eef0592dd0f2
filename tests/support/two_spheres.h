#ifndef TESTS_SUPPORT_TWO_SPHERES_H
#define TESTS_SUPPORT_TWO_SPHERES_H

#include <math.h>
#include <stdbool.h>

/* The drag on each of two equal spheres along their line, in units of 6 pi a, when they move alike
 * (Stimson and Jeffery's series) or toward each other (Brenner's for a free surface). */
static inline double pair_drag(double distance_over_diameter, bool alike) {
    double a = acosh(distance_over_diameter), sum = 0;
    for (int n = 1; (2 * n + 1) * a < 60; n++) {
        double k = 2 * n + 1, sign = alike ? -1 : 1,
               half = alike ? sinh(k * a / 2) : cosh(k * a / 2);
        double ratio = (4 * half * half + sign * k * k * sinh(a) * sinh(a)) /
                       (2 * sinh(k * a) - sign * k * sinh(2 * a));
        sum += n * (n + 1.0) / ((k - 2) * (k + 2)) * sign * (ratio - 1);
    }
    return 4 * sinh(a) * sum / 3;
}

#endif
