/* The first frame of a chemist's XYZ file: a count, a line of any text, and for each atom its
 * element and position. Lists of points with a count look alike, and are told apart here. */
#include "core/memory.h"
#include "io/read/formats.h"
#include "io/read/particles.h"
#include "io/read/xyz_comment.h"

#define SAMPLED_ATOMS 1000
#define HEAVIEST_ELEMENT 118

/* What the rows of the first frame have in common. */
typedef struct rows_seen {
    size_t count, width;
    bool has_symbols;
    bool has_other_rows;      /* that start with neither a symbol nor a whole number */
    bool has_other_types;     /* whole numbers that are no atomic numbers */
    bool has_decimal_types;   /* whole numbers written like 6.0 */
    bool has_fractions;       /* among the coordinates */
    bool has_early_fractions; /* before the fourth column, which may be a value at a voxel */
    bool miscounts[2];        /* the first or second column is not the row's number */
} rows_seen;

typedef struct survey {
    size_t count, count_line; /* count_line is 0 if the file does not start with one */
    size_t second_line;       /* the next that is not blank */
    bool second_is_atom, second_has_numbers, is_extended, has_more_frames;
    stokeslet_layout header; /* what the second line names, if it has a word for each column */
    rows_seen rows;
} survey;

static bool is_whole(const stokeslet_cell *cell) {
    return stokeslet_is_count(cell->value) && !cell->mark;
}

static bool starts_frame(const stokeslet_cells *row) {
    return row->filled && row->numbers < 3 && is_whole(&row->cells[0]) &&
           (row->filled == 1 || row->cells[1].kind == STOKESLET_CELL_LABEL);
}

/* Sodium's symbol is also a missing value. */
static bool is_symbol(const stokeslet_cell *cell) {
    return cell->kind != STOKESLET_CELL_NUMBER && !span_is_empty(cell->text) &&
           (is_letter(*cell->text.at) || is_digit(*cell->text.at));
}

static bool has_position(const stokeslet_cells *row) {
    bool numbers = row->filled >= 4;
    for (size_t i = 1; numbers && i < 4; i++)
        numbers = row->cells[i].kind == STOKESLET_CELL_NUMBER;
    return numbers;
}

static void note_row(const stokeslet_cells *row, rows_seen *rows) {
    const stokeslet_cell *first = &row->cells[0];
    rows->count++;
    rows->has_symbols |= is_symbol(first);
    rows->has_other_rows |= !is_symbol(first) && !stokeslet_is_count(first->value);
    rows->has_decimal_types |= first->mark != 0;
    rows->has_other_types |= first->value < 1 || first->value > HEAVIEST_ELEMENT;
    for (size_t i = 1; i < 4 && i < row->width; i++) {
        rows->has_fractions |= row->cells[i].mark != 0;
        rows->has_early_fractions |= i < 3 && row->cells[i].mark;
    }
    for (size_t i = 0; i < 2 && i < row->width; i++)
        rows->miscounts[i] |= row->cells[i].mark || row->cells[i].value != (double)rows->count;
}

static stokeslet_status next_row(stokeslet_text *text, stokeslet_cells *row) {
    do
        STOKESLET_TRY(stokeslet_text_next(text));
    while (span_starts(text->line, "#"));
    span line = text->line;
    const char *remark = span_find(line, " #");
    return stokeslet_cells_guess(row, span_trim((span){line.at, remark ? remark : line.end}));
}

/* Only a count of the rows tells a comment that looks like an atom from the first atom. */
static stokeslet_status survey_atoms(stokeslet_text *text, stokeslet_cells *row, survey *found,
                                     const rows_seen *second) {
    rows_seen *rows = &found->rows;
    bool alike = second->width == row->filled && second->has_symbols == is_symbol(row->cells);
    rows_seen with_second = *second;
    rows->width = with_second.width = row->filled;
    while (!text->done && !rows->has_other_rows && (alike || rows->count < SAMPLED_ATOMS)) {
        found->has_more_frames = starts_frame(row);
        if (found->has_more_frames)
            break;
        if (row->numbers)
            note_row(row, rows), note_row(row, &with_second);
        STOKESLET_TRY(next_row(text, row));
    }
    found->second_is_atom =
        alike && (rows->count != found->count || found->second_line > found->count_line + 1);
    if (found->second_is_atom)
        *rows = with_second;
    return STOKESLET_OK;
}

static stokeslet_status survey_file(stokeslet_text *text, void *result) {
    survey *found = result;
    *found = (survey){0};
    STOKESLET_SCOPED_BY(stokeslet_row_release) stokeslet_cells row = {0};
    STOKESLET_TRY(next_row(text, &row));
    if (!starts_frame(&row))
        return STOKESLET_OK;
    found->count = (size_t)row.cells[0].value, found->count_line = text->number;
    STOKESLET_TRY(stokeslet_text_next(text));
    found->second_line = text->number;
    found->is_extended = stokeslet_xyz_has_properties(text->line);
    if (found->is_extended)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_cells_guess(&row, span_before(text->line, '#')));
    found->second_has_numbers = row.numbers > row.labels;
    rows_seen second = {0};
    if (has_position(&row))
        note_row(&row, &second), second.width = row.filled;
    STOKESLET_TRY(stokeslet_cells_header(&row, text->line, &found->header));
    size_t line = text->number;
    STOKESLET_TRY(next_row(text, &row));
    if (found->header.width != row.filled || !found->header.has_axes)
        found->header = (stokeslet_layout){0};
    /* A table may have several lines above its numbers, and its header on the last. */
    if (!has_position(&row) || (text->number > line + 1 && !is_symbol(row.cells) && !second.width))
        return STOKESLET_OK;
    return survey_atoms(text, &row, found, &second);
}

