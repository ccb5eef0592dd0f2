#include "io/write/target.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MOST_LINKS 40
#define MOST_DIGITS 9

/* The folder is known by its file system, since it has many names: /dev/fd, /proc/thread-self/fd,
 * the working directory. */
static int descriptor_named(const stokeslet_target *target) {
    const char *name = target->path + target->folder_length;
    size_t digits = strspn(name, "0123456789");
    if (!digits || digits > MOST_DIGITS || name[digits])
        return -1;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", (int)target->folder_length, target->path);
    struct stat given, descriptors;
    if (stat(folder, &given) ||
        (stat("/proc/self/fd", &descriptors) && stat("/dev/fd", &descriptors)))
        return -1;
    return given.st_dev == descriptors.st_dev ? (int)strtol(name, NULL, 10) : -1;
}

/* Not realpath, which needs the last file to exist, and goes through a descriptor to its file. */
int stokeslet_target_find(const char *path, stokeslet_target *target) {
    snprintf(target->path, sizeof target->path, "%s", path);
    for (int hops = 0; hops < MOST_LINKS; hops++) {
        const char *slash = strrchr(target->path, '/');
        target->folder_length = slash ? (size_t)(slash - target->path) + 1 : 0;
        target->descriptor = descriptor_named(target);
        char link[PATH_MAX];
        ssize_t length = target->descriptor < 0 ? readlink(target->path, link, sizeof link) : 0;
        if (length <= 0)
            return 0;
        size_t kept = link[0] == '/' ? 0 : target->folder_length;
        if (kept + (size_t)length >= PATH_MAX)
            return ENAMETOOLONG;
        memcpy(target->path + kept, link, (size_t)length);
        target->path[kept + (size_t)length] = 0;
    }
    return ELOOP;
}

static bool is_open_on(int descriptor, const struct stat *file) {
    struct stat open;
    return !fstat(descriptor, &open) && open.st_dev == file->st_dev && open.st_ino == file->st_ino;
}

/* A shell's /proc/$$/fd/N is mostly inherited, under that number or as a standard stream. */
int stokeslet_target_own_descriptor(const stokeslet_target *target, int *descriptor) {
    struct stat file;
    if (stat(target->path, &file))
        return errno == ENOENT ? EBADF : errno;
    const int candidates[] = {target->descriptor, STDOUT_FILENO, STDERR_FILENO};
    for (size_t i = 0; i < sizeof candidates / sizeof *candidates; i++) {
        *descriptor = candidates[i];
        if (is_open_on(*descriptor, &file))
            return (fcntl(*descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY ? EBADF : 0;
    }
    *descriptor = -1;
    return 0;
}
