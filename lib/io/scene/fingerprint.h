/* What tells one run of a scene from another: a hash for each thing that decides its path. The
 * hashes are part of the checkpoint's format. */
#ifndef STOKESLET_IO_SCENE_FINGERPRINT_H
#define STOKESLET_IO_SCENE_FINGERPRINT_H

#include "scene/scene.h"

enum { STOKESLET_FINGERPRINT_WORDS = 12 };

/* Of the scene as it is, and of checked options but for the duration. Calls the shapes' slips. */
stokeslet_status stokeslet_fingerprint(const stokeslet_scene *scene,
                                       const stokeslet_scene_path_options *options,
                                       uint64_t words[STOKESLET_FINGERPRINT_WORDS]);

/* Names the first thing in which two differ, as in "other loads"; else NULL. */
const char *stokeslet_fingerprint_difference(const uint64_t *ours, const uint64_t *theirs);

#endif
