#include "io/read/listing.h"

#include "core/memory.h"
#include "io/read/rows.h"

#include <math.h>

#define MOST_HEADINGS 4

/* A line of words above the numbers. It cannot be split before they show what the separator is. */
typedef struct heading {
    char *text;
    size_t line;
} heading;

typedef struct reader {
    stokeslet_rows rows;
    stokeslet_listing *listing;
    stokeslet_cells row;
    heading headings[MOST_HEADINGS], comments[MOST_HEADINGS]; /* the nearest first */
    size_t first_line, first_labels, first_filled, footer_line;
    char separator;
    /* Signs of whether 1,234 is a thousand or one. */
    size_t grouped_line;
    bool has_integers, has_fractions;
} reader;

static stokeslet_status remember(reader *from, heading recent[MOST_HEADINGS]) {
    span row = from->rows.row;
    free(recent[MOST_HEADINGS - 1].text);
    memmove(recent + 1, recent, (MOST_HEADINGS - 1) * sizeof *recent);
    *recent = (heading){.line = from->rows.text->number};
    STOKESLET_NEW(recent->text, span_length(row) + 1);
    memcpy(recent->text, row.at, span_length(row));
    return STOKESLET_OK;
}

static stokeslet_status add_heading(reader *from) {
    span row = from->rows.row;
    if (row.end[-1] == '*' && from->row.numbers)
        return STOKESLET_FAIL_AT(from->rows.text,
                                 "the common factor '%.*s' is not applied: multiply it in",
                                 SPAN_QUOTE(row));
    return remember(from, from->headings);
}

/* As pandas names the columns of a bare array: 0, 1, 2, after an empty cell over the row index. */
static bool numbers_its_columns(const stokeslet_cells *row) {
    for (size_t i = 1; i < row->width; i++)
        if (row->cells[i].value != (double)(i - 1) || row->cells[i].mark)
            return false;
    return row->width > 3 && span_is_empty(row->cells[0].text);
}

static bool starts_the_numbers(const stokeslet_cells *row) {
    if (numbers_its_columns(row))
        return false;
    return row->numbers >= 3 || row->numbers > row->labels ||
           (row->numbers == 2 && row->labels == 2);
}

static bool take_count_line(reader *from) {
    stokeslet_listing *listing = from->listing;
    const stokeslet_cells *row = &from->row;
    if (!listing->takes_count || listing->count_line || row->filled > 2 ||
        row->numbers != row->filled || !stokeslet_is_count(row->cells[0].value))
        return false;
    listing->count_line = from->rows.text->number;
    listing->count = (size_t)row->cells[0].value;
    listing->after_count = row->filled == 2 ? row->cells[1].value : NAN;
    return true;
}

static stokeslet_status start_columns(reader *from) {
    stokeslet_listing *listing = from->listing;
    free(listing->columns);
    listing->rows = listing->width = 0;
    STOKESLET_NEW(listing->columns, from->row.width);
    listing->width = from->row.width;
    from->separator = from->row.separator;
    from->first_line = from->rows.text->number;
    from->first_labels = from->row.labels;
    from->first_filled = from->row.filled;
    from->rows.text->mark = 0;
    return STOKESLET_OK;
}

/* Whether the only row so far was a title with numbers in it, such as "Scan 3 of 12". */
static bool follows_a_title(const reader *from) {
    const stokeslet_listing *listing = from->listing;
    return listing->rows == 1 && listing->columns[0].label_line &&
           from->row.filled != listing->width && from->row.labels != from->first_labels;
}

static stokeslet_status add_number(reader *from, const stokeslet_cell *number) {
    if (number->mark == ',' && from->row.separator != ';' && stokeslet_cell_looks_grouped(number))
        from->grouped_line = from->grouped_line ? from->grouped_line : from->rows.text->number;
    else
        from->has_fractions |= number->mark != 0;
    from->has_integers |= !number->mark && fabs(number->value) >= 1;
    return stokeslet_text_check_mark(from->rows.text, number->mark, number->text);
}

