/* The flow of near panels at a few targets, less that of their far rules. */
#ifndef STOKESLET_SOLVE_PANEL_CORRECTION_H
#define STOKESLET_SOLVE_PANEL_CORRECTION_H

#include "solve/panel/closed_form.h"

/* Room for the samples, in whole vectors of any instruction set. */
#define PADDED_SAMPLES (LANES > STOKESLET_SAMPLES ? LANES : STOKESLET_SAMPLES)

/* A vector's worth of targets. */
typedef struct targets {
    const double *x, *y, *z;
    vec3 origin;
    vreal snapped[3]; /* from the origin */
    vreal *sums;      /* 4 x width: the velocity, then the pressure */
} targets;

STOKESLET_INLINE vreal pair_of(double low, double high) {
    return halves(TWO_FIT, splat((real)low), splat((real)high));
}

/* Takes out what the sum gives for the panels' points. */
STOKESLET_INLINE void subtract_points(const stokeslet_panel_set *set, size_t low, size_t high,
                                      const targets *t, bool pressure, vreal values[9]) {
    const uint32_t *first = set->first_point;
    size_t counts[2] = {first[low + 1] - first[low], first[high + 1] - first[high]};
    for (size_t p = 0; p < counts[0] || p < counts[1]; p++) {
        size_t l = first[low] + p * (p < counts[0]), h = first[high] + p * (p < counts[1]);
        vec3 a = vec3_sub(vec3_load(set->points + 3 * l), t->origin),
             b = vec3_sub(vec3_load(set->points + 3 * h), t->origin);
        vreal x = t->snapped[0] - pair_of(a.x, b.x), y = t->snapped[1] - pair_of(a.y, b.y),
              z = t->snapped[2] - pair_of(a.z, b.z);
        vreal share = pair_of(set->shares[l] * (p < counts[0]), set->shares[h] * (p < counts[1]));
        vreal square = x * x + y * y + z * z;
        vreal inverse = inverse_root(at_least(square, STOKESLET_SOFTENING * STOKESLET_SOFTENING));
        vreal plain = only_where(square > 0, (real)(1 / (8 * M_PI)) * share * inverse);
        vreal third = plain * inverse * inverse, ex = third * x, ey = third * y, ez = third * z;
        values[0] -= plain + ex * x, values[1] -= plain + ey * y, values[2] -= plain + ez * z;
        values[3] -= ex * y, values[4] -= ex * z, values[5] -= ey * z;
        if (pressure)
            values[6] -= 2 * ex, values[7] -= 2 * ey, values[8] -= 2 * ez;
    }
}

/* For one panel alone, `high` is the same, and counts for nothing. */
STOKESLET_INLINE void add_sources(const stokeslet_correction *c, size_t low, size_t high,
                                  const targets *t, bool pressure) {
    const stokeslet_panel_geometry *g = c->set->geometry + low, *h = c->set->geometry + high;
    sources s = {SOURCE_OF(g), SOURCE_OF(h), TWO_FIT};
    vreal d[3], other[3], local[9], v[9], axes[9], scale = OF(s, scale);
    offsets_from(t->x, t->y, t->z, g->centroid, d);
    offsets_from(t->x, t->y, t->z, h->centroid, other);
    STOKESLET_UNROLL
    for (int k = 0; k < 3; k++)
        d[k] = halves(TWO_FIT, d[k], other[k]), v[6 + k] = (vreal){0};
    integrate(s, d, local);
    STOKESLET_UNROLL
    for (int k = 0; k < 9; k++)
        axes[k] = OF(s, axes[k]);
    TURN_BLOCK(vreal, axes, scale, local, v);
    STOKESLET_UNROLL
    for (int a = 0; a < 3 * pressure; a++)
        v[6 + a] = 2 * scale * OF(s, shrink) *
                   (axes[a] * local[6] + axes[3 + a] * local[7] + axes[6 + a] * local[8]);
    subtract_points(c->set, low, high, t, pressure, v);
    if (TWO_FIT && low == high) {
        STOKESLET_UNROLL
        for (int k = 0; k < 9; k++)
            v[k] = halves(true, v[k], (vreal){0});
    }
    size_t width = c->width;
    const double *f = c->forces + 3 * width * low, *e = c->forces + 3 * width * high;
    vreal *restrict sums = t->sums;
    for (size_t k = 0; k < width; k++) {
        vreal x = pair_of(f[k], e[k]), y = pair_of(f[width + k], e[width + k]),
              z = pair_of(f[2 * width + k], e[2 * width + k]);
        sums[k] += v[0] * x + v[3] * y + v[4] * z;
        sums[width + k] += v[3] * x + v[1] * y + v[5] * z;
        sums[2 * width + k] += v[4] * x + v[5] * y + v[2] * z;
        if (pressure)
            sums[3 * width + k] += v[6] * x + v[7] * y + v[8] * z;
    }
}

