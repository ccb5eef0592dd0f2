/* One input's results, described once and printed for a person, as JSON or as CSV. A person sees
 * each key with spaces for underscores, and nothing of what is unknown (NaN or NULL). */
#ifndef CLI_RECORD_H
#define CLI_RECORD_H

#include "arguments.h"
#include "warnings.h"

#include <stdio.h>

#define MOST_UNITS 64
#define VALUE_COLUMN 28
#define MOBILITY_UNITS "m/(N s), 1/(N s), 1/(N m s)"

typedef enum record_style { STYLE_PERSON, STYLE_JSON, STYLE_CSV_HEADER, STYLE_CSV } record_style;

typedef struct record {
    FILE *stream;
    record_style style;
    bool si;                  /* whether units are named */
    bool fresh;               /* no separator is due */
    const char *heading;      /* not yet printed */
    const char *last_warning; /* of the command itself, listed after its input's; or NULL */
    const warning_list *kept; /* likewise, before that one */
    struct {
        const char *key, *unit;
    } units[MOST_UNITS];
    size_t unit_count;
} record;

/* For CSV, the keys must follow from the options alone. */
typedef void (*describe_fn)(record *out, const void *subject);

/* Prints a record on standard output in the style that the options ask for. */
int print_result(const arguments *given, describe_fn describe, const void *subject);

/* The same beside written data: on standard error if they take standard output, and for a person
 * not at all under --quiet. */
int print_summary(const arguments *given, describe_fn describe, const void *subject);

void record_heading(record *out, const char *heading);
void record_text(record *out, const char *key, const char *text);
void record_flag(record *out, const char *key, bool flag);
void record_count(record *out, const char *key, size_t count);

/* unit is the SI one, or NULL. */
void record_number(record *out, const char *key, double number, const char *unit);
void record_vector(record *out, const char *key, const double *numbers, size_t count,
                   const char *unit);
void record_matrix(record *out, const char *key, const double *numbers, size_t rows, size_t columns,
                   const char *unit);

/* Not for a person, who has had them on standard error. text gives NULL past the last. */
typedef const char *(*warning_fn)(const void *subject, size_t index);
void record_warnings(record *out, warning_fn text, const void *subject);

/* A list of objects, not for CSV. */
void record_list_begin(record *out, const char *key);
void record_item_begin(record *out, const char *heading);
void record_item_end(record *out);
void record_list_end(record *out);

#endif
