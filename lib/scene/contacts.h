/* The points at which contact forces must act to keep two bodies apart, or a body off the boundary.
 */
#ifndef STOKESLET_SCENE_CONTACTS_H
#define STOKESLET_SCENE_CONTACTS_H

#include "scene/gaps.h"

/* Replaces `contacts` by a few well-spread points for each of those gaps whose width is positive
 * and under `reach` times the smaller radius: one for smooth convex bodies, the corners of a flat
 * patch, and a point in each place where others come near. Each is a gap of its own, as narrow as
 * that too: its point is on the first body, and point - width normal on the second. They are sorted
 * by bodies and then by width. A gap of 0 or less is copied as it is. */
stokeslet_status stokeslet_find_contact_points(stokeslet_gap_finder *finder,
                                               const stokeslet_arrangement *bodies,
                                               const stokeslet_gap_list *gaps, double reach,
                                               stokeslet_run *run, stokeslet_gap_list *contacts);

#endif
