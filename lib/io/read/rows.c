#include "io/read/rows.h"

#include "core/memory.h"

static bool is_opening(char letter) {
    return letter == '[' || letter == '{' || letter == '(';
}

static bool is_closing(char letter) {
    return letter == ']' || letter == '}' || letter == ')';
}

/* A spreadsheet's error values start as comments do. */
static bool starts_error_value(span text) {
    static const char *const errors[] = {"#div/0", "#n/a",   "#value!", "#ref!",  "#name?",
                                         "#num!",  "#null!", "#spill!", "#wert!", "#zahl!"};
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
        if (span_starts(text, errors[i]))
            return true;
    return false;
}

bool stokeslet_starts_hash_comment(span text) {
    return span_starts(text, "#") && !starts_error_value(text);
}

static bool starts_comment(span text) {
    return stokeslet_starts_hash_comment(text) || *text.at == '%' || *text.at == '!' ||
           span_starts(text, "//") || span_starts(text, "```");
}

/* Names may hold a comment's mark, so on a line that starts with one only " #" counts. */
static span without_comment(span line) {
    bool quoted = false, named = is_letter(*line.at);
    for (const char *at = line.at; at < line.end; at++) {
        quoted ^= *at == '"';
        if (quoted || at == line.at || !starts_comment((span){at, line.end}))
            continue;
        if (*at == '#' ? is_blank(at[-1]) || (!named && is_digit(at[-1]))
                       : is_blank(at[-1]) && !named)
            return span_trim((span){line.at, at});
    }
    return line;
}

/* As in "(1.303), 2, 3": the brackets hold one cell of a longer row. */
static bool starts_with_bracketed_cell(span line) {
    span inside = span_before(line, ')');
    if (*line.at != '(' || inside.end == line.end)
        return false;
    span rest = {inside.end + 1, line.end};
    while (!span_is_empty(rest) && is_one_of(*rest.at, " \t,;|"))
        rest.at++;
    inside = span_trim((span){inside.at + 1, inside.end});
    bool single = !span_find(inside, ",") && !span_find(inside, " ") && !span_find(inside, "\t");
    return span_starts_like_a_number(rest) || (single && span_resembles_a_number(rest));
}

/* Where a list of numbers starts, past words like "M = np.array(". NULL if the line has none. */
static const char *find_list(span line) {
    const char *at = line.at;
    if (starts_with_bracketed_cell(line))
        return NULL;
    if (is_letter(*at)) {
        while (at < line.end && (is_letter(*at) || is_digit(*at) || is_one_of(*at, " _.:=(")))
            at++;
        span before = span_trim((span){line.at, at});
        if (!is_one_of(before.end[-1], "=:("))
            return NULL;
    }
    if (at == line.end || !is_opening(*at))
        return NULL;
    span rest = {at, line.end};
    while (!span_is_empty(rest) && (is_opening(*rest.at) || is_blank(*rest.at)))
        rest.at++;
    return span_is_empty(rest) || span_starts_like_a_number(rest) ? at : NULL;
}

static stokeslet_status join(stokeslet_rows *rows, char letter) {
    if (!rows->length && (is_blank(letter) || letter == ','))
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_reserve(&rows->joined, &rows->capacity, rows->length + 1, 1));
    rows->joined[rows->length++] = letter;
    return STOKESLET_OK;
}

/* A row ends at a closing bracket or a semicolon. It ends with the line too, as in MATLAB, unless
 * it has brackets of its own, within which NumPy and Mathematica wrap long rows. */
static stokeslet_status continue_list(stokeslet_rows *rows, bool *ended) {
    span *line = &rows->text->line;
    *ended = false;
    while (!span_is_empty(*line) && !*ended) {
        char letter = *line->at++;
        *ended = is_closing(letter) || letter == ';';
        if (is_opening(letter))
            rows->depth++;
        else if (!*ended)
            STOKESLET_TRY(join(rows, letter));
        else if (letter != ';')
            rows->depth--;
    }
    while (!rows->depth && !span_is_empty(*line) && is_one_of(*line->at, " \t,;)"))
        line->at++;
    *ended |= rows->depth < 2;
    return *ended ? STOKESLET_OK : join(rows, ' ');
}

static void take_comment(stokeslet_rows *rows) {
    span *line = &rows->text->line;
    while (!span_is_empty(*line) && is_one_of(*line->at, "#%!/`"))
        line->at++;
    rows->row = span_trim(*line);
    rows->is_comment = true;
    line->at = line->end;
}

/* MATLAB ends a row with a semicolon, and LaTeX with backslashes. */
static span without_terminator(span row) {
    while (!span_is_empty(row) && row.end[-1] == '\\')
        row.end--;
    if (span_before(row, ';').end + 1 == row.end)
        row.end--;
    return span_trim(row);
}

/* Uses up some of the current line, which may or may not complete a row. */
static stokeslet_status advance(stokeslet_rows *rows) {
    span *line = &rows->text->line;
    if (starts_comment(*line)) {
        take_comment(rows);
        return STOKESLET_OK;
    }
    const char *list = rows->depth ? line->at : find_list(*line);
    if (!list) {
        rows->row = without_terminator(*line);
        line->at = line->end;
        return STOKESLET_OK;
    }
    line->at = list;
    bool ended;
    STOKESLET_TRY(continue_list(rows, &ended));
    if (ended && rows->length) {
        rows->row = span_trim((span){rows->joined, rows->joined + rows->length});
        rows->length = 0;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_rows_next(stokeslet_rows *rows) {
    stokeslet_text *text = rows->text;
    rows->row = span_of("");
    while (span_is_empty(rows->row)) {
        rows->is_comment = false;
        span_skip_blanks(&text->line);
        if (span_is_empty(text->line)) {
            STOKESLET_TRY(stokeslet_text_next(text));
            if (text->done && rows->depth)
                return STOKESLET_FAIL_AT(text, "a bracket is still open: the file is cut short");
            if (text->done)
                break;
            if (!starts_comment(text->line))
                text->line = without_comment(text->line);
        }
        STOKESLET_TRY(advance(rows));
    }
    return STOKESLET_OK;
}

void stokeslet_rows_release(stokeslet_rows *rows) {
    free(rows->joined);
    *rows = (stokeslet_rows){0};
}
