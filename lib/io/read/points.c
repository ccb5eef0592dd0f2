/* Point lists: .xyz, CSV, and the .vertex files of RigidMultiblobsWall. */
#include "core/memory.h"
#include "io/read/formats.h"
#include "io/read/listing.h"

static stokeslet_status choose_columns(const stokeslet_listing *listing, size_t columns[3],
                                       stokeslet_warnings *warnings) {
    if (stokeslet_listing_find_axes(listing, columns))
        return STOKESLET_OK;
    size_t numeric = stokeslet_listing_numeric(listing, 3, columns, 3);
    if (numeric < 3)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "a point list needs 3 columns of numbers, but this has %zu", numeric);
    bool certain = numeric == 3;
    for (size_t i = 0; i < columns[2]; i++) /* such labels may be mistyped coordinates */
        certain &= !span_starts_like_a_number(span_of(listing->columns[i].label));
    if (certain)
        return STOKESLET_OK;
    return stokeslet_warn(warnings,
                          "columns %zu, %zu and %zu of %zu are taken as the coordinates; a header "
                          "row that names x, y and z can choose others",
                          columns[0] + 1, columns[1] + 1, columns[2] + 1, listing->width);
}

static stokeslet_status check_count(const stokeslet_listing *listing,
                                    stokeslet_warnings *warnings) {
    if (!listing->count_line)
        return STOKESLET_OK;
    if (listing->count != listing->rows)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "line %zu promises %zu points, but the file holds %zu",
                              listing->count_line, listing->count, listing->rows);
    if (!(listing->after_count > 0))
        return STOKESLET_OK;
    return stokeslet_warn(warnings,
                          "the file gives a blob radius of %.15g, which is used only if it is also "
                          "set as the stokeslet radius",
                          listing->after_count);
}

stokeslet_status stokeslet_read_points(stokeslet_text *text, stokeslet_reading *reading) {
    stokeslet_soup *soup = &reading->soup;
    soup->format = "point list";
    STOKESLET_SCOPED_BY(stokeslet_listing_release)
    stokeslet_listing listing = {.takes_count = true};
    STOKESLET_TRY(stokeslet_listing_read(text, &listing));
    if (!listing.rows && !listing.count_line)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "this text is no STL, OBJ, PLY or OFF mesh, and has no rows of "
                              "numbers");
    size_t columns[3];
    if (listing.rows)
        STOKESLET_TRY(choose_columns(&listing, columns, &soup->warnings));
    STOKESLET_TRY(check_count(&listing, &soup->warnings));
    if (!listing.rows)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "the point list is empty");
    for (int axis = 0; axis < 3; axis++)
        STOKESLET_TRY(stokeslet_listing_check_finite(&listing, columns[axis]));
    for (size_t i = 0; i < listing.rows; i++) {
        const double *row = listing.values + i * listing.width;
        double point[3] = {row[columns[0]], row[columns[1]], row[columns[2]]};
        STOKESLET_TRY(stokeslet_soup_add_vertex(soup, point));
    }
    return STOKESLET_OK;
}
