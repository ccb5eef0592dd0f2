#include "output.h"

#include "interrupt.h"
#include "message.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int flush_results(void) {
    if (fflush(stdout) || ferror(stdout))
        return FAIL(NULL, "cannot write to standard output: %s", strerror(errno));
    return EXIT_DONE;
}

const char *output_path(const arguments *given) {
    return has(given, OPT_OUTPUT) ? text_of(given, OPT_OUTPUT) : "-";
}

static bool is_same(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_open_as(const char *path, int descriptor) {
    struct stat named, open;
    return !stat(path, &named) && !fstat(descriptor, &open) && is_same(&named, &open);
}

static bool is_link(const char *path) {
    struct stat status;
    return !lstat(path, &status) && S_ISLNK(status.st_mode);
}

static bool is_usual_stdout(const char *path) {
    return !strcmp(path, "-") || !strcmp(path, "/dev/stdout") || !strcmp(path, "/dev/fd/1");
}

/* Every other name for it is a link. One that leads to both streams may well mean the other. */
bool writes_to_stdout(const arguments *given) {
    const char *path = output_path(given);
    return is_usual_stdout(path) ||
           (is_link(path) && is_open_as(path, STDOUT_FILENO) && !is_open_as(path, STDERR_FILENO));
}

int check_room_for_json(const arguments *given) {
    if (has(given, OPT_JSON) && writes_to_stdout(given))
        return MISUSE("--json needs -o FILE here: the data would go to standard output too");
    return EXIT_DONE;
}

static bool same_file(const char *path, const char *other) {
    struct stat a, b;
    return !stat(path, &a) && !stat(other, &b) && S_ISREG(a.st_mode) && is_same(&a, &b);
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

static bool is_pipe_or_device(const char *path) {
    struct stat status;
    return !stat(path, &status) &&
           (S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode));
}

/* Opens the file and discards it. The reader of a named pipe would take that for the end. */
static int check_output(const arguments *given) {
    const char *path = output_path(given);
    if (writes_to_stdout(given))
        return EXIT_DONE;
    if (is_pipe_or_device(path))
        return is_link(path) || !access(path, W_OK)
                   ? EXIT_DONE
                   : FAIL(NULL, "cannot write %s: %s", path, strerror(errno));
    stokeslet_file *file;
    stokeslet_status status = stokeslet_file_open(begin_writing(given), &file);
    stokeslet_file_free(file);
    return end_writing(status);
}

int check_paths(const arguments *given) {
    size_t standard_inputs = 0;
    for (size_t i = 0; i < given->operand_count && given->command->bit != IN_SHAPE; i++)
        TRY(check_input(given, given->operands[i], &standard_inputs));
    for (const option *row = NULL; (row = option_next(row, given->command->bit));) {
        if ((row->kind == VALUE_INPUT || row->kind == VALUE_BODY) && has(given, row->id))
            TRY(check_input(given, text_of(given, row->id), &standard_inputs));
        if (row->kind == VALUE_INPUT && has(given, row->id))
            TRY(check_table(text_of(given, row->id)));
    }
    if (given->command->bit == IN_FIT)
        TRY(check_table(given->operands[1]));
    return check_output(given);
}

/* A pipe or a device has no temporary file to remove, and may block for ever. */
const char *begin_writing(const arguments *given) {
    const char *path = is_usual_stdout(output_path(given)) ? "-" : output_path(given);
    struct stat status;
    clear_progress();
    wait_for_library(strcmp(path, "-") != 0 && (stat(path, &status) || S_ISREG(status.st_mode)));
    return path;
}

int end_writing(stokeslet_status status) {
    wait_for_library(false);
    return check(status, NULL);
}
