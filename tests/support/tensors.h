/* Tensors with known answers, and comparisons, for the mobility and motion suites. */
#ifndef TESTS_SUPPORT_TENSORS_H
#define TESTS_SUPPORT_TENSORS_H

#include "core/memory.h"
#include "mobility/mobility.h"
#include "support/suite.h"

/* Declares a handle that is freed when its scope ends. */
#define SCOPED_MOBILITY STOKESLET_SCOPED_BY(stokeslet_mobility_free_at) stokeslet_mobility *

#define ASSERT_NEAR(value, expected, tolerance)                                                    \
    assert_near(#value, __LINE__, (value), (expected), (tolerance))
#define ASSERT_CLOSE(value, expected, share) ASSERT_NEAR((value) / (expected), 1, share)
#define ASSERT_AT(values, point, tolerance)                                                        \
    ASSERT_NEAR(vec3_distance(vec3_load(values), point), 0, tolerance)

void assert_near(const char *name, int line, double value, double expected, double tolerance);

/* A diagonal B whose middle entry is the first. */
extern const double chiral_coupling[9];
extern const double no_load[6];

/* That B, with A = diag(3, 3.5, 4.5) and C = diag(6, 2, 2.5). */
void coupled_matrix(const double b[9], double matrix[36]);
stokeslet_mobility *coupled_body(const double b[9], double error_estimate);

/* The chiral one, with the force at that offset. */
stokeslet_mobility *chiral_body(vec3 offset, double error_estimate);

/* The exact sphere of radius 1, with its coupling to strain. */
stokeslet_record sphere_record(void);
stokeslet_mobility *body_of(stokeslet_record record, const stokeslet_mobility_options *options);
stokeslet_mobility *shifted_body(const stokeslet_mobility *mobility, vec3 offset);

stokeslet_mobility_info tensor_info(const stokeslet_mobility *mobility);
stokeslet_load default_load(void);

/* Uniform in the cube from -1 to 1. */
vec3 random_vector(uint64_t *random);

#endif
