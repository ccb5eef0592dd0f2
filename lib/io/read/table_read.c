/* Tables from CSV. */
#include "core/memory.h"
#include "core/table.h"
#include "io/read/detect.h"
#include "io/read/listing.h"

static stokeslet_status read_table(stokeslet_input *input, stokeslet_table **table) {
    stokeslet_kind kind;
    STOKESLET_TRY(stokeslet_detect(input, &(stokeslet_hints){0}, &kind));
    if (kind == STOKESLET_KIND_XYZ || kind == STOKESLET_KIND_LAMMPS_DUMP)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "this is %s, not a table: read it as a body",
                              kind == STOKESLET_KIND_XYZ ? "an XYZ file" : "a LAMMPS dump");
    if (kind != STOKESLET_KIND_ROWS && kind != STOKESLET_KIND_TENSOR)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "this is a mesh or binary data, not a table");
    STOKESLET_SCOPED_BY(stokeslet_text_release) stokeslet_text text = stokeslet_text_start(input);
    STOKESLET_SCOPED_BY(stokeslet_listing_release) stokeslet_listing listing = {0};
    STOKESLET_TRY(stokeslet_listing_read_table(&text, &listing));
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
