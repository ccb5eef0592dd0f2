#include "core/lapack/lease.h"

#include "core/machine.h"

#include <pthread.h>

/* OpenBLAS as it is usually built has buffers for 64 callers beside its own threads, and complains
 * on standard error past that. */
#define MOST_THREADS 64

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static stokeslet_lapack_routines routines;
static size_t leases, leased_threads;
static bool threaded;
static int host_count, our_count; /* of OpenBLAS's threads; ours is 0 until it is set */

/* A serial OpenBLAS may be built without locks of its own. */
static pthread_mutex_t serial_lock = PTHREAD_MUTEX_INITIALIZER;

static bool openblas_is(int kind) {
    return routines.openblas_parallel && routines.openblas_parallel() == kind;
}

/* OpenBLAS has one count for the whole process, unless it follows OpenMP's for each thread. A count
 * of 0 restores the host's, which is the last that anyone else set. Needs the lock. */
static void set_process_threads(int count) {
    if (!routines.openblas_threads || !routines.set_openblas_threads ||
        openblas_is(OPENBLAS_OPENMP))
        return;
    int current = routines.openblas_threads();
    if (current != our_count)
        host_count = current;
    int wanted = count ? count : host_count;
    if (wanted != current)
        routines.set_openblas_threads(LAPACK_SIZE(wanted));
    our_count = count ? routines.openblas_threads() : 0;
}

/* The threads that held these do not exist in the child. Their leases stay, and keep LAPACK open.
 */
static void reset_locks(void) {
    pthread_mutex_init(&lock, NULL);
    pthread_mutex_init(&serial_lock, NULL);
}

static void watch_forks(void) {
    pthread_atfork(NULL, NULL, reset_locks);
}

/* Other leases may not have mapped their buffers yet, so those count too. */
static double bytes_for(size_t threads) {
    double all = (double)(leased_threads + threads);
    return all * STOKESLET_BLAS_BUFFER_BYTES + (all - 1) * stokeslet_machine_thread_bytes();
}

static void close_if_unused(void) {
    if (leases)
        return;
    set_process_threads(0);
    stokeslet_lapack_close(&routines, threaded);
    threaded = false;
}

static bool grant(size_t threads, stokeslet_lapack_lease *lease) {
    if (!leases && !stokeslet_lapack_open(&routines))
        return false;
    size_t spare = leased_threads < MOST_THREADS ? MOST_THREADS - leased_threads : 1;
    threads = openblas_is(OPENBLAS_SERIAL) ? 1 : threads < spare ? threads : spare;
    while (threads && !stokeslet_machine_can_map(bytes_for(threads)))
        threads--;
    if (!threads) {
        close_if_unused();
        return false;
    }
    leases++, leased_threads += threads;
    set_process_threads(1);
    *lease = (stokeslet_lapack_lease){&routines, threads};
    return true;
}

bool stokeslet_lapack_acquire(size_t threads, stokeslet_lapack_lease *lease) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);
    pthread_mutex_lock(&lock);
    bool granted = grant(threads, lease);
    pthread_mutex_unlock(&lock);
    return granted;
}

void stokeslet_lapack_release(stokeslet_lapack_lease *lease) {
    if (!lease->threads)
        return;
    pthread_mutex_lock(&lock);
    leases--, leased_threads -= lease->threads;
    close_if_unused();
    pthread_mutex_unlock(&lock);
    *lease = (stokeslet_lapack_lease){0};
}

/* A count for the whole process would raise that of other leases too. */
static void allow_threads(int count) {
    pthread_mutex_lock(&lock);
    threaded = true;
    set_process_threads(leases == 1 ? count : 1);
    pthread_mutex_unlock(&lock);
}

stokeslet_lapack_call stokeslet_lapack_enter(const stokeslet_lapack_lease *lease, bool parallel) {
    int count = parallel ? (int)lease->threads : 1;
    stokeslet_lapack_call call = {.parallel = count > 1};
    if (routines.openmp_threads && routines.set_openmp_threads) {
        call.openmp_threads = routines.openmp_threads();
        routines.set_openmp_threads(count);
    }
    if (routines.swap_mkl_threads)
        call.mkl_threads = routines.swap_mkl_threads(count);
    if (call.parallel)
        allow_threads(count);
    if (openblas_is(OPENBLAS_SERIAL))
        pthread_mutex_lock(&serial_lock);
    return call;
}

void stokeslet_lapack_leave(const stokeslet_lapack_call *call) {
    if (openblas_is(OPENBLAS_SERIAL))
        pthread_mutex_unlock(&serial_lock);
    if (call->parallel)
        allow_threads(1);
    if (routines.swap_mkl_threads)
        routines.swap_mkl_threads(call->mkl_threads);
    if (call->openmp_threads)
        routines.set_openmp_threads(call->openmp_threads);
}
