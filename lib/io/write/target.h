/* What a path to write to stands for. Each function gives 0 or an errno. */
#ifndef STOKESLET_IO_WRITE_TARGET_H
#define STOKESLET_IO_WRITE_TARGET_H

#include <limits.h>
#include <stddef.h>

typedef struct stokeslet_target {
    char path[PATH_MAX]; /* where the links lead, which need not exist yet */
    size_t folder_length;
    int descriptor; /* N if that is /dev/fd/N or /proc/PID/fd/N by any name, else -1 */
} stokeslet_target;

/* path is shorter than PATH_MAX. */
int stokeslet_target_find(const char *path, stokeslet_target *target);

/* For a target that is a descriptor: the one of this process that writes to the same file, or -1
 * if only another process has it open. */
int stokeslet_target_own_descriptor(const stokeslet_target *target, int *descriptor);

#endif
