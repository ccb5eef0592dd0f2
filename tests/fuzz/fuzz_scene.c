/* A scene's table, as far as its rows: the files that they name are not opened. */
#include "fuzz/target.h"

#include "core/memory.h"
#include "io/read/scene_table.h"

#include <stokeslet_scene.h>

static void check_row(const stokeslet_scene_row *row) {
    double fixed = row->values[STOKESLET_COLUMN_FIXED], joint = row->values[STOKESLET_COLUMN_JOINT];
    double parent = row->values[STOKESLET_COLUMN_PARENT];
    FUZZ_CHECK(row->file && row->file[0]);
    for (size_t column = 0; column < STOKESLET_COLUMN_FILE; column++)
        FUZZ_CHECK(!isinf(row->values[column]));
    FUZZ_CHECK(isnan(fixed) || fixed == 0 || fixed == 1);
    FUZZ_CHECK(isnan(joint) || joint == STOKESLET_JOINT_HINGE || joint == STOKESLET_JOINT_MOTOR);
    FUZZ_CHECK(isnan(parent) || stokeslet_is_count(parent));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    stokeslet_run run;
    stokeslet_input input;
    STOKESLET_SCOPED_BY(stokeslet_scene_table_release) stokeslet_scene_table table = {0};
    FUZZ_CHECK(fuzz_succeeded(stokeslet_run_start(&run, &fuzz_control)));
    FUZZ_CHECK(fuzz_succeeded(stokeslet_input_borrow(&input, bytes, length, &run)));
    if (!fuzz_succeeded(stokeslet_scene_table_read(&input, &table)))
        return 0;
    FUZZ_CHECK(table.count > 0);
    for (size_t i = 0; i < table.count; i++) {
        FUZZ_CHECK(table.rows[i].line > (i ? table.rows[i - 1].line : 1));
        check_row(table.rows + i);
    }
    return 0;
}
