/* Grand mobilities of small scenes, and how far apart two are. */
#ifndef TESTS_SUPPORT_GRAND_H
#define TESTS_SUPPORT_GRAND_H

#include "core/matrix.h"
#include "support/scenes.h"

enum { MOST_ORDER = 24 };

typedef struct grand {
    size_t order;
    double matrix[MOST_ORDER * MOST_ORDER], estimate;
} grand;

static inline grand grand_of(stokeslet_scene *scene) {
    grand g = {.order = 6 * scene->count};
    stokeslet_scene_info info = {.size = sizeof info};
    ck_assert_uint_le(g.order, MOST_ORDER);
    ASSERT_OK(stokeslet_scene_mobility(scene, NULL, g.matrix, &info));
    ck_assert_double_le(g.estimate = info.error_estimate, scene->options.tolerance);
    return g;
}

static inline double grand_entry(const grand *g, size_t row, size_t column) {
    return g->matrix[row * g->order + column];
}

/* max |eig(truth^-1 found) - 1| */
static inline double grand_error(grand found, grand truth) {
    size_t n = truth.order;
    double spare[MOST_ORDER * MOST_ORDER], error = 0;
    ck_assert(stokeslet_matrix_cholesky(n, truth.matrix));
    stokeslet_matrix_forward(n, n, truth.matrix, found.matrix);
    stokeslet_matrix_transpose(n, n, found.matrix, spare);
    stokeslet_matrix_forward(n, n, truth.matrix, spare);
    stokeslet_matrix_symmetrize(n, spare);
    stokeslet_matrix_diagonalize(n, spare, found.matrix);
    for (size_t i = 0; i < n; i++)
        error = fmax(error, fabs(spare[i * (n + 1)] - 1));
    return error;
}

typedef struct moving {
    double motions[MOST_ORDER];
    stokeslet_scene_info info;
} moving;

static inline moving moving_of(stokeslet_scene *scene) {
    moving m = {.info.size = sizeof m.info};
    ck_assert_uint_le(6 * scene->count, MOST_ORDER);
    ASSERT_OK(stokeslet_scene_velocities(scene, NULL, m.motions, NULL, &m.info));
    ck_assert_double_le(m.info.error_estimate, scene->options.tolerance);
    return m;
}

/* For bodies that a turn moves at no less than half its rate. */
static inline double motion_error(const moving *found, const double *truth, size_t bodies) {
    double error = 0;
    for (size_t k = 0; k < 2 * bodies; k++)
        error = fmax(error, (k % 2 ? 0.5 : 1) * vec3_distance(vec3_load(found->motions + 3 * k),
                                                              vec3_load(truth + 3 * k)));
    return error / found->info.speed;
}

static inline size_t add_as(stokeslet_scene *scene, size_t shape, stokeslet_scene_body body) {
    body.shape = shape;
    return add(scene, body);
}

#endif
