#include "core/machine.h"

#include "core/cgroup.h"

#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* Linux takes up to 8,192 processors, and refuses a mask that is shorter than its own. */
typedef cpu_set_t affinity_mask[8192 / CPU_SETSIZE];

/* What glibc's malloc reserves for a new thread at its first allocation. */
#define ARENA_BYTES 0x1p26

stokeslet_isa stokeslet_machine_isa(void) {
#ifdef __x86_64__
    const char *cap = getenv("STOKESLET_ISA");
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
        (cap && !strcmp(cap, "baseline")))
        return STOKESLET_ISA_BASELINE;
    if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512dq") ||
        !__builtin_cpu_supports("avx512vl") || (cap && !strcmp(cap, "avx2")))
        return STOKESLET_ISA_AVX2;
    return STOKESLET_ISA_AVX512;
#else
    return STOKESLET_ISA_BASELINE;
#endif
}

size_t stokeslet_machine_threads(const char *root) {
    affinity_mask mask;
    double cores = sched_getaffinity(0, sizeof mask, mask) ? (double)sysconf(_SC_NPROCESSORS_ONLN)
                                                           : CPU_COUNT_S(sizeof mask, mask);
    return (size_t)fmax(1, fmin(cores, ceil(stokeslet_cgroup_cores(root))));
}

static double resource_limit(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) || limit.rlim_cur == RLIM_INFINITY ? INFINITY
                                                                          : (double)limit.rlim_cur;
}

size_t stokeslet_machine_memory(const char *root) {
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    bytes = fmin(bytes, fmin(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA)));
    /* The rest is left to the host and the system. */
    return (size_t)(0.9 * fmin(bytes, stokeslet_cgroup_bytes(root)));
}

bool stokeslet_machine_can_map(double bytes) {
    if (bytes >= (double)PTRDIFF_MAX)
        return false;
    void *trial = mmap(NULL, (size_t)bytes, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return trial != MAP_FAILED && !munmap(trial, (size_t)bytes);
}

double stokeslet_machine_thread_bytes(void) {
    pthread_attr_t defaults;
    size_t stack = 0;
    if (!pthread_attr_init(&defaults)) {
        pthread_attr_getstacksize(&defaults, &stack);
        pthread_attr_destroy(&defaults);
    }
    return (double)stack + ARENA_BYTES;
}

void stokeslet_machine_on_one_core(void (*action)(void *context), void *context) {
    affinity_mask host, one;
    int core = sched_getcpu();
    CPU_ZERO_S(sizeof one, one);
    CPU_SET_S(core, sizeof one, one);
    bool narrowed = core >= 0 && !sched_getaffinity(0, sizeof host, host) &&
                    !sched_setaffinity(0, sizeof one, one);
    action(context);
    if (narrowed)
        sched_setaffinity(0, sizeof host, host);
}
