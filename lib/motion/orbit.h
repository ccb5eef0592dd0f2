/* Orbits of df/dt = f x P f on the unit sphere, to rounding, by Taylor series. */
#ifndef STOKESLET_MOTION_ORBIT_H
#define STOKESLET_MOTION_ORBIT_H

#include "core/vector.h"

#include <stdbool.h>

#define STOKESLET_TAYLOR_ORDER 20

/* An arc of a great circle that the flow crosses one way only. */
typedef struct stokeslet_section {
    vec3 start, toward; /* orthogonal unit vectors */
    vec3 normal;        /* along the flow */
    double length;
} stokeslet_section;

/* One step of an orbit, as a polynomial in the time since its start. */
typedef struct stokeslet_piece {
    vec3 terms[STOKESLET_TAYLOR_ORDER + 1];
    double duration;
    vec3 end;
} stokeslet_piece;

void stokeslet_piece_from(const double p[9], vec3 start, stokeslet_piece *piece);

/* If the piece crosses the section (sense -1: against its normal), ends it there and gives the
 * place along the section. */
bool stokeslet_piece_cut(stokeslet_piece *piece, const stokeslet_section *section, double sense,
                         double *place);

/* The integral of f over the piece's time. */
vec3 stokeslet_piece_integral(const stokeslet_piece *piece);

/* The area that the arc from apex to the orbit sweeps, positive if counterclockwise from outside.
 */
double stokeslet_piece_area(const stokeslet_piece *piece, vec3 apex);

/* The signed area of a spherical triangle. */
double stokeslet_spherical_area(vec3 a, vec3 b, vec3 c);

static inline vec3 stokeslet_section_point(const stokeslet_section *section, double place) {
    return vec3_add_scaled(vec3_scale(section->start, cos(place)), sin(place), section->toward);
}

#endif
