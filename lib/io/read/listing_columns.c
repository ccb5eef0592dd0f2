/* Choosing among the columns of a listing. */
#include "io/read/listing.h"

static bool counts_the_rows(const stokeslet_listing *listing, size_t column) {
    double first = listing->values[column];
    for (size_t row = 1; row < listing->rows; row++)
        if (listing->values[row * listing->width + column] != first + (double)row)
            return false;
    return listing->rows > 1 && (first == 0 || first == 1);
}

size_t stokeslet_listing_numeric(const stokeslet_listing *listing, size_t needed, size_t *found,
                                 size_t most) {
    size_t total = 0, count = 0;
    for (size_t i = 0; i < listing->width; i++)
        total += listing->columns[i].has_numbers;
    for (size_t i = 0, seen = 0; i < listing->width; i++) {
        if (!listing->columns[i].has_numbers ||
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

/* 2 if the name starts with the letter as a word of its own, 1 if it has it later, else 0. */
static int match_axis(const char *name, char axis) {
    for (const char *at = name; at && *at; at++)
        if (to_lower(*at) == axis && !is_letter(at[1]) && (at == name || !is_letter(at[-1])))
            return at == name ? 2 : 1;
    return 0;
}

bool stokeslet_listing_find_axes(const stokeslet_listing *listing, size_t columns[3]) {
    for (int axis = 0; axis < 3; axis++) {
        int best = 0;
        for (size_t i = 0; i < listing->width; i++) {
            int match = match_axis(listing->columns[i].name, (char)('x' + axis));
            if (match > best)
                best = match, columns[axis] = i;
        }
        if (!best)
            return false;
    }
    return columns[0] != columns[1] && columns[1] != columns[2] && columns[2] != columns[0];
}
