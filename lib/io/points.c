/* Point lists: .xyz, CSV, and the .vertex files of RigidMultiblobsWall. */
#include "core/memory.h"
#include "io/formats.h"
#include "io/grid.h"

static stokeslet_status choose_columns(const stokeslet_grid *grid, size_t columns[3],
                                       stokeslet_warnings *warnings) {
    if (stokeslet_grid_find_axes(grid, columns))
        return STOKESLET_OK;
    size_t numeric = stokeslet_grid_numeric(grid, 3, columns, 3);
    if (numeric < 3)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "a point list needs 3 columns of numbers, but this has %zu", numeric);
    for (size_t i = 0; i < columns[2]; i++) /* a column of mistyped numbers is no label */
        if (span_starts_like_a_number(span_of(grid->columns[i].label)) && numeric > 3)
            return stokeslet_grid_check_finite(grid, i);
    if (numeric == 3)
        return STOKESLET_OK;
    return stokeslet_warn(warnings,
                          "columns %zu, %zu and %zu of %zu are taken as the coordinates; a header "
                          "row that names x, y and z can choose others",
                          columns[0] + 1, columns[1] + 1, columns[2] + 1, grid->width);
}

static stokeslet_status check_count(const stokeslet_grid *grid, stokeslet_warnings *warnings) {
    if (!grid->count_line)
        return STOKESLET_OK;
    if (grid->count != grid->rows)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "line %zu promises %zu points, but the file holds %zu",
                              grid->count_line, grid->count, grid->rows);
    if (!(grid->after_count > 0))
        return STOKESLET_OK;
    return stokeslet_warn(warnings,
                          "the file gives a blob radius of %.15g, which is used only if it is also "
                          "set as the stokeslet radius",
                          grid->after_count);
}

stokeslet_status stokeslet_read_points(stokeslet_text *text, stokeslet_reading *reading) {
    stokeslet_soup *soup = &reading->soup;
    soup->format = "point list";
    STOKESLET_SCOPED_BY(stokeslet_grid_release) stokeslet_grid grid = {.takes_count = true};
    STOKESLET_TRY(stokeslet_grid_read(text, &grid));
    if (!grid.rows && !grid.count_line)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "this text is no STL, OBJ, PLY or OFF mesh, and has no rows of "
                              "numbers");
    size_t columns[3];
    if (grid.rows)
        STOKESLET_TRY(choose_columns(&grid, columns, &soup->warnings));
    STOKESLET_TRY(check_count(&grid, &soup->warnings));
    if (!grid.rows)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "the point list is empty");
    for (int axis = 0; axis < 3; axis++)
        STOKESLET_TRY(stokeslet_grid_check_finite(&grid, columns[axis]));
    for (size_t i = 0; i < grid.rows; i++) {
        const double *row = grid.values + i * grid.width;
        double point[3] = {row[columns[0]], row[columns[1]], row[columns[2]]};
        STOKESLET_TRY(stokeslet_soup_add_vertex(soup, point));
    }
    return STOKESLET_OK;
}
