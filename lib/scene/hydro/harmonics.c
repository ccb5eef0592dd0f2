/* The single layer multiplies V by l / ((2 l + 1)(2 l + 3)), W by (l + 1) / ((2 l + 1)(2 l - 1))
 * and X by 1 / (2 l + 1). Outside, V falls as r^-(l + 2) and X as r^-(l + 1). W falls as r^-l,
 * brings l V (r^-(l + 2) - r^-l) / (4 l + 2) with it, and has the pressure l Y r^-(l + 1). */
#include "scene/hydro/harmonics.h"

/* Legendre's function of one order, with a mean square of 1/2, by the recurrence in its degree. */
typedef struct legendre {
    double order, degree, cosine, sine;
    double value, last, ratio; /* the last is the degree before's; the ratio is the recurrence's */
} legendre;

static void raise_degree(legendre *p) {
    double l = ++p->degree, ratio = sqrt((l * l - p->order * p->order) / (4 * l * l - 1));
    double next = (p->cosine * p->value - p->ratio * p->last) / ratio;
    p->last = p->value, p->value = next, p->ratio = ratio;
}

static legendre first_degree(size_t order, double cosine, double sine) {
    double m = (double)order, square = 0.5;
    for (size_t k = 1; k <= order; k++)
        square *= 1 + 0.5 / (double)k;
    legendre p = {m, m, cosine, sine, sqrt(square) * pow(sine, m), 0, 0};
    if (!order)
        raise_degree(&p);
    return p;
}

/* Of radial parts times Y and tangential parts times its gradient, for V and W; and of X. */
static void write_degree(const legendre *p, const double radial[2], const double tangential[3],
                         size_t step, double *profiles) {
    double l = p->degree, around = p->order * p->value / p->sine;
    double slope = (l * p->cosine * p->value - (2 * l + 1) * p->ratio * p->last) / p->sine;
    for (size_t family = 0; family < STOKESLET_FAMILIES; family++) {
        bool toroidal = family == STOKESLET_X;
        double out = toroidal ? 0 : radial[family] * p->value;
        double polar = tangential[family] * (toroidal ? around : slope);
        profiles[family] = out * p->sine + polar * p->cosine;
        profiles[step + family] = -tangential[family] * (toroidal ? slope : around);
        profiles[2 * step + family] = out * p->cosine - polar * p->sine;
    }
}

/* One over the root of the eigenvalue times the squared norm. */
static void find_scales(double l, double scales[STOKESLET_FAMILIES]) {
    double common = 1 / (l * (l + 1));
    scales[STOKESLET_V] = sqrt((2 * l + 3) * common);
    scales[STOKESLET_W] = sqrt((2 * l - 1) * common);
    scales[STOKESLET_X] = sqrt((2 * l + 1) * common);
}

void stokeslet_traction_profiles(size_t order, size_t degree, double cosine, double *profiles) {
    size_t count = stokeslet_profile_count(order, degree);
    legendre p = first_degree(order, cosine, sqrt(1 - cosine * cosine));
    for (size_t k = 0; k < count; k += STOKESLET_FAMILIES, raise_degree(&p)) {
        double l = p.degree, scales[STOKESLET_FAMILIES];
        find_scales(l, scales);
        write_degree(&p, (double[]){-(l + 1) * scales[STOKESLET_V], l * scales[STOKESLET_W]},
                     scales, count, profiles + k);
    }
}

void stokeslet_flow_profiles(size_t order, size_t degree, double across, double along,
                             double *profiles, double *pressures) {
    size_t count = stokeslet_profile_count(order, degree);
    double inverse = 1 / sqrt(across * across + along * along);
    legendre p = first_degree(order, along * inverse, across * inverse);
    double power = pow(inverse, p.degree);
    for (size_t k = 0; k < count; k += STOKESLET_FAMILIES, raise_degree(&p), power *= inverse) {
        double l = p.degree, scales[STOKESLET_FAMILIES];
        find_scales(l, scales);
        double common = power / (2 * l + 1), squared = inverse * inverse;
        double v = scales[STOKESLET_V] * common * squared * l / (2 * l + 3);
        double w = scales[STOKESLET_W] * common * (l + 1) / (2 * l - 1);
        double brought = scales[STOKESLET_W] * common * (squared - 1) * l / 2;
        write_degree(&p, (double[]){-(l + 1) * v, l * w - (l + 1) * brought},
                     (double[]){v, w + brought, scales[STOKESLET_X] * common * inverse}, count,
                     profiles + k);
        if (pressures) {
            pressures[k + STOKESLET_V] = pressures[k + STOKESLET_X] = 0;
            pressures[k + STOKESLET_W] = scales[STOKESLET_W] * l * p.value * power * inverse;
        }
    }
}
