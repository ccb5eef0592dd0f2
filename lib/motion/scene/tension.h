/* Tension pulls a link into line with its neighbors, and does so faster the longer the chain. Taken
 * explicitly, it would keep the steps of a hanging fiber short. */
#ifndef STOKESLET_MOTION_SCENE_TENSION_H
#define STOKESLET_MOTION_SCENE_TENSION_H

#include "motion/scene/contact.h"

/* Adds dampers that give the change in the torque of the joints' forces as each body turns away
 * from its prediction. Those forces are the last solve's. */
stokeslet_status stokeslet_add_tension(const stokeslet_scene *scene,
                                       const stokeslet_prediction *prediction,
                                       stokeslet_equations *equations);

#endif
