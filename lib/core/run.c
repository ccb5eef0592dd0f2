#include "core/run.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <time.h>

#define MOST_THREADS 1024
#define REPORT_INTERVAL 0.05

static const stokeslet_control default_control = {.size = sizeof default_control};

stokeslet_status stokeslet_control_defaults(stokeslet_control *control, size_t size) {
    return stokeslet_struct_defaults(control, size, &default_control, sizeof default_control);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

stokeslet_status stokeslet_run_start(stokeslet_run *run, const stokeslet_control *control) {
    stokeslet_control given = default_control;
    STOKESLET_TRY(stokeslet_struct_in(&given, sizeof given, control, "control"));
    STOKESLET_REQUIRE(given.time_limit >= 0, "the time limit is %g: it must not be negative",
                      given.time_limit);
    size_t threads = given.threads ? given.threads : stokeslet_machine_threads("");
    *run = (stokeslet_run){
        .threads = threads < MOST_THREADS ? threads : MOST_THREADS,
        .memory_limit = given.memory_limit ? given.memory_limit : stokeslet_machine_memory(""),
        .isa = stokeslet_machine_isa(),
        .time_limit = given.time_limit,
        .started = now(),
        .progress = given.progress,
        .user = given.user,
        .stage = "starting",
    };
    return STOKESLET_OK;
}

double stokeslet_run_seconds(const stokeslet_run *run) {
    return now() - run->started;
}

stokeslet_control stokeslet_run_remainder(const stokeslet_run *run) {
    double left = fmax(run->time_limit - stokeslet_run_seconds(run), DBL_MIN);
    return (stokeslet_control){.size = sizeof(stokeslet_control),
                               .threads = run->threads,
                               .memory_limit = run->memory_limit,
                               .time_limit = run->time_limit ? left : 0,
                               .progress = run->progress,
                               .user = run->user};
}

stokeslet_status stokeslet_run_report(stokeslet_run *run, const char *stage, double fraction) {
    if (run->may_expire && run->time_limit && stokeslet_run_seconds(run) > run->time_limit) {
        run->expired = true;
        return STOKESLET_FAIL(STOKESLET_ERROR_CANCELLED, "out of time while %s", stage);
    }
    if (!run->progress)
        return STOKESLET_OK;
    bool fresh = strcmp(stage, run->stage) != 0;
    run->stage = stage;
    run->fraction = fraction > 1 ? 1 : fraction > 0 ? fraction : 0;
    double time = now();
    if (!fresh && time - run->reported < REPORT_INTERVAL)
        return STOKESLET_OK;
    run->reported = time;
    if (run->progress(run->user, stage, run->fraction))
        return STOKESLET_FAIL(STOKESLET_ERROR_CANCELLED, "cancelled while %s", stage);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_run_afford(const stokeslet_run *run, double bytes, const char *what) {
    if (bytes <= (double)run->memory_limit)
        return STOKESLET_OK;
    return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY,
                          "%s needs %.3g GB of memory, over the limit of %.3g GB", what,
                          bytes / 1e9, (double)run->memory_limit / 1e9);
}
