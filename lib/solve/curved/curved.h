/* Curved elements with a polynomial traction, for bodies whose meshes have a true surface. */
#ifndef STOKESLET_SOLVE_CURVED_CURVED_H
#define STOKESLET_SOLVE_CURVED_CURVED_H

#include "solve/element.h"

extern const stokeslet_element stokeslet_curved_element;

#endif
