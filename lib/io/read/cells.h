/* One row, split into numbers and labels. */
#ifndef STOKESLET_IO_READ_CELLS_H
#define STOKESLET_IO_READ_CELLS_H

#include "core/status.h"
#include "io/span.h"

typedef enum stokeslet_cell_kind {
    STOKESLET_CELL_MISSING,
    STOKESLET_CELL_NUMBER,
    STOKESLET_CELL_LABEL
} stokeslet_cell_kind;

typedef struct stokeslet_cell {
    span text; /* within the row, without blanks and quotes */
    stokeslet_cell_kind kind;
    double value; /* NaN unless it is a number */
    char mark;    /* its decimal mark, or 0 */
} stokeslet_cell;

/* Starts as zeros, and serves one row after another. Release with free(cells). */
typedef struct stokeslet_cells {
    stokeslet_cell *cells;
    size_t width, capacity, numbers, labels;
    size_t filled;  /* up to the last cell that is not empty */
    char separator; /* a space stands for any run of blanks */
} stokeslet_cells;

stokeslet_status stokeslet_cells_split(stokeslet_cells *row, span text, char separator);

/* The same at the separator that the row itself suggests. */
stokeslet_status stokeslet_cells_guess(stokeslet_cells *row, span text);

#endif