static stokeslet_status add_cell(reader *from, size_t index, const stokeslet_cell *next) {
    stokeslet_column *column = &from->listing->columns[index];
    size_t line = from->rows.text->number;
    column->has_numbers |= next->kind == STOKESLET_CELL_NUMBER;
    if (!isfinite(next->value) && !column->gap_line)
        column->gap_line = line;
    if (next->kind == STOKESLET_CELL_LABEL && !column->label_line) {
        column->label_line = line;
        span_copy(next->text, column->label, sizeof column->label);
    }
    if (column->label_line && column->has_numbers && !from->listing->takes_mixed_columns)
        return stokeslet_listing_check_finite(from->listing, index);
    return next->kind == STOKESLET_CELL_NUMBER ? add_number(from, next) : STOKESLET_OK;
}

/* Rows may differ only in empty cells at their ends. */
static stokeslet_status check_width(const reader *from) {
    const stokeslet_listing *listing = from->listing;
    size_t used = listing->width;
    while (used > from->row.width && !listing->columns[used - 1].has_numbers)
        used--;
    if (from->row.filled <= listing->width && from->row.width >= used)
        return STOKESLET_OK;
    return STOKESLET_FAIL_AT(from->rows.text, "there are %zu columns, but %zu on line %zu",
                             from->row.width, listing->width, from->first_line);
}

static stokeslet_status add_row(reader *from) {
    static const stokeslet_cell nothing = {.kind = STOKESLET_CELL_MISSING, .value = NAN};
    stokeslet_listing *listing = from->listing;
    if (from->footer_line)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "line %zu: words interrupt the numbers",
                              from->footer_line);
    STOKESLET_TRY(check_width(from));
    size_t needed = (listing->rows + 1) * listing->width;
    STOKESLET_TRY(stokeslet_run_afford(from->rows.text->input->run, (double)needed * sizeof(double),
                                       "the table"));
    STOKESLET_TRY(stokeslet_reserve(&listing->values, &listing->capacity, needed, sizeof(double)));
    for (size_t i = 0; i < listing->width; i++) {
        const stokeslet_cell *next = i < from->row.width ? &from->row.cells[i] : &nothing;
        STOKESLET_TRY(add_cell(from, i, next));
        listing->values[listing->rows * listing->width + i] = next->value;
    }
    STOKESLET_TRY(stokeslet_reserve(&listing->lines, &listing->line_capacity, listing->rows + 1,
                                    sizeof *listing->lines));
    listing->lines[listing->rows++] = from->rows.text->number;
    return STOKESLET_OK;
}

/* Files that were joined repeat their header. */
static bool repeats_a_heading(const reader *from) {
    span row = from->rows.row;
    for (size_t i = 0; i < MOST_HEADINGS; i++) {
        const char *text = from->headings[i].text;
        if (text && strlen(text) == span_length(row) && !memcmp(text, row.at, span_length(row)))
            return true;
    }
    return false;
}

/* As the first row was split, unless the result shows that this one is different. A bad cell in a
 * row of the right width does not show that. */
static stokeslet_status split_row(reader *from, span text) {
    const stokeslet_cells *row = &from->row;
    size_t width = from->listing->width;
    if (!from->listing->rows)
        return stokeslet_cells_guess(&from->row, text);
    STOKESLET_TRY(stokeslet_cells_split(&from->row, text, from->separator));
    if (row->width == width && row->labels <= from->first_labels)
        return STOKESLET_OK;
    bool fitted = row->width == width && row->numbers;
    STOKESLET_TRY(stokeslet_cells_guess(&from->row, text));
    if (fitted && row->width != width && row->labels)
        return stokeslet_cells_split(&from->row, text, from->separator);
    return STOKESLET_OK;
}

