/* Any line that is a whole header becomes the header, so tables may be joined end to end. What
 * comes before the first is a title. */
#include "io/read/scene_table.h"

#include "core/memory.h"
#include "io/read/foreign.h"
#include "io/read/rows.h"
#include "io/read/scene_cells.h"

#include <math.h>

/* So that a large mesh, given by mistake, is refused at once. */
enum { MOST_TITLE_LINES = 10000 };

typedef struct reader {
    stokeslet_text text;
    stokeslet_cells row;
    stokeslet_scene_table *table;
    stokeslet_scene_header header; /* until there is one, the line that came nearest */
    size_t header_line;
    size_t skipped_line; /* the first above the header that looks like a body's */
    size_t grouped_line; /* the first with a number like 1,250 */
    bool has_fractions;  /* some number's mark can only be a decimal one */
    bool has_unknown_pose;
} reader;

static void release_reader(reader *from) {
    stokeslet_text_release(&from->text);
    stokeslet_row_release(&from->row);
}

void stokeslet_scene_table_release(stokeslet_scene_table *table) {
    for (size_t i = 0; i < table->count; i++)
        free(table->rows[i].file);
    free(table->rows);
    stokeslet_warnings_release(&table->warnings);
    *table = (stokeslet_scene_table){0};
}

stokeslet_status stokeslet_blame_row(size_t line, size_t body, stokeslet_status status) {
    if (status >= 0 || status == STOKESLET_ERROR_CANCELLED)
        return status;
    return STOKESLET_FAIL(status == STOKESLET_ERROR_ARGUMENT ? STOKESLET_ERROR_FORMAT : status,
                          "line %zu (body %zu): %s", line, body, stokeslet_error_message());
}

static const stokeslet_cell *cell_of(const reader *from, size_t column) {
    size_t place = from->header.places[column];
    return place < from->row.filled ? from->row.cells + place : NULL;
}

static stokeslet_status split(reader *from, span line) {
    char separator = from->header.separator;
    STOKESLET_TRY(
        stokeslet_cells_split(&from->row, separator == ' ' ? span_trim(line) : line, separator));
    stokeslet_scene_cells_join_body(&from->row, from->header.places[STOKESLET_COLUMN_FILE]);
    return STOKESLET_OK;
}

/* A file's name may have a # within it. NULL if there is no comment. */
static const char *find_comment(const reader *from) {
    for (size_t place = 0; place < from->row.filled; place++) {
        span text = from->row.cells[place].text;
        bool is_file = place == from->header.places[STOKESLET_COLUMN_FILE];
        const char *blank = is_file ? NULL : span_find(text, " #");
        if (stokeslet_starts_hash_comment(text))
            return text.at - (text.at > from->text.line.at && text.at[-1] == '"');
        if (blank)
            return blank;
    }
    return NULL;
}

static stokeslet_status split_without_comment(reader *from) {
    STOKESLET_TRY(split(from, from->text.line));
    const char *comment = find_comment(from);
    return comment ? split(from, (span){from->text.line.at, comment}) : STOKESLET_OK;
}

/* As in "(mm)" or "N" under the header, with nothing or a dash under `file`. */
static bool gives_units(const reader *from) {
    const stokeslet_cell *file = cell_of(from, STOKESLET_COLUMN_FILE);
    bool has_file =
        file && !span_is_empty(stokeslet_bare_name(file->text)) && !span_is(file->text, "-");
    return !from->table->count && !from->row.numbers && !has_file;
}

static bool is_named(const stokeslet_scene_header *header, size_t place) {
    for (size_t column = 0; column < STOKESLET_SCENE_COLUMNS; column++)
        if (header->places[column] == place)
            return true;
    return false;
}

/* A first column without a name may count the rows, as pandas and R write it. */
static stokeslet_status check_unnamed(reader *from, size_t body) {
    for (size_t place = 0; place < from->row.filled; place++) {
        const stokeslet_cell *cell = from->row.cells + place;
        if (span_is_empty(cell->text) || is_named(&from->header, place))
            continue;
        if (!place && stokeslet_is_count(cell->value)) {
            if (cell->value != (double)body && cell_of(from, STOKESLET_COLUMN_PARENT))
                STOKESLET_TRY(stokeslet_warn(&from->table->warnings,
                                             "the first column has no name and is not used: a "
                                             "parent is a row, counted from 0"));
            continue;
        }
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "cell %zu, '%.*s', has no name in the header%s", place + 1,
                              SPAN_QUOTE(cell->text),
                              from->header.separator == ','
                                  ? ": between commas, write numbers with a decimal point, and put "
                                    "quotes around a name that has a comma"
                                  : "");
    }
    return STOKESLET_OK;
}

static stokeslet_status weigh_mark(reader *from, const stokeslet_cell *number) {
    if (!number->mark)
        return STOKESLET_OK;
    bool is_usual = (number->mark == ',') == (from->header.separator == ';');
    if (is_usual || !stokeslet_cell_looks_grouped(number))
        from->has_fractions = true;
    else if (!from->grouped_line)
        from->grouped_line = from->text.number;
    return stokeslet_text_check_mark(&from->text, number->mark, number->text);
}

