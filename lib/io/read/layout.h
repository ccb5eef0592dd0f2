/* Which columns hold the coordinates and the radius, going by their names. */
#ifndef STOKESLET_IO_READ_LAYOUT_H
#define STOKESLET_IO_READ_LAYOUT_H

#include "core/status.h"
#include "io/span.h"

#define STOKESLET_MOST_SIZES 4
#define STOKESLET_LABEL_SIZE 48

/* The names of `count` columns, wherever they are kept. */
typedef struct stokeslet_names {
    const void *source;
    size_t count;
    span (*name)(const void *source, size_t column);
} stokeslet_names;

stokeslet_names stokeslet_names_in(const span *array, size_t count);

/* Without a comment's mark, a unit in brackets, or the comma of a header over spaced rows. */
span stokeslet_bare_name(span name);

typedef struct stokeslet_size_column {
    size_t column;
    bool is_diameter;
    char name[STOKESLET_LABEL_SIZE];
} stokeslet_size_column;

typedef struct stokeslet_layout {
    size_t width;
    bool has_axes;      /* x, y and z are all named, as in "X (mm)" or "pos_x" */
    bool axes_are_tied; /* another column has as good a claim to one of them */
    size_t axes[3];
    size_t size_count; /* columns of radii or diameters; several must agree */
    stokeslet_size_column sizes[STOKESLET_MOST_SIZES];
    bool units_differ;               /* between a size and x */
    bool may_be_polar;               /* r stands beside theta */
    stokeslet_size_column near_size; /* one like "bead_radius" that is not taken; no name: none */
} stokeslet_layout;

stokeslet_layout stokeslet_layout_of(stokeslet_names names);

/* From a caller's list such as "id,x,y,z,r". A malformed one is an error of the argument. */
stokeslet_status stokeslet_layout_parse(const char *list, stokeslet_layout *layout);

#endif
