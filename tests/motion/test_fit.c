#include "core/matrix.h"
#include "core/quaternion.h"
#include "motion/analysis.h"
#include "support/tensors.h"

#define ROWS 120
#define FORCE 2

static const vec3 truth = {0.03, 0.02, -0.01};

static stokeslet_offset_estimate fitted(const double *values, size_t columns,
                                        const char *const *names) {
    SCOPED_MOBILITY body = chiral_body((vec3){0, 0, 0}, NAN);
    stokeslet_table *table;
    stokeslet_offset_estimate estimate = {.size = sizeof estimate};
    ASSERT_OK(stokeslet_table_from_array(values, ROWS, columns, names, &table));
    ASSERT_OK(stokeslet_offset_fit(body, FORCE, table, &estimate));
    stokeslet_table_free(table);
    return estimate;
}

static stokeslet_offset_estimate from_spins(double noise, uint64_t *random) {
    SCOPED_MOBILITY body = chiral_body(truth, NAN);
    stokeslet_mobility_info info = tensor_info(body);
    double rows[ROWS][6];
    for (size_t i = 0; i < ROWS; i++) {
        vec3 f = vec3_unit(random_vector(random)), spin = vec3_scale(mat3_apply(info.b, f), FORCE);
        vec3_store(rows[i], f);
        vec3_store(rows[i] + 3, vec3_add_scaled(spin, noise, random_vector(random)));
    }
    return fitted(rows[0], 6, (const char *[]){"fx", "fy", "fz", "wx", "wy", "wz"});
}

/* Two runs, as quaternions or as directions. */
static stokeslet_offset_estimate from_runs(bool whole, double noise, uint64_t *random) {
    SCOPED_MOBILITY body = chiral_body(truth, NAN);
    stokeslet_load load = default_load();
    load.force[2] = -FORCE;
    size_t columns = whole ? 5 : 4;
    double values[ROWS * 5], state[7];
    for (size_t i = 0; i < ROWS; i++) {
        double *row = values + columns * i;
        row[0] = 0.2 * (double)(i % (ROWS / 2));
        if (row[0] == 0)
            memcpy(state, (double[]){0, 0, 0, 0.8, i ? -0.9 : 0.2, -0.4, 0.4}, sizeof state);
        quat q = quat_multiply(quat_unit(quat_load(state + 3)),
                               quat_from_turn(vec3_scale(random_vector(random), noise)));
        if (whole)
            quat_store(row + 1, q);
        else
            vec3_store(row + 1, quat_unrotate(q, (vec3){0, 0, -1}));
        for (int k = 0; k < 10; k++)
            stokeslet_step(body, &load, 0, 0.02, state);
    }
    return fitted(values, columns,
                  whole ? (const char *[]){"t", "qw", "qx", "qy", "qz"}
                        : (const char *[]){"t", "fx", "fy", "fz"});
}

static stokeslet_offset_estimate from_finals(size_t attractors, double noise, uint64_t *random) {
    SCOPED_MOBILITY body = chiral_body(truth, NAN);
    stokeslet_analysis found;
    ASSERT_OK(stokeslet_analyze(body, (vec3){0, 0, 0}, 1, (vec3){0, 0, 0}, &found));
    double rows[ROWS][3];
    for (size_t i = 0; i < ROWS; i++)
        vec3_store(rows[i], vec3_add_scaled(vec3_load(found.points[i % attractors].direction),
                                            noise, random_vector(random)));
    return fitted(rows[0], 3, (const char *[]){"fx", "fy", "fz"});
}

static stokeslet_offset_estimate of_kind(int kind, double noise, uint64_t *random) {
    return kind == 0   ? from_spins(noise, random)
           : kind == 1 ? from_finals(2, noise, random)
                       : from_runs(kind == 2, noise, random);
}

START_TEST(an_offset_is_recovered_with_an_honest_covariance) {
    enum { TRIALS = 30 };
    uint64_t random = 3;
    ASSERT_AT(of_kind(_i, 0, &random).offset, truth, 1e-7);
    double chi_squared = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        stokeslet_offset_estimate estimate = of_kind(_i, 0.05, &random);
        double inverse[9];
        ck_assert(!estimate.undetermined &&
                  stokeslet_matrix_invert(3, estimate.covariance, inverse));
        vec3 error = vec3_sub(vec3_load(estimate.offset), truth);
        ASSERT_NEAR(vec3_norm(error), 0, 5e-3);
        chi_squared += vec3_dot(error, mat3_apply(inverse, error)) / TRIALS;
    }
    ASSERT_NEAR(chi_squared, 3, 1.4); /* three standard errors */
}
END_TEST

START_TEST(one_orientation_hides_the_offset_along_it) {
    uint64_t random = 4;
    stokeslet_offset_estimate estimate = from_finals(1, 0.05, &random);
    vec3 hidden = vec3_load(estimate.directions);
    ck_assert_uint_eq(estimate.undetermined, 1);
    ASSERT_AT(estimate.offset, vec3_add_scaled(truth, -vec3_dot(truth, hidden), hidden), 3e-3);
}
END_TEST

START_TEST(bad_observations_are_refused) {
    const struct {
        const char *names[4], *words;
        double values[4];
    } cases[] = {
        {{"a", "b", "c", "d"}, "columns named", {1, 0, 0, 0}},
        {{"fx", "fy", "fz", "wx"}, "none named", {1, 0, 0, 0}},
        {{"fx", "fy", "fz", "t"}, "never increase", {1, 0, 0, 0}},
        {{"qw", "qx", "qy", "qz"}, "no orientation", {0, 0, 0, 0}},
        {{"qw", "qx", "qy", "qz"}, "not finite", {1, NAN, 0, 0}},
    };
    SCOPED_MOBILITY body = chiral_body(truth, NAN);
    stokeslet_table *table;
    stokeslet_offset_estimate estimate = {.size = sizeof estimate};
    ASSERT_OK(stokeslet_table_from_array(cases[_i].values, 1, 4, cases[_i].names, &table));
    ASSERT_FAILS(stokeslet_offset_fit(body, 1, table, &estimate), STOKESLET_ERROR_ARGUMENT,
                 cases[_i].words);
    stokeslet_table_free(table);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_offset_is_recovered_with_an_honest_covariance, 0, 4);
    tcase_add_test(tests, one_orientation_hides_the_offset_along_it);
    tcase_add_loop_test(tests, bad_observations_are_refused, 0, 5);
}
