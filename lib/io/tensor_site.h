/* The site in a saved tensor: its words, and whether its figures fit together. */
#ifndef STOKESLET_IO_TENSOR_SITE_H
#define STOKESLET_IO_TENSOR_SITE_H

#include "io/read/text.h"
#include "io/write/output.h"
#include "mobility/mobility.h"

/* The lines `boundary` and `tank`. */
void stokeslet_site_write_words(stokeslet_output *output, const stokeslet_site *site);

/* These read the rest of such a line. */
stokeslet_status stokeslet_site_read_boundary(stokeslet_text *text, stokeslet_site *site);
stokeslet_status stokeslet_site_read_tank(stokeslet_text *text, stokeslet_site *site);

stokeslet_status stokeslet_site_check(const stokeslet_site *site);

#endif
