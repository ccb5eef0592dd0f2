#include "output.h"

#include "interrupt.h"
#include "message.h"

#include <errno.h>
#include <limits.h>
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

const char *title_of(const arguments *given, const char *input) {
    if (has(given, OPT_TITLE) || !strcmp(input, "-"))
        return text_of(given, OPT_TITLE);
    const char *slash = strrchr(input, '/');
    return slash ? slash + 1 : input;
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

/* Gives the name within the folder, or NULL if there is no such folder. */
static const char *find_folder(const char *path, struct stat *folder) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    char inside[PATH_MAX];
    snprintf(inside, sizeof inside, "%.*s.", (int)(name - path), path);
    return stat(inside, folder) ? NULL : name;
}

/* Also for files that are yet to be made. */
static bool same_entry(const char *path, const char *other) {
    struct stat a, b;
    const char *name = find_folder(path, &a), *other_name = find_folder(other, &b);
    return same_file(path, other) ||
           (name && other_name && is_same(&a, &b) && !strcmp(name, other_name));
}

int check_not_replaced(const arguments *given, const char *input) {
    if (!writes_to_stdout(given) && same_file(input, output_path(given)))
        return MISUSE("the output %s would replace an input", output_path(given));
    if (has(given, OPT_SERIES) && same_file(input, text_of(given, OPT_SERIES)))
        return MISUSE("the series %s would replace an input", text_of(given, OPT_SERIES));
    return EXIT_DONE;
}

static int check_input(const arguments *given, const char *path, size_t *standard_inputs) {
    if (!strcmp(path, "-") && ++*standard_inputs > 1)
        return MISUSE("standard input can be read only once");
    return check_not_replaced(given, path);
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

/* The files that a scene's path writes beside the output. */
static int check_side_output(const arguments *given, option_id id) {
    static const option_id files[] = {OPT_SCENE, OPT_TANK, OPT_OUTPUT, OPT_CHECKPOINT, OPT_NONE};
    const char *path = text_of(given, id), *name = first_given(given, (option_id[]){id, OPT_NONE});
    if (path && (is_usual_stdout(path) || is_pipe_or_device(path)))
        return MISUSE("--%s needs a file, not a stream", name);
    for (const option_id *other = files; path && *other; other++)
        if (*other != id && has(given, *other) && same_entry(path, text_of(given, *other)))
            return MISUSE("--%s and --%s name the same file", name,
                          option_find(*other, given->command->bit)->name);
    return EXIT_DONE;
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
    TRY(check_side_output(given, OPT_CHECKPOINT));
    TRY(check_side_output(given, OPT_SERIES));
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
