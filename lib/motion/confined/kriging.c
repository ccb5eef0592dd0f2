#include "motion/confined/kriging.h"

#include "core/matrix.h"

#include <string.h>

enum { NODES = STOKESLET_KRIGING_NODES, GROUPS = STOKESLET_KRIGING_GROUPS, SCALES = 1 + GROUPS };

/* Each scale is sought within this many doublings of 1, under a log-normal prior of that width. */
#define WIDEST_DOUBLINGS 6
#define PRIOR_DOUBLINGS 1.5
/* The numbers in a value vary together, and count as this many independent ones. */
#define FREEDOM 2.0

static double squared_distance(vec3 a, vec3 b) {
    return vec3_dot(vec3_sub(a, b), vec3_sub(a, b));
}

static double squared_apart(const stokeslet_coordinates *a, const stokeslet_coordinates *b,
                            const double lengths[GROUPS]) {
    double turn = 0;
    for (size_t k = 0; k < 3; k++)
        turn += squared_distance(a->attitude[k], b->attitude[k]);
    return (a->gap - b->gap) * (a->gap - b->gap) / (lengths[0] * lengths[0]) +
           squared_distance(a->place, b->place) / (lengths[1] * lengths[1]) +
           turn / (lengths[2] * lengths[2]);
}

double stokeslet_coordinates_apart(const stokeslet_coordinates *a, const stokeslet_coordinates *b) {
    return sqrt(squared_apart(a, b, (const double[GROUPS]){1, 1, 1}));
}

/* An unknown constant of about 1, and Matern's covariance of order 7/2. */
static double covariance(const double scales[SCALES], const stokeslet_coordinates *a,
                         const stokeslet_coordinates *b) {
    double r = sqrt(7 * squared_apart(a, b, scales + 1));
    return 1 + scales[0] * scales[0] * (1 + r * (1 + r * (0.4 + r / 15))) * exp(-r);
}

static bool factorize(stokeslet_kriging *kriging, const double doublings[SCALES]) {
    size_t n = kriging->count;
    for (size_t k = 0; k < SCALES; k++)
        kriging->scales[k] = exp2(doublings[k]);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j <= i; j++)
            kriging->factor[i * n + j] =
                covariance(kriging->scales, kriging->nodes + i, kriging->nodes + j);
        kriging->factor[i * n + i] += kriging->noise[i] * kriging->noise[i];
    }
    return stokeslet_matrix_cholesky(n, kriging->factor);
}

/* Twice the negative logarithm of the posterior, but for a constant. */
static double misfit(stokeslet_kriging *kriging, const double doublings[SCALES]) {
    size_t n = kriging->count, size = kriging->size;
    if (!factorize(kriging, doublings))
        return INFINITY;
    double whitened[NODES * STOKESLET_HINDRANCE_SIZE], sum = 0, prior = 0;
    memcpy(whitened, kriging->values, n * size * sizeof *whitened);
    stokeslet_matrix_forward(n, size, kriging->factor, whitened);
    for (size_t i = 0; i < n; i++) {
        sum += 2 * log(kriging->factor[i * n + i]);
        for (size_t j = 0; j < size; j++)
            sum += whitened[i * size + j] * whitened[i * size + j];
    }
    for (size_t k = 0; k < SCALES; k++)
        prior += doublings[k] * doublings[k] / (PRIOR_DOUBLINGS * PRIOR_DOUBLINGS);
    return FREEDOM * sum + prior;
}

/* Moves one scale by steps for as long as that helps. */
static bool walk(stokeslet_kriging *kriging, double doublings[SCALES], size_t which, double step,
                 double *least) {
    bool moved = false;
    while (fabs(doublings[which] + step) <= WIDEST_DOUBLINGS) {
        doublings[which] += step;
        double trial = misfit(kriging, doublings);
        if (!(trial < *least)) {
            doublings[which] -= step;
            break;
        }
        *least = trial, moved = true;
    }
    return moved;
}

void stokeslet_kriging_fit(stokeslet_kriging *kriging) {
    double doublings[SCALES] = {0}, least = misfit(kriging, doublings);
    for (bool moved = true; moved;) {
        moved = false;
        for (size_t k = SCALES; k-- > 0;)
            moved |= walk(kriging, doublings, k, 0.5, &least) ||
                     walk(kriging, doublings, k, -0.5, &least);
    }
    factorize(kriging, doublings);
    stokeslet_matrix_forward(kriging->count, kriging->size, kriging->factor, kriging->values);
}

double stokeslet_kriging_predict(const stokeslet_kriging *kriging, const stokeslet_coordinates *at,
                                 double *value) {
    double weights[NODES], variance = covariance(kriging->scales, at, at);
    for (size_t i = 0; i < kriging->count; i++)
        weights[i] = covariance(kriging->scales, at, kriging->nodes + i);
    stokeslet_matrix_forward(kriging->count, 1, kriging->factor, weights);
    stokeslet_matrix_multiply(1, kriging->count, kriging->size, weights, kriging->values, value);
    for (size_t i = 0; i < kriging->count; i++)
        variance -= weights[i] * weights[i];
    return sqrt(fmax(variance, 0));
}
