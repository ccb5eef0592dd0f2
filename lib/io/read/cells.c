#include "io/read/cells.h"

#include "core/memory.h"
#include "io/number.h"

#include <math.h>

#define LONGEST_GROUPED 64

typedef struct evidence {
    bool tab, gap; /* blanks away from any comma: with a tab, or else between two numbers */
    bool comma, separating_comma; /* the second cannot be a decimal mark */
    bool wide_gap;                /* a gap that cannot lie within a number */
} evidence;

static size_t count_digits(const char *at, const char *end) {
    const char *start = at;
    while (at < end && is_digit(*at))
        at++;
    return (size_t)(at - start);
}

/* As the rest of 1 250,5 does. */
static bool continues_thousands(span rest) {
    return count_digits(rest.at, rest.end) == 3 && span_length(rest) > 3 && rest.at[3] == ',';
}

static const char *weigh_blanks(span row, const char *at, evidence *found) {
    span rest = {at, row.end};
    span_skip_blanks(&rest);
    if (at == row.at || span_is_empty(rest) || at[-1] == ',' || *rest.at == ',')
        return rest.at;
    if (memchr(at, '\t', (size_t)(rest.at - at)))
        found->tab = true;
    else if ((is_digit(at[-1]) || at[-1] == '.') && span_starts_like_a_number(rest))
        found->gap = true, found->wide_gap |= !continues_thousands(rest);
    return rest.at;
}

static char likely_separator(span row) {
    evidence found = {0};
    bool quoted = false, comma_in_word = false;
    for (const char *at = row.at; at < row.end; at++) {
        quoted ^= *at == '"';
        if (quoted || is_digit(*at))
            continue;
        if (*at == ';' || *at == '|' || *at == '&')
            return *at;
        if (*at == ',') {
            bool in_number = at > row.at && at + 1 < row.end && is_digit(at[-1]) && is_digit(at[1]);
            found.separating_comma |= !in_number || comma_in_word;
            found.comma = comma_in_word = true;
        } else if (is_blank(*at)) {
            at = weigh_blanks(row, at, &found) - 1;
            comma_in_word = false;
        }
    }
    if (found.tab && !found.wide_gap)
        return '\t';
    return found.separating_comma || (found.comma && !found.gap) ? ',' : ' ';
}

/* False past the last cell. */
static bool take_cell(span *row, char separator, bool counts_tabs, span *cell) {
    if (!row->at)
        return false;
    while (!span_is_empty(*row) && is_blank(*row->at) && !(counts_tabs && *row->at == '\t'))
        row->at++;
    const char *at = row->at;
    for (bool quoted = false, opened = at < row->end && *at == '"'; at < row->end; at++) {
        quoted ^= opened && *at == '"';
        if (!quoted && (*at == separator || (separator == ' ' && *at == '\t')))
            break;
    }
    *cell = span_trim((span){row->at, at});
    if (span_length(*cell) >= 2 && is_one_of(*cell->at, "\"'") && cell->end[-1] == *cell->at)
        *cell = span_trim((span){cell->at + 1, cell->end - 1});
    row->at = at < row->end ? at + 1 : NULL;
    return true;
}

/* Reads 1,234.5 or 1.234,5 or 1 234: thousands whose separator cannot be the decimal mark. */
static bool scan_grouped(span text, stokeslet_cell *cell) {
    const char *at = text.at + (!span_is_empty(text) && is_one_of(*text.at, "+-"));
    size_t leading = count_digits(at, text.end);
    if (!leading || leading > 3 || *at == '0' || span_length(text) > LONGEST_GROUPED)
        return false;
    at += leading;
    if (at == text.end || !is_one_of(*at, ",. '"))
        return false;
    char plain[LONGEST_GROUPED], separator = *at;
    char *to = mempcpy(plain, text.at, (size_t)(at - text.at));
    for (; at < text.end && *at == separator && count_digits(at + 1, text.end) == 3; at += 4)
        to = mempcpy(to, at + 1, 3);
    to = mempcpy(to, at, (size_t)(text.end - at));
    return stokeslet_number_scan(plain, to, &cell->value, &cell->mark) == to &&
           cell->mark != separator;
}

