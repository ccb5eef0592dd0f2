/* Bead models for tests. */
#ifndef TESTS_SUPPORT_BEADS_H
#define TESTS_SUPPORT_BEADS_H

#include "core/vector.h"
#include "support/suite.h"

#include <stdbool.h>

#define MOST_TEST_BEADS 500

typedef struct bead {
    vec3 center;
    double radius;
} bead;

stokeslet_mesh *bead_mesh(const bead *beads, size_t count);

/* Uniform in the cube from -1 to 1. */
vec3 random_offset(uint64_t *seed);

/* Unequal beads, of which many overlap and some are nested. Returns count. */
size_t random_beads(uint64_t seed, size_t count, bead *beads);

#endif
