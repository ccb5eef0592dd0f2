#include "record.h"

#include "message.h"
#include "output.h"
#include "text.h"

#include <math.h>
#include <string.h>

static void put_json_only(record *out, const char *syntax, bool fresh) {
    if (out->style != STYLE_JSON)
        return;
    fputs(syntax, out->stream);
    out->fresh = fresh;
}

static void separate(record *out) {
    if (!out->fresh)
        fputc(',', out->stream);
    out->fresh = false;
}

static void put_label(record *out, const char *key) {
    if (out->heading)
        fprintf(out->stream, "%s%s\n", out->fresh ? "" : "\n", out->heading);
    out->heading = NULL;
    out->fresh = false;
    int column = fprintf(out->stream, "  ");
    for (; *key; key++, column++)
        fputc(*key == '_' ? ' ' : *key, out->stream);
    fprintf(out->stream, "%*s", column < VALUE_COLUMN ? VALUE_COLUMN - column : 1, "");
}

/* Returns whether a value is to follow. */
static bool put_key(record *out, const char *key) {
    if (out->style == STYLE_PERSON) {
        put_label(out, key);
        return true;
    }
    separate(out);
    if (out->style != STYLE_CSV)
        fprintf(out->stream, out->style == STYLE_JSON ? "\"%s\":" : "%s", key);
    return out->style != STYLE_CSV_HEADER;
}

static void end_line(record *out, const char *unit) {
    if (out->style != STYLE_PERSON)
        return;
    if (unit && out->si)
        fprintf(out->stream, "  %s", unit);
    fputc('\n', out->stream);
}

static void note_unit(record *out, const char *key, const char *unit) {
    if (!unit || !out->si || out->unit_count == MOST_UNITS)
        return;
    for (size_t i = 0; i < out->unit_count; i++)
        if (!strcmp(out->units[i].key, key))
            return;
    out->units[out->unit_count].key = key;
    out->units[out->unit_count++].unit = unit;
}

static void put_number(record *out, double number) {
    if (out->style == STYLE_PERSON)
        fprintf(out->stream, "%.6g", number + 0.0);
    else if (isfinite(number))
        put_exact(out->stream, number);
    else if (out->style == STYLE_JSON)
        fputs("null", out->stream);
}

void record_heading(record *out, const char *heading) {
    out->heading = heading;
}

void record_text(record *out, const char *key, const char *text) {
    if ((out->style == STYLE_PERSON && !(text && *text)) || !put_key(out, key))
        return;
    if (!text)
        put_json_only(out, "null", false);
    else if (out->style == STYLE_JSON)
        put_json(out->stream, text);
    else if (out->style == STYLE_CSV)
        put_csv(out->stream, text);
    else
        put_plain(out->stream, text);
    end_line(out, NULL);
}

void record_flag(record *out, const char *key, bool flag) {
    if (out->style == STYLE_PERSON)
        record_text(out, key, flag ? "yes" : "no");
    else if (put_key(out, key))
        fputs(flag ? "true" : "false", out->stream);
}

void record_count(record *out, const char *key, size_t count) {
    if (put_key(out, key))
        fprintf(out->stream, "%zu", count);
    end_line(out, NULL);
}

void record_number(record *out, const char *key, double number, const char *unit) {
    if ((out->style == STYLE_PERSON && isnan(number)) || !put_key(out, key))
        return;
    put_number(out, number);
    note_unit(out, key, unit);
    end_line(out, unit);
}

static void put_row(record *out, const double *numbers, size_t count) {
    put_json_only(out, "[", false);
    for (size_t i = 0; i < count; i++) {
        if (i)
            fputs(out->style == STYLE_PERSON ? ", " : ",", out->stream);
        put_number(out, numbers[i]);
    }
    put_json_only(out, "]", false);
}

/* The columns of a vector end in x, y and z or in 1 to count; those of a matrix in two digits. */
static void put_column_names(record *out, const char *key, size_t row, size_t count) {
    for (size_t i = 0; i < count; i++) {
        put_key(out, key);
        if (row)
            fprintf(out->stream, "_%zu%zu", row, i + 1);
        else if (count == 3)
            fprintf(out->stream, "_%c", "xyz"[i]);
        else
            fprintf(out->stream, "_%zu", i + 1);
    }
}

