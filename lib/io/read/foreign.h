/* Formats that are known but not read. Each is refused by name, with a way to get its body in. */
#ifndef STOKESLET_IO_READ_FOREIGN_H
#define STOKESLET_IO_READ_FOREIGN_H

#include "io/read/hints.h"
#include "io/read/text.h"

/* By the signature in the first window: archives, images, meshes and trajectories. */
stokeslet_status stokeslet_refuse_foreign_bytes(const stokeslet_input *input);

/* By the first line of a text. */
stokeslet_status stokeslet_refuse_foreign_line(span line);

/* By the records of molecules, simulations and bead models, whose numbers could pass for a table.
 * Reads the text to its end. */
stokeslet_status stokeslet_refuse_foreign_records(stokeslet_text *text,
                                                  const stokeslet_hints *hints);

static inline stokeslet_status stokeslet_refuse_as(const char *description) {
    return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "this is %s", description);
}

#endif
