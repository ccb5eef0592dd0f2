/* Let x be at height h over the panel, with normal n, and see it under the solid angle W. For each
 * side take its tangent t, outward normal m, distance p from the foot of x, the distances R0, R1
 * to its ends, and L, the integral of 1/r along it. The divergence theorem in the plane gives
 *     integral of 1/r            = S = sum(p L) - |h| W
 *     integral of r/r^3          = g + sign(h) W n,  g = sum(m L)
 *     integral of I/r + r r/r^3  = (2 I - n n) S + |h| W n n + h (g n + n g)
 *                                  - sum(p L m m + (R1 - R0) sym(t m)).
 * All of it is done in the panel's own axes, and in units of its length. */
#ifndef STOKESLET_SOLVE_PANEL_CLOSED_FORM_H
#define STOKESLET_SOLVE_PANEL_CLOSED_FORM_H

#include "solve/panel/elementary.h"
#include "solve/panel/integral.h"
#include "solve/sum/kernel.h"

/* No point is nearer to a side than the root of this. */
#define ON_A_SIDE 1e-30f

#ifdef STOKESLET_IN_DOUBLE
typedef stokeslet_panel_plane source;
#define SOURCE_OF(panel) (&(panel)->plane)
#else
typedef stokeslet_single_plane source;
#define SOURCE_OF(panel) (&(panel)->single_plane)
#endif

/* A vector with room for the samples twice takes two sources at once, one in each half. */
#define TWO_FIT (LANES == 2 * STOKESLET_SAMPLES)

/* Both have the same number of sides. */
typedef struct sources {
    const source *low, *high;
    bool two;
} sources;

STOKESLET_INLINE vreal halves(bool two, vreal low, vreal high) {
#if defined(STOKESLET_FOR_AVX512) && !defined(STOKESLET_IN_DOUBLE)
    return two ? (vreal)_mm512_mask_blend_ps(0xff00, low, high) : low;
#else
    (void)two, (void)high;
    return low;
#endif
}

#define OF(s, field) halves((s).two, splat((s).low->field), splat((s).high->field))

/* From the target to the corners. */
typedef struct arms {
    vreal x[4], y[4], distance[4], height, square_height;
} arms;

STOKESLET_INLINE vreal dot(const arms *r, int a, int b) {
    return r->x[a] * r->x[b] + r->y[a] * r->y[b] + r->square_height;
}

/* Van Oosterom and Strackee's tangent for each half, added by a complex product. */
STOKESLET_INLINE vreal solid_angle(sources s, int sides, const arms *r) {
    const vreal *distance = r->distance;
    vreal cosines[2], sines[2], diagonal = distance[0] * distance[2] + dot(r, 0, 2);
    STOKESLET_UNROLL
    for (int half = 0; half < sides - 2; half++) {
        int k = 1 + 2 * half;
        cosines[half] =
            distance[k] * diagonal + dot(r, 0, k) * distance[2] + dot(r, 2, k) * distance[0];
        sines[half] = magnitude(r->height) * OF(s, halves[half]);
    }
    if (sides == 3)
        return 2 * angle(sines[0], cosines[0]);
    /* The halves' own angles are ill-defined on the diagonal, but their sum is not. */
    return 2 * angle(magnitude(cosines[0] * sines[1] + cosines[1] * sines[0]),
                     cosines[0] * cosines[1] - sines[0] * sines[1]);
}

/* L = log((R1 + s1) / (R0 + s0)), with s the places of the ends along the side, in a form where
 * nothing cancels. */
STOKESLET_INLINE vreal along_side(vreal start, vreal end, vreal to_start, vreal to_end,
                                  vreal square_gap) {
    vreal first = to_start + magnitude(start), second = to_end + magnitude(end);
    vmask beside = start * end < 0;
    vreal bottom = at_least(either(beside, square_gap, smaller(first, second)), ON_A_SIDE);
    return log_ratio(larger(either(beside, first * second, larger(first, second)), bottom), bottom);
}

/* values gets the symmetric block, then the integral of r / r^3. d is from the centroid. */
STOKESLET_INLINE void integrate_sides(sources s, int sides, const vreal d[3], vreal values[9]) {
    vreal at[3], single = {0}, gx = {0}, gy = {0}, xx = {0}, xy = {0};
    STOKESLET_UNROLL
    for (int k = 0; k < 3; k++)
        at[k] = OF(s, shrink) * (OF(s, axes[3 * k]) * d[0] + OF(s, axes[3 * k + 1]) * d[1] +
                                 OF(s, axes[3 * k + 2]) * d[2]);
    arms r;
    r.height = at[2], r.square_height = at[2] * at[2];
    STOKESLET_UNROLL
    for (int k = 0; k < sides; k++) {
        r.x[k] = OF(s, corners[k][0]) - at[0], r.y[k] = OF(s, corners[k][1]) - at[1];
        r.distance[k] = root(dot(&r, k, k));
    }
    STOKESLET_UNROLL
    for (int k = 0; k < sides; k++) {
        vreal tx = OF(s, tangents[k][0]), ty = OF(s, tangents[k][1]);
        vreal start = r.x[k] * tx + r.y[k] * ty, p = r.x[k] * ty - r.y[k] * tx;
        vreal next = r.distance[(k + 1) % sides], fall = r.distance[k] - next;
        vreal line = along_side(start, start + OF(s, lengths[k]), r.distance[k], next,
                                p * p + r.square_height);
        vreal moment = p * line, ux = fall * tx - moment * ty, uy = fall * ty + moment * tx;
        single += moment;
        gx += line * ty, gy -= line * tx;
        xx += ux * ty, xy += uy * ty - ux * tx;
    }
    vreal w = solid_angle(s, sides, &r), covered = magnitude(r.height) * w;
    vreal yy = -single - xx;
    single -= covered;
    values[0] = xx + 2 * single, values[1] = yy + 2 * single, values[2] = single + covered;
    values[3] = xy / 2, values[4] = r.height * gx, values[5] = r.height * gy;
    /* On the panel itself this is the side that the normal points to. */
    values[6] = gx, values[7] = gy, values[8] = either(r.height < 0, -w, w);
}

