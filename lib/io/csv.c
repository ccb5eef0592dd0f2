/* Tables to and from CSV. */
#include "core/memory.h"
#include "core/table.h"
#include "io/detect.h"
#include "io/listing.h"
#include "io/number.h"
#include "io/output.h"

static stokeslet_status read_table(stokeslet_input *input, stokeslet_table **table) {
    stokeslet_kind kind;
    STOKESLET_TRY(stokeslet_detect(input, &kind));
    if (kind != STOKESLET_KIND_ROWS && kind != STOKESLET_KIND_TENSOR)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "this is a mesh or binary data, not a table");
    STOKESLET_SCOPED_BY(stokeslet_text_release) stokeslet_text text = stokeslet_text_start(input);
    STOKESLET_SCOPED_BY(stokeslet_listing_release) stokeslet_listing listing = {0};
    STOKESLET_TRY(stokeslet_listing_read(&text, &listing));
    if (!listing.rows)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "the file has no rows of numbers");
    STOKESLET_SCOPED const char **names = NULL;
    STOKESLET_NEW(names, listing.width);
    for (size_t i = 0; i < listing.width; i++)
        names[i] = listing.columns[i].name;
    return stokeslet_table_from_array(listing.values, listing.rows, listing.width, names, table);
}

stokeslet_status stokeslet_table_read(const char *path, stokeslet_table **table) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(table);
    *table = NULL;
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, NULL));
    STOKESLET_SCOPED_BY(stokeslet_input_release) stokeslet_input input = {0};
    STOKESLET_TRY(stokeslet_input_open(&input, path, &run));
    return stokeslet_input_blame(&input, read_table(&input, table));
}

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
