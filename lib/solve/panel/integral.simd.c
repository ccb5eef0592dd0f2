/* Let x be at height h over the panel, with normal n, and see it under the solid angle W. For each
 * side take its tangent t, outward normal m, distance p from the foot of x, the distances R0, R1
 * to its ends, and L, the integral of 1/r along it. The divergence theorem in the plane gives
 *     integral of 1/r            = S = sum(p L) - |h| W
 *     integral of r/r^3          = g + sign(h) W n,  g = sum(m L)
 *     integral of I/r + r r/r^3  = (2 I - n n) S + |h| W n n + h (g n + n g)
 *                                  - sum(p L m m + (R1 - R0) sym(t m)).
 * The sides of a thin panel nearly cancel, hence double precision. */
#include "solve/panel/integral.h"

#include "solve/sum/kernel.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 12")
#define LANES STOKESLET_DOUBLE_LANES

typedef uint64_t vbits __attribute__((vector_size(STOKESLET_VECTOR_BYTES)));

INLINE vdouble root(vdouble x) {
#if defined(STOKESLET_FOR_AVX512)
    return _mm512_sqrt_pd(x);
#elif defined(STOKESLET_FOR_AVX2)
    return _mm256_sqrt_pd(x);
#elif defined(__x86_64__)
    return _mm_sqrt_pd(x);
#else
    return (vdouble){sqrt(x[0]), sqrt(x[1])};
#endif
}

INLINE vdouble choose(vint64 mask, vdouble yes, vdouble no) {
    return (vdouble)((mask & (vint64)yes) | (~mask & (vint64)no));
}

INLINE vdouble larger(vdouble a, vdouble b) {
    return choose(a > b, a, b);
}

INLINE vdouble magnitude(vdouble x) {
    return (vdouble)((vint64)x & INT64_MAX);
}

INLINE vdouble splat(double x) {
    return x + (vdouble){0};
}

/* z (1 + square / 3 + square^2 / 5 + ...): atanh z for square = z^2, atan z for -z^2. */
INLINE vdouble odd_series(vdouble z, vdouble square, int terms) {
    vdouble sum = splat(1.0 / (2 * terms - 1));
    UNROLLED for (int k = terms - 2; k >= 0; k--) sum = sum * square + 1.0 / (2 * k + 1);
    return z * sum;
}

/* log(top / bottom) for top >= bottom > 0, with one division: a power of two is taken out first. */
INLINE vdouble log_ratio(vdouble top, vdouble bottom) {
    vbits power = ((vbits)top - (vbits)bottom + ((uint64_t)1 << 51)) >> 52;
    vdouble scaled = (vdouble)((vbits)bottom + (power << 52));
    vdouble z = (top - scaled) / (top + scaled);
    vdouble exponent = (vdouble)(power | (vbits)splat(0x1p52)) - 0x1p52;
    return M_LN2 * exponent + 2 * odd_series(z, z * z, 8);
}

/* atan2(y, x) for y >= 0. */
INLINE vdouble angle(vdouble y, vdouble x) {
    vdouble across = magnitude(x);
    vint64 steep = y > across;
    vdouble small = choose(steep, across, y), large = choose(steep, y, across);
    vint64 wide = small > (M_SQRT2 - 1) * large;
    vdouble z = choose(wide, small - large, small) / (choose(wide, small + large, large) + 1e-300);
    vdouble result = odd_series(z, -z * z, 12) + choose(wide, splat(M_PI_4), splat(0));
    result = choose(steep, M_PI_2 - result, result);
    return choose(x < 0, M_PI - result, result);
}

typedef struct vvec3 {
    vdouble x, y, z;
} vvec3;

