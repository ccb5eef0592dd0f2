/* What is known of a file besides its content. */
#ifndef STOKESLET_IO_READ_HINTS_H
#define STOKESLET_IO_READ_HINTS_H

#include "io/read/layout.h"

typedef enum stokeslet_extension {
    STOKESLET_EXTENSION_OTHER,
    STOKESLET_EXTENSION_XYZ,
    STOKESLET_EXTENSION_XYZR,
    STOKESLET_EXTENSION_VERTEX
} stokeslet_extension;

/* Zeros mean that nothing is. */
typedef struct stokeslet_hints {
    stokeslet_extension extension;
    stokeslet_layout columns; /* as the caller names them; of width 0 if the caller does not */
} stokeslet_hints;

/* Checks the options. They and the path may be NULL. */
stokeslet_status stokeslet_hints_from(const stokeslet_read_options *options, const char *path,
                                      stokeslet_hints *hints);

/* Whether the name says that a fourth column holds radii. */
static inline bool stokeslet_hints_promise_radii(const stokeslet_hints *hints) {
    return hints->extension == STOKESLET_EXTENSION_XYZR ||
           hints->extension == STOKESLET_EXTENSION_VERTEX;
}

#endif
