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

/* Room for the samples, in whole vectors of any instruction set. */
#define PADDED_SAMPLES (LANES > STOKESLET_SAMPLES ? LANES : STOKESLET_SAMPLES)

#ifdef STOKESLET_IN_DOUBLE
typedef stokeslet_panel_plane source;
#define SOURCE_OF(panel) (&(panel)->plane)
#else
typedef stokeslet_single_plane source;
#define SOURCE_OF(panel) (&(panel)->single_plane)
#endif

/* From the target to the corners. */
typedef struct arms {
    vreal x[4], y[4], distance[4], height, square_height;
} arms;

STOKESLET_INLINE vreal dot(const arms *r, int a, int b) {
    return r->x[a] * r->x[b] + r->y[a] * r->y[b] + r->square_height;
}

/* Van Oosterom and Strackee's tangent for each half, added by a complex product. */
STOKESLET_INLINE vreal solid_angle(const source *s, int sides, const arms *r) {
    const vreal *distance = r->distance;
    vreal cosines[2], sines[2], diagonal = distance[0] * distance[2] + dot(r, 0, 2);
    STOKESLET_UNROLL
    for (int half = 0; half < sides - 2; half++) {
        int k = 1 + 2 * half;
        cosines[half] =
            distance[k] * diagonal + dot(r, 0, k) * distance[2] + dot(r, 2, k) * distance[0];
        sines[half] = magnitude(r->height) * s->halves[half];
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
STOKESLET_INLINE void integrate_sides(const source *s, int sides, const vreal d[3],
                                      vreal values[9]) {
    vreal at[3], single = {0}, gx = {0}, gy = {0}, xx = {0}, xy = {0};
    STOKESLET_UNROLL
    for (int k = 0; k < 3; k++)
        at[k] = s->shrink *
                (s->axes[3 * k] * d[0] + s->axes[3 * k + 1] * d[1] + s->axes[3 * k + 2] * d[2]);
    arms r;
    r.height = at[2], r.square_height = at[2] * at[2];
    STOKESLET_UNROLL
    for (int k = 0; k < sides; k++) {
        r.x[k] = s->corners[k][0] - at[0], r.y[k] = s->corners[k][1] - at[1];
        r.distance[k] = root(dot(&r, k, k));
    }
    STOKESLET_UNROLL
    for (int k = 0; k < sides; k++) {
        real tx = s->tangents[k][0], ty = s->tangents[k][1];
        vreal start = r.x[k] * tx + r.y[k] * ty, p = r.x[k] * ty - r.y[k] * tx;
        vreal next = r.distance[(k + 1) % sides], fall = r.distance[k] - next;
        vreal line =
            along_side(start, start + s->lengths[k], r.distance[k], next, p * p + r.square_height);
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

STOKESLET_INLINE void integrate(const source *s, const vreal d[3], vreal values[9]) {
    if (s->sides == 3)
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
    const source *s = SOURCE_OF(panel);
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

/* Takes out what the sum gives for a panel's points. The targets are from `origin`. */
STOKESLET_INLINE void subtract_points(const stokeslet_panel_set *set, size_t panel, vec3 origin,
                                      const vreal targets[3], bool pressure, vreal values[9]) {
    for (size_t p = set->first_point[panel]; p < set->first_point[panel + 1]; p++) {
        vec3 point = vec3_sub(vec3_load(set->points + 3 * p), origin);
        vreal x = targets[0] - (real)point.x, y = targets[1] - (real)point.y,
              z = targets[2] - (real)point.z;
        vreal square = x * x + y * y + z * z;
        vreal inverse = inverse_root(at_least(square, STOKESLET_SOFTENING * STOKESLET_SOFTENING));
        vreal first = only_where(square > 0, (real)(set->shares[p] * (1 / (8 * M_PI))) * inverse);
        vreal third = first * inverse * inverse, ex = third * x, ey = third * y, ez = third * z;
        values[0] -= first + ex * x, values[1] -= first + ey * y, values[2] -= first + ez * z;
        values[3] -= ex * y, values[4] -= ex * z, values[5] -= ey * z;
        if (pressure)
            values[6] -= 2 * ex, values[7] -= 2 * ey, values[8] -= 2 * ez;
    }
}

/* sums is 4 x width: the velocity, then the pressure. */
STOKESLET_INLINE void add_source(const stokeslet_correction *c, size_t panel, const vreal d[3],
                                 vec3 origin, const vreal snapped[3], bool pressure,
                                 vreal *restrict sums) {
    const stokeslet_panel_geometry *g = c->set->geometry + panel;
    const source *s = SOURCE_OF(g);
    const real *axes = s->axes, scale = s->scale;
    vreal local[9], v[9];
    v[6] = v[7] = v[8] = (vreal){0};
    integrate(s, d, local);
    TURN_BLOCK(vreal, axes, scale, local, v);
    STOKESLET_UNROLL
    for (int a = 0; a < 3 * pressure; a++)
        v[6 + a] = 2 * scale * s->shrink *
                   (axes[a] * local[6] + axes[3 + a] * local[7] + axes[6 + a] * local[8]);
    subtract_points(c->set, panel, origin, snapped, pressure, v);
    size_t width = c->width;
    const double *force = c->forces + 3 * width * panel;
    for (size_t k = 0; k < width; k++) {
        real x = (real)force[k], y = (real)force[width + k], z = (real)force[2 * width + k];
        sums[k] += v[0] * x + v[3] * y + v[4] * z;
        sums[width + k] += v[3] * x + v[1] * y + v[5] * z;
        sums[2 * width + k] += v[4] * x + v[5] * y + v[2] * z;
        if (pressure)
            sums[3 * width + k] += v[6] * x + v[7] * y + v[8] * z;
    }
}

static void correct(const stokeslet_correction *c) {
    double at[2][3][PADDED_SAMPLES];
    for (size_t t = 0; t < PADDED_SAMPLES; t++) {
        vec3 target = vec3_load(c->targets + 3 * (t < c->target_count ? t : 0));
        vec3 both[2] = {target, stokeslet_snap(target)};
        for (int k = 0; k < 2; k++)
            at[k][0][t] = both[k].x, at[k][1][t] = both[k].y, at[k][2][t] = both[k].z;
    }
    vec3 origin = {at[1][0][0], at[1][1][0], at[1][2][0]};
    size_t width = c->width;
    for (size_t i = 0; i < c->target_count; i += LANES) {
        vreal *sums = memset(c->scratch, 0, 4 * width * sizeof *sums), snapped[3], d[3];
        offsets_from(at[1][0] + i, at[1][1] + i, at[1][2] + i, origin, snapped);
        for (size_t k = 0; k < c->source_count; k++) {
            offsets_from(at[0][0] + i, at[0][1] + i, at[0][2] + i,
                         c->set->geometry[c->sources[k]].centroid, d);
            if (c->pressures)
                add_source(c, c->sources[k], d, origin, snapped, true, sums);
            else
                add_source(c, c->sources[k], d, origin, snapped, false, sums);
        }
        for (size_t t = i; t < i + LANES && t < c->target_count; t++) {
            for (size_t k = 0; k < 3 * width; k++)
                c->velocities[3 * width * t + k] += sums[k][t - i];
            for (size_t k = 0; c->pressures && k < width; k++)
                c->pressures[width * t + k] += sums[3 * width + k][t - i];
        }
    }
}

#endif
