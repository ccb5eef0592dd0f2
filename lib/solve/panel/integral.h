/* The flow of a unit force spread over a panel, at a batch of points, for each instruction set. */
#ifndef STOKESLET_SOLVE_PANEL_INTEGRAL_H
#define STOKESLET_SOLVE_PANEL_INTEGRAL_H

#include "core/simd.h"
#include "solve/panel/panel.h"

#define STOKESLET_BATCH 1024
#define STOKESLET_SAMPLES 8

/* Lanes past count are computed too, so they must hold finite points: start from zeros. */
typedef struct stokeslet_batch {
    size_t count;
    double at[3][STOKESLET_BATCH + 8];
    double values[9][STOKESLET_BATCH + 8]; /* the symmetric block, then the pressure's vector */
} stokeslet_batch;

static inline void stokeslet_batch_add(stokeslet_batch *batch, vec3 point) {
    batch->at[0][batch->count] = point.x;
    batch->at[1][batch->count] = point.y;
    batch->at[2][batch->count++] = point.z;
}

typedef struct stokeslet_integral_loops {
    /* In closed form. */
    void (*exact)(const stokeslet_panel_geometry *panel, bool pressure, stokeslet_batch *batch);
    /* By the points that stand for the panel in sums, with the Oseen kernel of that radius. */
    void (*by_points)(const double *points, const double *shares, size_t count, double radius,
                      bool pressure, stokeslet_batch *batch);
    /* For at most STOKESLET_SAMPLES points: sums += (plus - minus) force, with force 3 x width and
     * sums the same with a row of pressures after it. */
    void (*apply_difference)(const stokeslet_batch *plus, const stokeslet_batch *minus,
                             bool pressure, size_t width, const double *force,
                             double (*sums)[STOKESLET_SAMPLES]);
} stokeslet_integral_loops;

STOKESLET_DECLARE_VARIANTS(stokeslet_integral_loops, stokeslet_integrals);

#endif
