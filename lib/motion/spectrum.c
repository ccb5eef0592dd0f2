#include "motion/spectrum.h"

#include "core/matrix.h"

#include <float.h>
#include <string.h>

#define NEWTON_STEPS 200
/* A discriminant this small beside the block is zero but for rounding. */
#define MERGED (32 * DBL_EPSILON)

void stokeslet_tangents(vec3 axis, vec3 tangents[2]) {
    vec3 other = fabs(axis.x) < 0.6 ? (vec3){1, 0, 0} : (vec3){0, 1, 0};
    tangents[0] = vec3_unit(vec3_cross(other, axis));
    tangents[1] = vec3_cross(axis, tangents[0]);
}

void stokeslet_symmetric_axes(const double p[9], double values[3], double axes[9]) {
    double symmetric[9];
    memcpy(symmetric, p, sizeof symmetric);
    stokeslet_matrix_symmetrize(3, symmetric);
    stokeslet_matrix_eigen(3, symmetric, values, axes);
}

double stokeslet_unit_deviator(const double p[9], double deviator[9]) {
    double mean = (p[0] + p[4] + p[8]) / 3, norm = 0;
    for (size_t i = 0; i < 9; i++) {
        deviator[i] = p[i] - (i % 4 ? 0 : mean);
        norm = hypot(norm, deviator[i]);
    }
    for (size_t i = 0; norm > 0 && i < 9; i++)
        deviator[i] /= norm;
    return norm;
}

/* The real root of the characteristic cubic that lies farthest from the others. From beyond it,
 * Newton's steps all go one way. */
static double isolated_eigenvalue(const double p[9]) {
    double trace = p[0] + p[4] + p[8];
    double minors =
        p[0] * p[4] - p[1] * p[3] + p[0] * p[8] - p[2] * p[6] + p[4] * p[8] - p[5] * p[7];
    double determinant = vec3_dot(vec3_load(p), vec3_cross(vec3_load(p + 3), vec3_load(p + 6)));
    double side = determinant < 0 ? -1 : 1, x = 2 * side;
    for (int i = 0; i < NEWTON_STEPS; i++) {
        double step =
            (((x - trace) * x + minors) * x - determinant) / ((3 * x - 2 * trace) * x + minors);
        if (!(step * side > 0) || !isfinite(step) || x - step == x)
            break;
        x -= step;
    }
    return x;
}

/* The null vector of p - value, from the best-conditioned pair of rows. */
static vec3 eigenvector(const double p[9], double value) {
    vec3 rows[3] = {
        {p[0] - value, p[1], p[2]}, {p[3], p[4] - value, p[5]}, {p[6], p[7], p[8] - value}};
    vec3 best = {0, 0, 0};
    for (size_t i = 0; i < 3; i++) {
        vec3 candidate = vec3_cross(rows[i], rows[(i + 1) % 3]);
        if (vec3_dot(candidate, candidate) > vec3_dot(best, best))
            best = candidate;
    }
    return vec3_unit(best);
}

vec3 stokeslet_left_eigenvector(const double p[9], double value) {
    double transposed[9];
    stokeslet_matrix_transpose(3, 3, p, transposed);
    return eigenvector(transposed, value);
}

/* The eigenvector of a 2x2 matrix, as a combination of the basis. */
static vec3 plane_eigenvector(const double m[4], double value, const vec3 basis[2]) {
    bool first = hypot(m[0] - value, m[1]) >= hypot(m[2], m[3] - value);
    double x = first ? m[1] : value - m[3], y = first ? value - m[0] : m[2];
    return vec3_unit(vec3_add_scaled(vec3_scale(basis[0], x), y, basis[1]));
}

static double discriminant_of(const double block[4]) {
    return block[0] * block[0] + block[1] * block[2];
}

static double size_of(const double block[4]) {
    return fabs(block[0]) + fabs(block[1]) + fabs(block[2]);
}