static stokeslet_cell classify(span text) {
    stokeslet_cell cell = {.text = text, .kind = STOKESLET_CELL_NUMBER};
    if (stokeslet_number_scan(text.at, text.end, &cell.value, &cell.mark) == text.end ||
        scan_grouped(text, &cell))
        return cell;
    bool missing = span_is_empty(text) || span_is_among(text, "na n/a #n/a null none");
    return (stokeslet_cell){text, missing ? STOKESLET_CELL_MISSING : STOKESLET_CELL_LABEL, NAN, 0};
}

stokeslet_status stokeslet_cells_split(stokeslet_cells *row, span text, char separator) {
    *row = (stokeslet_cells){.cells = row->cells,
                             .capacity = row->capacity,
                             .separator = separator,
                             .counts_tabs = row->counts_tabs};
    for (span part; take_cell(&text, separator, row->counts_tabs && separator == '\t', &part);) {
        if (row->width == STOKESLET_MOST_COLUMNS)
            return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY, "a row is over the limit of %d columns",
                                  STOKESLET_MOST_COLUMNS);
        if (row->width == row->capacity)
            STOKESLET_TRY(
                stokeslet_reserve(&row->cells, &row->capacity, row->width + 1, sizeof *row->cells));
        stokeslet_cell *next = &row->cells[row->width++];
        *next = classify(part);
        row->numbers += next->kind == STOKESLET_CELL_NUMBER;
        row->labels += next->kind == STOKESLET_CELL_LABEL;
        row->filled = span_is_empty(part) ? row->filled : row->width;
    }
    return STOKESLET_OK;
}

bool stokeslet_cell_looks_grouped(const stokeslet_cell *number) {
    span text = number->text;
    text.at += is_one_of(*text.at, "+-");
    size_t leading = span_length(span_before(text, number->mark));
    return *text.at != '0' && leading >= 1 && leading <= 3 && span_length(text) == leading + 4;
}

/* A label may hold what looks like a separator. Then the one that gives most numbers is right. */
stokeslet_status stokeslet_cells_guess(stokeslet_cells *row, span text) {
    char best = likely_separator(text);
    STOKESLET_TRY(stokeslet_cells_split(row, text, best));
    if (!row->labels)
        return STOKESLET_OK;
    size_t most = row->numbers;
    for (const char *other = "\t;, "; *other; other++) {
        STOKESLET_TRY(stokeslet_cells_split(row, text, *other));
        if (row->numbers > most && row->numbers > 1)
            most = row->numbers, best = *other;
    }
    return stokeslet_cells_split(row, text, best);
}

void stokeslet_cells_join_names(stokeslet_cells *row) {
    if (row->separator != ' ' && row->separator != '\t')
        return;
    size_t kept = 0;
    bool open = false;
    row->numbers = row->labels = 0;
    for (size_t i = 0; i < row->filled; i++) {
        stokeslet_cell next = row->cells[i];
        bool is_unit = kept && (open || span_starts(next.text, "(") || span_starts(next.text, "["));
        open = is_unit && !span_find(next.text, ")") && !span_find(next.text, "]");
        if (is_unit) {
            row->cells[kept - 1].text.end = next.text.end;
        } else if (i || span_is_empty(next.text) || next.text.end[-1] != ':') {
            row->cells[kept++] = next;
            row->numbers += next.kind == STOKESLET_CELL_NUMBER;
            row->labels += next.kind == STOKESLET_CELL_LABEL;
        }
    }
    row->width = row->filled = kept;
}

static span cell_text(const void *cells, size_t column) {
    return ((const stokeslet_cell *)cells)[column].text;
}

stokeslet_layout stokeslet_cells_layout(const stokeslet_cells *row) {
    return stokeslet_layout_of((stokeslet_names){row->cells, row->filled, cell_text});
}

stokeslet_status stokeslet_cells_header(stokeslet_cells *row, span line, stokeslet_layout *layout) {
    while (!span_is_empty(line) && is_one_of(*line.at, "#%!/"))
        line.at++;
    STOKESLET_TRY(stokeslet_cells_guess(row, span_trim(line)));
    stokeslet_cells_join_names(row);
    *layout = row->numbers ? (stokeslet_layout){0} : stokeslet_cells_layout(row);
    return STOKESLET_OK;
}

void stokeslet_row_release(stokeslet_cells *row) {
    free(row->cells);
    *row = (stokeslet_cells){0};
}
