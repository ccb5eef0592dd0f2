/* Users' text and exact numbers, written so that whatever reads them takes them as data. */
#ifndef CLI_TEXT_H
#define CLI_TEXT_H

#include <stdio.h>

/* Control characters and invalid UTF-8 become \xNN. */
void put_plain(FILE *stream, const char *text);

/* A JSON string. Invalid UTF-8 becomes U+FFFD. */
void put_json(FILE *stream, const char *text);

/* A quoted CSV cell, escaped like plain text, that no spreadsheet takes for a formula. */
void put_csv(FILE *stream, const char *text);

/* Our own prose, between the margin and the right edge, on a line that has reached column. */
void put_wrapped(FILE *stream, int column, int margin, const char *text);

#define EXACT_SIZE 32

/* A finite number that reads back as the same bits. The first gives its length. */
size_t format_exact(char text[EXACT_SIZE], double number);
void put_exact(FILE *stream, double number);

#endif
