/* Tables of points or beads: CSV, .xyzr, and the .vertex files of RigidMultiblobsWall. */
#include "core/memory.h"
#include "io/read/formats.h"
#include "io/read/particles.h"

static stokeslet_status refuse_as_narrow(const stokeslet_listing *listing, size_t numeric) {
    for (size_t i = 0; i < listing->width; i++)
        if (span_resembles_a_number(span_of(listing->columns[i].label)))
            return stokeslet_listing_check_finite(listing, i);
    return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                          "a point list needs 3 columns of numbers, but this has %zu", numeric);
}

static void set_sizes_aside(stokeslet_listing *listing, const stokeslet_layout *layout,
                            bool aside) {
    for (size_t i = 0; i < layout->size_count; i++)
        listing->columns[layout->sizes[i].column].set_aside = aside;
}

/* The first three columns of numbers that are no radii. Clears *certain if others could be meant.
 */
static stokeslet_status guess_axes(stokeslet_listing *listing, bool may_have_index,
                                   stokeslet_layout *layout, bool *certain) {
    set_sizes_aside(listing, layout, true);
    if (stokeslet_listing_numeric(listing, SIZE_MAX, NULL, 0) < 3) {
        set_sizes_aside(listing, layout, false);
        layout->size_count = 0, *certain = false;
    }
    size_t numeric =
        stokeslet_listing_numeric(listing, may_have_index ? 3 : SIZE_MAX, layout->axes, 3);
    if (numeric < 3)
        return refuse_as_narrow(listing, numeric);
    for (size_t i = 0; i < layout->axes[2]; i++) {
        const stokeslet_column *column = &listing->columns[i];
        *certain &= !span_resembles_a_number(span_of(column->label)); /* a mistyped coordinate? */
        if (i < layout->axes[0] && column->has_numbers && !column->set_aside)
            *certain &= column->name && span_is_among(span_of(column->name), "id index i n no");
    }
    return STOKESLET_OK;
}

static bool is_axis(const stokeslet_layout *layout, size_t column) {
    return column == layout->axes[0] || column == layout->axes[1] || column == layout->axes[2];
}

/* In a file whose name promises radii: a column named like a size, or the one after x, y, z. */
static void take_promised_size(const stokeslet_listing *listing, stokeslet_extension extension,
                               stokeslet_layout *layout, bool *certain) {
    if (layout->near_size.name[0] && !is_axis(layout, layout->near_size.column)) {
        layout->sizes[layout->size_count++] = layout->near_size;
        *certain = false;
        return;
    }
    size_t next = 0;
    for (int axis = 0; axis < 3; axis++)
        next = layout->axes[axis] < next ? next : layout->axes[axis] + 1;
    bool expected = extension == STOKESLET_EXTENSION_XYZR;
    if (next == listing->width || (!expected && !listing->columns[next].has_numbers)) {
        *certain &= !expected;
        return;
    }
    layout->sizes[layout->size_count++] = (stokeslet_size_column){.column = next};
    *certain &= !listing->columns[next].name;
}

static bool is_size(const stokeslet_layout *layout, size_t column) {
    for (size_t i = 0; i < layout->size_count; i++)
        if (layout->sizes[i].column == column)
            return true;
    return false;
}

static bool leaves_numbers_unused(const stokeslet_listing *listing,
                                  const stokeslet_layout *layout) {
    for (size_t i = layout->axes[2] + 1; i < listing->width; i++)
        if (listing->columns[i].has_numbers && !is_size(layout, i))
            return true;
    return false;
}

static stokeslet_status choose_columns(stokeslet_listing *listing, stokeslet_reading *reading,
                                       stokeslet_layout *layout) {
    const stokeslet_hints *hints = &reading->hints;
    if (hints->columns.width)
        return stokeslet_particles_override(listing, hints, &reading->soup, layout);
    *layout = stokeslet_listing_layout(listing);
    bool certain =
        layout->has_axes ? !layout->axes_are_tied && !layout->may_be_polar : !layout->size_count;
    bool size_is_promised = !layout->size_count && stokeslet_hints_promise_radii(hints);
    if (!layout->has_axes)
        STOKESLET_TRY(guess_axes(listing, !size_is_promised, layout, &certain));
    if (size_is_promised)
        take_promised_size(listing, hints->extension, layout, &certain);
    if (certain && (layout->has_axes || !leaves_numbers_unused(listing, layout)))
        return STOKESLET_OK;
    return stokeslet_particles_warn_of_guess(listing, layout, &reading->soup);
}

