/* One solve's use of LAPACK. While any lease is held the BLAS runs on the threads that call it, and
 * the host gets its own setting back when the last is released. */
#ifndef STOKESLET_CORE_LAPACK_LEASE_H
#define STOKESLET_CORE_LAPACK_LEASE_H

#include "core/lapack/routines.h"

typedef struct stokeslet_lapack_lease {
    const stokeslet_lapack_routines *routines;
    size_t threads; /* how many may be inside the BLAS at once */
} stokeslet_lapack_lease;

/* Grants from one to `threads` threads, as the address space has room for their buffers: allocate
 * everything else first. False if there is no room for one, or LAPACK cannot be loaded. */
bool stokeslet_lapack_acquire(size_t threads, stokeslet_lapack_lease *lease);

/* Does nothing to a zeroed lease. */
void stokeslet_lapack_release(stokeslet_lapack_lease *lease);

typedef struct stokeslet_lapack_call {
    int openmp_threads, mkl_threads; /* the calling thread's own settings */
    bool parallel;
} stokeslet_lapack_call;

/* Marks a scope in which this thread calls the routines. If `parallel`, the BLAS may use the
 * lease's threads itself, and no other thread of the lease may call it. */
#define STOKESLET_LAPACK_CALL(lease, parallel)                                                     \
    __attribute__((cleanup(stokeslet_lapack_leave), unused)) stokeslet_lapack_call lapack_call =   \
        stokeslet_lapack_enter(lease, parallel)

stokeslet_lapack_call stokeslet_lapack_enter(const stokeslet_lapack_lease *lease, bool parallel);
void stokeslet_lapack_leave(const stokeslet_lapack_call *call);

#endif
