/* Exit statuses, and what goes to standard error. */
#ifndef CLI_MESSAGE_H
#define CLI_MESSAGE_H

#include <stdbool.h>
#include <stokeslet.h>

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2, EXIT_INEXACT = 3 };

/* Passes on any exit status but EXIT_DONE. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        int tried = (call);                                                                        \
        if (tried)                                                                                 \
            return tried;                                                                          \
    } while (0)

/* Both print a line and give the exit status. subject is the file concerned, or NULL. */
#define FAIL(subject, ...) (say(subject, __VA_ARGS__), EXIT_FAILED)
#define MISUSE(...) (say(NULL, __VA_ARGS__), EXIT_USAGE)

__attribute__((format(printf, 2, 3))) void say(const char *subject, const char *format, ...);

/* The exit status for a library call, whose message is printed if it failed. That of a failed read
 * or write names its own file. */
static inline int check(stokeslet_status status, const char *subject) {
    if (status >= 0)
        return EXIT_DONE;
    return FAIL(status == STOKESLET_ERROR_IO ? NULL : subject, "%s", stokeslet_error_message());
}

void warn(const char *subject, const char *text);

/* Quiet leaves out warnings and the progress bar. */
void set_quiet(bool quiet);

/* A stokeslet_progress_fn: draws a bar on a terminal, and cancels after a signal. */
int show_progress(void *user, const char *stage, double fraction);

/* Takes the bar away, before anything else is printed. */
void clear_progress(void);

#endif
