/* The block of numbers in a text, with its column names: what tables, point lists and tensors are
 * read through. */
#ifndef STOKESLET_IO_READ_LISTING_H
#define STOKESLET_IO_READ_LISTING_H

#include "io/read/cells.h"
#include "io/read/text.h"

typedef struct stokeslet_column {
    char *name; /* NULL: unnamed */
    bool has_numbers;
    bool set_aside;                   /* by a reader: stokeslet_listing_numeric passes over it */
    size_t gap_line;                  /* of the first cell that is no finite number; 0: none */
    size_t label_line;                /* of the first cell that holds text; 0: none */
    char label[STOKESLET_LABEL_SIZE]; /* that text */
    char unit[STOKESLET_LABEL_SIZE];  /* its cell in a row of units, or "" */
} stokeslet_column;

/* Starts as zeros but for the first four. */
typedef struct stokeslet_listing {
    bool takes_count;         /* a first row of one or two numbers is a count line */
    bool takes_mixed_columns; /* text among a column's numbers is left to the caller to refuse */
    bool takes_lone_numbers;  /* under a header, a row of mostly text is no title */
    bool (*ends_at)(const stokeslet_cells *row); /* a row before which to stop; may be NULL */
    size_t end_line;                             /* of that row; 0 if the text ended first */
    size_t count_line, count;                    /* count_line is 0 if there was none */
    double after_count;                          /* its second number, or NaN */
    size_t rows, width, capacity, line_capacity;
    double *values; /* rows x width; NaN for empty cells and for columns of text */
    size_t *lines;  /* of each row */
    stokeslet_column *columns;
    bool names_are_spaced; /* only spaces part them, so they may be the words of a remark */
} stokeslet_listing;

/* Reads from the rest of the current line on. A text with no numbers gives no rows. */
stokeslet_status stokeslet_listing_read(stokeslet_text *text, stokeslet_listing *listing);

/* The same, with lone numbers taken if no row has mostly numbers. */
stokeslet_status stokeslet_listing_read_table(stokeslet_text *text, stokeslet_listing *listing);
void stokeslet_listing_release(stokeslet_listing *listing);

/* Fills `found` with the first `most` columns that hold numbers, less a first one that only counts
 * the rows if more than `needed` are there. Returns how many there are in all. */
size_t stokeslet_listing_numeric(const stokeslet_listing *listing, size_t needed, size_t *found,
                                 size_t most);

/* Refuses a column that has anything but finite numbers. */
stokeslet_status stokeslet_listing_check_finite(const stokeslet_listing *listing, size_t column);

/* What the names of the columns say. A remark such as "points on a sphere" names no radius. */
stokeslet_layout stokeslet_listing_layout(const stokeslet_listing *listing);

/* The column of that name, which is given in lower case; SIZE_MAX if there is none. */
size_t stokeslet_listing_find(const stokeslet_listing *listing, const char *name);

#endif
