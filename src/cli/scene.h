/* The table of --scene, taken to a scene in the lab and the units that the options ask for.
 * Functions that return int give an exit status. */
#ifndef CLI_SCENE_H
#define CLI_SCENE_H

#include "lab.h"
#include "record.h"

#include <stokeslet_scene.h>

typedef struct loaded_scene {
    const arguments *given;
    const char *path;
    stokeslet_scene *handle;
    stokeslet_scene_options options;
    size_t count;
    double started; /* when reading began, in seconds */
    bool inexact;
    stokeslet_scene_info info; /* of the last solve; no size if there was none */
    warning_list warnings;     /* the command's own */
    size_t warned;             /* how many of the scene's have been printed */
} loaded_scene;

stokeslet_scene_options scene_options(const arguments *given);

/* Loads the scene, hands it to use, and frees it. */
int with_scene(const arguments *given, int (*use)(loaded_scene *loaded));

/* Takes the status of a solve or a path: notes a missed tolerance, and prints new warnings. */
int check_solved(loaded_scene *loaded, stokeslet_status status);

/* The table, the units, the surroundings and the accuracy. */
void describe_scene(record *out, const loaded_scene *loaded);

#endif
