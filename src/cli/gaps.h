/* A pose across the boundary, refused before the body is solved. */
#ifndef CLI_GAPS_H
#define CLI_GAPS_H

#include "body.h"

/* Takes a body with a mesh and no tensor yet. Gives the exit status. */
int check_gaps(const body *loaded, stokeslet_mobility_options options);

#endif
