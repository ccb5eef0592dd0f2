/* The threads of a run. */
#include "core/memory.h"
#include "core/run.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>

/* A thread yields this often, for about 0.2 ms, before it sleeps. Most steps between the loops of a
 * small solve are shorter, and waking takes as long as some of the loops. */
#define PATIENCE 400

typedef struct loop {
    stokeslet_run *run;
    size_t count, grain, workers;
    stokeslet_task task;
    void *context;
    atomic_size_t next, joined;
    atomic_int status;
    char message[STOKESLET_MESSAGE_SIZE]; /* of the first failure, whose own is thread-local */
} loop;

struct stokeslet_team {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    _Atomic(loop *) current;
    atomic_size_t loops, busy, sleepers; /* loops that were posted; helpers in the current one */
    atomic_bool dismissed;
    size_t hired;
    pthread_t threads[];
};

static void work(loop *shared, size_t worker) {
    while (!atomic_load(&shared->status)) {
        size_t begin = atomic_fetch_add(&shared->next, shared->grain);
        if (begin >= shared->count)
            return;
        size_t end = shared->count - begin < shared->grain ? shared->count : begin + shared->grain;
        stokeslet_status status = shared->task(shared->context, begin, end, worker);
        if (status >= 0 && worker == 0)
            status = stokeslet_run_report(shared->run, shared->run->stage, shared->run->fraction);
        int none = STOKESLET_OK;
        if (status < 0 && atomic_compare_exchange_strong(&shared->status, &none, status))
            memcpy(shared->message, stokeslet_error_message(), sizeof shared->message);
    }
}

/* Until a counter has that value, or with `equal` false, another. */
static void wait_for(stokeslet_team *team, atomic_size_t *counter, size_t value, bool equal) {
    for (int turn = 0; turn < PATIENCE; turn++) {
        if ((atomic_load(counter) == value) == equal)
            return;
        sched_yield();
    }
    pthread_mutex_lock(&team->lock);
    atomic_fetch_add(&team->sleepers, 1);
    while ((atomic_load(counter) == value) != equal)
        pthread_cond_wait(&team->changed, &team->lock);
    atomic_fetch_sub(&team->sleepers, 1);
    pthread_mutex_unlock(&team->lock);
}

static void wake(stokeslet_team *team) {
    if (!atomic_load(&team->sleepers))
        return;
    pthread_mutex_lock(&team->lock);
    pthread_cond_broadcast(&team->changed);
    pthread_mutex_unlock(&team->lock);
}

static void *help(void *argument) {
    stokeslet_team *team = argument;
    for (size_t seen = 0;;) {
        wait_for(team, &team->loops, seen, false);
        seen = atomic_load(&team->loops);
        if (atomic_load(&team->dismissed))
            return NULL;
        /* Busy before looking, so that a loop that is seen stays until it is left. */
        atomic_fetch_add(&team->busy, 1);
        loop *shared = atomic_load(&team->current);
        size_t worker = shared ? atomic_fetch_add(&shared->joined, 1) + 1 : 0;
        if (shared && worker < shared->workers)
            work(shared, worker);
        if (atomic_fetch_sub(&team->busy, 1) == 1)
            wake(team);
    }
}

/* Helpers block all signals, so that the host's handlers run on the host's threads. A thread that
 * cannot be made leaves its share to the others. */
static void hire(stokeslet_team *team, size_t wanted) {
    if (team->hired >= wanted)
        return;
    sigset_t all, host;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &host);
    while (team->hired < wanted && !pthread_create(team->threads + team->hired, NULL, help, team))
        team->hired++;
    pthread_sigmask(SIG_SETMASK, &host, NULL);
}

stokeslet_status stokeslet_team_keep(stokeslet_run *run, stokeslet_run **keeper) {
    if (run->team || run->threads < 2)
        return STOKESLET_OK;
    run->team = stokeslet_allocate(1, sizeof *run->team + run->threads * sizeof(pthread_t));
    if (!run->team)
        return STOKESLET_ERROR_MEMORY;
    run->team->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    run->team->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    *keeper = run;
    return STOKESLET_OK;
}

void stokeslet_team_dismiss(stokeslet_run **keeper) {
    if (!*keeper)
        return;
    stokeslet_team *team = (*keeper)->team;
    atomic_store(&team->dismissed, true);
    atomic_fetch_add(&team->loops, 1);
    wake(team);
    for (size_t i = 0; i < team->hired; i++)
        pthread_join(team->threads[i], NULL);
    pthread_cond_destroy(&team->changed);
    pthread_mutex_destroy(&team->lock);
    free(team);
    (*keeper)->team = NULL;
}

static stokeslet_status work_together(loop *shared) {
    STOKESLET_KEEP_TEAM(shared->run);
    stokeslet_team *team = shared->run->team;
    atomic_store(&team->current, shared);
    atomic_fetch_add(&team->loops, 1);
    wake(team);
    hire(team, shared->workers - 1);
    work(shared, 0);
    atomic_store(&team->current, NULL);
    wait_for(team, &team->busy, 0, true);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_parallel_for(stokeslet_run *run, size_t count, size_t grain,
                                        stokeslet_task task, void *context) {
    loop shared = {.run = run, .count = count, .grain = grain, .task = task, .context = context};
    size_t chunks = (count + grain - 1) / grain;
    shared.workers = chunks < run->threads ? chunks : run->threads;
    if (shared.workers > 1)
        STOKESLET_TRY(work_together(&shared));
    else
        work(&shared, 0);
    stokeslet_status status = atomic_load(&shared.status);
    return status < 0 ? STOKESLET_FAIL(status, "%s", shared.message) : STOKESLET_OK;
}
