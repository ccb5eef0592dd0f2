/* Ctrl-C and its kin. Work is asked to stop, and is ended after a second if it has not, as in a
 * LAPACK call. Either way no half-written file stays, and the process dies of the signal. */
#ifndef CLI_INTERRUPT_H
#define CLI_INTERRUPT_H

#include <stdbool.h>

/* Also turns a closed pipe and a limit on file size into errors from write. */
void catch_signals(void);

bool interrupted(void);

/* While set, no signal ends the process: the library has a temporary file to remove. */
void wait_for_library(bool waiting);

/* Does not return if a signal was caught. */
void end_if_interrupted(void);

#endif