static bool has_comment_line(const survey *found) {
    return !found->second_is_atom || found->second_line > found->count_line + 1;
}

static bool names_first_column(const stokeslet_layout *header) {
    return header->has_axes && (!header->axes[0] || !header->axes[1] || !header->axes[2] ||
                                (header->size_count && !header->sizes[0].column));
}

/* As in "6 0.25 1.5 0": atomic numbers, written unlike the coordinates. */
static bool is_typical(const rows_seen *rows) {
    return !rows->has_other_types && !rows->has_decimal_types && rows->has_fractions;
}

/* A first column of numbers may be x, an index or an element. */
static bool has_atomic_numbers(const survey *found, stokeslet_extension extension) {
    const rows_seen *rows = &found->rows;
    bool named = extension == STOKESLET_EXTENSION_XYZ;
    if (found->count == 1 && rows->count > 1) /* a unit and then the count, as HYDRO has them */
        return false;
    if (names_first_column(&found->header))
        return named && is_typical(rows) && !found->header.size_count;
    if (found->has_more_frames || (found->second_has_numbers && !found->second_is_atom))
        return true; /* no table is like that */
    if (!has_comment_line(found))
        return named && is_typical(rows);
    return is_typical(rows) || (named && !(rows->has_decimal_types && rows->has_other_types) &&
                                (rows->has_fractions || rows->width == 4));
}

stokeslet_status stokeslet_is_xyz(stokeslet_text *text, const stokeslet_hints *hints, bool *is) {
    survey found;
    STOKESLET_TRY(stokeslet_text_look_ahead(text, survey_file, &found));
    const rows_seen *rows = &found.rows;
    bool indexed = rows->width > 4 && rows->count > 1 && !rows->miscounts[1];
    if (found.is_extended || !rows->count || rows->has_other_rows ||
        stokeslet_hints_promise_radii(hints))
        *is = found.is_extended;
    else
        *is = rows->has_symbols ? !indexed : has_atomic_numbers(&found, hints->extension);
    return STOKESLET_OK;
}

static bool has_more_numbers(const stokeslet_listing *atoms) {
    for (size_t i = 4; i < atoms->width; i++)
        if (atoms->columns[i].has_numbers)
            return true;
    return false;
}

static bool has_elements_for_certain(const survey *found, stokeslet_extension extension) {
    const rows_seen *rows = &found->rows;
    return rows->has_symbols ||
           (extension == STOKESLET_EXTENSION_XYZ && has_comment_line(found) && is_typical(rows) &&
            rows->has_early_fractions && rows->miscounts[0] && !found->header.has_axes);
}

/* A comment such as "x y z coordinates" is no header above symbols, but may be one above numbers.
 */
static stokeslet_status choose_columns(const survey *found, const stokeslet_listing *atoms,
                                       stokeslet_reading *reading, stokeslet_layout *layout) {
    if (reading->hints.columns.width)
        return stokeslet_particles_override(atoms, &reading->hints, &reading->soup, layout);
    bool doubtful = names_first_column(&found->header);
    bool has_header = found->header.has_axes && !(doubtful && found->rows.has_symbols);
    if (!found->is_extended)
        *layout = has_header ? found->header
                             : (stokeslet_layout){.width = 4, .has_axes = true, .axes = {1, 2, 3}};
    if (atoms->width < layout->width || (found->is_extended && atoms->width > layout->width))
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "line %zu: there are %zu columns, but line %zu calls for %zu",
                              atoms->lines[0], atoms->width, found->second_line, layout->width);
    if (found->is_extended || (has_header && !doubtful) ||
        (has_elements_for_certain(found, reading->hints.extension) && !has_more_numbers(atoms)))
        return STOKESLET_OK;
    return stokeslet_particles_warn_of_guess(atoms, layout, &reading->soup);
}

stokeslet_status stokeslet_read_xyz(stokeslet_text *text, stokeslet_reading *reading) {
    stokeslet_soup *soup = &reading->soup;
    survey found;
    STOKESLET_TRY(stokeslet_text_look_ahead(text, survey_file, &found));
    if (!found.count_line)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "an XYZ file starts with its count of atoms");
    while (text->number < found.second_line && !text->done)
        STOKESLET_TRY(stokeslet_text_next(text));
    stokeslet_layout layout = {0};
    if (found.is_extended)
        STOKESLET_TRY(stokeslet_xyz_properties(text, &layout));
    stokeslet_periodic_box box = stokeslet_xyz_lattice(text->line);
    text->line = found.second_is_atom ? span_trim(span_before(text->line, '#')) : span_of("");
    STOKESLET_SCOPED_BY(stokeslet_listing_release)
    stokeslet_listing atoms = {.takes_mixed_columns = true, .ends_at = starts_frame};
    STOKESLET_TRY(stokeslet_listing_read(text, &atoms));
    STOKESLET_TRY(stokeslet_particles_check_frame(&atoms, found.count, found.count_line, soup));
    STOKESLET_TRY(choose_columns(&found, &atoms, reading, &layout));
    STOKESLET_TRY(stokeslet_particles_add_rows(&atoms, &layout, soup));
    return stokeslet_warn_if_wrapped(&box, "unwrap the positions first", soup);
}
