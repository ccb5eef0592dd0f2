/* Placing a body in a test. */
#ifndef TESTS_SUPPORT_PLACED_H
#define TESTS_SUPPORT_PLACED_H

#include "core/quaternion.h"
#include "support/surroundings.h"

static const quat UNTURNED = {1, {0, 0, 0}};
static const quat TILTED = {0.8, {0.2, -0.4, 0.4}};

static inline stokeslet_mobility *placed_at(const stokeslet_mobility *body,
                                            const stokeslet_surroundings *surroundings,
                                            vec3 position, quat orientation) {
    double pose[7];
    vec3_store(pose, position), quat_store(pose + 3, orientation);
    stokeslet_mobility *placed;
    ASSERT_OK(stokeslet_mobility_place(body, surroundings, pose, 1, NULL, &placed));
    return placed;
}

static inline stokeslet_mobility_info tensor_at(const stokeslet_mobility *body,
                                                const stokeslet_surroundings *surroundings,
                                                vec3 position, quat orientation) {
    SCOPED_MOBILITY placed = placed_at(body, surroundings, position, orientation);
    return tensor_info(placed);
}

/* At z = 0. */
static inline stokeslet_surroundings *level_plane(bool no_slip) {
    stokeslet_surroundings *plane;
    ASSERT_OK((no_slip ? stokeslet_surroundings_wall
                       : stokeslet_surroundings_free_surface)((double[]){0, 0, 1}, &plane));
    return plane;
}

/* The unit sphere, as an exact body or as a bead on flat panels. */
static inline stokeslet_mesh *unit_sphere(bool exact) {
    stokeslet_mesh *bead;
    if (exact)
        return exact_mesh("sphere:radius=1");
    ASSERT_OK(stokeslet_mesh_from_beads((double[3]){0}, (double[]){1}, 1, NULL, &bead));
    return bead;
}

#endif