INLINE vdouble dot(vvec3 a, vvec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

INLINE vdouble along(vvec3 a, vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

INLINE vvec3 from_batch_to(const stokeslet_batch *batch, size_t i, vec3 point) {
    return (vvec3){point.x - *(const vdouble *)&batch->at[0][i],
                   point.y - *(const vdouble *)&batch->at[1][i],
                   point.z - *(const vdouble *)&batch->at[2][i]};
}

/* block += sym(a b) */
INLINE void add_outer(vdouble block[6], vvec3 a, vec3 b) {
    block[0] += a.x * b.x, block[1] += a.y * b.y, block[2] += a.z * b.z;
    vec3 half = vec3_scale(b, 0.5);
    block[3] += a.x * half.y + a.y * half.x;
    block[4] += a.x * half.z + a.z * half.x;
    block[5] += a.y * half.z + a.z * half.y;
}

/* Van Oosterom and Strackee's tangent for each half, added by a complex product. */
INLINE vdouble solid_angle(const stokeslet_panel_geometry *panel, const vvec3 r[4],
                           const vdouble distance[4], vdouble height) {
    vdouble real[2], imaginary[2], diagonal = distance[0] * distance[2] + dot(r[0], r[2]);
    UNROLLED for (int half = 0; half < 2; half++) {
        int k = 1 + 2 * half;
        real[half] =
            distance[k] * diagonal + dot(r[0], r[k]) * distance[2] + dot(r[2], r[k]) * distance[0];
        imaginary[half] = height * panel->halves[half];
    }
    if (!panel->halves[1])
        return 2 * angle(imaginary[0], real[0]);
    return 2 * angle(magnitude(real[0] * imaginary[1] + real[1] * imaginary[0]),
                     real[0] * real[1] - imaginary[0] * imaginary[1]);
}

static void exact(const stokeslet_panel_geometry *panel, bool pressure, stokeslet_batch *batch) {
    const vec3 n = panel->normal;
    const double scale = 1 / (8 * M_PI * panel->area);
    vec3 outward[4];
    for (int k = 0; k < 4; k++)
        outward[k] = vec3_cross(panel->tangents[k], n);
    for (size_t i = 0; i < batch->count; i += LANES) {
        vvec3 r[4], g = {{0}, {0}, {0}};
        vdouble distance[4], block[6] = {{0}}, single = {0};
        UNROLLED for (int k = 0; k < 4; k++) {
            r[k] = from_batch_to(batch, i, panel->corners[k]);
            distance[k] = root(dot(r[k], r[k]));
        }
        UNROLLED for (int k = 0; k < 4; k++) {
            double length = panel->side_lengths[k];
            if (!length)
                continue;
            vec3 t = panel->tangents[k], m = outward[k];
            vdouble both = distance[k] + distance[(k + 1) % 4];
            vdouble fall = distance[k] - distance[(k + 1) % 4];
            vdouble line = log_ratio(both + length, larger(both - length, splat(1e-16 * length)));
            vdouble moment = along(r[k], m) * line;
            single += moment;
            g.x += line * m.x, g.y += line * m.y, g.z += line * m.z;
            add_outer(block,
                      (vvec3){fall * t.x - moment * m.x, fall * t.y - moment * m.y,
                              fall * t.z - moment * m.z},
                      m);
        }
        vdouble h = -along(r[0], n), height = magnitude(h);
        vdouble w = solid_angle(panel, r, distance, height);
        single -= height * w;
        vdouble normal = height * w - single, twice = 2 * h;
        add_outer(block,
                  (vvec3){twice * g.x + normal * n.x, twice * g.y + normal * n.y,
                          twice * g.z + normal * n.z},
                  n);
        block[0] += 2 * single, block[1] += 2 * single, block[2] += 2 * single;
        UNROLLED for (int k = 0; k < 6; k++) * (vdouble *)&batch->values[k][i] = scale * block[k];
        if (pressure) {
            /* On the panel itself this is the side that the normal points to. */
            w = choose(h < 0, -w, w);
            *(vdouble *)&batch->values[6][i] = 2 * scale * (g.x + w * n.x);
            *(vdouble *)&batch->values[7][i] = 2 * scale * (g.y + w * n.y);
            *(vdouble *)&batch->values[8][i] = 2 * scale * (g.z + w * n.z);
        }
    }
}

static void by_points(const double *points, const double *shares, size_t count, double radius,
                      bool pressure, stokeslet_batch *batch) {
    for (size_t i = 0; i < batch->count; i += LANES) {
        vdouble sums[9] = {{0}};
        for (size_t p = 0; p < count; p++) {
            vvec3 d = from_batch_to(batch, i, vec3_load(points + 3 * p));
            vdouble square = dot(d, d), inverse = 1 / root(larger(square, splat(radius * radius)));
            vdouble first = choose(square > 0, shares[p] / (8 * M_PI) * inverse, splat(0));
            vdouble third = first * inverse * inverse;
            vvec3 e = {third * d.x, third * d.y, third * d.z};
            sums[0] += first + e.x * d.x, sums[1] += first + e.y * d.y,
                sums[2] += first + e.z * d.z;
            sums[3] += e.x * d.y, sums[4] += e.x * d.z, sums[5] += e.y * d.z;
            sums[6] -= 2 * e.x, sums[7] -= 2 * e.y, sums[8] -= 2 * e.z;
        }
        UNROLLED for (int k = 0; k < 9; k++) if (k < 6 || pressure) *
            (vdouble *)&batch->values[k][i] = sums[k];
    }
}

static void apply_difference(const stokeslet_batch *plus, const stokeslet_batch *minus,
                             bool pressure, size_t width, const double *force,
                             double (*sums)[STOKESLET_SAMPLES]) {
    for (size_t i = 0; i < plus->count; i += LANES)
        for (int a = 0; a < 3 + pressure; a++) {
            vdouble row[3];
            UNROLLED for (int b = 0; b < 3; b++) {
                int k = a < 3 ? stokeslet_block_index(a, b) : 6 + b;
                row[b] =
                    *(const vdouble *)&plus->values[k][i] - *(const vdouble *)&minus->values[k][i];
            }
            for (size_t c = 0; c < width; c++)
                *(vdouble *)&sums[a * width + c][i] +=
                    row[0] * force[c] + row[1] * force[width + c] + row[2] * force[2 * width + c];
        }
}

const stokeslet_integral_loops STOKESLET_VARIANT(stokeslet_integrals) = {exact, by_points,
                                                                         apply_difference};
