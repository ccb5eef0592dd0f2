/* The kinematics of trees of joined bodies. A body with no joints is a tree of its own. */
#ifndef STOKESLET_SCENE_LINKAGE_H
#define STOKESLET_SCENE_LINKAGE_H

#include "scene/scene.h"

/* The body's pose in its parent's axes. */
stokeslet_pose stokeslet_link_pose(const stokeslet_link *link, double angle);

/* The turn about the axis that is nearest to those orientations, within half a turn of `last`. */
double stokeslet_link_angle(const stokeslet_link *link, quat parent, quat child, double last);

static inline bool stokeslet_is_turning(const stokeslet_link *link) {
    return link->kind == STOKESLET_JOINT_MOTOR && link->rate != 0;
}

/* Allocates a list of all the bodies, in which each comes after its parent. */
stokeslet_status stokeslet_parents_first(const stokeslet_scene *scene, uint32_t **order);

/* Refuses a motor that turns between two fixed bodies of one tree, and, for a path, two or more
 * hinges there: the angles would no longer be free. */
stokeslet_status stokeslet_check_held_trees(const stokeslet_scene *scene, bool on_path);

#endif
