/* Tables to CSV. */
#include "core/memory.h"
#include "core/table.h"
#include "io/number.h"
#include "io/span.h"
#include "io/write/output.h"

/* Whether a spreadsheet would take the name for a formula or a number. */
static bool needs_apostrophe(span name) {
    name = span_trim(name);
    double number;
    char mark;
    return !span_is_empty(name) &&
           (is_one_of(*name.at, "=+-@'") || span_starts_like_a_number(name) ||
            stokeslet_number_scan(name.at, name.end, &number, &mark) == name.end);
}

static void write_name(stokeslet_output *output, const char *name) {
    bool apostrophe = needs_apostrophe(span_of(name)), quoted = apostrophe;
    for (const char *at = name; *at; at++)
        quoted |= !is_letter(*at) && !is_digit(*at) && *at != '_';
    stokeslet_output_bytes(output, "\"'", (size_t)quoted + apostrophe);
    for (const char *at = name; *at; at++) {
        stokeslet_output_bytes(output, (uint8_t)*at < ' ' ? "_" : at, 1);
        stokeslet_output_bytes(output, "\"", *at == '"');
    }
    stokeslet_output_bytes(output, "\"", quoted);
}

static void write_header(stokeslet_output *output, const stokeslet_table *table) {
    bool named = false;
    for (size_t i = 0; i < table->columns; i++)
        named |= *stokeslet_table_name(table, i) != 0;
    for (size_t i = 0; named && i < table->columns; i++) {
        write_name(output, stokeslet_table_name(table, i));
        stokeslet_output_bytes(output, i + 1 < table->columns ? "," : "\n", 1);
    }
}

stokeslet_status stokeslet_table_write(const stokeslet_table *table, const char *path) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(table);
    STOKESLET_SCOPED_BY(stokeslet_output_free_at) stokeslet_output *output = NULL;
    STOKESLET_TRY(stokeslet_output_open(path, &output));
    write_header(output, table);
    for (size_t i = 0; i < table->rows * table->columns; i++) {
        stokeslet_output_number(output, table->values[i]);
        stokeslet_output_bytes(output, (i + 1) % table->columns ? "," : "\n", 1);
    }
    return stokeslet_output_commit(output);
}
