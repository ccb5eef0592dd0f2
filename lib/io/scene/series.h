/* A scene's frames as a ParaView collection. */
#ifndef STOKESLET_IO_SCENE_SERIES_H
#define STOKESLET_IO_SCENE_SERIES_H

#include "scene/arrangement.h"

typedef struct stokeslet_series stokeslet_series;

/* Borrows the path and the arrangement's arrays. Free it even after a failure. */
stokeslet_status stokeslet_series_open(const char *path, const stokeslet_arrangement *bodies,
                                       stokeslet_run *run, stokeslet_series **series);

/* poses has 7 numbers a body. */
stokeslet_status stokeslet_series_add(stokeslet_series *series, double time, const double *poses);

/* Puts it in the place of any earlier one. */
stokeslet_status stokeslet_series_commit(stokeslet_series *series, stokeslet_run *run);

/* Removes what was not committed. */
void stokeslet_series_free_at(stokeslet_series **series);

#endif
