/* A scene's table as rows of values. It opens no other file. */
#ifndef STOKESLET_IO_READ_SCENE_TABLE_H
#define STOKESLET_IO_READ_SCENE_TABLE_H

#include "core/warnings.h"
#include "io/read/input.h"
#include "io/read/scene_header.h"

typedef struct stokeslet_scene_row {
    size_t line;
    char *file; /* not empty */
    /* Finite, or NaN where the cell is empty. `fixed` is 0 or 1, `parent` a count and `joint` a
     * stokeslet_joint_kind. */
    double values[STOKESLET_COLUMN_FILE];
} stokeslet_scene_row;

typedef struct stokeslet_scene_table {
    stokeslet_scene_row *rows;
    size_t count, capacity;
    stokeslet_warnings warnings;
} stokeslet_scene_table;

/* Into a zeroed table, to be released even after a failure. It then has a row at least. */
stokeslet_status stokeslet_scene_table_read(stokeslet_input *input, stokeslet_scene_table *table);
void stokeslet_scene_table_release(stokeslet_scene_table *table);

/* Puts a body's line and number before the message of a failure. */
stokeslet_status stokeslet_blame_row(size_t line, size_t body, stokeslet_status status);

#endif
