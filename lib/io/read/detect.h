/* What kind of file an input is, from its content, its length and, where those leave it open,
 * hints. */
#ifndef STOKESLET_IO_READ_DETECT_H
#define STOKESLET_IO_READ_DETECT_H

#include "io/read/hints.h"
#include "io/read/input.h"

/* The comment that marks a saved tensor. Its format's version follows. */
#define STOKESLET_TENSOR_MARK "# stokeslet tensor format:"

typedef enum stokeslet_kind {
    STOKESLET_KIND_BINARY_STL,
    STOKESLET_KIND_TEXT_STL,
    STOKESLET_KIND_OBJ,
    STOKESLET_KIND_PLY,
    STOKESLET_KIND_OFF,
    STOKESLET_KIND_XYZ,
    STOKESLET_KIND_LAMMPS_DUMP,
    STOKESLET_KIND_ROWS, /* any other text */
    STOKESLET_KIND_TENSOR
} stokeslet_kind;

/* Uses up nothing. Refuses an empty file, and names a kind that is known but not read. */
stokeslet_status stokeslet_detect(stokeslet_input *input, const stokeslet_hints *hints,
                                  stokeslet_kind *kind);

#endif
