/* A file that appears whole or not at all. Writes never fail on their own: commit reports it. */
#ifndef STOKESLET_IO_WRITE_OUTPUT_H
#define STOKESLET_IO_WRITE_OUTPUT_H

#include "core/status.h"

typedef struct stokeslet_output stokeslet_output;

/* "-" is standard output. */
stokeslet_status stokeslet_output_open(const char *path, stokeslet_output **output);

/* Writes straight to a descriptor that stays the caller's. The name is for messages. */
stokeslet_status stokeslet_output_borrow(int descriptor, const char *name,
                                         stokeslet_output **output);
void stokeslet_output_bytes(stokeslet_output *output, const void *bytes, size_t length);
void stokeslet_output_print(stokeslet_output *output, const char *format, ...) STOKESLET_PRINTF(2);

/* With digits that read back as the same bits, under any locale. */
void stokeslet_output_number(stokeslet_output *output, double number);

/* Hands what was written to a stream's reader now, and reports any failure so far. */
stokeslet_status stokeslet_output_deliver(stokeslet_output *output);

/* Puts the file in place. */
stokeslet_status stokeslet_output_commit(stokeslet_output *output);

/* Whether a file's name is of those that are written to before a commit. */
bool stokeslet_output_is_temporary(const char *name);

/* Removes what was not committed; for STOKESLET_SCOPED_BY. */
void stokeslet_output_free_at(stokeslet_output **output);

#endif
