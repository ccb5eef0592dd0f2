/* The value of one cell of a scene's table. */
#ifndef STOKESLET_IO_READ_SCENE_CELLS_H
#define STOKESLET_IO_READ_SCENE_CELLS_H

#include "io/read/scene_header.h"

/* Of any column but the file's. It is NaN if the cell is as good as empty. */
stokeslet_status stokeslet_scene_cell_value(const stokeslet_cell *cell, size_t column,
                                            double *value);

/* A copy of the file's cell, with a spreadsheet's doubled quotes made single. */
stokeslet_status stokeslet_scene_cell_file(const stokeslet_cell *cell, char **file);

/* Makes one cell again of an exact body whose parameters were split for want of quotes. No other
 * cell has an equals sign. */
void stokeslet_scene_cells_join_body(stokeslet_cells *row, size_t place);

#endif
