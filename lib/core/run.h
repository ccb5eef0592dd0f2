/* One long call: its threads, limits, progress and cancellation. */
#ifndef STOKESLET_CORE_RUN_H
#define STOKESLET_CORE_RUN_H

#include "core/machine.h"
#include "core/status.h"

typedef struct stokeslet_team stokeslet_team;

typedef struct stokeslet_run {
    size_t threads, memory_limit;
    stokeslet_isa isa;
    double time_limit, started;
    /* While may_expire is set, the time limit cancels work as the callback does, and sets expired.
     */
    bool may_expire, expired;
    stokeslet_progress_fn progress;
    void *user;
    const char *stage;
    double fraction, reported; /* the last share done, and when the callback last heard */
    stokeslet_team *team;      /* its helper threads, while they are kept */
} stokeslet_run;

/* control may be NULL. A run holds nothing to release. */
stokeslet_status stokeslet_run_start(stokeslet_run *run, const stokeslet_control *control);

double stokeslet_run_seconds(const stokeslet_run *run);

/* The control for a public call that goes on with this run, in the time that is left. */
stokeslet_control stokeslet_run_remainder(const stokeslet_run *run);

/* Tells the callback, at once for a new stage (a string literal) and else at most 20 times a
 * second, and watches the time limit. For the calling thread only. */
stokeslet_status stokeslet_run_report(stokeslet_run *run, const char *stage, double fraction);

/* Refuses `what` if it needs more than the memory limit. */
stokeslet_status stokeslet_run_afford(const stokeslet_run *run, double bytes, const char *what);

/* Does items begin to end. worker is below run->threads, for indexing scratch space. */
typedef stokeslet_status (*stokeslet_task)(void *context, size_t begin, size_t end, size_t worker);

/* Runs task over count items in chunks of `grain` that start at multiples of it, on threads that
 * live only during the call unless they are kept, and lets the callback cancel between chunks. Any
 * worker may get any chunk: for the same bits every time, sum by chunk, never by worker. Does not
 * nest. */
stokeslet_status stokeslet_parallel_for(stokeslet_run *run, size_t count, size_t grain,
                                        stokeslet_task task, void *context);

/* Keeps the run's threads from one loop to the next, until the enclosing scope ends. */
#define STOKESLET_KEEP_TEAM(run)                                                                   \
    __attribute__((cleanup(stokeslet_team_dismiss))) stokeslet_run *team_keeper = NULL;            \
    STOKESLET_TRY(stokeslet_team_keep(run, &team_keeper))

stokeslet_status stokeslet_team_keep(stokeslet_run *run, stokeslet_run **keeper);
void stokeslet_team_dismiss(stokeslet_run **keeper);

#endif