void record_vector(record *out, const char *key, const double *numbers, size_t count,
                   const char *unit) {
    if (out->style == STYLE_CSV_HEADER) {
        put_column_names(out, key, 0, count);
    } else if (isnan(numbers[0]) && out->style != STYLE_CSV) {
        record_text(out, key, NULL);
    } else {
        put_key(out, key);
        put_row(out, numbers, count);
        note_unit(out, key, unit);
        end_line(out, unit);
    }
}

void record_matrix(record *out, const char *key, const double *numbers, size_t rows, size_t columns,
                   const char *unit) {
    note_unit(out, key, unit);
    if (out->style == STYLE_JSON)
        put_key(out, key);
    put_json_only(out, "[", true);
    for (size_t i = 0; i < rows; i++, numbers += columns) {
        if (out->style == STYLE_CSV_HEADER) {
            put_column_names(out, key, i + 1, columns);
        } else if (out->style == STYLE_PERSON) {
            put_label(out, i ? "" : key);
            for (size_t j = 0; j < columns; j++)
                fprintf(out->stream, "%s% .5e", j ? " " : "", numbers[j] + 0.0);
            end_line(out, i ? NULL : unit);
        } else {
            separate(out);
            put_row(out, numbers, columns);
        }
    }
    put_json_only(out, "]", false);
}

static const char *warning_at(const record *out, warning_fn text, const void *subject,
                              size_t index) {
    size_t count = 0;
    while (text(subject, count))
        count++;
    if (index < count)
        return text(subject, index);
    size_t own = index - count, kept = out->kept ? out->kept->count : 0;
    return own < kept ? out->kept->texts[own] : own == kept ? out->last_warning : NULL;
}

void record_warnings(record *out, warning_fn text, const void *subject) {
    const char *warning;
    if (out->style == STYLE_JSON) {
        record_list_begin(out, "warnings");
        for (size_t i = 0; (warning = warning_at(out, text, subject, i)); i++) {
            separate(out);
            put_json(out->stream, warning);
        }
        record_list_end(out);
    } else if (out->style != STYLE_PERSON) {
        char joined[4096] = "";
        for (size_t i = 0; (warning = warning_at(out, text, subject, i)); i++) {
            size_t used = strlen(joined);
            snprintf(joined + used, sizeof joined - used, "%s%s", i ? " | " : "", warning);
        }
        record_text(out, "warnings", joined);
    }
}

void record_list_begin(record *out, const char *key) {
    if (out->style == STYLE_JSON)
        put_key(out, key);
    put_json_only(out, "[", true);
}

void record_item_begin(record *out, const char *heading) {
    record_heading(out, heading);
    put_json_only(out, out->fresh ? "{" : ",{", true);
}

void record_item_end(record *out) {
    put_json_only(out, "}", false);
}

void record_list_end(record *out) {
    put_json_only(out, "]", false);
}

static void put_units(record *out) {
    put_key(out, "units");
    put_json_only(out, "{", true);
    for (size_t i = 0; i < out->unit_count; i++)
        record_text(out, out->units[i].key, out->units[i].unit);
    put_json_only(out, "}", false);
}

static void print(FILE *stream, record_style style, describe_fn describe, const void *subject) {
    record out = {.stream = stream, .style = style, .fresh = true};
    clear_progress();
    put_json_only(&out, "{", true);
    describe(&out, subject);
    if (style == STYLE_JSON && out.si)
        put_units(&out);
    put_json_only(&out, "}", false);
    if (style != STYLE_PERSON)
        fputc('\n', stream);
}

int print_result(const arguments *given, describe_fn describe, const void *subject) {
    static size_t printed;
    record_style style = has(given, OPT_JSON)  ? STYLE_JSON
                         : has(given, OPT_CSV) ? STYLE_CSV
                                               : STYLE_PERSON;
    if (style == STYLE_CSV && !printed)
        print(stdout, STYLE_CSV_HEADER, describe, subject);
    if (style == STYLE_PERSON && printed)
        putchar('\n');
    print(stdout, style, describe, subject);
    printed++;
    return flush_results();
}

int print_summary(const arguments *given, describe_fn describe, const void *subject) {
    if (has(given, OPT_QUIET) && !has(given, OPT_JSON))
        return EXIT_DONE;
    if (!writes_to_stdout(given))
        return print_result(given, describe, subject);
    print(stderr, STYLE_PERSON, describe, subject);
    return EXIT_DONE;
}
