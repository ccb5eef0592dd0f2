/* The box of a simulation, through whose periodic faces a body may have been wrapped. */
#ifndef STOKESLET_IO_READ_PERIODIC_H
#define STOKESLET_IO_READ_PERIODIC_H

#include "mesh/mesh.h"

typedef struct stokeslet_periodic_box {
    double origin[3], edges[3][3];
    bool wraps[3]; /* along that edge, positions may have been folded into the box */
} stokeslet_periodic_box;

/* Warns if the soup's points may be pieces of a body that lies across a face of the box. */
stokeslet_status stokeslet_warn_if_wrapped(const stokeslet_periodic_box *box, const char *remedy,
                                           stokeslet_soup *soup);

#endif
