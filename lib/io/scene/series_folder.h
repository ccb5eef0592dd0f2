/* The folder of a ParaView series. It has room for two sets of frames, a and b: a run fills the one
 * that the collection does not list, so an earlier series stays whole until it is replaced. */
#ifndef STOKESLET_IO_SCENE_SERIES_FOLDER_H
#define STOKESLET_IO_SCENE_SERIES_FOLDER_H

#include "io/write/output.h"

#include <dirent.h>
#include <limits.h>

/* In place of a frame's number. */
#define STOKESLET_BOUNDARY_FILE SIZE_MAX

typedef struct stokeslet_series_folder {
    DIR *listing; /* locked */
    char path[PATH_MAX];
    char set;      /* that this run fills */
    char unwanted; /* the set that goes on release: at first this run's */
    bool made;
} stokeslet_series_folder;

/* For the collection at that path. Release it even after a failure. */
stokeslet_status stokeslet_series_folder_open(const char *collection,
                                              stokeslet_series_folder *folder);

stokeslet_status stokeslet_series_folder_add(const stokeslet_series_folder *folder, size_t frame,
                                             stokeslet_output **output);

/* Writes a file's path from the collection, as the value of an XML attribute. */
void stokeslet_series_folder_refer(const stokeslet_series_folder *folder, size_t frame,
                                   stokeslet_output *collection);

/* Once the collection lists this run's set. */
void stokeslet_series_folder_keep(stokeslet_series_folder *folder);
void stokeslet_series_folder_release(stokeslet_series_folder *folder);

#endif
