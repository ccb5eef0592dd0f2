/* A turn about z by the azimuth mixes each cosine with its sine. One about y by the polar angle
 * mixes the cosines of a degree, and its sines, by sums of Wigner's d(m, m') and d(m, -m'). Those
 * follow from their recurrence in the degree, which is stable. */
#include "scene/hydro/wigner.h"

#include "core/memory.h"
#include "core/product.h"

#include <string.h>

/* The entries of all lower degrees, from 0. */
static size_t block_start(size_t degree) {
    return degree * (2 * degree * degree + 1) / 3;
}

/* Adds what d(m, n) gives to every degree, for m >= |n|. roots has those of l^2 - m^2. */
static void add_wigner(size_t degree, size_t m, int n, double start, double cosine,
                       const double *roots, double *blocks) {
    size_t other = (size_t)abs(n), step = degree + 2;
    double last = 0, value = start, sign = (m + other) % 2 ? -1 : 1;
    double weight = (n < 0 ? (m % 2 ? -1 : 1) : sign) * (m ? 1 : M_SQRT1_2) * (n ? 1 : M_SQRT2);
    for (size_t l = m; l <= degree; l++) {
        double *cosines = blocks + block_start(l), *sines = cosines + (l + 1) * (l + 1);
        cosines[m * (l + 1) + other] += weight * value;
        cosines[other * (l + 1) + m] = sign * cosines[m * (l + 1) + other];
        if (n) {
            sines[(m - 1) * l + other - 1] += (n < 0 ? -weight : weight) * value;
            sines[(other - 1) * l + m - 1] = sign * sines[(m - 1) * l + other - 1];
        }
        double d = (double)l, here = roots[l * step + m] * roots[l * step + other];
        double above = roots[(l + 1) * step + m] * roots[(l + 1) * step + other];
        double next = !l ? cosine
                         : ((2 * d + 1) * (d * (d + 1) * cosine - (double)m * n) * value -
                            (d + 1) * here * last) /
                               (d * above);
        last = value, value = next;
    }
}

stokeslet_status stokeslet_mode_rotation_create(vec3 direction, size_t degree,
                                                stokeslet_mode_rotation *rotation) {
    STOKESLET_SCOPED double *roots = NULL;
    STOKESLET_NEW(roots, (degree + 2) * (degree + 2));
    STOKESLET_NEW(rotation->turns, 2 * (degree + 1));
    STOKESLET_NEW(rotation->blocks, block_start(degree + 1));
    for (size_t l = 0; l < degree + 2; l++)
        for (size_t m = 0; m < l; m++)
            roots[l * (degree + 2) + m] = sqrt((double)(l * l - m * m));
    double azimuth = atan2(direction.y, direction.x);
    double polar = atan2(hypot(direction.x, direction.y), direction.z);
    for (size_t m = 0; m <= degree; m++) {
        rotation->turns[2 * m] = cos((double)m * azimuth);
        rotation->turns[2 * m + 1] = sin((double)m * azimuth);
        double binomial = 1, twice = 2 * (double)m;
        for (size_t k = 0; k <= 2 * m; k++) {
            double steps = (double)k;
            double start =
                sqrt(binomial) * pow(cos(polar / 2), twice - steps) * pow(-sin(polar / 2), steps);
            add_wigner(degree, m, (int)m - (int)k, start, cos(polar), roots, rotation->blocks);
            binomial *= (twice - steps) / (steps + 1);
        }
    }
    return STOKESLET_OK;
}

void stokeslet_mode_rotation_release(stokeslet_mode_rotation *rotation) {
    free(rotation->turns);
    free(rotation->blocks);
}

static void turn_about_z(const stokeslet_mode_rotation *rotation, size_t degree, size_t columns,
                         double sense, double *modes) {
    for (size_t l = 1; l <= degree; l++)
        for (size_t m = 1; m <= l; m++) {
            double *first = modes + stokeslet_mode_index(l, m, false) * columns;
            double *second = modes + stokeslet_mode_index(l, m, true) * columns;
            double c = rotation->turns[2 * m], s = sense * rotation->turns[2 * m + 1];
            for (size_t k = 0; k < STOKESLET_FAMILIES * columns; k++) {
                double cosine = first[k];
                first[k] = c * cosine + s * second[k], second[k] = c * second[k] - s * cosine;
            }
        }
}

void stokeslet_rotate_modes(const stokeslet_mode_rotation *rotation, size_t degree, size_t columns,
                            bool back, stokeslet_isa isa, double *from, double *to) {
    size_t width = STOKESLET_FAMILIES * columns;
    if (!back)
        turn_about_z(rotation, degree, columns, 1, from);
    memset(to, 0, stokeslet_mode_count(degree) * columns * sizeof *to);
    for (size_t l = 1; l <= degree; l++)
        for (size_t sine = 0; sine < 2; sine++) {
            size_t n = l + 1 - sine, at = stokeslet_mode_index(l, sine, sine) * columns;
            const double *block = rotation->blocks + block_start(l) + sine * (l + 1) * (l + 1);
            stokeslet_add_product(isa, (back ? stokeslet_times : stokeslet_transposed_times)(
                                           n, n, width, block, from + at, to + at));
        }
    if (back)
        turn_about_z(rotation, degree, columns, -1, to);
}
