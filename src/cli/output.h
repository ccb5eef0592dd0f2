/* Where results go. Every function that returns int gives an exit status. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "arguments.h"

/* Before any work: refuses an output that is an input or has nowhere to go, a missing table, and
 * standard input named twice. */
int check_paths(const arguments *given);

/* The first of those checks, for an input that another one names. */
int check_not_replaced(const arguments *given, const char *input);

/* The value of --output, or "-". */
const char *output_path(const arguments *given);

/* A page's heading, or NULL. */
const char *title_of(const arguments *given, const char *input);

/* Whether --output is standard output, under any name. */
bool writes_to_stdout(const arguments *given);

/* For a command that writes data: refuses --json if the data take standard output. */
int check_room_for_json(const arguments *given);

/* Go round the library calls that write to the path. */
const char *begin_writing(const arguments *given);
int end_writing(stokeslet_status status);

int flush_results(void);

#endif
