#include "output.h"

#include "interrupt.h"
#include "message.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MOST_LINKS 40

int output_failure(const char *path) {
    return FAIL(NULL, "cannot write %s: %s", strcmp(path, "-") != 0 ? path : "to standard output",
                strerror(errno));
}

int flush_results(void) {
    return fflush(stdout) || ferror(stdout) ? output_failure("-") : EXIT_DONE;
}

const char *output_path(const arguments *given) {
    return has(given, OPT_OUTPUT) ? text_of(given, OPT_OUTPUT) : "-";
}

static bool is_stdout(const char *path) {
    return !strcmp(path, "-") || !strcmp(path, "/dev/stdout") || !strcmp(path, "/dev/fd/1");
}

bool writes_to_stdout(const arguments *given) {
    return is_stdout(output_path(given));
}

int check_room_for_json(const arguments *given) {
    if (has(given, OPT_JSON) && writes_to_stdout(given))
        return MISUSE("--json needs -o FILE here: the data would go to standard output too");
    return EXIT_DONE;
}

static bool same_file(const char *path, const char *other) {
    struct stat a, b;
    return !stat(path, &a) && !stat(other, &b) && S_ISREG(a.st_mode) && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

static int check_input(const arguments *given, const char *path, size_t *standard_inputs) {
    if (!strcmp(path, "-") && ++*standard_inputs > 1)
        return MISUSE("standard input can be read only once");
    if (!writes_to_stdout(given) && same_file(path, output_path(given)))
        return MISUSE("the output %s would replace an input", output_path(given));
    return EXIT_DONE;
}

/* A table is read after the solve, which a mistyped name would waste. */
static int check_table(const char *path) {
    if (strcmp(path, "-") != 0 && access(path, R_OK))
        return FAIL(NULL, "cannot read %s: %s", path, strerror(errno));
    return EXIT_DONE;
}

static bool can_write(const char *path) {
    struct stat old;
    if (!stat(path, &old)) {
        errno = EISDIR;
        return !S_ISDIR(old.st_mode) && !access(path, W_OK);
    }
    if (errno != ENOENT)
        return false;
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    return !access(dirname(copy), W_OK);
}

int check_paths(const arguments *given) {
    size_t standard_inputs = 0;
    for (size_t i = 0; i < given->operand_count && given->command->bit != IN_SHAPE; i++)
        TRY(check_input(given, given->operands[i], &standard_inputs));
    for (const option *row = NULL; (row = option_next(row, given->command->bit));)
        if (row->kind == VALUE_INPUT && has(given, row->id)) {
            TRY(check_input(given, text_of(given, row->id), &standard_inputs));
            TRY(check_table(text_of(given, row->id)));
        }
    if (given->command->bit == IN_FIT)
        TRY(check_table(given->operands[1]));
    const char *path = output_path(given);
    return is_stdout(path) || can_write(path) ? EXIT_DONE : output_failure(path);
}

const char *begin_writing(const arguments *given) {
    clear_progress();
    wait_for_library(!writes_to_stdout(given));
    return writes_to_stdout(given) ? "-" : output_path(given);
}

int end_writing(stokeslet_status status) {
    wait_for_library(false);
    return check(status, NULL);
}

/* name, in the folder of path unless it is absolute. NULL if memory runs out. */
static char *beside(const char *path, const char *name) {
    const char *slash = strrchr(path, '/');
    int folder = slash && name[0] != '/' ? (int)(slash - path) + 1 : 0;
    char *joined;
    return asprintf(&joined, "%.*s%s", folder, path, name) < 0 ? NULL : joined;
}

/* Not realpath, since the last link may lead to a file that does not exist yet. */
static char *follow_links(const char *path) {
    char *target = strdup(path), link[PATH_MAX];
    for (int hops = 0; target && hops < MOST_LINKS; hops++) {
        ssize_t length = readlink(target, link, sizeof link - 1);
        if (length <= 0)
            break;
        link[length] = 0;
        char *next = beside(target, link);
        free(target);
        target = next;
    }
    return target;
}

static FILE *open_replacement(output_file *file, mode_t mode) {
    file->target = follow_links(file->path);
    file->temporary = file->target ? beside(file->target, ".stokeslet-XXXXXX") : NULL;
    int descriptor = file->temporary ? mkstemp(file->temporary) : -1;
    if (descriptor < 0)
        return NULL;
    remove_if_ended(file->temporary);
    fchmod(descriptor, mode); /* some file systems have no permissions */
    FILE *stream = fdopen(descriptor, "w");
    if (!stream) {
        close(descriptor);
        unlink(file->temporary);
    }
    return stream;
}

static void forget_names(output_file *file) {
    remove_if_ended(NULL);
    free(file->target);
    free(file->temporary);
    file->target = file->temporary = NULL;
}

int output_open(const char *path, output_file *file) {
    *file = (output_file){.path = path};
    struct stat old;
    mode_t mask = umask(0);
    umask(mask);
    if (is_stdout(path))
        file->stream = stdout;
    else if (stat(path, &old))
        file->stream = open_replacement(file, 0666 & ~mask);
    else if (S_ISREG(old.st_mode) && strncmp(path, "/dev/fd/", strlen("/dev/fd/")) != 0)
        file->stream = open_replacement(file, old.st_mode & 0777);
    else
        file->stream = fopen(path, "a");
    if (file->stream)
        return EXIT_DONE;
    output_failure(path);
    forget_names(file);
    return EXIT_FAILED;
}

int output_close(output_file *file, int status) {
    if (!status && (fflush(file->stream) || ferror(file->stream)))
        status = output_failure(file->path);
    if (!status && file->temporary && fsync(fileno(file->stream)) && errno != EINVAL)
        status = output_failure(file->path);
    if (file->stream != stdout && fclose(file->stream) && !status)
        status = output_failure(file->path);
    if (!status && file->temporary && rename(file->temporary, file->target))
        status = output_failure(file->path);
    if (status && file->temporary)
        unlink(file->temporary);
    forget_names(file);
    return status;
}
