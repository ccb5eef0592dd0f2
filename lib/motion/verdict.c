/* Write P = S + [a]x with S symmetric. The flow has a center only if a is an eigenvector of S, or
 * zero: then the mirror across a reverses time, and every orbit that meets that mirror twice is
 * closed. All orbits close if the fixed point on a is a saddle. */
#include "motion/verdict.h"

#include "mobility/tensor.h"
#include "motion/spectrum.h"

#include <string.h>

/* A distance is an upper bound, seldom twice the least; a third of it leaves no doubt. */
#define DOUBT 2
#define SETTLING 3

typedef struct neighbors {
    stokeslet_member closed[4]; /* with all orbits closed, the simplest first */
    stokeslet_member mixed;     /* with centers and an attractor */
    stokeslet_member focused;   /* reversible, but with no center */
    stokeslet_member rank_one;  /* on the border between closed orbits and attractors */
} neighbors;

static void keep_nearer(stokeslet_member *best, stokeslet_member candidate) {
    if (candidate.distance < best->distance)
        *best = candidate;
}

static void sort_reversible(stokeslet_member member, neighbors *near) {
    stokeslet_tangent_map map = stokeslet_linearize(member.p, member.axis);
    /* The Jacobian is P's block across the axis, less a multiple of 1 and turned by a right angle.
     */
    double block_trace = map.jacobian[2] - map.jacobian[1];
    if (map.determinant < 0)
        keep_nearer(&near->closed[3], member);
    else if (block_trace * block_trace > 4 * map.determinant)
        keep_nearer(&near->mixed, member);
    else
        keep_nearer(&near->focused, member);
}

/* The n of P = c + u n, where c is the middle eigenvalue of P's symmetric part. */
static vec3 rank_one_axis(const double p[9], double middle) {
    vec3 best = {0, 0, 0};
    for (size_t i = 0; i < 3; i++) {
        vec3 row = vec3_add_scaled(vec3_load(p + 3 * i), -middle, (vec3){i == 0, i == 1, i == 2});
        if (vec3_norm(row) > vec3_norm(best))
            best = row;
    }
    return vec3_norm(best) > 0 ? vec3_unit(best) : (vec3){0, 0, 1};
}

static neighbors find_neighbors(const stokeslet_gauge *gauge) {
    double values[3], axes[9];
    stokeslet_symmetric_axes(gauge->p, values, axes);
    vec3 odd_axis = vec3_load(values[1] - values[0] > values[2] - values[1] ? axes : axes + 6);
    neighbors near = {
        .closed = {stokeslet_nearest_member(gauge, STOKESLET_FAMILY_ISOTROPIC, odd_axis),
                   stokeslet_nearest_member(gauge, STOKESLET_FAMILY_UNIAXIAL, odd_axis),
                   stokeslet_nearest_member(gauge, STOKESLET_FAMILY_SYMMETRIC, odd_axis),
                   {.distance = INFINITY}},
        .mixed = {.distance = INFINITY},
        .focused = {.distance = INFINITY},
        .rank_one = stokeslet_nearest_member(gauge, STOKESLET_FAMILY_RANK_ONE,
                                             rank_one_axis(gauge->p, values[1])),
    };
    for (size_t i = 0; i < 4; i++) {
        vec3 guess = i < 3 ? vec3_load(axes + 3 * i) : vec3_unit(stokeslet_axial_vector(gauge->p));
        if (vec3_norm(guess) > 0)
            sort_reversible(stokeslet_nearest_member(gauge, STOKESLET_FAMILY_REVERSIBLE, guess),
                            &near);
    }
    return near;
}

stokeslet_ruling stokeslet_rule(const stokeslet_gauge *gauge, double error, double rounding) {
    stokeslet_ruling ruling = {.verdict = STOKESLET_VERDICT_NO_ROTATION, .settling_tolerance = NAN};
    if (gauge->unit == 0)
        return ruling;
    double to_still =
        stokeslet_nearest_member(gauge, STOKESLET_FAMILY_ZERO, (vec3){0, 0, 1}).distance;
    if (to_still <= error) {
        ruling.settling_tolerance = to_still > rounding ? to_still / SETTLING : NAN;
        return ruling;
    }
    neighbors near = find_neighbors(gauge);
    bool on_border = near.rank_one.distance <= rounding && near.closed[1].distance > error;
    double to_closed = INFINITY;
    ruling.member.family = STOKESLET_FAMILY_ANY;
    for (size_t i = 4; i-- > 0;) {
        to_closed = fmin(to_closed, near.closed[i].distance);
        if (near.closed[i].distance <= error && !on_border)
            ruling.member = near.closed[i];
    }
    double doubt; /* the distance to where the verdict changes */
    if (ruling.member.family != STOKESLET_FAMILY_ANY) {
        ruling.verdict = STOKESLET_VERDICT_CLOSED_ORBITS;
        doubt = to_closed > rounding ? fmin(to_closed, to_still) : to_still;
    } else {
        ruling.verdict = STOKESLET_VERDICT_ATTRACTORS;
        doubt = fmax(rounding, fmin(fmin(to_closed, to_still), near.rank_one.distance));
        memcpy(ruling.member.p, gauge->p, sizeof gauge->p);
        if (on_border)
            ruling.member = near.rank_one;
        else if (near.mixed.distance <= error)
            ruling.member = near.mixed;
        else if (near.focused.distance <= rounding)
            ruling.member = near.focused;
    }
    if (error > rounding && doubt <= DOUBT * error)
        ruling.settling_tolerance = doubt / SETTLING;
    return ruling;
}
