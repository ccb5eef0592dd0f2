/* Bodies, planes and tanks for the suites on gaps and confined paths. */
#ifndef TESTS_SUPPORT_SURROUNDINGS_H
#define TESTS_SUPPORT_SURROUNDINGS_H

#include "support/solved.h"
#include "support/tensors.h"

static inline void free_surroundings_at(stokeslet_surroundings **surroundings) {
    stokeslet_surroundings_free(*surroundings);
}

#define SCOPED_SURROUNDINGS STOKESLET_SCOPED_BY(free_surroundings_at) stokeslet_surroundings *

static inline stokeslet_mesh *exact_mesh(const char *name) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_read(name, NULL, &mesh));
    return mesh;
}

/* These two free the mesh. */
static inline stokeslet_mobility *solved_body(stokeslet_mesh *mesh,
                                              stokeslet_mobility_options options) {
    stokeslet_mobility *body;
    ASSERT_OK(stokeslet_mobility_compute(mesh, &options, NULL, &body));
    stokeslet_mesh_free(mesh);
    return body;
}

static inline stokeslet_surroundings *tank_of(stokeslet_mesh *mesh) {
    stokeslet_surroundings *tank;
    ASSERT_OK(stokeslet_surroundings_tank(mesh, NULL, &tank));
    stokeslet_mesh_free(mesh);
    return tank;
}

static inline stokeslet_surroundings *wall_facing(vec3 normal) {
    stokeslet_surroundings *wall;
    ASSERT_OK(stokeslet_surroundings_wall((double[3]){normal.x, normal.y, normal.z}, &wall));
    return wall;
}

static inline stokeslet_mobility *panel_body(stokeslet_mesh *mesh, double tolerance) {
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = tolerance;
    return solved_body(mesh, options);
}

static inline stokeslet_mobility *rpy_body(const double *centers, const double *radii,
                                           size_t count) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_beads(centers, radii, count, NULL, &mesh));
    return solved_body(mesh, options_for(STOKESLET_METHOD_RPY));
}

#endif
