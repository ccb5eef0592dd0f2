#include "io/read/scene_cells.h"

#include "core/memory.h"
#include "io/read/text.h"

#include <math.h>
#include <stokeslet_scene.h>

static stokeslet_status refuse(const stokeslet_cell *cell, size_t column, const char *wanted) {
    return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "%s is '%.*s': it must be %s",
                          stokeslet_scene_column_names[column], SPAN_QUOTE(cell->text), wanted);
}

/* Spreadsheets save truth values in their user's language. */
static stokeslet_status read_fixed(const stokeslet_cell *cell, double *value) {
    if (cell->value == 1 || span_is_among(cell->text, "true yes y t wahr vrai verdadero vero waar"))
        *value = 1;
    else if (cell->value == 0 || span_is_among(cell->text, "false no n f falsch faux falso onwaar"))
        *value = 0;
    else
        return refuse(cell, STOKESLET_COLUMN_FIXED, "1 or 0, true or false, yes or no");
    return STOKESLET_OK;
}

static stokeslet_status read_joint(const stokeslet_cell *cell, double *value) {
    if (span_is(cell->text, "hinge"))
        *value = STOKESLET_JOINT_HINGE;
    else if (span_is(cell->text, "motor"))
        *value = STOKESLET_JOINT_MOTOR;
    else if (!span_is(cell->text, "free"))
        return refuse(cell, STOKESLET_COLUMN_JOINT, "hinge or motor, or empty for a free body");
    return STOKESLET_OK;
}

/* #N/A is a formula that failed. NaN stands for an empty cell only where there is no default
 * number, since a pose or a load of NaN is more likely a computation that went wrong. */
static bool is_empty(const stokeslet_cell *cell, size_t column) {
    if (cell->kind == STOKESLET_CELL_MISSING)
        return !span_starts(cell->text, "#");
    return cell->kind == STOKESLET_CELL_NUMBER && isnan(cell->value) &&
           column >= STOKESLET_COLUMN_DENSITY;
}

stokeslet_status stokeslet_scene_cell_value(const stokeslet_cell *cell, size_t column,
                                            double *value) {
    *value = NAN;
    if (is_empty(cell, column) ||
        (column == STOKESLET_COLUMN_PARENT && span_is(cell->text, "free")))
        return STOKESLET_OK;
    if (column == STOKESLET_COLUMN_FIXED)
        return read_fixed(cell, value);
    if (column == STOKESLET_COLUMN_JOINT)
        return read_joint(cell, value);
    if (column == STOKESLET_COLUMN_PARENT && !stokeslet_is_count(cell->value))
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "the parent '%.*s' does not exist: give a body's number, counted "
                              "from 0, or leave it empty for a free body",
                              SPAN_QUOTE(cell->text));
    if (!isfinite(cell->value))
        return refuse(cell, column, "a finite number");
    *value = cell->value;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_cell_file(const stokeslet_cell *cell, char **file) {
    if (!cell || span_is_empty(cell->text))
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "its file is missing: give a path, or an exact body such as "
                              "sphere:radius=1");
    if (*cell->text.at == '"' && !span_starts(cell->text, "\"\""))
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "the quote before '%.*s' does not close at the end of its cell",
                              SPAN_QUOTE(((span){cell->text.at + 1, cell->text.end})));
    STOKESLET_NEW(*file, span_length(cell->text) + 1);
    char *to = *file;
    for (const char *at = cell->text.at; at < cell->text.end; at++) {
        *to++ = *at;
        at += span_starts((span){at, cell->text.end}, "\"\"");
    }
    return STOKESLET_OK;
}

void stokeslet_scene_cells_join_body(stokeslet_cells *row, size_t place) {
    if (place >= row->filled || !span_find(row->cells[place].text, ":"))
        return;
    size_t next = place + 1;
    for (; next < row->filled && span_find(row->cells[next].text, "=") &&
           is_letter(*row->cells[next].text.at);
         next++)
        row->cells[place].text.end = row->cells[next].text.end;
    size_t joined = next - place - 1;
    memmove(row->cells + place + 1, row->cells + next, (row->width - next) * sizeof *row->cells);
    row->width -= joined, row->filled -= joined, row->labels -= joined;
}
