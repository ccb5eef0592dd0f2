/* One row, split into numbers and labels. */
#ifndef STOKESLET_IO_READ_CELLS_H
#define STOKESLET_IO_READ_CELLS_H

#include "io/read/layout.h"

#define STOKESLET_MOST_COLUMNS 100000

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

/* Starts as zeros, and serves one row after another. */
typedef struct stokeslet_cells {
    stokeslet_cell *cells;
    size_t width, capacity, numbers, labels;
    size_t filled;    /* up to the last cell that is not empty */
    char separator;   /* a space stands for any run of blanks */
    bool counts_tabs; /* set by the caller: two tabs have an empty cell between them */
} stokeslet_cells;

stokeslet_status stokeslet_cells_split(stokeslet_cells *row, span text, char separator);

/* Whether the mark of such a number may as well part its thousands, as in 1,250. */
bool stokeslet_cell_looks_grouped(const stokeslet_cell *number);

/* Splits at the separator that the row itself suggests. */
stokeslet_status stokeslet_cells_guess(stokeslet_cells *row, span text);

/* Makes one name of "x" and "(mm)" where blanks parted them, and drops a lead-in like "columns:".
 */
void stokeslet_cells_join_names(stokeslet_cells *row);

/* What the cells name, taken as a header. */
stokeslet_layout stokeslet_cells_layout(const stokeslet_cells *row);

/* The same for a line, which may be a comment. One with numbers in it names nothing. */
stokeslet_status stokeslet_cells_header(stokeslet_cells *row, span line, stokeslet_layout *layout);

void stokeslet_row_release(stokeslet_cells *row);

#endif
