/* Where results go. Every function that returns int gives an exit status. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "arguments.h"

#include <stdio.h>

/* Before any work: refuses an output that is an input or has nowhere to go, a missing table, and
 * standard input named twice. */
int check_paths(const arguments *given);

/* The value of --output, or "-". */
const char *output_path(const arguments *given);

/* Whether that is standard output, under any name. */
bool writes_to_stdout(const arguments *given);

/* For a command that writes data: refuses --json if the data take standard output. */
int check_room_for_json(const arguments *given);

/* Go round a library call that writes to the path. */
const char *begin_writing(const arguments *given);
int end_writing(stokeslet_status status);

int flush_results(void);

/* A stream that replaces its file only when it is complete. */
typedef struct output_file {
    FILE *stream;
    const char *path;
    char *target, *temporary; /* NULL when writing directly */
} output_file;

int output_open(const char *path, output_file *file);

/* Puts the file in place if status is EXIT_DONE, and otherwise discards it. */
int output_close(output_file *file, int status);

/* Prints why the last write failed. */
int output_failure(const char *path);

#endif
