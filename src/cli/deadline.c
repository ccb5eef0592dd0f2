#include "deadline.h"

#include <float.h>
#include <math.h>
#include <time.h>

double seconds_now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

stokeslet_control control_since(const arguments *given, double started) {
    stokeslet_control control = given->control;
    if (control.time_limit > 0)
        control.time_limit = fmax(control.time_limit - (seconds_now() - started), DBL_MIN);
    return control;
}
