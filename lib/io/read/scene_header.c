#include "io/read/scene_header.h"

const char *const stokeslet_scene_column_names[STOKESLET_SCENE_COLUMNS] = {
    "x",  "y",  "z",  "qw", "qx", "qy",        "qz",      "fx",     "fy",    "fz",
    "tx", "ty", "tz", "b1", "b2", "fixed",     "density", "parent", "joint", "px",
    "py", "pz", "ax", "ay", "az", "stiffness", "rate",    "file"};

enum { LONGEST_NAME = 16 };

/* That a suggestion needs: half of a name of two letters, and more of a longer one. */
#define LEAST_LIKENESS 0.49
#define CLOSE_LIKENESS 0.6

static size_t column_named(span name) {
    size_t column = 0;
    while (column < STOKESLET_SCENE_COLUMNS && !span_is(name, stokeslet_scene_column_names[column]))
        column++;
    return column;
}

/* The share of both names' letters that they have in the same order. */
static double likeness(span typed, const char *known) {
    size_t length = strlen(known), shared[LONGEST_NAME + 1] = {0};
    for (const char *at = typed.at; at < typed.end; at++)
        for (size_t k = 1, diagonal = 0; k <= length; k++) {
            size_t above = shared[k], before = shared[k - 1];
            shared[k] = to_lower(*at) == known[k - 1] ? diagonal + 1
                        : above > before              ? above
                                                      : before;
            diagonal = above;
        }
    return 2 * (double)shared[length] / (double)(length + span_length(typed));
}

/* NULL if none is near. */
static const char *nearest_name(span typed) {
    static const char *const synonyms[][2] = {{"file", "path mesh shape stl geometry"},
                                              {"density", "rho"},
                                              {"stiffness", "k spring"},
                                              {"rate", "omega speed"},
                                              {"fixed", "held static frozen"},
                                              {"qw", "w q0"},
                                              {"x", "pos_x posx"},
                                              {"y", "pos_y posy"},
                                              {"z", "pos_z posz height"}};
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++)
        if (span_is_among(typed, synonyms[i][1]))
            return synonyms[i][0];
    const char *nearest = NULL;
    double most = span_length(typed) > 2 ? CLOSE_LIKENESS : LEAST_LIKENESS;
    for (size_t column = 0; column < STOKESLET_SCENE_COLUMNS; column++) {
        double found = likeness(typed, stokeslet_scene_column_names[column]);
        if (found > most)
            most = found, nearest = stokeslet_scene_column_names[column];
    }
    return nearest;
}

static void describe_unknown(span name, char *fault, size_t size) {
    const char *nearest = nearest_name(name);
    if (span_is_among(name, "r a radius diameter size scale"))
        stokeslet_format(fault, size,
                         "unknown column '%.*s': a body's size is that of its file, as in "
                         "sphere:radius=2",
                         SPAN_QUOTE(name));
    else if (nearest)
        stokeslet_format(fault, size, "unknown column '%.*s': did you mean %s?", SPAN_QUOTE(name),
                         nearest);
    else
        stokeslet_format(fault, size,
                         "unknown column '%.*s': the columns are file, x, y, z, qw, qx, qy, qz, "
                         "fx, fy, fz, tx, ty, tz, density, fixed, b1, b2, parent, joint, px, py, "
                         "pz, ax, ay, az, stiffness and rate",
                         SPAN_QUOTE(name));
}

/* pandas gives a name to an index that had none. */
static bool is_unnamed(span name) {
    return span_is_empty(name) || span_starts(name, "unnamed: ");
}

static void take_names(const stokeslet_cells *row, stokeslet_scene_header *header) {
    *header = (stokeslet_scene_header){.width = row->width};
    for (size_t column = 0; column < STOKESLET_SCENE_COLUMNS; column++)
        header->places[column] = STOKESLET_NO_PLACE;
    for (size_t place = 0; place < row->filled; place++) {
        span text = row->cells[place].text, name = stokeslet_bare_name(text);
        size_t column = column_named(name);
        if (column < STOKESLET_SCENE_COLUMNS && header->places[column] == STOKESLET_NO_PLACE) {
            header->places[column] = place, header->known++;
            header->has_units |= is_one_of(text.end[-1], ")]}");
        } else if (header->fault[0] || is_unnamed(name)) {
            continue;
        } else if (column < STOKESLET_SCENE_COLUMNS) {
            stokeslet_format(header->fault, sizeof header->fault, "the column %s is given twice",
                             stokeslet_scene_column_names[column]);
        } else {
            describe_unknown(name, header->fault, sizeof header->fault);
        }
    }
    if (!header->fault[0] && header->places[STOKESLET_COLUMN_FILE] == STOKESLET_NO_PLACE)
        stokeslet_format(header->fault, sizeof header->fault,
                         "the column 'file' is missing: it names each body's file, or an exact "
                         "body such as sphere:radius=1");
    if (!header->fault[0])
        header->separator = row->separator;
}

/* The separator that gives most names wins, and among equals one that leaves no fault. */
stokeslet_status stokeslet_scene_header_parse(span line, stokeslet_cells *row,
                                              stokeslet_scene_header *header) {
    *header = (stokeslet_scene_header){0};
    while (!span_is_empty(line) && is_one_of(*line.at, "#%/ "))
        line.at++;
    for (const char *separator = ",;\t| "; *separator; separator++) {
        stokeslet_scene_header candidate;
        if (*separator != ',' && !memchr(line.at, *separator, span_length(line)))
            continue;
        STOKESLET_TRY(
            stokeslet_cells_split(row, *separator == ' ' ? span_trim(line) : line, *separator));
        if (*separator == ' ')
            stokeslet_cells_join_names(row);
        take_names(row, &candidate);
        if (candidate.known > header->known ||
            (candidate.separator && candidate.known == header->known && !header->separator))
            *header = candidate;
    }
    return STOKESLET_OK;
}
