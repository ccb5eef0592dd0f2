/* Contact points that are followed from one solve to the next. A fresh search can miss one of two
 * places where rough bodies touch, and the bodies would then rattle between them. */
#ifndef STOKESLET_MOTION_SCENE_TRACKING_H
#define STOKESLET_MOTION_SCENE_TRACKING_H

#include "scene/gaps.h"

/* Adds a point to a list that keeps it in the first body's axes. */
stokeslet_status stokeslet_track_point(stokeslet_gap_list *tracked, const stokeslet_pose *poses,
                                       const stokeslet_gap *point);

/* Adds to `points`, which are sorted as stokeslet_find_contact_points leaves them, the narrowest
 * place near each tracked point, if that is under `reach` times the smaller radius. */
stokeslet_status stokeslet_find_tracked(const stokeslet_gap_finder *finder,
                                        const stokeslet_arrangement *bodies,
                                        const stokeslet_gap_list *tracked, double reach,
                                        stokeslet_gap_list *points);

#endif
