#include "io/read/layout.h"

#include "core/memory.h"

#define MOST_LISTED 1000

static span name_at(stokeslet_names names, size_t column) {
    return names.name(names.source, column);
}

static const char *find_bracket(span name) {
    while (!span_is_empty(name) && !is_one_of(*name.at, "([{"))
        name.at++;
    return name.at;
}

span stokeslet_bare_name(span name) {
    name.end = find_bracket(name);
    while (!span_is_empty(name) && is_one_of(*name.at, "# \t"))
        name.at++;
    while (!span_is_empty(name) && is_one_of(name.end[-1], ",; \t"))
        name.end--;
    return name;
}

static span bare_name(stokeslet_names names, size_t column) {
    return stokeslet_bare_name(name_at(names, column));
}

static span unit_of(span name) {
    span unit = {find_bracket(name), name.end};
    unit.at += !span_is_empty(unit);
    return span_trim(span_before(span_before(span_before(unit, ')'), ']'), '}'));
}

/* The number of columns if there is none of that name. */
static size_t find_name(stokeslet_names names, const char *name) {
    size_t column = 0;
    while (column < names.count && !span_is(bare_name(names, column), name))
        column++;
    return column;
}

/* 3 if the name is the letter, 2 if it starts with it as a word, 1 if it has it later, else 0. */
static int match_axis(stokeslet_names names, size_t column, char axis) {
    if (span_is(bare_name(names, column), (char[]){axis, 0}))
        return 3;
    span name = name_at(names, column);
    for (const char *at = name.at; at < name.end; at++)
        if (to_lower(*at) == axis && (at + 1 == name.end || !is_letter(at[1])) &&
            (at == name.at || !is_letter(at[-1])))
            return at == name.at ? 2 : 1;
    return 0;
}

static void find_axes(stokeslet_names names, stokeslet_layout *layout) {
    size_t *axes = layout->axes;
    for (int axis = 0; axis < 3; axis++) {
        int best = 0, second = 0;
        for (size_t i = 0; i < names.count; i++) {
            int match = match_axis(names, i, (char)('x' + axis));
            if (match > best)
                best = match, axes[axis] = i;
            else if (match > second)
                second = match;
        }
        if (!best)
            return;
        layout->axes_are_tied |= second == best;
    }
    layout->has_axes = axes[0] != axes[1] && axes[1] != axes[2] && axes[2] != axes[0];
}

static span first_word(span name) {
    span word = {name.at, name.at};
    while (word.end < name.end && (is_letter(*word.end) || is_digit(*word.end)))
        word.end++;
    return word;
}

static bool resembles_diameter(span name) {
    return span_is_among(first_word(name), "d dia") || span_find(name, "diam");
}

static bool resembles_size(span name) {
    return span_is_among(first_word(name), "r a rad size sigma") || span_find(name, "radius") ||
           span_find(name, "radii") || resembles_diameter(name);
}

/* As of an area "A (um^2)", an acceleration or an angle. */
static bool is_no_length(span unit) {
    return span_is_among(unit, "deg rad") || span_find(unit, "m^") || span_find(unit, "m2") ||
           span_find(unit, "\xc2\xb2") || span_find(unit, "/s");
}

static stokeslet_size_column size_column(stokeslet_names names, size_t column) {
    stokeslet_size_column size = {column, resembles_diameter(bare_name(names, column)), ""};
    span_copy(name_at(names, column), size.name, sizeof size.name);
    return size;
}

/* Of several columns named r, the last before g is red. */
static size_t find_red(stokeslet_names names, size_t green) {
    for (size_t i = green; i-- > 0;)
        if (span_is(bare_name(names, i), "r"))
            return i;
    return find_name(names, "r");
}

static void add_size(stokeslet_names names, size_t column, stokeslet_layout *layout) {
    if (layout->size_count == STOKESLET_MOST_SIZES)
        return;
    layout->sizes[layout->size_count++] = size_column(names, column);
    layout->may_be_polar |=
        span_is(bare_name(names, column), "r") && find_name(names, "theta") < names.count;
    span own = unit_of(name_at(names, column));
    span other = layout->has_axes ? unit_of(name_at(names, layout->axes[0])) : own;
    layout->units_differ |= !span_is_empty(own) && !span_is_empty(other) && !span_same(own, other);
}

static void find_sizes(stokeslet_names names, stokeslet_layout *layout) {
    size_t green = find_name(names, "g");
    bool has_b = find_name(names, "b") < names.count, colored = has_b && green < names.count;
    bool lettered = has_b && !layout->has_axes; /* a, b, c name any three things */
    size_t red = colored ? find_red(names, green) : names.count;
    for (size_t i = 0; i < names.count; i++) {
        span name = bare_name(names, i);
        bool after_blue = i && span_is_among(bare_name(names, i - 1), "blue rgb");
        if (i == red || (span_is(name, "a") && (colored || after_blue || lettered)))
            continue;
        if (span_is_among(name, "r radius a diameter") && !is_no_length(unit_of(name_at(names, i))))
            add_size(names, i, layout);
        else if (!layout->near_size.name[0] && resembles_size(name))
            layout->near_size = size_column(names, i);
    }
}

stokeslet_layout stokeslet_layout_of(stokeslet_names names) {
    stokeslet_layout layout = {.width = names.count};
    find_axes(names, &layout);
    find_sizes(names, &layout);
    return layout;
}

static span listed_name(const void *source, size_t column) {
    return ((const span *)source)[column];
}

stokeslet_names stokeslet_names_in(const span *array, size_t count) {
    return (stokeslet_names){array, count, listed_name};
}

static stokeslet_status check_name(stokeslet_names names, size_t column) {
    span name = bare_name(names, column);
    STOKESLET_REQUIRE(!span_is_empty(name_at(names, column)),
                      "name %zu of --columns is empty: write _ for a column to pass over",
                      column + 1);
    for (size_t i = 0; i < column && !span_is_among(name, "_ -"); i++)
        STOKESLET_REQUIRE(!span_same(name, bare_name(names, i)), "--columns names '%.*s' twice",
                          SPAN_QUOTE(name));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_layout_parse(const char *list, stokeslet_layout *layout) {
    size_t count = 1;
    for (const char *at = list; *at; at++)
        count += *at == ',';
    STOKESLET_REQUIRE(count <= MOST_LISTED, "--columns has more than %d names", MOST_LISTED);
    STOKESLET_SCOPED span *listed = NULL;
    STOKESLET_NEW(listed, count);
    stokeslet_names names = stokeslet_names_in(listed, count);
    span rest = span_of(list);
    for (size_t i = 0; i < count; i++) {
        span name = span_before(rest, ',');
        rest.at = name.end + (name.end < rest.end);
        listed[i] = span_trim(name);
        STOKESLET_TRY(check_name(names, i));
    }
    for (char axis[] = "x"; *axis <= 'z'; ++*axis)
        STOKESLET_REQUIRE(find_name(names, axis) < count,
                          "--columns has no %s: name the table's columns in order, as in "
                          "id,x,y,z,r",
                          axis);
    *layout = stokeslet_layout_of(names);
    STOKESLET_REQUIRE(layout->size_count < 2,
                      "--columns gives the size twice, as '%s' and '%s': write _ for one of them",
                      layout->sizes[0].name, layout->sizes[1].name);
    return STOKESLET_OK;
}