/* Deflation keeps two close eigenvalues accurate, which the cubic's roots are not. */
stokeslet_spectrum stokeslet_spectrum_of(const double p[9]) {
    double apart = isolated_eigenvalue(p);
    stokeslet_spectrum spectrum = {.count = 1, .modes = {{eigenvector(p, apart), apart, false}}};
    double *block = spectrum.block;
    stokeslet_tangents(stokeslet_left_eigenvector(p, apart), spectrum.plane);
    for (size_t i = 0; i < 4; i++)
        block[i] = vec3_dot(spectrum.plane[i / 2], mat3_apply(p, spectrum.plane[i % 2]));
    double mean = (block[0] + block[3]) / 2;
    block[0] -= mean;
    block[3] = -block[0];
    double discriminant = discriminant_of(block), noise = MERGED * size_of(block);
    /* Rounding splits a triple root by its cube root. */
    if (discriminant < -noise || (size_of(block) > 0.1 && fabs(apart - mean) < cbrt(MERGED) &&
                                  discriminant < cbrt(MERGED * MERGED)))
        return spectrum;
    bool doubled = discriminant <= noise && fabs(block[1] - block[2]) > size_of(block) / 4;
    double root = doubled ? 0 : sqrt(fmax(discriminant, 0));
    for (int sign = 1; sign >= (doubled ? 1 : -1); sign -= 2)
        spectrum.modes[spectrum.count++] = (stokeslet_mode){
            plane_eigenvector(block, sign * root, spectrum.plane), mean + sign * root, doubled};
    return spectrum;
}

void stokeslet_spectrum_widen(const stokeslet_spectrum *spectrum, double gap, double p[9]) {
    const double *block = spectrum->block;
    double growth = fmax(1, gap / size_of(block)), wider[4];
    for (size_t i = 0; i < 4; i++)
        wider[i] = growth * block[i];
    /* The symmetric part raises the discriminant and the antisymmetric part lowers it. */
    double shear = (wider[1] + wider[2]) / 2, symmetric = wider[0] * wider[0] + shear * shear;
    double stretch = sqrt(1 + fmax(0, gap * gap / 4 - discriminant_of(wider)) / symmetric) - 1;
    const double added[4] = {wider[0], shear, shear, wider[3]};
    for (size_t i = 0; i < 4; i++) {
        double left[3], right[3];
        vec3_store(left, spectrum->plane[i / 2]);
        vec3_store(right, spectrum->plane[i % 2]);
        for (size_t j = 0; j < 9; j++)
            p[j] += (wider[i] - block[i] + stretch * added[i]) * left[j / 3] * right[j % 3];
    }
}

stokeslet_tangent_map stokeslet_linearize(const double p[9], vec3 direction) {
    stokeslet_tangent_map map;
    stokeslet_tangents(direction, map.tangents);
    vec3 spin = mat3_apply(p, direction);
    for (size_t i = 0; i < 4; i++) {
        vec3 change = map.tangents[i % 2];
        vec3 rate =
            vec3_add(vec3_cross(change, spin), vec3_cross(direction, mat3_apply(p, change)));
        map.jacobian[i] = vec3_dot(map.tangents[i / 2], rate);
    }
    /* From the antisymmetric part alone, so that a tiny trace keeps its digits. */
    map.trace = -vec3_dot(direction, (vec3){p[7] - p[5], p[2] - p[6], p[3] - p[1]});
    map.determinant = map.jacobian[0] * map.jacobian[3] - map.jacobian[1] * map.jacobian[2];
    return map;
}

double stokeslet_growth_rate(const stokeslet_tangent_map *map) {
    double half = map->trace / 2, discriminant = half * half - map->determinant;
    if (discriminant <= MERGED * half * half)
        return half;
    return half < 0 ? map->determinant / (half - sqrt(discriminant)) : half + sqrt(discriminant);
}

vec3 stokeslet_stable_direction(const stokeslet_tangent_map *map) {
    return plane_eigenvector(map->jacobian, map->trace - stokeslet_growth_rate(map), map->tangents);
}