STOKESLET_INLINE void integrate(sources s, const vreal d[3], vreal values[9]) {
    if (s.low->sides == 3)
        integrate_sides(s, 3, d, values);
    else
        integrate_sides(s, 4, d, values);
}

/* scale A^T block A, from the panel's axes to the solver's; for vectors and for plain numbers. */
#define TURN_BLOCK(type, axes, scale, local, turned)                                               \
    do {                                                                                           \
        STOKESLET_UNROLL                                                                           \
        for (int a = 0; a < 3; a++) {                                                              \
            type row[3];                                                                           \
            STOKESLET_UNROLL                                                                       \
            for (int k = 0; k < 3; k++)                                                            \
                row[k] = (scale) * ((axes)[a] * (local)[stokeslet_block_index(0, k)] +             \
                                    (axes)[3 + a] * (local)[stokeslet_block_index(1, k)] +         \
                                    (axes)[6 + a] * (local)[stokeslet_block_index(2, k)]);         \
            STOKESLET_UNROLL                                                                       \
            for (int b = a; b < 3; b++)                                                            \
                (turned)[stokeslet_block_index(a, b)] =                                            \
                    row[0] * (axes)[b] + row[1] * (axes)[3 + b] + row[2] * (axes)[6 + b];          \
        }                                                                                          \
    } while (0)

STOKESLET_INLINE void offsets_from(const double *x, const double *y, const double *z, vec3 origin,
                                   vreal d[3]) {
    d[0] = reals_from(x, origin.x), d[1] = reals_from(y, origin.y), d[2] = reals_from(z, origin.z);
}

static void mean(const stokeslet_panel_geometry *panel, const stokeslet_rule *rule,
                 double block[6]) {
    sources s = {SOURCE_OF(panel), SOURCE_OF(panel), false};
    vreal sums[6];
    clear_vectors(sums, 6);
    for (size_t i = 0; i < rule->count; i += LANES) {
        vreal d[3], values[9], weights = reals_from(rule->weights + i, 0);
        offsets_from(rule->at[0] + i, rule->at[1] + i, rule->at[2] + i, panel->centroid, d);
        integrate(s, d, values);
        STOKESLET_UNROLL
        for (int k = 0; k < 6; k++)
            sums[k] += only_where(weights > 0, weights * values[k]);
    }
    double local[6], scale = panel->plane.scale;
    six_lane_sums(sums, local);
    TURN_BLOCK(double, panel->plane.axes, scale, local, block);
}

/* The lower half of the one, then that of the other. */
STOKESLET_INLINE vreal lower_halves(vreal low, vreal high) {
#if defined(STOKESLET_FOR_AVX512) && !defined(STOKESLET_IN_DOUBLE)
    return _mm512_insertf32x8(low, _mm512_castps512_ps256(high), 1);
#else
    (void)high;
    return low;
#endif
}

static void mean_of_two(const stokeslet_panel_geometry *const panels[2], const stokeslet_rule *rule,
                        double blocks[2][6]) {
    vreal d[2][3], values[9], weights = reals_from(rule->weights, 0);
    STOKESLET_UNROLL
    for (int half = 0; half < 2; half++)
        offsets_from(rule->at[0], rule->at[1], rule->at[2], panels[half]->centroid, d[half]);
    STOKESLET_UNROLL
    for (int k = 0; k < 3; k++)
        d[0][k] = lower_halves(d[0][k], d[1][k]);
    integrate((sources){SOURCE_OF(panels[0]), SOURCE_OF(panels[1]), true}, d[0], values);
    const vreal none = {0}, own[2] = {lower_halves(weights, none), lower_halves(none, weights)};
    STOKESLET_UNROLL
    for (int half = 0; half < 2; half++) {
        vreal terms[6];
        STOKESLET_UNROLL
        for (int k = 0; k < 6; k++)
            terms[k] = only_where(own[half] > 0, own[half] * values[k]);
        double local[6], scale = panels[half]->plane.scale;
        six_lane_sums(terms, local);
        TURN_BLOCK(double, panels[half]->plane.axes, scale, local, blocks[half]);
    }
}

#endif
