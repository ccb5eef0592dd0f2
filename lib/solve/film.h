/* The part of the preconditioner that answers for a thin film between two surfaces.
 *
 * A pressure of wavenumber k in a film of width h moves (k h)^3 times less fluid than on a free
 * surface, so the usual levels leave it all but unsolved. This adds the forces that lubrication
 * theory gives: Reynolds's equation for the pressure, on cells about as wide as the film, and the
 * shear of its Poiseuille flow and of Couette's. */
#ifndef STOKESLET_SOLVE_FILM_H
#define STOKESLET_SOLVE_FILM_H

#include "solve/operator.h"

typedef struct stokeslet_film stokeslet_film;

/* For an operator with film sides. It takes one product, for which the last two arrays give room.
 * Free *film even after a failure. */
stokeslet_status stokeslet_film_build(stokeslet_product *product, stokeslet_run *run,
                                      double *forces, double *velocities, stokeslet_film **film);
void stokeslet_film_free_at(stokeslet_film **film);

/* Adds to forces. Both are count x 3 x width. */
void stokeslet_film_add(stokeslet_film *film, const double *velocities, double *forces);

#endif
