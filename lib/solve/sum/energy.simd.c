#define STOKESLET_IN_DOUBLE
#include "solve/sum/tile.h"

typedef struct sources {
    stokeslet_kernel kernel;
    double *const *axes;
    const double *terms;
    size_t columns;
} sources;

static void add_sources(const sources *s, tile *t, size_t begin, size_t end) {
    for (size_t first = begin; first < end; first += BATCH) {
        size_t count = end - first < BATCH ? end - first : BATCH;
        for (int k = 0; k < 3; k++)
            memcpy(t->sources[k], s->axes[k] + first, sizeof t->sources[k]);
        const double *terms = s->terms + first * STOKESLET_TERMS * s->columns;
        fill_blocks(s->kernel, t, count, terms, s->columns);
        multiply_blocks(t, count, STOKESLET_TERMS, terms, s->columns);
    }
}

/* The work of the tile's own forces against the velocities summed there. */
static void add_work(const sources *s, const tile *t, size_t begin, size_t end, double *energy) {
    size_t columns = s->columns;
    for (size_t c = 0; c < columns; c++) {
        vdouble velocity[2][3];
        tile_velocity(t, c, 0, velocity[0]);
        tile_velocity(t, c, 1, velocity[1]);
        for (size_t i = 0; i < end - begin; i++) {
            const double *force = s->terms + (begin + i) * STOKESLET_TERMS * columns;
            for (size_t k = 0; k < 3; k++)
                for (size_t other = 0; other < columns; other++)
                    energy[c * columns + other] +=
                        velocity[i / LANES][k][i % LANES] * force[k * columns + other];
        }
    }
}

static void add_rows(stokeslet_kernel kernel, double *const axes[3], const double *terms,
                     size_t columns, stokeslet_span rows, double *energy) {
    sources s = {kernel, axes, terms, columns};
    tile t;
    for (size_t begin = rows.begin; begin < rows.end; begin += TILE) {
        size_t end = begin + TILE < rows.end ? begin + TILE : rows.end;
        for (int k = 0; k < 3; k++)
            memcpy(t.targets[k], axes[k] + begin, sizeof t.targets[k]);
        clear_sums(&t, columns);
        /* Pairs within the tile are met twice. */
        add_sources(&s, &t, begin, end);
        for (int term = 0; term < STOKESLET_TERMS; term++)
            for (size_t c = 0; c < columns; c++)
                t.sums[term][c][0] *= 0.5, t.sums[term][c][1] *= 0.5;
        add_sources(&s, &t, 0, begin);
        add_work(&s, &t, begin, end, energy);
    }
}

const stokeslet_energy_kernels STOKESLET_VARIANT(stokeslet_energy_kernels) = {add_rows};
