#include "core/machine.h"

#include "core/status.h"

#include <fcntl.h>
#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define PATH_SIZE 1024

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

/* Leaves text empty if the file cannot be read. */
static void read_text(const char *folder, const char *name, char *text, size_t size) {
    char path[PATH_SIZE];
    stokeslet_format(path, sizeof path, "%s/%s", folder, name);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t length = file < 0 ? 0 : read(file, text, size - 1);
    text[length > 0 ? length : 0] = 0;
    if (file >= 0)
        close(file);
}

/* The file's first or second number; infinite for "max", -1 or no file. */
static double read_limit(const char *folder, const char *name, bool second) {
    char text[64];
    read_text(folder, name, text, sizeof text);
    const char *start = second ? strchr(text, ' ') : text;
    long long value = start ? strtoll(start, NULL, 10) : 0;
    return value > 0 ? (double)value : INFINITY;
}

static double ratio(double quota, double period) {
    return isfinite(period) ? quota / period : INFINITY;
}

static double cpu_limit(const char *group) {
    return fmin(ratio(read_limit(group, "cpu.max", false), read_limit(group, "cpu.max", true)),
                ratio(read_limit(group, "cpu.cfs_quota_us", false),
                      read_limit(group, "cpu.cfs_period_us", false)));
}

static double memory_limit(const char *group) {
    return fmin(read_limit(group, "memory.max", false),
                read_limit(group, "memory.limit_in_bytes", false));
}

/* The tightest limit of this process's control groups and their ancestors, in either version. */
static double group_limit(const char *root, const char *controller,
                          double (*limit_of)(const char *group)) {
    char lines[2048], group[PATH_SIZE], *rest = NULL;
    read_text(root, "proc/self/cgroup", lines, sizeof lines);
    double limit = INFINITY;
    for (char *line = strtok_r(lines, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char *names = strchr(line, ':'), *path = names ? strchr(++names, ':') : NULL;
        if (!path)
            continue;
        *path++ = 0;
        if (*names && !strstr(names, controller))
            continue;
        for (char *end = path + strlen(path); end; end = strrchr(path, '/')) {
            *end = 0;
            stokeslet_format(group, sizeof group, "%s/sys/fs/cgroup/%s%s", root, names, path);
            limit = fmin(limit, limit_of(group));
        }
    }
    return limit;
}

size_t stokeslet_machine_threads(const char *root) {
    cpu_set_t mask;
    double cores = sched_getaffinity(0, sizeof mask, &mask) ? (double)sysconf(_SC_NPROCESSORS_ONLN)
                                                            : CPU_COUNT(&mask);
    return (size_t)fmax(1, fmin(cores, ceil(group_limit(root, "cpu", cpu_limit))));
}

size_t stokeslet_machine_memory(const char *root) {
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    struct rlimit space;
    if (!getrlimit(RLIMIT_AS, &space) && space.rlim_cur != RLIM_INFINITY)
        bytes = fmin(bytes, (double)space.rlim_cur);
    /* The rest is left to the host and the system. */
    return (size_t)(0.9 * fmin(bytes, group_limit(root, "memory", memory_limit)));
}
