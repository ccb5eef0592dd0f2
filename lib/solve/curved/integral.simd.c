#include "solve/curved/integral.h"

#include "solve/sum/lanes.h"

#include <string.h>

enum { LANES = STOKESLET_DOUBLE_LANES, ORDER = STOKESLET_MOST_ORDER, BATCH = 64, MOST_ENTRIES = 9 };

#define UNROLLED _Pragma("GCC unroll 9")

typedef double point4 __attribute__((vector_size(32), aligned(8), may_alias));

static void evaluate(const stokeslet_curved_map *map, double s, double t, stokeslet_map_point *at) {
    point4 value = {0}, by_s = {0}, by_t = {0}, by_ss = {0}, by_tt = {0};
    for (size_t j = map->terms[1]; j-- > 0;) {
        const point4 *row = (const point4 *)map->coefficients[j * map->terms[0]];
        point4 line = {0}, slope = {0}, bend = {0};
        for (size_t i = map->terms[0]; i-- > 0;)
            bend = bend * s + slope, slope = slope * s + line, line = line * s + row[i];
        by_tt = by_tt * t + by_t, by_t = by_t * t + value, value = value * t + line;
        by_s = by_s * t + slope, by_ss = by_ss * t + bend;
    }
    by_ss *= 2, by_tt *= 2;
    *at = (stokeslet_map_point){{value[0], value[1], value[2]},
                                {{by_s[0], by_s[1], by_s[2]}, {by_t[0], by_t[1], by_t[2]}},
                                {{by_ss[0], by_ss[1], by_ss[2]}, {by_tt[0], by_tt[1], by_tt[2]}}};
}

typedef struct lanes {
    vdouble nodes, modes[ORDER]; /* the modes times the weights */
} lanes;

static inline void load_lanes(const stokeslet_graded_rule *rule, size_t first, size_t order,
                              lanes *l) {
    /* Legendre's recurrence for mean square 1: k / sqrt(4 k^2 - 1). */
    static const double steps[ORDER] = {0,
                                        0.5773502691896258,
                                        0.5163977794943222,
                                        0.50709255283711,
                                        0.5039526306789696,
                                        0.502518907629606,
                                        0.5017452060042544,
                                        0.5012804118276031,
                                        0.5009794328681196,
                                        0.5007733956671915,
                                        0.5006261743217589,
                                        0.5005173307126191};
    l->nodes = *(const vdouble *)(rule->nodes + first);
    vdouble value = *(const vdouble *)(rule->weights + first), previous = {0};
    l->modes[0] = value;
    for (size_t k = 1; k < order; k++) {
        l->modes[k] = (l->nodes * value - steps[k - 1] * previous) * (1 / steps[k]);
        previous = value, value = l->modes[k];
    }
}

/* For lines of constant s: the way from the target to the surface, as polynomials in t. */
static inline void restrict_map(const stokeslet_curved_map *map, vdouble s, vec3 target,
                                vdouble lines[][3]) {
    for (size_t j = 0; j < map->terms[1]; j++) {
        vdouble x = {0}, y = {0}, z = {0};
        for (size_t i = map->terms[0]; i-- > 0;) {
            const double *c = map->coefficients[j * map->terms[0] + i];
            x = x * s + c[0], y = y * s + c[1], z = z * s + c[2];
        }
        lines[j][0] = x, lines[j][1] = y, lines[j][2] = z;
    }
    lines[0][0] -= target.x, lines[0][1] -= target.y, lines[0][2] -= target.z;
}

STOKESLET_INLINE void stokeslet_at(const vdouble d[3], vdouble inverse, bool pressure,
                                   vdouble kernel[6]) {
    vdouble cube = inverse * inverse * inverse, cx = cube * d[0], cy = cube * d[1],
            cz = cube * d[2];
    if (pressure) {
        kernel[0] = -2 * cx, kernel[1] = -2 * cy, kernel[2] = -2 * cz;
        kernel[3] = kernel[4] = kernel[5] = (vdouble){0};
        return;
    }
    kernel[0] = inverse + cx * d[0], kernel[1] = inverse + cy * d[1],
    kernel[2] = inverse + cz * d[2];
    kernel[3] = cx * d[1], kernel[4] = cx * d[2], kernel[5] = cy * d[2];
}

