/* What extended XYZ declares on its comment line: Properties, Lattice and pbc. */
#ifndef STOKESLET_IO_READ_XYZ_COMMENT_H
#define STOKESLET_IO_READ_XYZ_COMMENT_H

#include "io/read/layout.h"
#include "io/read/periodic.h"
#include "io/read/text.h"

bool stokeslet_xyz_has_properties(span comment);

/* From the current line, which has them. */
stokeslet_status stokeslet_xyz_properties(stokeslet_text *text, stokeslet_layout *layout);

/* A box that wraps nothing unless the comment has a lattice of nine numbers. */
stokeslet_periodic_box stokeslet_xyz_lattice(span comment);

#endif
