/* What may stand beside --scene on a command line. */
#ifndef CLI_SCENE_OPTIONS_H
#define CLI_SCENE_OPTIONS_H

#include "arguments.h"

/* Refuses a FILE, and each option that a scene has no use for. Gives the exit status. */
int check_scene_options(const arguments *given);

#endif
