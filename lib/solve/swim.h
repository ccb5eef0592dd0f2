/* A body that swims by slip velocities, to a tolerance. */
#ifndef STOKESLET_SOLVE_SWIM_H
#define STOKESLET_SOLVE_SWIM_H

#include "solve/continuation.h"

/* Where a slip jumps, its motion converges too slowly for the changes between levels to show. The
 * error is then at most this share of the geometric mean of the slip's and the rigid motion's: the
 * most that a squirming exact cube shows. */
#define STOKESLET_SLIP_CORRELATION 0.25

/* Brings a fresh continuation to a level that has the slips, and on which their free motions meet
 * the tolerance; if they do not, its obstacle says why. Sets the speeds and the motion's error. */
stokeslet_status stokeslet_swim(stokeslet_continuation *continuation, double tolerance,
                                stokeslet_run *run);

/* The rigid amplitudes with no load under one slip column, then the first moments of the traction
 * against the strain modes, or zeros if there are none. */
stokeslet_status stokeslet_swimming_response(const stokeslet_level *level, size_t modes,
                                             size_t slip, double found[STOKESLET_ALL_MODES]);

#endif
