/* The poses that the options ask for. */
#ifndef CLI_POSES_H
#define CLI_POSES_H

#include "lab.h"

/* Whether they come from a table or a range, however few. */
static inline bool has_many_poses(const arguments *given) {
    return has(given, OPT_POSES) || has(given, OPT_HEIGHTS);
}

/* Fills in the poses of a lab that has its boundary. Gives the exit status. */
int read_poses(const arguments *given, lab *around);

/* Pose `index`, in the tensor's lengths. */
void scaled_pose(const lab *around, size_t index, double length, double pose[POSE]);

/* Of a position above a plane; NaN if the normal is. */
double height_above(const double normal[3], const double position[3]);

#endif