/* Text among numbers may mark a row that is no point, such as one of totals. */
static stokeslet_status check_mixed_columns(const stokeslet_listing *listing,
                                            const stokeslet_layout *layout,
                                            stokeslet_reading *reading) {
    for (size_t i = 0; i < listing->width; i++) {
        const stokeslet_column *column = &listing->columns[i];
        if (!column->label_line || !column->has_numbers || is_size(layout, i))
            continue;
        if (!reading->hints.columns.width)
            return stokeslet_listing_check_finite(listing, i);
        return stokeslet_warn(&reading->soup.warnings,
                              "line %zu is read like the others, though it has '%s' among the "
                              "numbers of column %zu",
                              column->label_line, column->label, i + 1);
    }
    return STOKESLET_OK;
}

static stokeslet_status check_count(const stokeslet_listing *listing) {
    if (listing->count_line && listing->count != listing->rows)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "line %zu promises %zu points, but the file holds %zu",
                              listing->count_line, listing->count, listing->rows);
    return listing->rows ? STOKESLET_OK
                         : STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "the point list is empty");
}

static stokeslet_status warn_of_first_line(const stokeslet_listing *listing, stokeslet_soup *soup) {
    const double *first = listing->values;
    if (listing->count_line && listing->after_count > 0 && !soup->radii)
        return stokeslet_warn(
            &soup->warnings,
            "the %g after the count is not used: RigidMultiblobsWall's files give "
            "the spacing there, and blobs that touch have half of it, as with "
            "--method rpy --radius %.15g",
            listing->after_count, listing->after_count / 2);
    if (!listing->count_line && listing->width == 3 && !listing->columns[0].name &&
        listing->rows > 3 && first[0] == (double)(listing->rows - 1) && !first[1] && !first[2])
        return stokeslet_warn(&soup->warnings,
                              "line %zu is taken as a point; if it holds the counts of an OFF file "
                              "with no faces, write OFF above it",
                              listing->lines[0]);
    return STOKESLET_OK;
}

static stokeslet_status warn_of_frames(const stokeslet_listing *listing, stokeslet_soup *soup) {
    for (size_t i = 0; i < listing->width; i++) {
        const stokeslet_column *column = &listing->columns[i];
        if (!column->name || !column->has_numbers ||
            !span_is_among(span_of(column->name), "frame timestep model"))
            continue;
        for (size_t row = 1; row < listing->rows; row++)
            if (listing->values[row * listing->width + i] != listing->values[i])
                return stokeslet_warn(&soup->warnings,
                                      "'%s' changes on line %zu, but all rows are read as one "
                                      "body: keep the rows of one frame alone",
                                      column->name, listing->lines[row]);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_read_points(stokeslet_text *text, stokeslet_reading *reading) {
    STOKESLET_SCOPED_BY(stokeslet_listing_release)
    stokeslet_listing listing = {.takes_count = true, .takes_mixed_columns = true};
    STOKESLET_TRY(stokeslet_listing_read(text, &listing));
    if (!listing.rows && !listing.count_line)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "this text is no STL, OBJ, PLY or OFF mesh, and has no rows of "
                              "numbers");
    if (!listing.rows)
        return check_count(&listing);
    stokeslet_layout layout = {0};
    STOKESLET_TRY(choose_columns(&listing, reading, &layout));
    STOKESLET_TRY(check_mixed_columns(&listing, &layout, reading));
    STOKESLET_TRY(check_count(&listing));
    STOKESLET_TRY(stokeslet_particles_add_rows(&listing, &layout, &reading->soup));
    STOKESLET_TRY(warn_of_frames(&listing, &reading->soup));
    return warn_of_first_line(&listing, &reading->soup);
}
