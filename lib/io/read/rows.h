/* Text as rows: a line of a spreadsheet's file, or a list in brackets as a program prints
 * it, on however many lines. */
#ifndef STOKESLET_IO_READ_ROWS_H
#define STOKESLET_IO_READ_ROWS_H

#include "io/read/text.h"

/* Starts as zeros but for the text, of whose current line the rest is read too. */
typedef struct stokeslet_rows {
    stokeslet_text *text;
    span row;        /* valid until the next one is taken; empty at the end */
    bool is_comment; /* a whole line of one, which `row` holds without its mark */
    size_t depth;    /* of open brackets */
    char *joined;
    size_t length, capacity;
} stokeslet_rows;

stokeslet_status stokeslet_rows_next(stokeslet_rows *rows);
void stokeslet_rows_release(stokeslet_rows *rows);

/* Whether a text starts with # and is no error value of a spreadsheet, such as #REF!. */
bool stokeslet_starts_hash_comment(span text);

#endif
