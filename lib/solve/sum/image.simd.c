/* The pair sums of images, whose blocks are not symmetric. */
#include "solve/sum/pairs.h"
#include "solve/sum/real.h"

enum { BATCH = 32, GROUP = 6, ROWS = 4 };

/* A vector of targets and a batch of sources. Across the plane, coordinates are from an origin
 * among the targets. */
typedef struct batch {
    _Alignas(64) vfloat targets[3];
    vfloat blocks[ROWS][BATCH][3]; /* three rows of the velocity, then the pressure's */
    float sources[3][BATCH];
    double origin[3];
} batch;

typedef enum image_kind { FREE_SURFACE, WALL_OF_POINTS, WALL_OF_BEADS } image_kind;

STOKESLET_INLINE void fill_blocks_of(image_kind kind, const stokeslet_pairs *pairs, batch *t,
                                     size_t count) {
    float target_faxen = (float)pairs->image->target_faxen;
    float source_faxen = (float)pairs->image->source_faxen;
    bool pressures = pairs->pressures;
    for (size_t j = 0; j < count; j++) {
        vfloat e[3];
        STOKESLET_UNROLL
        for (int k = 0; k < 3; k++)
            e[k] = t->targets[k] - t->sources[k][j];
        vfloat i = inverse_root(e[0] * e[0] + e[1] * e[1] + e[2] * e[2]), square = i * i;
        vfloat z = t->targets[2] * i, h = -t->sources[2][j] * i;
        vfloat a = target_faxen * square, b = source_faxen * square;
        e[0] *= i, e[1] *= i, e[2] *= i;
        STOKESLET_IMAGE_PARTS(vfloat) parts;
        if (kind == FREE_SURFACE)
            STOKESLET_FREE_SURFACE_PARTS(vfloat, parts, i, a, b);
        else
            STOKESLET_POINT_WALL_PARTS(parts, i, z, h);
        if (kind == WALL_OF_BEADS)
            STOKESLET_ADD_BEAD_WALL_PARTS(vfloat, parts, i, z, h, a, b);
        STOKESLET_UNROLL
        for (int row = 0; row < 3; row++) {
            vfloat along = parts.ee * e[row], across = parts.en * e[row];
            if (row == 2)
                along += parts.ne, across += parts.nn;
            vfloat entries[3] = {along * e[0], along * e[1], along * e[2] + across};
            entries[row] += parts.identity;
            memcpy(t->blocks[row][j], entries, sizeof entries);
        }
        if (!pressures)
            continue;
        vfloat along = 2 * square, across = {0};
        if (kind != FREE_SURFACE) {
            along = square * STOKESLET_WALL_PRESSURE_ALONG(z, h, b);
            across = square * STOKESLET_WALL_PRESSURE_ACROSS(z, h, b);
        }
        const vfloat entries[3] = {along * e[0], along * e[1], along * e[2] + across};
        memcpy(t->blocks[3][j], entries, sizeof entries);
    }
}

static void fill_blocks(const stokeslet_pairs *pairs, batch *t, size_t first, size_t count) {
    for (int k = 0; k < 3; k++)
        for (size_t j = 0; j < BATCH; j += LANES)
            *(vfloat *)(t->sources[k] + j) =
                reals_from(pairs->sources->axes[k] + first + j, t->origin[k]);
    if (!pairs->image->no_slip)
        fill_blocks_of(FREE_SURFACE, pairs, t, count);
    else if (pairs->image->source_faxen > 0 || pairs->image->target_faxen > 0)
        fill_blocks_of(WALL_OF_BEADS, pairs, t, count);
    else
        fill_blocks_of(WALL_OF_POINTS, pairs, t, count);
}

/* One row of the blocks against GROUP columns, of which the last may be past the end. The first
 * three terms of a source are its force. */
STOKESLET_INLINE void multiply_group(vfloat (*row)[3], size_t count, const float *terms,
                                     size_t columns, vfloat sums[GROUP]) {
    vfloat more[GROUP];
    clear_vectors(sums, GROUP), clear_vectors(more, GROUP);
    for (size_t j = 0; j < count; j++, terms += STOKESLET_TERMS * columns) {
        STOKESLET_UNROLL
        for (size_t c = 0; c < GROUP; c++) {
            sums[c] += row[j][0] * terms[c], more[c] += row[j][1] * terms[columns + c];
            sums[c] += row[j][2] * terms[2 * columns + c];
        }
    }
    STOKESLET_UNROLL
    for (size_t c = 0; c < GROUP; c++)
        sums[c] += more[c];
}

static void add_batch(const stokeslet_pairs *pairs, batch *t, size_t first, size_t count,
                      stokeslet_leaf_flow *flow, size_t place) {
    size_t columns = pairs->columns;
    fill_blocks(pairs, t, first, count);
    for (int row = 0; row < 3 + pairs->pressures; row++)
        for (size_t column = 0; column < columns; column += GROUP) {
            vfloat sums[GROUP];
            multiply_group(t->blocks[row], count,
                           pairs->terms + first * STOKESLET_TERMS * columns + column, columns,
                           sums);
            STOKESLET_UNROLL
            for (size_t c = 0; c < GROUP; c++)
                if (column + c < columns)
                    add_to_doubles(flow->at[column + c][row] + place, sums[c]);
        }
}

/* The origin is under the lowest target, whose pairs are the closest. Lanes past the end repeat it.
 */
static void load_targets(double *const axes[3], size_t begin, size_t end, batch *t) {
    size_t lowest = begin;
    for (size_t i = begin; i < end && i < begin + LANES; i++)
        lowest = axes[2][i] < axes[2][lowest] ? i : lowest;
    for (int k = 0; k < 3; k++) {
        t->origin[k] = k < 2 ? axes[k][lowest] : 0;
        for (size_t lane = 0; lane < LANES; lane++)
            t->targets[k][lane] =
                (float)(axes[k][begin + lane < end ? begin + lane : lowest] - t->origin[k]);
    }
}

static void add_flow(const stokeslet_pairs *pairs, const stokeslet_span *spans, size_t span_count,
                     stokeslet_span leaf, stokeslet_leaf_flow *flow) {
    batch t;
    for (size_t begin = leaf.begin; span_count && begin < leaf.end; begin += LANES) {
        load_targets(pairs->targets->axes, begin, leaf.end, &t);
        for (const stokeslet_span *span = spans; span < spans + span_count; span++)
            for (size_t first = span->begin; first < span->end; first += BATCH)
                add_batch(pairs, &t, first, span->end - first < BATCH ? span->end - first : BATCH,
                          flow, begin - leaf.begin);
    }
}

const stokeslet_pair_kernels STOKESLET_VARIANT(stokeslet_image_kernels) = {add_flow};
