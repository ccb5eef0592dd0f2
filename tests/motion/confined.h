/* What the suites on paths in surroundings share. */
#ifndef TESTS_MOTION_CONFINED_H
#define TESTS_MOTION_CONFINED_H

#include "core/pose.h"
#include "motion/paths.h"
#include "support/surroundings.h"

static const vec3 up = {0, 0, 1};

/* Three unequal beads, whose solves take microseconds. */
static const double bead_centers[9] = {1, 0, 0, -0.5, 0.6, 0, -0.5, -0.6, 0.3};
static const double bead_radii[3] = {0.3, 0.35, 0.4};

static inline stokeslet_mobility *three_beads(void) {
    stokeslet_mesh *mesh;
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_RPY);
    options.strain = 1;
    ASSERT_OK(stokeslet_mesh_from_beads(bead_centers, bead_radii, 3, NULL, &mesh));
    return solved_body(mesh, options);
}

/* How far a bead reaches under the reference point, for a normal in body axes. */
static inline double bead_depth(size_t bead, vec3 normal) {
    return bead_radii[bead] - vec3_dot(vec3_load(bead_centers + 3 * bead), normal);
}

static inline double beads_depth(vec3 normal) {
    return fmax(bead_depth(0, normal), fmax(bead_depth(1, normal), bead_depth(2, normal)));
}

static inline vec3 normal_in_body(const double *row) {
    return quat_unrotate(quat_load(row + 4), up);
}

static inline stokeslet_trajectory_options starting(const stokeslet_surroundings *around,
                                                    double height, double duration) {
    stokeslet_trajectory_options options = lasting(duration, NAN, 0);
    options.surroundings = around, options.start[2] = height;
    return options;
}

static inline void free_trajectory_at(stokeslet_trajectory **trajectory) {
    stokeslet_trajectory_free(*trajectory);
}

#define SCOPED_TRAJECTORY STOKESLET_SCOPED_BY(free_trajectory_at) stokeslet_trajectory *

static inline stokeslet_trajectory *path_of(const stokeslet_mobility *body, stokeslet_load load,
                                            stokeslet_trajectory_options options) {
    stokeslet_trajectory *path;
    ASSERT_OK(stokeslet_trajectory_compute(body, &load, &options, NULL, &path));
    return path;
}

static inline const double *row_of(const stokeslet_trajectory *path, size_t row) {
    return stokeslet_trajectory_values(path) + 11 * row;
}

static inline const double *last_row(const stokeslet_trajectory *path) {
    return row_of(path, stokeslet_trajectory_rows(path) - 1);
}

/* Paths that start together are the paths that start alone, to the last bit, on any threads. */
static inline void assert_many_are_singles(const stokeslet_mobility *body,
                                           stokeslet_trajectory_options options) {
    const double orientations[3][4] = {{1, 0, 0, 0}, {0.8, 0.2, -0.4, 0.4}, {0, 0.6, 0.8, 0}};
    stokeslet_control control = {.size = sizeof control, .threads = 3};
    stokeslet_trajectory *many[3];
    ASSERT_OK(stokeslet_trajectory_compute_many(body, NULL, &options, orientations[0], 3, &control,
                                                many));
    control.threads = 1;
    for (size_t i = 0; i < 3; i++, options.seed++) {
        SCOPED_TRAJECTORY single = NULL;
        memcpy(options.start + 3, orientations[i], sizeof *orientations);
        ASSERT_OK(stokeslet_trajectory_compute(body, NULL, &options, &control, &single));
        size_t rows = stokeslet_trajectory_rows(single);
        ck_assert_uint_eq(stokeslet_trajectory_rows(many[i]), rows);
        ck_assert_mem_eq(row_of(many[i], 0), row_of(single, 0), rows * sizeof(double[11]));
        stokeslet_trajectory_free(many[i]);
    }
}

#endif
