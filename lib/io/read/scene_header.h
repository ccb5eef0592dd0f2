/* The columns of a scene's table, and the header that names them. */
#ifndef STOKESLET_IO_READ_SCENE_HEADER_H
#define STOKESLET_IO_READ_SCENE_HEADER_H

#include "io/read/cells.h"

/* A vector's other columns follow its first. */
typedef enum stokeslet_scene_column {
    STOKESLET_COLUMN_POSITION = 0,
    STOKESLET_COLUMN_ORIENTATION = 3,
    STOKESLET_COLUMN_FORCE = 7,
    STOKESLET_COLUMN_TORQUE = 10,
    STOKESLET_COLUMN_SQUIRMER = 13,
    STOKESLET_COLUMN_FIXED = 15,
    STOKESLET_COLUMN_DENSITY,
    STOKESLET_COLUMN_PARENT,
    STOKESLET_COLUMN_JOINT,
    STOKESLET_COLUMN_POINT,
    STOKESLET_COLUMN_AXIS = STOKESLET_COLUMN_POINT + 3,
    STOKESLET_COLUMN_STIFFNESS = STOKESLET_COLUMN_AXIS + 3,
    STOKESLET_COLUMN_RATE,
    STOKESLET_COLUMN_FILE,
    STOKESLET_SCENE_COLUMNS
} stokeslet_scene_column;

extern const char *const stokeslet_scene_column_names[STOKESLET_SCENE_COLUMNS];

#define STOKESLET_NO_PLACE SIZE_MAX

typedef struct stokeslet_scene_header {
    char separator; /* 0: the line is no header */
    size_t width;
    size_t places[STOKESLET_SCENE_COLUMNS]; /* of each column among the cells */
    bool has_units;                         /* in brackets */
    /* If the line is almost a header: how many of its names are known, and what is wrong. */
    size_t known;
    char fault[STOKESLET_MESSAGE_SIZE / 2];
} stokeslet_scene_header;

/* Tries a line as the header. `row` is scratch space. */
stokeslet_status stokeslet_scene_header_parse(span line, stokeslet_cells *row,
                                              stokeslet_scene_header *header);

#endif
