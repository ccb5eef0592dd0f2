#include "solve/curved/integral.h"

#include "solve/sum/lanes.h"

#include <string.h>

enum { LANES = STOKESLET_DOUBLE_LANES, ORDER = STOKESLET_MOST_ORDER, BATCH = 64 };

#define UNROLLED _Pragma("GCC unroll 6")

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

static inline void kernel_at(vdouble lines[][3], size_t terms, double t,
                             const stokeslet_product_rule *rule, vdouble kernel[6]) {
    vdouble x = lines[terms - 1][0], y = lines[terms - 1][1], z = lines[terms - 1][2];
    for (size_t j = terms - 1; j-- > 0;)
        x = x * t + lines[j][0], y = y * t + lines[j][1], z = z * t + lines[j][2];
    vdouble inverse = inverse_root_of_doubles(x * x + y * y + z * z + rule->softening);
    vdouble cube = inverse * inverse * inverse, cx = cube * x, cy = cube * y, cz = cube * z;
    if (rule->pressure) {
        kernel[0] = -2 * cx, kernel[1] = -2 * cy, kernel[2] = -2 * cz;
        kernel[3] = kernel[4] = kernel[5] = (vdouble){0};
        return;
    }
    kernel[0] = inverse + cx * x, kernel[1] = inverse + cy * y, kernel[2] = inverse + cz * z;
    kernel[3] = cx * y, kernel[4] = cx * z, kernel[5] = cy * z;
}

/* A batch of the nodes along t, against all of those along s. */
static void add_batch(const stokeslet_curved_map *map, size_t order,
                      const stokeslet_product_rule *rule, size_t first, size_t count,
                      vdouble (*sums)[6]) {
    lanes along, across;
    double modes[ORDER][BATCH];
    vdouble lines[STOKESLET_MOST_TERMS][3], kernels[BATCH][6];
    for (size_t k = 0; k < count; k += LANES) {
        load_lanes(rule->lines + 1, first + k, order, &along);
        for (size_t b = 0; b < order; b++)
            *(vdouble *)(modes[b] + k) = along.modes[b] * (1 / (8 * M_PI));
    }
    for (size_t i = 0; i < rule->lines[0].count; i += LANES) {
        load_lanes(rule->lines, i, order, &across);
        restrict_map(map, across.nodes, rule->target, lines);
        for (size_t k = 0; k < count; k++)
            kernel_at(lines, map->terms[1], rule->lines[1].nodes[first + k], rule, kernels[k]);
        for (size_t b = 0; b < order; b++) {
            vdouble line[6] = {0};
            for (size_t k = 0; k < count; k++)
                UNROLLED for (int c = 0; c < 6; c++) line[c] += modes[b][k] * kernels[k][c];
            for (size_t a = 0; a < order; a++)
                UNROLLED for (int c = 0; c < 6; c++) sums[a * order + b][c] +=
                    across.modes[a] * line[c];
        }
    }
}

static void integrate(const stokeslet_curved_map *map, size_t order,
                      const stokeslet_product_rule *rule, double *moments) {
    vdouble sums[ORDER * ORDER][6];
    memset(sums, 0, order * order * sizeof *sums);
    for (size_t first = 0, count = rule->lines[1].count; first < count; first += BATCH)
        add_batch(map, order, rule, first, count - first < BATCH ? count - first : BATCH, sums);
    for (size_t mode = 0; mode < order * order; mode++)
        UNROLLED for (int c = 0; c < 6; c++) {
            double sum = sums[mode][c][0];
            _Pragma("GCC unroll 8") for (int lane = 1; lane < LANES; lane++) sum +=
                sums[mode][c][lane];
            moments[6 * mode + c] = sum;
        }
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
