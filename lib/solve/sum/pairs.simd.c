#include "solve/sum/tile.h"

/* Coordinates are rounded to float relative to one of the tile's targets: the innermost, since the
 * others may be far from all sources. Lanes past the end repeat it. */
static void load_targets(tile *t, double *const axes[3], size_t begin, size_t end,
                         double origin[3]) {
    size_t innermost = begin;
    double least = INFINITY;
    for (size_t i = begin; i < end; i++) {
        double size = fabs(axes[0][i]) + fabs(axes[1][i]) + fabs(axes[2][i]);
        if (size < least)
            least = size, innermost = i;
    }
    for (int k = 0; k < 3; k++) {
        float relative[TILE] = {0};
        origin[k] = axes[k][innermost];
        for (size_t i = begin; i < end; i++)
            relative[i - begin] = (float)(axes[k][i] - origin[k]);
        memcpy(t->targets[k], relative, sizeof relative);
    }
}

static void load_sources(tile *t, double *const axes[3], size_t first, const double origin[3]) {
    STOKESLET_UNROLL
    for (int k = 0; k < 3; k++)
        for (size_t j = 0; j < BATCH; j += LANES)
            *(vfloat *)(t->sources[k] + j) = floats_from(axes[k] + first + j, origin[k], 1);
}

static void fill_pressure_blocks(float radius, tile *t, size_t count) {
    for (size_t j = 0; j < count; j++) {
        for (int half = 0; half < 2; half++) {
            vfloat d[3];
            for (int k = 0; k < 3; k++)
                d[k] = t->targets[k][half] - t->sources[k][j];
            vfloat square = d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
            vfloat inverse = radial_parts(STOKESLET_KERNEL_OSEEN, radius, square).inverse;
            for (int k = 0; k < 3; k++)
                t->blocks[j][k][half] = 2 * d[k] * inverse * inverse * inverse;
        }
    }
}

typedef struct pass {
    const stokeslet_pairs *pairs;
    bool of_pressure;
    double origin[3];
    stokeslet_leaf_flow *flow;
    size_t place; /* of the tile in its leaf */
} pass;

static void flush(const pass *p, tile *t) {
    size_t columns = p->pairs->columns, place = p->place;
    bool of_pressure = p->of_pressure;
    stokeslet_leaf_flow *flow = p->flow;
    for (size_t c = 0; c < columns; c++) {
        STOKESLET_UNROLL
        for (int half = 0; half < 2; half++) {
            vfloat parts[3];
            tile_velocity(t, c, half, parts);
            if (of_pressure) {
                add_to_doubles(flow->at[c][3] + place + half * LANES,
                               parts[0] + parts[1] + parts[2]);
                continue;
            }
            STOKESLET_UNROLL
            for (int k = 0; k < 3; k++)
                add_to_doubles(flow->at[c][k] + place + half * LANES, parts[k]);
        }
    }
    clear_sums(t, columns);
}

static void add_spans(const pass *p, tile *t, const stokeslet_span *span, size_t span_count) {
    const stokeslet_pairs *pairs = p->pairs;
    size_t unflushed = 0, first = span->begin;
    load_sources(t, pairs->sources->axes, first, p->origin);
    while (span_count > 0) {
        size_t count = span->end - first < BATCH ? span->end - first : BATCH;
        const float *terms = pairs->terms + first * STOKESLET_TERMS * pairs->columns;
        if (p->of_pressure)
            fill_pressure_blocks((float)pairs->kernel.radius, t, count);
        else
            fill_blocks(pairs->kernel, t, count, terms, pairs->columns);
        first += count, unflushed += count;
        if (first == span->end && --span_count > 0)
            first = (++span)->begin;
        /* The next batch loads while this one is multiplied. */
        load_sources(t, pairs->sources->axes, first, p->origin);
        multiply_blocks(t, count, p->of_pressure ? 3 : STOKESLET_TERMS, terms, pairs->columns);
        if (unflushed >= pairs->flush_interval || span_count == 0)
            flush(p, t), unflushed = 0;
    }
}

static void add_flow(const stokeslet_pairs *pairs, const stokeslet_span *spans, size_t span_count,
                     stokeslet_span leaf, stokeslet_leaf_flow *flow) {
    if (span_count == 0)
        return;
    tile t;
    clear_sums(&t, pairs->columns);
    for (size_t begin = leaf.begin; begin < leaf.end; begin += TILE) {
        pass p = {.pairs = pairs, .flow = flow, .place = begin - leaf.begin};
        size_t end = begin + TILE < leaf.end ? begin + TILE : leaf.end;
        load_targets(&t, pairs->targets->axes, begin, end, p.origin);
        add_spans(&p, &t, spans, span_count);
        p.of_pressure = pairs->pressures;
        if (p.of_pressure)
            add_spans(&p, &t, spans, span_count);
    }
}

const stokeslet_pair_kernels STOKESLET_VARIANT(stokeslet_pair_kernels) = {add_flow};
