/* What a single layer on given elements cannot tell of a slip velocity, found by quadrature. */
#ifndef STOKESLET_SOLVE_SLIP_SURVEY_H
#define STOKESLET_SOLVE_SLIP_SURVEY_H

#include "solve/continuation.h"

typedef struct stokeslet_slip_survey {
    double speed; /* root mean square */
    double flux;  /* net, out of each solid, over the integral of the speed on the whole body */
    /* The change of its mean from the body's own facets to a surface that was simplified, over its
     * speed. A slip that follows the normal can be quite another there. */
    double distortion;
} stokeslet_slip_survey;

/* One for each slip column, on the present level. */
stokeslet_status stokeslet_survey_slips(const stokeslet_continuation *continuation,
                                        stokeslet_run *run, stokeslet_slip_survey *surveys);

#endif