static stokeslet_status take_row(reader *from) {
    const stokeslet_cells *row = &from->row;
    span text = from->rows.row;
    STOKESLET_TRY(split_row(from, text));
    if (!row->filled)
        return STOKESLET_OK;
    if (from->listing->ends_at && from->listing->ends_at(row)) {
        from->listing->end_line = from->rows.text->number;
        return STOKESLET_OK;
    }
    if (!from->listing->rows || follows_a_title(from)) {
        from->listing->rows = 0;
        bool is_lone = from->listing->takes_lone_numbers && row->numbers && from->headings[0].text;
        if (!starts_the_numbers(row) && !is_lone)
            return add_heading(from);
        if (take_count_line(from))
            return STOKESLET_OK;
        STOKESLET_TRY(start_columns(from));
    } else if (!row->numbers && repeats_a_heading(from)) {
        return STOKESLET_OK;
    } else if (!row->numbers && row->labels && row->filled != from->listing->width &&
               !span_starts_like_a_number(text)) {
        from->footer_line = from->footer_line ? from->footer_line : from->rows.text->number;
        return STOKESLET_OK;
    }
    return add_row(from);
}

/* Undoes doubled quotes, and the apostrophe that keeps a name from being a formula. */
static stokeslet_status set_name(stokeslet_column *column, span name) {
    free(column->name);
    column->name = NULL;
    if (span_is_empty(name))
        return STOKESLET_OK;
    STOKESLET_NEW(column->name, span_length(name) + 1);
    char *to = column->name;
    for (const char *at = name.at + (*name.at == '\''); at < name.end; at++) {
        *to++ = *at;
        at += *at == '"' && at + 1 < name.end && at[1] == '"';
    }
    return STOKESLET_OK;
}

/* Such as "(mm) (mm) (s)" or "mm, mm, mm". */
static bool holds_units(const stokeslet_cells *row) {
    size_t units = 0;
    for (size_t i = 0; i < row->filled; i++) {
        span text = row->cells[i].text;
        units += span_is_empty(text) || is_one_of(*text.at, "([-") ||
                 span_is_among(text, "m cm mm um \xc2\xb5m \xce\xbcm nm in s ms 1/s rad/s");
    }
    return row->filled > 1 && units == row->filled;
}

static bool names_beads(const stokeslet_cells *row) {
    stokeslet_layout layout = stokeslet_cells_layout(row);
    return layout.has_axes && layout.size_count;
}

/* R leaves the column of row names without a name, so a header may be one cell short. */
static stokeslet_status try_header(reader *from, heading candidate, bool of_beads, bool *found) {
    stokeslet_listing *listing = from->listing;
    const stokeslet_cells *row = &from->row;
    if (*found || !candidate.text)
        return STOKESLET_OK;
    span text = span_of(candidate.text);
    STOKESLET_TRY(stokeslet_cells_split(&from->row, text, from->separator));
    if (row->width != listing->width && row->filled != listing->width)
        STOKESLET_TRY(stokeslet_cells_guess(&from->row, text));
    if (row->filled > listing->width)
        stokeslet_cells_join_names(&from->row);
    size_t shift = row->width + 1 == listing->width && (*text.at == '"' || from->separator == '\t');
    if (row->filled > listing->width || row->width + shift < listing->width)
        return STOKESLET_OK;
    bool of_units = from->headings[1].text && holds_units(row);
    for (size_t i = 0; of_units && i < row->filled; i++)
        span_copy(row->cells[i].text, listing->columns[i + shift].unit, STOKESLET_LABEL_SIZE);
    if (of_units || (of_beads && !names_beads(row)))
        return STOKESLET_OK;
    if (row->numbers || span_starts_like_a_number(row->cells[0].text))
        return STOKESLET_OK;
    *found = true;
    listing->names_are_spaced = row->separator == ' ';
    for (size_t i = 0; i < row->filled; i++)
        STOKESLET_TRY(set_name(&listing->columns[i + shift], row->cells[i].text));
    return STOKESLET_OK;
}

/* The nearest line that fits, or else the nearest comment. But a line that names x, y, z and a
 * radius wins over a remark that happens to have as many words. */
static stokeslet_status find_header(reader *from) {
    bool found = false;
    for (size_t i = 0; i < MOST_HEADINGS; i++)
        STOKESLET_TRY(try_header(from, from->headings[i], true, &found));
    for (size_t i = 0; i < MOST_HEADINGS && !found; i++)
        STOKESLET_TRY(try_header(from, from->headings[i], false, &found));
    if (found && stokeslet_listing_layout(from->listing).has_axes)
        return STOKESLET_OK;
    bool in_comment = false;
    for (size_t i = 0; i < MOST_HEADINGS; i++)
        STOKESLET_TRY(try_header(from, from->comments[i], true, &in_comment));
    found |= in_comment;
    return try_header(from, from->comments[0], false, &found);
}

