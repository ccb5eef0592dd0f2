/* Choosing among the columns of a listing. */
#include "io/read/listing.h"

static bool counts_the_rows(const stokeslet_listing *listing, size_t column) {
    double first = listing->values[column];
    for (size_t row = 1; row < listing->rows; row++)
        if (listing->values[row * listing->width + column] != first + (double)row)
            return false;
    return listing->rows > 1 && (first == 0 || first == 1);
}

static bool is_candidate(const stokeslet_column *column) {
    return column->has_numbers && !column->set_aside;
}

size_t stokeslet_listing_numeric(const stokeslet_listing *listing, size_t needed, size_t *found,
                                 size_t most) {
    size_t total = 0, count = 0;
    for (size_t i = 0; i < listing->width; i++)
        total += is_candidate(&listing->columns[i]);
    for (size_t i = 0, seen = 0; i < listing->width; i++) {
        if (!is_candidate(&listing->columns[i]) ||
            (!seen++ && total > needed && counts_the_rows(listing, i)))
            continue;
        if (count < most)
            found[count] = i;
        count++;
    }
    return count;
}

stokeslet_status stokeslet_listing_check_finite(const stokeslet_listing *listing, size_t column) {
    const stokeslet_column *found = &listing->columns[column];
    if (found->label_line)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "line %zu: '%s' in column %zu is not a plain number",
                              found->label_line, found->label, column + 1);
    if (found->gap_line)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "line %zu: column %zu is empty, NaN or infinite", found->gap_line,
                              column + 1);
    return STOKESLET_OK;
}

static span column_name(const void *columns, size_t column) {
    const char *name = ((const stokeslet_column *)columns)[column].name;
    return span_of(name ? name : "");
}

/* As px, py, pz or xs, ys, zs do: three neighbors of one length that hold those letters. */
static bool mentions_axes(const stokeslet_listing *listing) {
    for (size_t i = 0; i + 2 < listing->width; i++) {
        bool alike = true;
        for (int axis = 0; axis < 3; axis++) {
            span name = column_name(listing->columns, i + (size_t)axis);
            alike &= span_length(name) == span_length(column_name(listing->columns, i)) &&
                     span_find(name, (char[]){(char)('x' + axis), 0});
        }
        if (alike)
            return true;
    }
    return false;
}

stokeslet_layout stokeslet_listing_layout(const stokeslet_listing *listing) {
    stokeslet_layout layout =
        stokeslet_layout_of((stokeslet_names){listing->columns, listing->width, column_name});
    if (listing->names_are_spaced && !layout.has_axes && !mentions_axes(listing))
        layout.size_count = 0, layout.near_size.name[0] = 0;
    for (size_t i = 0; layout.has_axes && i < layout.size_count; i++) {
        const char *own = listing->columns[layout.sizes[i].column].unit,
                   *other = listing->columns[layout.axes[0]].unit;
        layout.units_differ |= *own && *other && strcmp(own, other) != 0;
    }
    return layout;
}

size_t stokeslet_listing_find(const stokeslet_listing *listing, const char *name) {
    for (size_t i = 0; i < listing->width; i++)
        if (span_is(column_name(listing->columns, i), name))
            return i;
    return SIZE_MAX;
}
