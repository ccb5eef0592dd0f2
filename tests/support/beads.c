#include "support/beads.h"

#include "core/random.h"

stokeslet_mesh *bead_mesh(const bead *beads, size_t count) {
    double centers[3 * MOST_TEST_BEADS], radii[MOST_TEST_BEADS];
    ck_assert_uint_le(count, MOST_TEST_BEADS);
    for (size_t i = 0; i < count; i++)
        vec3_store(centers + 3 * i, beads[i].center), radii[i] = beads[i].radius;
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_beads(centers, radii, count, NULL, &mesh));
    return mesh;
}

vec3 random_offset(uint64_t *seed) {
    double offset[3];
    for (size_t k = 0; k < 3; k++)
        offset[k] = 2 * stokeslet_random(seed) - 1;
    return vec3_load(offset);
}

size_t random_beads(uint64_t seed, size_t count, bead *beads) {
    for (size_t i = 0; i < count; i++) {
        beads[i].center = vec3_scale(random_offset(&seed), 0.5 * cbrt((double)count));
        beads[i].radius = 0.1 + stokeslet_random(&seed);
    }
    return count;
}