/* A first row of numbers that is mistyped must not pass for a title. */
static stokeslet_status check_heading(reader *from, heading nearest) {
    if (!nearest.text || nearest.line < from->listing->count_line)
        return STOKESLET_OK;
    span text = span_of(nearest.text);
    STOKESLET_TRY(stokeslet_cells_guess(&from->row, text));
    size_t numeric = 0;
    for (size_t i = 0; i < from->row.width; i++)
        numeric += span_resembles_a_number(from->row.cells[i].text);
    if (2 * numeric <= from->row.filled || numbers_its_columns(&from->row) || from->row.filled == 1)
        return STOKESLET_OK;
    return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                          "line %zu: '%.*s' is neither a header nor a row of numbers", nearest.line,
                          SPAN_QUOTE(text));
}

/* Separators at the ends of lines leave columns with nothing in them. In a frame of atoms, Na is
 * something. */
static void drop_empty_columns(const reader *from) {
    stokeslet_listing *listing = from->listing;
    size_t width = listing->width;
    for (; width > 1; width--) {
        const stokeslet_column *last = &listing->columns[width - 1];
        if (last->name || last->has_numbers || last->label_line ||
            (listing->ends_at && width == from->first_filled))
            break;
    }
    for (size_t row = 1; row < listing->rows && width < listing->width; row++)
        memmove(listing->values + row * width, listing->values + row * listing->width,
                width * sizeof(double));
    listing->width = width;
}

static stokeslet_status finish(reader *from) {
    if (from->grouped_line && from->has_integers && !from->has_fractions)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "line %zu: a comma before three digits is ambiguous: save the file "
                              "with decimal points and no thousands separators",
                              from->grouped_line);
    STOKESLET_TRY(check_heading(from, from->headings[0]));
    STOKESLET_TRY(find_header(from));
    drop_empty_columns(from);
    return STOKESLET_OK;
}

static void release_reader(reader *from) {
    stokeslet_rows_release(&from->rows);
    stokeslet_row_release(&from->row);
    for (size_t i = 0; i < MOST_HEADINGS; i++) {
        free(from->headings[i].text);
        free(from->comments[i].text);
    }
}

stokeslet_status stokeslet_listing_read(stokeslet_text *text, stokeslet_listing *listing) {
    STOKESLET_SCOPED_BY(release_reader) reader from = {.rows = {.text = text}, .listing = listing};
    while (!listing->end_line) {
        STOKESLET_TRY(stokeslet_rows_next(&from.rows));
        if (span_is_empty(from.rows.row))
            break;
        if (!from.rows.is_comment)
            STOKESLET_TRY(take_row(&from));
        else if (!listing->rows)
            STOKESLET_TRY(remember(&from, from.comments));
    }
    return listing->rows ? finish(&from) : STOKESLET_OK;
}

static stokeslet_status look_for_numbers(stokeslet_text *ahead, void *found) {
    STOKESLET_SCOPED_BY(stokeslet_listing_release)
    stokeslet_listing listing = {.ends_at = starts_the_numbers};
    STOKESLET_TRY(stokeslet_listing_read(ahead, &listing));
    *(bool *)found = listing.end_line != 0;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_listing_read_table(stokeslet_text *text, stokeslet_listing *listing) {
    bool found = false;
    STOKESLET_TRY(stokeslet_text_look_ahead(text, look_for_numbers, &found));
    listing->takes_lone_numbers = !found;
    return stokeslet_listing_read(text, listing);
}

void stokeslet_listing_release(stokeslet_listing *listing) {
    for (size_t i = 0; i < listing->width; i++)
        free(listing->columns[i].name);
    free(listing->columns);
    free(listing->values);
    free(listing->lines);
    *listing = (stokeslet_listing){0};
}
