/* The first frame of a LAMMPS text dump, of style atom or custom. */
#include "core/matrix.h"
#include "core/memory.h"
#include "io/read/formats.h"
#include "io/read/particles.h"
#include "io/read/periodic.h"

#include <math.h>

#define NONE SIZE_MAX

typedef struct frame {
    size_t count, count_line, names_line;
    bool has_box, is_tilted;
    stokeslet_periodic_box box;
    stokeslet_listing atoms;
    stokeslet_layout layout;
    bool scaled[3], unwrapped[3];
    size_t images[3]; /* the columns ix, iy and iz, or NONE */
} frame;

static void release_frame(frame *from) {
    stokeslet_listing_release(&from->atoms);
}

/* Takes the item's words off the line if they start it. */
static bool take_item(span *line, const char *item) {
    span rest = *line;
    for (span words = span_of(item); !span_is_empty(words);)
        if (!span_same(span_word(&rest), span_word(&words)))
            return false;
    *line = span_trim(rest);
    return true;
}

bool stokeslet_starts_lammps_dump(span line) {
    return take_item(&line, "item: timestep") || take_item(&line, "item: time") ||
           take_item(&line, "item: units") || take_item(&line, "item: number of atoms");
}

/* A tilted box is given by the bounds of its corners, with xy, xz and yz in a third column. */
static void set_restricted_box(stokeslet_periodic_box *box, double rows[3][4]) {
    double xy = rows[0][2], xz = rows[1][2], yz = rows[2][2];
    double below[3] = {fmin(xy, 0) + fmin(xz, 0), fmin(yz, 0), 0};
    double excess[3] = {fabs(xy) + fabs(xz), fabs(yz), 0};
    for (int axis = 0; axis < 3; axis++) {
        box->origin[axis] = rows[axis][0] - below[axis];
        box->edges[axis][axis] = rows[axis][1] - rows[axis][0] - excess[axis];
    }
    box->edges[1][0] = xy, box->edges[2][0] = xz, box->edges[2][1] = yz;
}

/* Old dumps do not say which faces are periodic. */
static stokeslet_status read_box(stokeslet_text *text, frame *from) {
    bool general = take_item(&text->line, "abc origin");
    from->is_tilted = general || take_item(&text->line, "xy xz yz");
    from->box = (stokeslet_periodic_box){0};
    for (int axis = 0; axis < 3; axis++) {
        span boundary = span_word(&text->line);
        from->box.wraps[axis] = span_is_empty(boundary) || span_is(boundary, "pp");
    }
    double rows[3][4] = {0};
    for (int axis = 0; axis < 3; axis++) {
        STOKESLET_TRY(stokeslet_text_next(text));
        for (int i = 0; i < 2 + from->is_tilted + general; i++)
            STOKESLET_TRY(stokeslet_text_coordinate(text, &rows[axis][i]));
        if (span_starts_like_a_number(span_trim(text->line)))
            return STOKESLET_FAIL_AT(text, "the box has more numbers than its ITEM line announces");
    }
    for (int axis = 0; general && axis < 3; axis++) {
        memcpy(from->box.edges[axis], rows[axis], sizeof from->box.edges[axis]);
        from->box.origin[axis] = rows[axis][3];
    }
    if (!general)
        set_restricted_box(&from->box, rows);
    from->has_box = true;
    return STOKESLET_OK;
}

/* Stops at the names of the columns. Other items, such as TIME and UNITS, are passed over. */
static stokeslet_status read_header(stokeslet_text *text, frame *from) {
    for (;;) {
        STOKESLET_TRY(stokeslet_text_next(text));
        if (text->done)
            return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                                  "this LAMMPS dump has no 'ITEM: ATOMS': it is cut short, or not "
                                  "of style atom or custom");
        if (take_item(&text->line, "item: atoms"))
            break;
        if (take_item(&text->line, "item: box bounds")) {
            STOKESLET_TRY(read_box(text, from));
        } else if (take_item(&text->line, "item: number of atoms")) {
            STOKESLET_TRY(stokeslet_text_next(text));
            from->count_line = text->number;
            STOKESLET_TRY(stokeslet_text_count(text, "the number of atoms", &from->count));
        }
    }
    from->names_line = text->number;
    if (!from->count_line)
        return STOKESLET_FAIL_AT(text, "'ITEM: NUMBER OF ATOMS' must come before the atoms");
    return STOKESLET_OK;
}

static bool starts_next_item(const stokeslet_cells *row) {
    return span_starts(row->cells[0].text, "item:");
}

/* The column whose name is the axis between those two, or NONE. */
static size_t find_column(const frame *from, const char *prefix, int axis, const char *suffix) {
    char name[8];
    stokeslet_format(name, sizeof name, "%s%c%s", prefix, 'x' + axis, suffix);
    return stokeslet_listing_find(&from->atoms, name);
}

