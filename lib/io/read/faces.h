/* Polygons given by the indices of their corners, as in OBJ, PLY and OFF. A face may come before
 * its vertices, so indices are checked and polygons are split at the end. */
#ifndef STOKESLET_IO_READ_FACES_H
#define STOKESLET_IO_READ_FACES_H

#include "mesh/mesh.h"

/* Starts as zeros but for the soup. */
typedef struct stokeslet_faces {
    stokeslet_soup *soup;
    size_t count;    /* of finished faces */
    uint32_t *lists; /* for each polygon that waits, its number of corners and then those */
    size_t used, capacity, corners; /* corners: of the unfinished face, which follows `used` */
    size_t needed, neediest; /* the vertices that the indices call for, and which face does */
} stokeslet_faces;

/* vertex counts from 0. */
stokeslet_status stokeslet_faces_add_corner(stokeslet_faces *faces, size_t vertex);
stokeslet_status stokeslet_faces_close(stokeslet_faces *faces);

/* Completes the soup. first_index is what the file calls its first vertex. */
stokeslet_status stokeslet_faces_finish(stokeslet_faces *faces, size_t first_index,
                                        stokeslet_run *run);
void stokeslet_faces_release(stokeslet_faces *faces);

/* Refuses at once what a header promises beyond the limit on size, or beyond the bytes there are.
 * `what` is a plural. */
stokeslet_status stokeslet_check_promise(size_t count, const char *what, double least_bytes,
                                         double bytes);

#endif
