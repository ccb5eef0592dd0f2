/* What the header of a PLY file declares. */
#ifndef STOKESLET_IO_READ_PLY_HEADER_H
#define STOKESLET_IO_READ_PLY_HEADER_H

#include "io/read/text.h"

typedef struct stokeslet_ply_type {
    size_t bytes; /* 0: none */
    bool is_signed, is_real;
} stokeslet_ply_type;

typedef enum stokeslet_ply_role {
    STOKESLET_PLY_X,
    STOKESLET_PLY_Y,
    STOKESLET_PLY_Z,
    STOKESLET_PLY_CORNERS,
    STOKESLET_PLY_STRIPS,
    STOKESLET_PLY_IGNORED
} stokeslet_ply_role;

typedef struct stokeslet_ply_property {
    stokeslet_ply_type type, length_type; /* the second for a list */
    stokeslet_ply_role role;
    char name[32];
} stokeslet_ply_property;

typedef struct stokeslet_ply_element {
    char name[32];
    size_t count, first_property, property_count;
    unsigned roles; /* a bit for each role among its properties */
} stokeslet_ply_element;

/* Starts as zeros. */
typedef struct stokeslet_ply_header {
    bool binary, big_endian, single_precision;
    stokeslet_ply_element *elements;
    stokeslet_ply_property *properties;
    size_t element_count, element_capacity, property_count, property_capacity;
} stokeslet_ply_header;

/* Leaves the input at the first byte of the data. */
stokeslet_status stokeslet_ply_header_read(stokeslet_text *text, stokeslet_ply_header *header);
void stokeslet_ply_header_release(stokeslet_ply_header *header);

#endif
