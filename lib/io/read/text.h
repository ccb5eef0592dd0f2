/* An input as decoded lines, and the numbers on them. */
#ifndef STOKESLET_IO_READ_TEXT_H
#define STOKESLET_IO_READ_TEXT_H

#include "io/encoding.h"
#include "io/read/input.h"
#include "io/span.h"

typedef struct stokeslet_text {
    span line;     /* what is left of the current line; valid until the next one is taken */
    size_t number; /* of that line, from 1 */
    size_t ending; /* characters that closed it: 2 for CRLF, 0 if the input just stopped */
    bool done;     /* there was no next line */
    char mark;     /* the decimal mark of the numbers so far, or 0 */
    stokeslet_input *input;
    stokeslet_encoding encoding;
    char *decoded;
    size_t capacity;
} stokeslet_text;

/* Stands before the first line of a fresh input. */
stokeslet_text stokeslet_text_start(stokeslet_input *input);
void stokeslet_text_release(stokeslet_text *text);

/* Moves to the next line that is not blank, and trims it. */
stokeslet_status stokeslet_text_next(stokeslet_text *text);

/* Moves to the very next line, and leaves it as it is. */
stokeslet_status stokeslet_text_take_line(stokeslet_text *text);

/* Lets `look` read on from the next line, and uses up nothing. It is called again, on a longer
 * window, whenever it reaches the end of one. */
typedef stokeslet_status (*stokeslet_look)(stokeslet_text *ahead, void *result);
stokeslet_status stokeslet_text_look_ahead(stokeslet_text *text, stokeslet_look look, void *result);

/* Fails with a message that names the current line. */
#define STOKESLET_FAIL_AT(text, ...)                                                               \
    (stokeslet_set_message(__VA_ARGS__),                                                           \
     STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "line %zu: %s", (text)->number,                        \
                    stokeslet_error_message()))

/* Refuses a number whose decimal mark differs from the earlier ones': one of them groups digits. */
stokeslet_status stokeslet_text_check_mark(stokeslet_text *text, char mark, span number);

/* These take the next word or words off the line. `what` is like "a coordinate". */
stokeslet_status stokeslet_text_number(stokeslet_text *text, const char *what, double *number);
stokeslet_status stokeslet_text_count(stokeslet_text *text, const char *what, size_t *count);
stokeslet_status stokeslet_text_coordinate(stokeslet_text *text, double *coordinate); /* finite */
stokeslet_status stokeslet_text_point(stokeslet_text *text, double point[3]);

/* Whether a number is whole, not negative, and exact as a size_t. */
static inline bool stokeslet_is_count(double number) {
    return number >= 0 && number <= 0x1p53 && (double)(size_t)number == number;
}

#endif
