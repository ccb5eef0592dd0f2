/* The boundary and the pose, in a record. */
#ifndef CLI_SITE_H
#define CLI_SITE_H

#include "body.h"

/* That of the site if it is placed, and else that of the options. */
void describe_boundary(record *out, const arguments *given, const stokeslet_placement *site);

/* Says nothing of a body in endless fluid whose tensor is not placed. */
void describe_site(record *out, const body *loaded);

#endif
