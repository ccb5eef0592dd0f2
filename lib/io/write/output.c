#include "io/write/output.h"

#include "core/memory.h"
#include "io/number.h"
#include "io/write/target.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define BUFFER_SIZE 65536
#define MOST_NAMES 1000
#define TEMPORARY_NAME_SIZE 64

struct stokeslet_output {
    int descriptor;
    bool owned;        /* ours to close */
    FILE *host_stream; /* stdout or stderr, if it shares the descriptor */
    int error;         /* the errno of the first failure */
    size_t used;
    char name[PATH_MAX]; /* as the caller gave it */
    stokeslet_target target;
    char temporary[PATH_MAX + TEMPORARY_NAME_SIZE]; /* "" when writing directly */
    char buffer[BUFFER_SIZE];
};

static stokeslet_status failure(const char *name, int error) {
    return STOKESLET_FAIL(error == ENOMEM ? STOKESLET_ERROR_MEMORY : STOKESLET_ERROR_IO,
                          "cannot write %s: %s", name, strerror(error));
}

bool stokeslet_output_is_temporary(const char *name) {
    return !fnmatch(".stokeslet-*-*.tmp", name, 0);
}

/* Not mkstemp, whose permissions ignore the umask. */
static int create_temporary(stokeslet_output *output, mode_t mode) {
    int error = EEXIST;
    for (int attempt = 0; attempt < MOST_NAMES && error == EEXIST; attempt++) {
        snprintf(output->temporary, sizeof output->temporary, "%.*s.stokeslet-%ld-%d.tmp",
                 (int)output->target.folder_length, output->target.path, (long)getpid(), attempt);
        output->descriptor = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (output->descriptor >= 0)
            return 0;
        error = errno;
    }
    output->temporary[0] = 0;
    return error;
}

/* Only a privileged process may give a file away, and some file systems have no permissions. */
static void inherit(int descriptor, const struct stat *old) {
    bool same_group = !fchown(descriptor, old->st_uid, old->st_gid) ||
                      !fchown(descriptor, (uid_t)-1, old->st_gid);
    fchmod(descriptor, old->st_mode & (same_group ? 0777 : 0707));
}

static int open_replacement(stokeslet_output *output, const struct stat *old) {
    if (old && faccessat(AT_FDCWD, output->name, W_OK, AT_EACCESS))
        return errno;
    int error = create_temporary(output, old ? 0600 : 0666);
    if (!error && old)
        inherit(output->descriptor, old);
    return error;
}

static int open_to_append(stokeslet_output *output) {
    output->descriptor = open(output->name, O_WRONLY | O_APPEND | O_NOCTTY | O_CLOEXEC);
    return output->descriptor < 0 ? errno : 0;
}

/* Opened anew, a file would have an offset of its own, so that the host's next write would
 * overwrite ours; and a socket cannot be opened at all. */
