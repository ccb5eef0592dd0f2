/* The points whose images stand for those of panels. No panel is much longer than it is high above
 * the plane, so a plain Gauss rule will do, of an order that follows that ratio. */
#ifndef STOKESLET_SOLVE_PANEL_IMAGE_H
#define STOKESLET_SOLVE_PANEL_IMAGE_H

#include "solve/panel/set.h"

/* Fills set->image_rule, to that error relative to a panel's flow on itself. `for_fluid`: at any
 * point of the fluid, which may be half as far from an image as the body is. */
stokeslet_status stokeslet_place_image_points(const stokeslet_green_function *green, double error,
                                              bool for_fluid, stokeslet_panel_set *set);

#endif
