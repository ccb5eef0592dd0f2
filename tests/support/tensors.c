#include "support/tensors.h"

#include "core/random.h"

const double chiral_coupling[9] = {0.02, 0, 0, 0, -0.5, 0, 0, 0, 0.45};
const double no_load[6] = {0};

void assert_near(const char *name, int line, double value, double expected, double tolerance) {
    if (!(fabs(value - expected) <= tolerance))
        ck_abort_msg("line %d: %s is %.15g, not within %g of %.15g", line, name, value, tolerance,
                     expected);
}

void coupled_matrix(const double b[9], double matrix[36]) {
    const double diagonal[6] = {3, 3.5, 4.5, 6, 2, 2.5};
    for (size_t i = 0; i < 36; i++)
        matrix[i] = i % 7 ? 0 : diagonal[i / 7];
    for (size_t i = 0; i < 9; i++)
        matrix[6 * (3 + i / 3) + i % 3] = matrix[6 * (i % 3) + 3 + i / 3] = b[i];
}

stokeslet_mobility *coupled_body(const double b[9], double error_estimate) {
    double matrix[36];
    stokeslet_mobility *mobility;
    coupled_matrix(b, matrix);
    ASSERT_OK(stokeslet_mobility_from_matrix(matrix, error_estimate, &mobility));
    return mobility;
}

stokeslet_mobility *chiral_body(vec3 offset, double error_estimate) {
    SCOPED_MOBILITY centered = coupled_body(chiral_coupling, error_estimate);
    return shifted_body(centered, offset);
}

stokeslet_record sphere_record(void) {
    stokeslet_record record = stokeslet_blank_record;
    for (size_t i = 0; i < 6; i++)
        record.tensor.matrix[7 * i] = 1 / ((i < 3 ? 6 : 8) * M_PI);
    for (size_t k = 0; k < 5; k++)
        record.tensor.stresslet[6 * k] = 20 * M_PI / 3;
    for (size_t k = 0; k < 3; k++)
        record.origin[k] = record.centroid[k] = 0;
    record.has_strain = true;
    record.radius = 1;
    record.area = 4 * M_PI;
    record.volume = 4 * M_PI / 3;
    return record;
}

stokeslet_mobility *body_of(stokeslet_record record, const stokeslet_mobility_options *options) {
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_from_record(&record, options, &mobility));
    return mobility;
}

stokeslet_mobility *shifted_body(const stokeslet_mobility *mobility, vec3 offset) {
    stokeslet_mobility *shifted;
    ASSERT_OK(
        stokeslet_mobility_shift(mobility, (double[]){offset.x, offset.y, offset.z}, &shifted));
    return shifted;
}

stokeslet_mobility_info tensor_info(const stokeslet_mobility *mobility) {
    stokeslet_mobility_info info = {.size = sizeof info};
    ASSERT_OK(stokeslet_mobility_get_info(mobility, &info));
    return info;
}

stokeslet_load default_load(void) {
    stokeslet_load load;
    ASSERT_OK(stokeslet_load_defaults(&load, sizeof load));
    return load;
}

vec3 random_vector(uint64_t *random) {
    double v[3];
    for (size_t k = 0; k < 3; k++)
        v[k] = 2 * stokeslet_random(random) - 1;
    return vec3_load(v);
}