/* As stokeslet_image_block. d is from the mirrored target, which is `height` under the plane. */
STOKESLET_INLINE void image_at(stokeslet_green_function plane, double height, const vdouble d[3],
                               vdouble inverse, bool pressure, vdouble kernel[9]) {
    const double n[3] = {plane.normal.x, plane.normal.y, plane.normal.z};
    const vdouble mirrored[3] = {-inverse * d[0], -inverse * d[1], -inverse * d[2]}, none = {0};
    vdouble up = -(mirrored[0] * n[0] + mirrored[1] * n[1] + mirrored[2] * n[2]);
    vdouble z = height * inverse, h = up - z;
    if (pressure) {
        vdouble along = 2 + none, across = none;
        if (plane.no_slip) {
            along = STOKESLET_WALL_PRESSURE_ALONG(z, h, none);
            across = STOKESLET_WALL_PRESSURE_ACROSS(z, h, none);
        }
        UNROLLED for (int k = 0; k < 9; k++) kernel[k] = none;
        UNROLLED for (int k = 0; k < 3; k++) kernel[k] =
            inverse * inverse * (along * mirrored[k] - across * n[k]);
        return;
    }
    STOKESLET_IMAGE_PARTS(vdouble) parts;
    if (plane.no_slip)
        STOKESLET_POINT_WALL_PARTS(parts, inverse, z, h);
    else
        STOKESLET_FREE_SURFACE_PARTS(vdouble, parts, inverse, none, none);
    UNROLLED for (int row = 0; row < 3; row++) {
        vdouble e = mirrored[row] + 2 * n[row] * up, along = parts.ee * e + parts.ne * n[row];
        vdouble across = parts.en * e + (parts.nn + 2 * parts.identity) * n[row];
        UNROLLED for (int k = 0; k < 3; k++) kernel[3 * row + k] =
            along * mirrored[k] - across * n[k];
        kernel[4 * row] += parts.identity;
    }
}

/* At `count` nodes along t. */
STOKESLET_INLINE void fill_kernels(int entries, vdouble lines[][3], size_t terms,
                                   const stokeslet_product_rule *rule, const double *nodes,
                                   size_t count, vdouble *kernels) {
    stokeslet_green_function plane = entries == 9 ? *rule->image : (stokeslet_green_function){0};
    double height = -stokeslet_height(&plane, rule->target), softening = rule->softening;
    bool pressure = rule->pressure;
    for (size_t k = 0; k < count; k++, kernels += entries) {
        double t = nodes[k];
        vdouble x = lines[terms - 1][0], y = lines[terms - 1][1], z = lines[terms - 1][2];
        for (size_t j = terms - 1; j-- > 0;)
            x = x * t + lines[j][0], y = y * t + lines[j][1], z = z * t + lines[j][2];
        vdouble inverse = inverse_root_of_doubles(x * x + y * y + z * z + softening);
        if (entries == 9)
            image_at(plane, height, (vdouble[]){x, y, z}, inverse, pressure, kernels);
        else
            stokeslet_at((vdouble[]){x, y, z}, inverse, pressure, kernels);
    }
}