static stokeslet_status choose_axis(frame *from, int axis, bool is_given) {
    static const char *const suffixes[] = {"u", "su", "", "s"}; /* the most useful first */
    from->images[axis] = find_column(from, "i", axis, "");
    for (size_t i = 0; i < sizeof suffixes / sizeof *suffixes; i++) {
        size_t column = find_column(from, "", axis, suffixes[i]);
        if (column == NONE || (is_given && column != from->layout.axes[axis]))
            continue;
        from->layout.axes[axis] = column;
        from->scaled[axis] = strchr(suffixes[i], 's');
        from->unwrapped[axis] = strchr(suffixes[i], 'u');
        return STOKESLET_OK;
    }
    if (is_given)
        return STOKESLET_OK;
    char letter = (char)('x' + axis);
    return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                          "line %zu does not name the %zu columns of the atoms with %c, %cu, %cs "
                          "or %csu among them; --columns can name them",
                          from->names_line, from->atoms.width, letter, letter, letter, letter);
}

/* The caller's columns say where the coordinates are; the dump still says what kind they are. */
static stokeslet_status choose_columns(frame *from, stokeslet_reading *reading) {
    from->atoms.names_are_spaced = false; /* they are names for certain */
    from->layout = stokeslet_listing_layout(&from->atoms);
    STOKESLET_TRY(
        stokeslet_particles_override(&from->atoms, &reading->hints, &reading->soup, &from->layout));
    for (int axis = 0; axis < 3; axis++) {
        STOKESLET_TRY(choose_axis(from, axis, reading->hints.columns.width));
        bool has_image = from->images[axis] != NONE;
        if (has_image)
            STOKESLET_TRY(stokeslet_listing_check_finite(&from->atoms, from->images[axis]));
        if (!from->has_box && (from->scaled[axis] || (has_image && !from->unwrapped[axis])))
            return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                                  "scaled coordinates and image flags need 'ITEM: BOX BOUNDS'");
        if (from->is_tilted && from->scaled[axis] != from->scaled[0])
            return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                                  "line %zu: in a triclinic box, all coordinates must be scaled or "
                                  "none",
                                  from->names_line);
        from->box.wraps[axis] &= !has_image && !from->unwrapped[axis];
    }
    return stokeslet_particles_check(&from->atoms, &from->layout, &reading->soup);
}

/* From the numbers in the file to an unwrapped position. */
static void place_atom(const frame *from, size_t row, double center[3]) {
    const double *values = from->atoms.values + row * from->atoms.width;
    double given[3] = {center[0], center[1], center[2]};
    for (int axis = 0; axis < 3; axis++) {
        bool scaled = from->scaled[axis];
        center[axis] = scaled ? from->box.origin[axis] : given[axis];
        for (int edge = 0; edge < 3; edge++) {
            bool folded = from->images[edge] != NONE && !from->unwrapped[scaled ? edge : axis];
            double along = (scaled ? given[edge] : 0) + (folded ? values[from->images[edge]] : 0);
            center[axis] += along * from->box.edges[edge][axis];
        }
    }
}

typedef struct ranked_row {
    double id;
    size_t row;
} ranked_row;

static int compare_ranks(const void *first, const void *second) {
    const ranked_row *a = first, *b = second;
    return a->id != b->id ? (a->id > b->id) - (a->id < b->id)
                          : (a->row > b->row) - (a->row < b->row);
}

/* In the order of their ids, since that of the rows depends on how the run was split. */
static stokeslet_status add_atoms(const frame *from, stokeslet_soup *soup) {
    const stokeslet_listing *atoms = &from->atoms;
    size_t ids = stokeslet_listing_find(atoms, "id");
    bool has_ids = ids != NONE && !atoms->columns[ids].gap_line;
    STOKESLET_SCOPED ranked_row *order = NULL;
    STOKESLET_NEW(order, atoms->rows);
    for (size_t row = 0; row < atoms->rows; row++)
        order[row] = (ranked_row){has_ids ? atoms->values[row * atoms->width + ids] : 0, row};
    qsort(order, atoms->rows, sizeof *order, compare_ranks);
    for (size_t i = 0; i < atoms->rows; i++) {
        stokeslet_particle atom = stokeslet_particle_of_row(atoms, &from->layout, order[i].row);
        place_atom(from, order[i].row, atom.center);
        if (!stokeslet_all_finite(atom.center, 3))
            return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "line %zu: the position overflows",
                                  atom.number);
        STOKESLET_TRY(stokeslet_particle_add(soup, &from->layout, &atom));
    }
    soup->format = stokeslet_particles_format(soup);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_read_lammps_dump(stokeslet_text *text, stokeslet_reading *reading) {
    stokeslet_soup *soup = &reading->soup;
    STOKESLET_SCOPED_BY(release_frame)
    frame from = {.atoms = {.takes_mixed_columns = true, .ends_at = starts_next_item}};
    STOKESLET_TRY(read_header(text, &from));
    STOKESLET_TRY(stokeslet_listing_read(text, &from.atoms));
    STOKESLET_TRY(stokeslet_particles_check_frame(&from.atoms, from.count, from.count_line, soup));
    STOKESLET_TRY(choose_columns(&from, reading));
    STOKESLET_TRY(add_atoms(&from, soup));
    if (text->done && !text->ending)
        STOKESLET_TRY(stokeslet_warn(&soup->warnings, "the last line has no line end: its last "
                                                      "number may have been cut short"));
    return stokeslet_warn_if_wrapped(&from.box, "dump xu yu zu, or the image flags ix iy iz", soup);
}
