/* The pair kernel at a tile of targets, two vectors wide, in single precision or, if
 * STOKESLET_IN_DOUBLE is defined, in double.
 *
 * Sources go by in batches. One loop writes the blocks of a batch to the first-level cache, and
 * another multiplies them with the forces: twelve accumulators then do for any number of columns.
 */
#ifndef STOKESLET_SOLVE_SUM_TILE_H
#define STOKESLET_SOLVE_SUM_TILE_H

#include "solve/sum/pairs.h"
#include "solve/sum/real.h"

enum { TILE = 2 * LANES, BATCH = STOKESLET_VECTOR_BYTES == 64 ? 16 : 32, GROUP = 6 };

typedef struct tile {
    _Alignas(64) vreal targets[3][2];
    vreal blocks[BATCH][STOKESLET_TERMS][2];
    vreal sums[STOKESLET_TERMS][STOKESLET_MOST_COLUMNS][2];
    real sources[3][BATCH];
} tile;

/* The block is p I + q n n^T with n = d * inverse. */
typedef struct radial {
    vreal p, q, inverse;
} radial;

STOKESLET_INLINE radial radial_parts(stokeslet_kernel_kind kind, real a, vreal square) {
    vmask apart = square > SAME_PLACE;
    if (kind == STOKESLET_KERNEL_OSEEN) {
        vreal inverse = only_where(apart, inverse_root(at_least(square, a * a)));
        return (radial){inverse, inverse, inverse};
    }
    if (kind == STOKESLET_KERNEL_REGULARIZED) {
        vreal inverse = only_where(apart, inverse_root(square + a * a)), ratio = a * inverse;
        return (radial){inverse + inverse * ratio * ratio, inverse, inverse};
    }
    vreal inverse = only_where(apart, inverse_root(square));
    vreal dipole = inverse * (a * inverse) * (a * inverse);
    vreal overlap = square * inverse * (1 / (8 * a * a));
    vmask overlaps = apart & (square < 4 * a * a);
    return (radial){either(overlaps, 4 / (3 * a) - 3 * overlap, inverse + (real)(2. / 3) * dipole),
                    either(overlaps, overlap, inverse - 2 * dipole), inverse};
}

typedef struct pair {
    vreal x, y, z;
    radial parts;
} pair;

STOKESLET_INLINE pair start_pair(stokeslet_kernel_kind kind, real a, const vreal target[3],
                                 const tile *t, size_t j) {
    vreal x = target[0] - t->sources[0][j], y = target[1] - t->sources[1][j];
    vreal z = target[2] - t->sources[2][j];
    return (pair){x, y, z, radial_parts(kind, a, x * x + y * y + z * z)};
}

/* Writes the row sums of the block, then xy, xz and yz: the factors of the six terms. */
STOKESLET_INLINE void finish_pair(pair d, vreal (*block)[2], int half) {
    radial r = d.parts;
    vreal weight = r.q * r.inverse, ny = d.y * r.inverse, nz = d.z * r.inverse;
    vreal qx = d.x * weight, qy = d.y * weight, all = d.x * r.inverse + ny + nz;
    block[3][half] = qx * ny, block[4][half] = qx * nz, block[5][half] = qy * nz;
    block[0][half] = r.p + qx * all;
    block[1][half] = r.p + qy * all;
    block[2][half] = r.p + d.z * weight * all;
}

/* Each pair is started while the one before is finished, which hides the wait for its root. The
 * forces are fetched meanwhile. */
STOKESLET_INLINE void fill_blocks_of(stokeslet_kernel_kind kind, real a, tile *t, size_t count,
                                     const real *terms, size_t columns) {
    for (int half = 0; half < 2; half++) {
        vreal target[3] = {t->targets[0][half], t->targets[1][half], t->targets[2][half]};
        pair current = start_pair(kind, a, target, t, 0);
#pragma GCC unroll 2
        for (size_t j = 1; j < count; j++, terms += STOKESLET_TERMS / 2 * columns) {
            pair next = start_pair(kind, a, target, t, j);
            finish_pair(current, t->blocks[j - 1], half);
            current = next;
            __builtin_prefetch(terms);
        }
        finish_pair(current, t->blocks[count - 1], half);
    }
}

static inline void fill_blocks(stokeslet_kernel kernel, tile *t, size_t count, const real *terms,
                               size_t columns) {
    real a = (real)kernel.radius;
    if (kernel.kind == STOKESLET_KERNEL_OSEEN || a * a <= SAME_PLACE)
        fill_blocks_of(STOKESLET_KERNEL_OSEEN, a, t, count, terms, columns);
    else if (kernel.kind == STOKESLET_KERNEL_RPY)
        fill_blocks_of(STOKESLET_KERNEL_RPY, a, t, count, terms, columns);
    else
        fill_blocks_of(STOKESLET_KERNEL_REGULARIZED, a, t, count, terms, columns);
}

STOKESLET_INLINE void multiply_group(int width, tile *t, size_t count, size_t term, size_t column,
                                     const real *forces, size_t stride) {
    vreal(*sums)[2] = t->sums[term] + column;
    /* With the attributes of vreal, GCC copies these from register to register in the loop. */
    real __attribute__((vector_size(sizeof(vreal)))) left[GROUP], right[GROUP];
    STOKESLET_UNROLL
    for (int c = 0; c < width; c++)
        left[c] = sums[c][0], right[c] = sums[c][1];
#ifdef STOKESLET_FOR_AVX512 /* sixteen registers are too few for it */
#pragma GCC unroll 2
#endif
    for (size_t j = 0; j < count; j++, forces += stride) {
        vreal first = t->blocks[j][term][0], second = t->blocks[j][term][1];
        STOKESLET_UNROLL
        for (int c = 0; c < width; c++)
            left[c] += first * forces[c], right[c] += second * forces[c];
    }
    STOKESLET_UNROLL
    for (int c = 0; c < width; c++)
        sums[c][0] = left[c], sums[c][1] = right[c];
}

/* Adds the batch's products to the sums of the first term_count terms. */
static inline void multiply_blocks(tile *t, size_t count, size_t term_count, const real *terms,
                                   size_t columns) {
    size_t stride = STOKESLET_TERMS * columns;
    for (size_t term = 0; term < term_count; term++, terms += columns) {
        size_t c = 0;
        for (; c + 1 < columns; c += GROUP)
            multiply_group(GROUP, t, count, term, c, terms + c, stride);
        if (c < columns)
            multiply_group(1, t, count, term, c, terms + c, stride);
    }
}

static inline void clear_sums(tile *t, size_t columns) {
    for (int term = 0; term < STOKESLET_TERMS; term++)
        for (size_t first = 0; first < columns; first += GROUP) {
            STOKESLET_UNROLL
            for (size_t c = 0; c < GROUP; c++)
                t->sums[term][first + c][0] = t->sums[term][first + c][1] = (vreal){0};
        }
}

STOKESLET_INLINE void tile_velocity(const tile *t, size_t column, int half, vreal velocity[3]) {
    vreal xy = t->sums[3][column][half], xz = t->sums[4][column][half];
    vreal yz = t->sums[5][column][half];
    velocity[0] = t->sums[0][column][half] + xy + xz;
    velocity[1] = t->sums[1][column][half] - xy + yz;
    velocity[2] = t->sums[2][column][half] - xz - yz;
}

#endif
