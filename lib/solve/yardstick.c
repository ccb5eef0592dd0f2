#include "solve/yardstick.h"

#include "core/lanczos.h"
#include "core/matrix.h"
#include "core/memory.h"
#include "core/product.h"

#include <float.h>
#include <string.h>

/* A column that may meet no resistance, or repeat others, is measured against this share of the
 * mean strain's resistance, or of its own, as well. It trades their accuracy for elements. */
#define FLOOR 0.1

stokeslet_status stokeslet_yardstick_create(const stokeslet_boundary_velocities *velocities,
                                            stokeslet_yardstick *yardstick) {
    size_t m = velocities->columns;
    *yardstick = (stokeslet_yardstick){.columns = m,
                                       .rigid = velocities->rigid,
                                       .strains = velocities->strains,
                                       .added_mobility = velocities->added_mobility,
                                       .leniency = velocities->leniency,
                                       .isa = stokeslet_machine_isa()};
    STOKESLET_NEW(yardstick->whitening, m * m);
    STOKESLET_NEW(yardstick->work, 2 * m * m);
    return STOKESLET_OK;
}

void stokeslet_yardstick_release(stokeslet_yardstick *yardstick) {
    free(yardstick->whitening);
    free(yardstick->work);
    *yardstick = (stokeslet_yardstick){0};
}

/* A change of R changes the mobility M by M change M, so M + A in place of M is R + R A R. */
static void allow_for_added_mobility(const stokeslet_yardstick *yardstick, const double *resistance,
                                     double *raised) {
    size_t m = yardstick->columns, rigid = yardstick->rigid;
    double *motions = yardstick->work + m * m;
    stokeslet_matrix_multiply(rigid, rigid, m, yardstick->added_mobility, resistance, motions);
    for (size_t row = 0; row < m; row++)
        for (size_t i = 0; i < rigid; i++)
            for (size_t j = 0; j < m; j++)
                raised[row * m + j] += resistance[i * m + row] * motions[i * m + j];
}

double stokeslet_yardstick_floor(const stokeslet_yardstick *yardstick, const double *resistance,
                                 size_t column) {
    size_t m = yardstick->columns, others = yardstick->rigid + yardstick->strains;
    double mean = 0, own = resistance[column * (m + 1)];
    if (column < yardstick->rigid)
        return 0;
    for (size_t i = yardstick->rigid; i < others; i++)
        mean += resistance[i * m + i] / (double)yardstick->strains;
    double leniency = yardstick->leniency ? yardstick->leniency[column] : 0;
    return fmax(column < others ? FLOOR * mean : (FLOOR + leniency) * own, sqrt(DBL_MIN));
}

void stokeslet_yardstick_set(stokeslet_yardstick *yardstick, const double *resistance) {
    size_t m = yardstick->columns;
    double *raised = memcpy(yardstick->work, resistance, m * m * sizeof *resistance);
    for (size_t i = 0; i < m; i++)
        raised[i * m + i] += stokeslet_yardstick_floor(yardstick, resistance, i);
    if (yardstick->added_mobility)
        allow_for_added_mobility(yardstick, resistance, raised);
    yardstick->definite = stokeslet_matrix_inverse_factor(m, raised, yardstick->whitening);
}

/* L^-1 change L^-T, in the first half of the work space. */
static double *whiten(stokeslet_yardstick *yardstick, const double *change) {
    size_t m = yardstick->columns;
    double *first = yardstick->work, *second = first + m * m;
    stokeslet_matrix_multiply(m, m, m, yardstick->whitening, change, first);
    stokeslet_matrix_transpose(m, m, first, second);
    stokeslet_matrix_multiply(m, m, m, yardstick->whitening, second, first);
    stokeslet_matrix_symmetrize(m, first);
    return first;
}

typedef struct whitened_change {
    const stokeslet_yardstick *yardstick;
    const double *change;
} whitened_change;

static void apply_whitened(const void *context, const double *x, double *y) {
    const whitened_change *w = context;
    const stokeslet_yardstick *yardstick = w->yardstick;
    size_t m = yardstick->columns;
    double *first = yardstick->work + 3 * m, *second = first + m;
    memset(first, 0, 2 * m * sizeof *first), memset(y, 0, m * sizeof *y);
    stokeslet_add_product(yardstick->isa,
                          stokeslet_transposed_times(m, m, 1, yardstick->whitening, x, first));
    stokeslet_add_product(yardstick->isa, stokeslet_times(m, m, 1, w->change, first, second));
    stokeslet_add_product(yardstick->isa,
                          stokeslet_times(m, m, 1, yardstick->whitening, second, y));
}

double stokeslet_yardstick_measure(stokeslet_yardstick *yardstick, const double *change) {
    size_t m = yardstick->columns;
    if (!yardstick->definite || !stokeslet_all_finite(change, m * m))
        return INFINITY;
    if (m > STOKESLET_FEW_COLUMNS)
        return stokeslet_spectral_radius(m, apply_whitened, &(whitened_change){yardstick, change},
                                         yardstick->work);
    double *whitened = whiten(yardstick, change), largest = 0;
    stokeslet_matrix_diagonalize(m, whitened, whitened + m * m);
    for (size_t i = 0; i < m; i++)
        largest = fmax(largest, fabs(whitened[i * m + i]));
    return largest;
}

/* R^-1 deficit R^-1: each motion weighs as much as its own relative error. */
void stokeslet_yardstick_emphasize(stokeslet_yardstick *yardstick, const double *deficit,
                                   double *emphasis) {
    size_t m = yardstick->columns;
    double size = stokeslet_yardstick_measure(yardstick, deficit), total = 0;
    double *whitened = whiten(yardstick, deficit), *half = whitened + m * m;
    stokeslet_matrix_multiply(m, m, m, whitened, yardstick->whitening, half);
    stokeslet_matrix_transpose_multiply(m, yardstick->whitening, half, emphasis);
    for (size_t k = 0; k < m * m; k++)
        total += emphasis[k] * deficit[k];
    for (size_t k = 0; k < m * m; k++)
        emphasis[k] = total > 0 && isfinite(size) ? emphasis[k] * size / total : 0;
}
