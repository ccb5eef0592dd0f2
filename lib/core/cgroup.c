#include "core/cgroup.h"

#include "core/memory.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Folders are held as descriptors, since a group's path may be longer than PATH_MAX. */
typedef double (*limit_reader)(int group);

static int open_folder(int parent, const char *name) {
    return openat(parent, name, O_PATH | O_DIRECTORY | O_CLOEXEC);
}

static void close_at(const int *file) {
    if (*file >= 0)
        close(*file);
}

/* The file's first or second number; infinite for "max", -1 or no file. */
static double read_limit(int group, const char *name, bool second) {
    char text[64] = "";
    STOKESLET_SCOPED_BY(close_at) int file = openat(group, name, O_RDONLY | O_CLOEXEC);
    if (file < 0 || read(file, text, sizeof text - 1) <= 0)
        return INFINITY;
    const char *start = second ? strchr(text, ' ') : text;
    long long value = start ? strtoll(start, NULL, 10) : 0;
    return value > 0 ? (double)value : INFINITY;
}

static double ratio(double quota, double period) {
    return isfinite(period) ? quota / period : INFINITY;
}

static double cpu_limit(int group) {
    return fmin(ratio(read_limit(group, "cpu.max", false), read_limit(group, "cpu.max", true)),
                ratio(read_limit(group, "cpu.cfs_quota_us", false),
                      read_limit(group, "cpu.cfs_period_us", false)));
}

/* Past memory.high a process is not killed, but is throttled almost to a stop. */
static double memory_limit(int group) {
    return fmin(
        fmin(read_limit(group, "memory.max", false), read_limit(group, "memory.high", false)),
        read_limit(group, "memory.limit_in_bytes", false));
}

/* Takes over `group`, and follows path down from it as far as it exists: a container may have its
 * own group mounted as the top, and still be told the host's path. */
static double tightest_along(int group, char *path, limit_reader limit_of) {
    double limit = INFINITY;
    char *rest = NULL;
    for (char *name = strtok_r(path, "/", &rest); group >= 0; name = strtok_r(NULL, "/", &rest)) {
        STOKESLET_SCOPED_BY(close_at) int parent = group;
        /* The process is outside its namespace's top group, whose limits are not its own. */
        if (name && !strcmp(name, ".."))
            return INFINITY;
        limit = fmin(limit, limit_of(parent));
        group = name ? open_folder(parent, name) : -1;
    }
    return limit;
}

static bool lists(const char *names, const char *controller) {
    size_t length = strlen(controller);
    for (const char *at = names; (at = strstr(at, controller)); at += length)
        if ((at == names || at[-1] == ',') && (!at[length] || at[length] == ','))
            return true;
    return false;
}

/* Version 2 has no names, and is under "unified" where both versions are mounted. Version 1 is
 * under its list of names, or, where the mount orders that otherwise, a link named for the
 * controller. */
static int open_hierarchy(int mounts, const char *names, const char *controller) {
    int top = open_folder(mounts, *names ? names : "unified");
    return top >= 0 ? top : open_folder(mounts, *names ? controller : ".");
}

static double tightest(const char *root, const char *controller, limit_reader limit_of) {
    STOKESLET_SCOPED_BY(close_at) int top = open_folder(AT_FDCWD, *root ? root : "/");
    STOKESLET_SCOPED_BY(close_at) int mounts = open_folder(top, "sys/fs/cgroup");
    int file = openat(top, "proc/self/cgroup", O_RDONLY | O_CLOEXEC);
    FILE *memberships = file < 0 ? NULL : fdopen(file, "r");
    if (!memberships) {
        close_at(&file);
        return INFINITY;
    }
    double limit = INFINITY;
    STOKESLET_SCOPED char *line = NULL;
    /* Each line is number:names:path. */
    for (size_t capacity = 0; getline(&line, &capacity, memberships) > 0;) {
        line[strcspn(line, "\n")] = 0;
        char *names = strchr(line, ':'), *path = names ? strchr(++names, ':') : NULL;
        if (!path)
            continue;
        *path++ = 0;
        if (!*names || lists(names, controller))
            limit = fmin(limit,
                         tightest_along(open_hierarchy(mounts, names, controller), path, limit_of));
    }
    fclose(memberships);
    return limit;
}

double stokeslet_cgroup_cores(const char *root) {
    return tightest(root, "cpu", cpu_limit);
}

double stokeslet_cgroup_bytes(const char *root) {
    return tightest(root, "memory", memory_limit);
}
