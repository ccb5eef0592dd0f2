/* A body solved again at the poses that the options give. Functions give an exit status. */
#ifndef CLI_PLACED_H
#define CLI_PLACED_H

#include "body.h"

/* Hands use a copy of the body for each pose in turn, whose mobility, info, placement and settling
 * are those at that pose. The status is EXIT_INEXACT if any tensor missed the tolerance. */
int with_each_placed(const body *loaded, int (*use)(const body *placed, void *user), void *user);

/* The same for a command with one pose. */
int with_placed(const body *loaded, int (*use)(const body *placed));

#endif
