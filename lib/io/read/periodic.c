#include "io/read/periodic.h"

#include <math.h>

#define BINS 64
/* A share of the box. Atoms stray this far out of it between two wrappings, and a body that leaves
 * no more than this free may well go on through the face. */
#define MARGIN 0.05

/* Points are measured along `dual`, on which the box has length 1. A wrapped body has its widest
 * gap inside the box; a whole one has it across the faces. */
static bool may_be_wrapped(const stokeslet_soup *soup, vec3 dual) {
    double least = INFINITY, most = -INFINITY, starts[BINS], ends[BINS];
    for (size_t i = 0; i < soup->vertex_count; i++) {
        double place = vec3_dot(dual, vec3_load(soup->vertices + 3 * i));
        if (!isfinite(place))
            return false;
        least = fmin(least, place), most = fmax(most, place);
    }
    double across = 1 - (most - least), inside = 0, reached = 0;
    if (across < MARGIN)
        return across > -MARGIN;
    for (int bin = 0; bin < BINS; bin++)
        starts[bin] = INFINITY, ends[bin] = -INFINITY;
    for (size_t i = 0; i < soup->vertex_count; i++) {
        double place = vec3_dot(dual, vec3_load(soup->vertices + 3 * i)) - least;
        int bin = (int)fmin(fmax(place * BINS, 0), BINS - 1);
        starts[bin] = fmin(starts[bin], place), ends[bin] = fmax(ends[bin], place);
    }
    for (int bin = 0; bin < BINS; bin++)
        if (starts[bin] <= ends[bin])
            inside = fmax(inside, starts[bin] - reached), reached = ends[bin];
    return inside >= across;
}

stokeslet_status stokeslet_warn_if_wrapped(const stokeslet_periodic_box *box, const char *remedy,
                                           stokeslet_soup *soup) {
    for (int axis = 0; axis < 3; axis++) {
        vec3 normal = vec3_cross(vec3_load(box->edges[(axis + 1) % 3]),
                                 vec3_load(box->edges[(axis + 2) % 3]));
        double volume = vec3_dot(normal, vec3_load(box->edges[axis]));
        if (box->wraps[axis] && volume != 0 && may_be_wrapped(soup, vec3_scale(normal, 1 / volume)))
            return stokeslet_warn(&soup->warnings,
                                  "the body may be wrapped across the periodic boundary in %c, and "
                                  "is then read in pieces: %s",
                                  'x' + axis, remedy);
    }
    return STOKESLET_OK;
}