static stokeslet_status take_values(reader *from, size_t body, stokeslet_scene_row *row) {
    STOKESLET_TRY(stokeslet_scene_cell_file(cell_of(from, STOKESLET_COLUMN_FILE), &row->file));
    STOKESLET_TRY(check_unnamed(from, body));
    for (size_t column = 0; column < STOKESLET_COLUMN_FILE; column++) {
        const stokeslet_cell *cell = cell_of(from, column);
        row->values[column] = NAN;
        if (!cell || span_is_empty(cell->text))
            continue;
        STOKESLET_TRY(stokeslet_scene_cell_value(cell, column, row->values + column));
        if (column < STOKESLET_COLUMN_FORCE && isnan(row->values[column]) &&
            !from->has_unknown_pose) {
            from->has_unknown_pose = true;
            STOKESLET_TRY(stokeslet_warn(
                &from->table->warnings, "line %zu: %s is '%.*s', which is taken as its default",
                row->line, stokeslet_scene_column_names[column], SPAN_QUOTE(cell->text)));
        }
    }
    return STOKESLET_OK;
}

static stokeslet_status add_row(reader *from) {
    stokeslet_scene_table *table = from->table;
    size_t body = table->count, line = from->text.number;
    STOKESLET_TRY(stokeslet_run_afford(from->text.input->run,
                                       2 * (double)body * sizeof *table->rows, "the table"));
    STOKESLET_TRY(stokeslet_reserve(&table->rows, &table->capacity, body + 1, sizeof *table->rows));
    table->rows[table->count++] = (stokeslet_scene_row){.line = line};
    STOKESLET_TRY(stokeslet_blame_row(line, body, take_values(from, body, table->rows + body)));
    for (size_t place = 0; place < from->row.filled; place++)
        if (place != from->header.places[STOKESLET_COLUMN_FILE])
            STOKESLET_TRY(weigh_mark(from, from->row.cells + place));
    if (from->text.ending || from->row.width >= from->header.width)
        return STOKESLET_OK;
    return stokeslet_warn(&table->warnings,
                          "line %zu has fewer cells than the header and no line end: the file may "
                          "be cut short",
                          line);
}

static stokeslet_status warn_of_units(reader *from) {
    return stokeslet_warn(&from->table->warnings,
                          "the units in the header are ignored: lengths are in the unit of the "
                          "bodies' files, and angles in radians");
}

/* Sets *taken if the line is a header. */
static stokeslet_status try_header(reader *from, bool *taken) {
    stokeslet_scene_header candidate;
    STOKESLET_TRY(stokeslet_scene_header_parse(from->text.line, &from->row, &candidate));
    bool is_comment = span_starts(span_trim(from->text.line), "#");
    *taken = candidate.separator && !(is_comment && from->header.separator);
    if (*taken || (!from->header.separator && candidate.known > from->header.known))
        from->header = candidate, from->header_line = from->text.number;
    return *taken && candidate.has_units ? warn_of_units(from) : STOKESLET_OK;
}

static stokeslet_status note_title(reader *from) {
    span line = span_trim(from->text.line);
    STOKESLET_TRY(stokeslet_cells_guess(&from->row, line));
    if (!from->skipped_line && from->row.numbers > 2 && !span_starts(line, "#"))
        from->skipped_line = from->text.number;
    return STOKESLET_OK;
}

static stokeslet_status take_line(reader *from) {
    bool is_header = false;
    if (!from->header.separator || span_find(from->text.line, "file"))
        STOKESLET_TRY(try_header(from, &is_header));
    if (is_header)
        return STOKESLET_OK;
    if (!from->header.separator)
        return note_title(from);
    STOKESLET_TRY(split_without_comment(from));
    if (!from->row.filled)
        return STOKESLET_OK;
    return gives_units(from) ? warn_of_units(from) : add_row(from);
}

static stokeslet_status check_marks(reader *from) {
    if (!from->grouped_line || from->has_fractions)
        return STOKESLET_OK;
    if (from->text.mark == '.')
        return stokeslet_warn(&from->table->warnings,
                              "line %zu: a point before three digits is taken as a decimal point",
                              from->grouped_line);
    return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                          "line %zu: a comma before three digits is ambiguous: save the file with "
                          "decimal points and no thousands separators",
                          from->grouped_line);
}

static stokeslet_status finish(reader *from) {
    if (!from->header.known)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "%s: a scene is a table with a row for each body, under names such "
                              "as file,x,y,z",
                              from->text.number ? "there is no header" : "the file is empty");
    if (!from->header.separator)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "line %zu: %s", from->header_line,
                              from->header.fault);
    if (!from->table->count)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "the scene has no bodies: no row follows the header on line %zu",
                              from->header_line);
    if (from->skipped_line)
        STOKESLET_TRY(stokeslet_warn(&from->table->warnings,
                                     "line %zu is above the header, and is not a body",
                                     from->skipped_line));
    return check_marks(from);
}

/* By the signatures of a zip archive and of a compound file. */
static stokeslet_status refuse_workbook(const stokeslet_input *input) {
    span start = {input->at, input->end};
    if (span_starts(start, "pk\3\4") || span_starts(start, "\xd0\xcf\x11\xe0"))
        return stokeslet_refuse_as("a workbook or an archive, not text: save the sheet as CSV");
    return stokeslet_refuse_foreign_bytes(input);
}

stokeslet_status stokeslet_scene_table_read(stokeslet_input *input, stokeslet_scene_table *table) {
    STOKESLET_TRY(refuse_workbook(input));
    STOKESLET_SCOPED_BY(release_reader)
    reader from = {stokeslet_text_start(input), {.counts_tabs = true}, .table = table};
    while (from.header.separator || from.text.number < MOST_TITLE_LINES) {
        STOKESLET_TRY(stokeslet_text_take_line(&from.text));
        if (from.text.done)
            break;
        span line = span_trim(from.text.line);
        if (!span_is_empty(line) && !span_starts(line, "```"))
            STOKESLET_TRY(take_line(&from));
    }
    return finish(&from);
}
