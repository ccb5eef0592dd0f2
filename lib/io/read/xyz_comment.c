#include "io/read/xyz_comment.h"

#include "core/memory.h"
#include "io/number.h"
#include "io/read/cells.h"

/* The value in key=value or key="a value"; empty if the key is not there. */
static span value_of(span comment, const char *key) {
    span rest = comment;
    for (const char *found; (found = span_find(rest, key));) {
        rest.at = found + strlen(key);
        span_skip_blanks(&rest);
        if ((found > comment.at && !is_blank(found[-1])) || !span_starts(rest, "="))
            continue;
        rest.at++;
        span_skip_blanks(&rest);
        if (span_is_empty(rest) || !is_one_of(*rest.at, "\"'"))
            return span_word(&rest);
        return span_before((span){rest.at + 1, rest.end}, *rest.at);
    }
    return span_of("");
}

bool stokeslet_xyz_has_properties(span comment) {
    return span_find(value_of(comment, "properties"), ":r:");
}

static span take_field(span *list) {
    span field = span_before(*list, ':');
    list->at = field.end + (field.end < list->end);
    return span_trim(field);
}

/* 0 unless the text is a number of columns. */
static size_t width_of(span text) {
    double width;
    bool whole = stokeslet_number_scan(text.at, text.end, &width, &(char){0}) == text.end &&
                 stokeslet_is_count(width) && width <= STOKESLET_MOST_COLUMNS;
    return whole ? (size_t)width : 0;
}

/* Each property is name:type:width. Only one that is a single number can be a radius. */
stokeslet_status stokeslet_xyz_properties(stokeslet_text *text, stokeslet_layout *layout) {
    STOKESLET_SCOPED span *names = NULL;
    size_t count = 0, capacity = 0, position = SIZE_MAX;
    for (span list = value_of(text->line, "properties"); !span_is_empty(list);) {
        span name = take_field(&list), type = take_field(&list);
        size_t width = width_of(take_field(&list));
        if (!width || count + width > STOKESLET_MOST_COLUMNS || !span_is_among(type, "s r i l"))
            return STOKESLET_FAIL_AT(text, "the property '%.*s' is not given as name:type:columns",
                                     SPAN_QUOTE(name));
        if (width == 3 && span_is_among(name, "pos position positions"))
            position = count;
        STOKESLET_TRY(stokeslet_reserve(&names, &capacity, count + width, sizeof *names));
        for (size_t i = 0; i < width; i++)
            names[count++] = width == 1 && span_is_among(type, "r i") ? name : span_of("");
    }
    if (position == SIZE_MAX)
        return STOKESLET_FAIL_AT(text, "the properties lack the positions, pos:R:3");
    for (size_t i = 0; i < count; i++)
        if (i >= position && i < position + 3)
            names[i] = (span){&"xyz"[i - position], &"xyz"[i - position + 1]};
        else if (span_is_among(names[i], "x y z")) /* Z is the atomic number */
            names[i] = span_of("");
    *layout = stokeslet_layout_of(stokeslet_names_in(names, count));
    return STOKESLET_OK;
}

stokeslet_periodic_box stokeslet_xyz_lattice(span comment) {
    stokeslet_periodic_box box = {0};
    span lattice = value_of(comment, "lattice"), periodic = value_of(comment, "pbc");
    for (int i = 0; i < 9; i++) {
        span word = span_word(&lattice);
        if (!stokeslet_number_scan(word.at, word.end, &box.edges[i / 3][i % 3], &(char){0}))
            return box;
    }
    for (int axis = 0; axis < 3; axis++)
        box.wraps[axis] = !span_is_among(span_word(&periodic), "f false 0");
    return box;
}