static int open_descriptor(stokeslet_output *output) {
    int own, error = stokeslet_target_own_descriptor(&output->target, &own);
    if (error)
        return error;
    if (own < 0)
        return open_to_append(output);
    output->host_stream = own == STDOUT_FILENO ? stdout : own == STDERR_FILENO ? stderr : NULL;
    output->descriptor = fcntl(own, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    if (output->descriptor < 0)
        return errno;
    lseek(output->descriptor, 0, SEEK_END); /* fails harmlessly on a pipe */
    return 0;
}

static int open_path(stokeslet_output *output) {
    int error = stokeslet_target_find(output->name, &output->target);
    if (error)
        return error;
    if (output->target.descriptor >= 0)
        return open_descriptor(output);
    struct stat old;
    if (stat(output->name, &old))
        return errno == ENOENT ? open_replacement(output, NULL) : errno;
    return S_ISREG(old.st_mode) ? open_replacement(output, &old) : open_to_append(output);
}

stokeslet_status stokeslet_output_open(const char *path, stokeslet_output **output) {
    *output = NULL;
    STOKESLET_REQUIRE_POINTER(path);
    STOKESLET_REQUIRE(*path, "the path to write to is empty");
    if (strlen(path) >= PATH_MAX)
        return failure("a file", ENAMETOOLONG);
    stokeslet_output *made;
    STOKESLET_NEW(made, 1);
    made->owned = strcmp(path, "-") != 0;
    made->descriptor = made->owned ? -1 : STDOUT_FILENO;
    made->host_stream = made->owned ? NULL : stdout;
    snprintf(made->name, sizeof made->name, "%s", made->owned ? path : "to standard output");
    int error = made->owned ? open_path(made) : 0;
    if (error) {
        free(made);
        return failure(path, error);
    }
    *output = made;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_output_borrow(int descriptor, const char *name,
                                         stokeslet_output **output) {
    STOKESLET_NEW(*output, 1);
    (*output)->descriptor = descriptor;
    snprintf((*output)->name, sizeof(*output)->name, "%s", name);
    return STOKESLET_OK;
}

static int write_all(int descriptor, const char *bytes, size_t length) {
    while (length) {
        ssize_t written = write(descriptor, bytes, length);
        if (written > 0)
            bytes += written, length -= (size_t)written;
        else if (!written)
            return ENOSPC;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

static void discard_signal(int number, const sigset_t *pending_before) {
    sigset_t one;
    sigemptyset(&one);
    sigaddset(&one, number);
    if (!sigismember(pending_before, number))
        sigtimedwait(&one, NULL, &(struct timespec){0});
}

/* A closed pipe and a limit on file size raise signals that would end the host. They are held back
 * on this thread during the write, and one that the write raised is discarded. */
static void flush(stokeslet_output *output) {
    size_t length = output->used;
    output->used = 0;
    if (output->error || !length)
        return;
    sigset_t fatal, host, pending;
    sigemptyset(&fatal);
    sigaddset(&fatal, SIGPIPE);
    sigaddset(&fatal, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &fatal, &host);
    sigpending(&pending);
    if (output->host_stream && fflush(output->host_stream)) /* what the host printed comes first */
        output->error = errno;
    else
        output->error = write_all(output->descriptor, output->buffer, length);
    if (output->error == EPIPE || output->error == EFBIG)
        discard_signal(output->error == EPIPE ? SIGPIPE : SIGXFSZ, &pending);
    pthread_sigmask(SIG_SETMASK, &host, NULL);
}

void stokeslet_output_bytes(stokeslet_output *output, const void *bytes, size_t length) {
    for (const char *from = bytes; length && !output->error;) {
        size_t room = BUFFER_SIZE - output->used, part = length < room ? length : room;
        memcpy(output->buffer + output->used, from, part);
        output->used += part, from += part, length -= part;
        if (output->used == BUFFER_SIZE)
            flush(output);
    }
}

static void print_long(stokeslet_output *output, size_t length, const char *format,
                       va_list arguments) {
    char *text = stokeslet_allocate(length + 1, 1);
    if (!text) {
        output->error = ENOMEM;
        return;
    }
    stokeslet_vformat(text, length + 1, format, arguments);
    stokeslet_output_bytes(output, text, length);
    free(text);
}

void stokeslet_output_print(stokeslet_output *output, const char *format, ...) {
    if (output->error)
        return;
    size_t room = BUFFER_SIZE - output->used;
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    int length = stokeslet_vformat(output->buffer + output->used, room, format, arguments);
    if (length < 0)
        output->error = EOVERFLOW;
    else if ((size_t)length < room)
        output->used += (size_t)length;
    else
        print_long(output, (size_t)length, format, again);
    va_end(again);
    va_end(arguments);
}

void stokeslet_output_number(stokeslet_output *output, double number) {
    char text[STOKESLET_NUMBER_SIZE];
    stokeslet_output_bytes(output, text, stokeslet_number_print(number, text));
}

stokeslet_status stokeslet_output_deliver(stokeslet_output *output) {
    if (!output->temporary[0])
        flush(output);
    return output->error ? failure(output->name, output->error) : STOKESLET_OK;
}

static int put_in_place(stokeslet_output *output) {
    if (fsync(output->descriptor) && errno != EINVAL)
        return errno;
    int descriptor = output->descriptor;
    output->descriptor = -1;
    if ((close(descriptor) && errno != EINTR) || rename(output->temporary, output->target.path))
        return errno;
    output->temporary[0] = 0;
    return 0;
}

stokeslet_status stokeslet_output_commit(stokeslet_output *output) {
    flush(output);
    if (!output->error && output->temporary[0])
        output->error = put_in_place(output);
    return output->error ? failure(output->name, output->error) : STOKESLET_OK;
}

void stokeslet_output_free_at(stokeslet_output **output) {
    if (!*output)
        return;
    if ((*output)->owned && (*output)->descriptor >= 0)
        close((*output)->descriptor);
    if ((*output)->temporary[0])
        unlink((*output)->temporary);
    free(*output);
    *output = NULL;
}