/* A batch of the nodes along t, against all of those along s. */
STOKESLET_INLINE void add_batch(int entries, const stokeslet_curved_map *map, size_t order,
                                const stokeslet_product_rule *rule, size_t first, size_t count,
                                vdouble *sums) {
    lanes along, across;
    double modes[ORDER][BATCH];
    vdouble lines[STOKESLET_MOST_TERMS][3], kernels[BATCH * MOST_ENTRIES];
    for (size_t k = 0; k < count; k += LANES) {
        load_lanes(rule->lines + 1, first + k, order, &along);
        for (size_t b = 0; b < order; b++)
            *(vdouble *)(modes[b] + k) = along.modes[b] * (1 / (8 * M_PI));
    }
    for (size_t i = 0; i < rule->lines[0].count; i += LANES) {
        load_lanes(rule->lines, i, order, &across);
        restrict_map(map, across.nodes, rule->target, lines);
        fill_kernels(entries, lines, map->terms[1], rule, rule->lines[1].nodes + first, count,
                     kernels);
        for (size_t b = 0; b < order; b++) {
            vdouble line[MOST_ENTRIES] = {0};
            for (size_t k = 0; k < count; k++)
                UNROLLED for (int c = 0; c < entries; c++) line[c] +=
                    modes[b][k] * kernels[k * entries + c];
            for (size_t a = 0; a < order; a++)
                UNROLLED for (int c = 0; c < entries; c++) sums[(a * order + b) * entries + c] +=
                    across.modes[a] * line[c];
        }
    }
}

STOKESLET_INLINE void integrate_entries(int entries, const stokeslet_curved_map *map, size_t order,
                                        const stokeslet_product_rule *rule, double *moments) {
    vdouble sums[ORDER * ORDER * MOST_ENTRIES];
    memset(sums, 0, order * order * entries * sizeof *sums);
    for (size_t first = 0, count = rule->lines[1].count; first < count; first += BATCH)
        add_batch(entries, map, order, rule, first, count - first < BATCH ? count - first : BATCH,
                  sums);
    for (size_t first = 0; first < order * order * entries; first += entries)
        UNROLLED for (int c = 0; c < entries; c++) {
            double sum = sums[first + c][0];
            _Pragma("GCC unroll 8") for (int lane = 1; lane < LANES; lane++) sum +=
                sums[first + c][lane];
            moments[first + c] = sum;
        }
}

static void integrate(const stokeslet_curved_map *map, size_t order,
                      const stokeslet_product_rule *rule, double *moments) {
    if (rule->image)
        integrate_entries(9, map, order, rule, moments);
    else
        integrate_entries(6, map, order, rule, moments);
}

/* Both passes for the numbers at one place of the length, of a type that may be a vector. */
#define DEFINE_APPLY(name, type)                                                                   \
    static void name(const stokeslet_line_matrix *matrix, size_t length, const double *in,         \
                     double *out) {                                                                \
        size_t rows = matrix->rows, n = matrix->columns;                                           \
        type half[STOKESLET_MOST_LOG_NODES][ORDER];                                                \
        for (size_t i = 0; i < n; i++)                                                             \
            for (size_t b = 0; b < rows; b++) {                                                    \
                type sum = {0};                                                                    \
                for (size_t j = 0; j < n; j++)                                                     \
                    sum +=                                                                         \
                        matrix->entries[b * n + j] * *(const type *)(in + (i * n + j) * length);   \
                half[i][b] = sum;                                                                  \
            }                                                                                      \
        for (size_t a = 0; a < rows; a++)                                                          \
            for (size_t b = 0; b < rows; b++) {                                                    \
                type sum = {0};                                                                    \
                for (size_t i = 0; i < n; i++)                                                     \
                    sum += matrix->entries[a * n + i] * half[i][b];                                \
                memcpy(out + (a * rows + b) * length, &sum, sizeof sum);                           \
            }                                                                                      \
    }

DEFINE_APPLY(apply_to_vector, vdouble)
DEFINE_APPLY(apply_to_number, double)

static void apply(const stokeslet_line_matrix *matrix, size_t length, const double *in,
                  double *out) {
    size_t k = 0;
    for (; k + LANES <= length; k += LANES)
        apply_to_vector(matrix, length, in + k, out + k);
    for (; k < length; k++)
        apply_to_number(matrix, length, in + k, out + k);
}

const stokeslet_curved_loops STOKESLET_VARIANT(stokeslet_curved_variant) = {evaluate, integrate,
                                                                            apply};
