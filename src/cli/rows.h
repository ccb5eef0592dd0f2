/* Lines of text written as they are made, to the path of --output. Each function gives an exit
 * status. */
#ifndef CLI_ROWS_H
#define CLI_ROWS_H

#include "arguments.h"

/* A reader at a pipe waits for no more than this, as with stdio. */
#define ROW_BUFFER_SIZE 4096

typedef struct row_writer {
    stokeslet_file *file;
    bool streams;     /* the rows are seen before the last is written */
    bool to_terminal; /* and each at once */
    size_t used;
    char buffer[ROW_BUFFER_SIZE];
} row_writer;

int rows_open(const arguments *given, row_writer *writer);

/* length is from 1 to ROW_BUFFER_SIZE. */
int rows_write(row_writer *writer, const char *line, size_t length);

int rows_write_text(row_writer *writer, const char *text);

/* Numbers that read back exactly, and the end of the line. */
int rows_write_numbers(row_writer *writer, const double *numbers, size_t count, char separator);

/* Hands a stream's reader what has been written, before a long wait for more. */
int rows_flush(row_writer *writer);

/* Puts the file in place if status is EXIT_DONE, and otherwise discards it. */
int rows_close(row_writer *writer, int status);

#endif
