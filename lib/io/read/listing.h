/* The block of numbers in a text, with its column names: what tables, point lists and tensors are
 * read through. */
#ifndef STOKESLET_IO_READ_LISTING_H
#define STOKESLET_IO_READ_LISTING_H

#include "io/read/text.h"

typedef struct stokeslet_column {
    char *name; /* NULL: unnamed */
    bool has_numbers;
    size_t gap_line;   /* of the first cell that is no finite number; 0: none */
    size_t label_line; /* of the first cell that holds text; 0: none */
    char label[48];    /* that text */
} stokeslet_column;

/* Starts as zeros but for takes_count. */
typedef struct stokeslet_listing {
    bool takes_count;         /* a first row of one or two numbers is a count line */
    size_t count_line, count; /* count_line is 0 if there was none */
    double after_count;       /* its second number, or NaN */
    size_t rows, width, capacity;
    double *values; /* rows x width; NaN for empty cells and for columns of text */
    stokeslet_column *columns;
} stokeslet_listing;

/* Reads from the rest of the current line on. A text with no numbers gives no rows. */
stokeslet_status stokeslet_listing_read(stokeslet_text *text, stokeslet_listing *listing);
void stokeslet_listing_release(stokeslet_listing *listing);

/* Fills `found` with the first `most` columns that hold numbers, less a first one that only counts
 * the rows if more than `needed` are there. Returns how many there are in all. */
size_t stokeslet_listing_numeric(const stokeslet_listing *listing, size_t needed, size_t *found,
                                 size_t most);

/* Refuses a column that has anything but finite numbers. */
stokeslet_status stokeslet_listing_check_finite(const stokeslet_listing *listing, size_t column);

/* The columns that are named x, y and z, as in "X (mm)" or "pos_x". False unless all are there. */
bool stokeslet_listing_find_axes(const stokeslet_listing *listing, size_t columns[3]);

#endif
