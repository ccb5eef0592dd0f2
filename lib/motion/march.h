/* One trajectory under way. It can pause after any step, so that many can share threads. */
#ifndef STOKESLET_MOTION_MARCH_H
#define STOKESLET_MOTION_MARCH_H

#include "motion/brownian.h"
#include "motion/step_error.h"

#define STOKESLET_ROW 11
#define STOKESLET_INTEGRATING "integrating"

typedef stokeslet_status (*stokeslet_row_sink)(void *context, const double row[STOKESLET_ROW]);

/* The stretch to the next row, switch or end, and its equal steps. */
typedef struct stokeslet_leg {
    double start, end, step;
    uint64_t steps, taken;
    bool ends_on_sample, ends_on_switch;
} stokeslet_leg;

typedef struct stokeslet_march {
    const stokeslet_plan *plan;
    stokeslet_pose pose;
    stokeslet_random_stream random;
    stokeslet_row_sink sink;
    void *context;
    double time;
    bool started;
    stokeslet_leg leg;
    uint64_t samples, switches; /* passed so far */
    double suggested_step;      /* by error control */
    size_t stalled;             /* controlled steps in a row that got nowhere */
    stokeslet_step_error step_error;
    stokeslet_relaxation relaxation;
    bool bounds_spans; /* by the relaxation rate, as well as by error control */
} stokeslet_march;

/* At the plan's start, with index added to the plan's seed or to its stream. */
stokeslet_march stokeslet_march_start(const stokeslet_plan *plan, size_t index,
                                      stokeslet_row_sink sink, void *context);

/* Goes on for some milliseconds' worth of steps, or to the end. */
stokeslet_status stokeslet_march_on(stokeslet_march *march);

static inline stokeslet_moment stokeslet_march_now(const stokeslet_march *march) {
    return (stokeslet_moment){march->time, march->switches % 2};
}

/* For a caller that moves the body itself: the time at which the plan's next step ends, and what is
 * due once march->time is that. */
double stokeslet_march_next_stop(stokeslet_march *march);
stokeslet_status stokeslet_march_arrive(stokeslet_march *march);
stokeslet_status stokeslet_march_emit_row(const stokeslet_march *march);

/* The share of the duration that is done: exactly 1 at the end, and only then. */
double stokeslet_march_progress(const stokeslet_march *march);

#endif