static void add_with_pressure(const stokeslet_correction *c, size_t low, size_t high,
                              const targets *t) {
    add_sources(c, low, TWO_FIT ? high : low, t, true);
}

static void add_without_pressure(const stokeslet_correction *c, size_t low, size_t high,
                                 const targets *t) {
    add_sources(c, low, TWO_FIT ? high : low, t, false);
}

static void add_all(const stokeslet_correction *c, const targets *t) {
    void (*add)(const stokeslet_correction *, size_t, size_t, const targets *) =
        c->pressures ? add_with_pressure : add_without_pressure;
    size_t waiting[2] = {SIZE_MAX, SIZE_MAX}; /* a triangle and a quadrilateral */
    for (size_t k = 0; k < c->source_count; k++) {
        size_t panel = c->sources[k];
        size_t *partner = waiting + (SOURCE_OF(c->set->geometry + panel)->sides == 4);
        if (TWO_FIT && *partner == SIZE_MAX)
            *partner = panel;
        else
            add(c, panel, *partner, t), *partner = SIZE_MAX;
    }
    for (int kind = 0; kind < 2; kind++)
        if (waiting[kind] != SIZE_MAX)
            add(c, waiting[kind], waiting[kind], t);
}

STOKESLET_INLINE double sum_at(vreal sums, size_t lane) {
    return (double)sums[lane] + (TWO_FIT ? (double)sums[lane + LANES / 2] : 0);
}

static void correct(const stokeslet_correction *c) {
    double at[2][3][PADDED_SAMPLES];
    for (size_t lane = 0; lane < PADDED_SAMPLES; lane++) {
        size_t t = lane % STOKESLET_SAMPLES;
        vec3 target = vec3_load(c->targets + 3 * (t < c->target_count ? t : 0));
        vec3 both[2] = {target, stokeslet_snap(target)};
        for (int k = 0; k < 2; k++)
            at[k][0][lane] = both[k].x, at[k][1][lane] = both[k].y, at[k][2][lane] = both[k].z;
    }
    size_t width = c->width;
    for (size_t i = 0; i < c->target_count; i += LANES) {
        targets some = {at[0][0] + i, at[0][1] + i, at[0][2] + i,
                        .origin = {at[1][0][0], at[1][1][0], at[1][2][0]},
                        .sums = memset(c->scratch, 0, 4 * width * sizeof(vreal))};
        offsets_from(at[1][0] + i, at[1][1] + i, at[1][2] + i, some.origin, some.snapped);
        add_all(c, &some);
        for (size_t t = i; t < i + LANES && t < c->target_count; t++) {
            for (size_t k = 0; k < 3 * width; k++)
                c->velocities[3 * width * t + k] += sum_at(some.sums[k], t - i);
            for (size_t k = 0; c->pressures && k < width; k++)
                c->pressures[width * t + k] += sum_at(some.sums[3 * width + k], t - i);
        }
    }
}

#endif
