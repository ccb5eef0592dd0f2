/* What the suites on trajectories share. */
#ifndef TESTS_MOTION_PATHS_H
#define TESTS_MOTION_PATHS_H

#include "support/tensors.h"

#include <stdio.h>

static const double tilted[7] = {0, 0, 0, 0.8, 0.2, -0.4, 0.4};

static inline stokeslet_trajectory_options lasting(double duration, double step, double interval) {
    stokeslet_trajectory_options options;
    ASSERT_OK(stokeslet_trajectory_options_defaults(&options, sizeof options));
    options.duration = duration, options.step = step, options.interval = interval;
    memcpy(options.start, tilted, sizeof tilted);
    return options;
}

typedef struct ending {
    double row[11], squares[11], sums[11];
    size_t rows, warnings;
    char warning[256];
} ending;

static inline int note_row(void *user, const double row[11]) {
    ending *end = user;
    for (size_t k = 0; k < 11; k++) {
        end->row[k] = row[k];
        end->sums[k] += row[k];
        end->squares[k] += row[k] * row[k];
    }
    end->rows++;
    return 0;
}

static inline void note_warning(void *user, const char *text) {
    ending *end = user;
    snprintf(end->warning, sizeof end->warning, "%s", text);
    end->warnings++;
}

static inline ending run(const stokeslet_mobility *body, stokeslet_load load,
                         stokeslet_trajectory_options options) {
    ending end = {0};
    options.warning = note_warning, options.user = &end;
    ASSERT_OK(stokeslet_trajectory_stream(body, &load, &options, NULL, note_row, &end));
    return end;
}

/* The number that follows those words in the one warning. */
static inline double figure_after(const ending *end, const char *words) {
    const char *at = strstr(end->warning, words);
    ck_assert_msg(end->warnings == 1 && at, "no \"%s\" in \"%s\"", words, end->warning);
    return at ? strtod(at + strlen(words), NULL) : NAN;
}

static inline double gap(const double *a, const double *b) {
    double worst = 0;
    for (size_t k = 0; k < 7; k++)
        worst = fmax(worst, fabs(a[k] - b[k]));
    return worst;
}

/* A sphere whose mobilities are 1 and that. */
static inline stokeslet_mobility *isotropic_body(double rotational) {
    double matrix[36] = {0};
    for (size_t i = 0; i < 6; i++)
        matrix[7 * i] = i < 3 ? 1 : rotational;
    stokeslet_mobility *body;
    ASSERT_OK(stokeslet_mobility_from_matrix(matrix, NAN, &body));
    return body;
}

/* The axis x turns with the strain by Omega = k x cross (E x), k = (r^2 - 1) / (r^2 + 1), r = 3. */
static inline stokeslet_mobility *spheroid_body(void) {
    stokeslet_record record = sphere_record();
    record.tensor.coupling[5 * 5 + 2] = 0.8 * M_SQRT1_2;
    record.tensor.coupling[4 * 5 + 3] = -0.8 * M_SQRT1_2;
    return body_of(record, NULL);
}

static inline int trap(void *user, double time, const double state[7], double force[3],
                       double torque[3]) {
    (void)user, (void)time, (void)torque;
    vec3_store(force, vec3_scale(vec3_load(state), -4));
    return 0;
}

static inline stokeslet_load called_by(stokeslet_load_fn callback) {
    stokeslet_load load = default_load();
    load.force[2] = 0, load.callback = callback;
    return load;
}

#endif
