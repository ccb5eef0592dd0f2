/* Many poses for a person: the body once, then a line for each pose. */
#ifndef CLI_POSE_ROWS_H
#define CLI_POSE_ROWS_H

#include "body.h"

/* Solves the body at each pose. Gives the exit status. */
int print_pose_rows(const body *loaded);

#endif
