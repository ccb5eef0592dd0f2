#include "motion/advice.h"

/* The error that a suggested step aims for. */
#define SOUGHT_ERROR 1e-4
/* Two paths that differ by more have parted, and their distance says no more of the step. */
#define PARTED 0.3

static void advise_on_path(const stokeslet_march *march, stokeslet_advice *advice) {
    double angle = stokeslet_step_error_angle(&march->step_error, march->plan),
           distance = stokeslet_step_error_distance(&march->step_error, march->plan),
           error = fmax(angle, distance), taken = march->step_error.longest_step;
    if (!(error > STOKESLET_NOTABLE_ERROR))
        return;
    /* RK4 is of fourth order. */
    advice->step = taken * sqrt(sqrt(SOUGHT_ERROR / fmin(error, 1 / SOUGHT_ERROR)));
    if (error > PARTED)
        advice->step /= 2;
    char size[80];
    if (angle >= distance)
        stokeslet_format(size, sizeof size, "orientation is off by about %.2g radians",
                         fmin(angle, M_PI));
    else
        stokeslet_format(size, sizeof size, "position has a relative error of about %.2g",
                         distance);
    stokeslet_format(advice->warning, sizeof advice->warning,
                     "a step of %g is too long for this motion: the %s; try a step of %.2g or "
                     "less, or the automatic one",
                     taken, size, advice->step);
}

static void advise_on_noise(const stokeslet_relaxation *relaxation, stokeslet_advice *advice) {
    double bias = stokeslet_relaxation_bias(relaxation);
    if (!(bias > STOKESLET_NOTABLE_ERROR))
        return;
    double step = stokeslet_relaxation_safe_step(relaxation);
    advice->step = fmin(advice->step, step);
    stokeslet_format(advice->warning, sizeof advice->warning,
                     "a step of %g is too long for Brownian motion under this load: variances at "
                     "equilibrium may be %.0f%% too large; try a step of %.2g or less, or the "
                     "automatic one",
                     relaxation->longest_step, fmin(100 * bias, 1e6), advice->step);
}

stokeslet_advice stokeslet_advise(const stokeslet_march *march) {
    stokeslet_advice advice = {.step = INFINITY};
    if (isnan(march->plan->options.step))
        return advice;
    advise_on_path(march, &advice);
    advise_on_noise(&march->relaxation, &advice);
    return advice;
}
