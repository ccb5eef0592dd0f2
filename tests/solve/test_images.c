/* The images in a plane: their definition against the equations, and the sums against that. */
#include "core/memory.h"
#include "solve/images.h"
#include "support/clouds.h"
#include "support/tensors.h"

static stokeslet_green_function slanted(bool no_slip) {
    return (stokeslet_green_function){vec3_unit((vec3){1, -2, 2}), 1.05, no_slip};
}

static vec3 at_height(const stokeslet_green_function *green, vec3 point, double height) {
    return vec3_add_scaled(point, height - stokeslet_height(green, point), green->normal);
}

static vec3 image_flow(const stokeslet_green_function *green, stokeslet_image_end target,
                       stokeslet_image_end source, vec3 force, double *pressure) {
    double block[9];
    vec3 weights;
    stokeslet_image_block(green, target, source, block, &weights);
    *pressure = vec3_dot(weights, force);
    return mat3_apply(block, force);
}

/* Of a bead, at a point. */
static vec3 whole_flow(const stokeslet_green_function *green, vec3 target,
                       stokeslet_image_end source, vec3 force) {
    double block[6], pressure;
    stokeslet_unequal_block(source.radius, 0, vec3_sub(target, source.point), block);
    const double square[9] = {block[0], block[3], block[4], block[3], block[1],
                              block[5], block[4], block[5], block[2]};
    return vec3_add(mat3_apply(square, force),
                    image_flow(green, (stokeslet_image_end){target, 0}, source, force, &pressure));
}

START_TEST(the_boundary_condition_holds) {
    uint64_t random = (uint64_t)_i;
    stokeslet_green_function green = slanted(_i % 2);
    stokeslet_image_end source = {at_height(&green, random_vector(&random), 0.7), 0.1 * (_i >> 1)};
    vec3 force = random_vector(&random), foot = at_height(&green, random_vector(&random), 0);
    vec3 velocity = whole_flow(&green, foot, source, force);
    ASSERT_NEAR(green.no_slip ? vec3_norm(velocity) : vec3_dot(velocity, green.normal), 0, 1e-15);
    if (green.no_slip)
        return;
    vec3 rise =
        vec3_sub(whole_flow(&green, at_height(&green, foot, 1e-5), source, force), velocity);
    ASSERT_NEAR(vec3_norm(vec3_cross(rise, green.normal)) / 1e-5, 0, 1e-5);
    ck_assert_double_gt(vec3_norm(velocity), 1e-3);
}
END_TEST

/* By central differences: no divergence, the Laplacian is the pressure's gradient, and a bead moves
 * by Faxen's law. */
START_TEST(an_image_is_a_stokes_flow) {
    const double step = 1e-3, radius = 0.4;
    uint64_t random = (uint64_t)_i;
    stokeslet_green_function green = slanted(_i % 2);
    stokeslet_image_end source = {at_height(&green, random_vector(&random), 0.6), 0.1 * (_i >> 1)};
    vec3 force = random_vector(&random), point = at_height(&green, random_vector(&random), 0.5);
    double pressures[2], gradient[3], divergence = 0;
    vec3 middle = image_flow(&green, (stokeslet_image_end){point, 0}, source, force, pressures);
    vec3 laplacian = vec3_scale(middle, -6 / (step * step));
    for (int k = 0; k < 3; k++) {
        vec3 axis = {k == 0, k == 1, k == 2};
        for (int side = 0; side < 2; side++) {
            double sign = side ? 1 : -1;
            vec3 u = image_flow(&green,
                                (stokeslet_image_end){vec3_add_scaled(point, sign * step, axis), 0},
                                source, force, pressures + side);
            laplacian = vec3_add_scaled(laplacian, 1 / (step * step), u);
            divergence += sign * vec3_dot(u, axis) / (2 * step);
        }
        gradient[k] = (pressures[1] - pressures[0]) / (2 * step);
    }
    ASSERT_NEAR(divergence, 0, 1e-6);
    ASSERT_AT(gradient, laplacian, 1e-4 * vec3_norm(laplacian));
    vec3 bead = image_flow(&green, (stokeslet_image_end){point, radius}, source, force, pressures);
    ASSERT_NEAR(vec3_distance(bead, vec3_add_scaled(middle, radius * radius / 6, laplacian)), 0,
                1e-7);
}
END_TEST

START_TEST(exchanging_the_ends_transposes_the_block) {
    uint64_t random = (uint64_t)_i;
    stokeslet_green_function green = slanted(_i % 2);
    stokeslet_image_end first = {at_height(&green, random_vector(&random), 0.3), 0.25};
    stokeslet_image_end second = {at_height(&green, random_vector(&random), 0.9), 0.6};
    double forth[9], back[9];
    stokeslet_image_block(&green, first, second, forth, NULL);
    stokeslet_image_block(&green, second, first, back, NULL);
    for (size_t k = 0; k < 9; k++)
        ASSERT_NEAR(forth[k], back[k % 3 * 3 + k / 3], 1e-15);
}
END_TEST

/* Swan and Brady 2007, Phys. Fluids 19, 113306. */
START_TEST(a_bead_is_hindered_by_its_own_image) {
    const stokeslet_green_function wall = {{0, 0, 1}, 0, true};
    const stokeslet_image_end bead = {{0.3, 0.1, 1.25}, 1};
    double block[9], r = 1 / 1.25;
    stokeslet_image_block(&wall, bead, bead, block, NULL);
    ASSERT_NEAR(6 * M_PI * block[0], (-9 * r + 2 * pow(r, 3) - pow(r, 5)) / 16, 1e-14);
    ASSERT_NEAR(6 * M_PI * block[8], (-9 * r + 4 * pow(r, 3) - pow(r, 5)) / 8, 1e-14);
}
END_TEST

enum { COUNT = 2500, TARGETS = 1100, COLUMNS = 7 };

static const struct { double tolerance, bound; } SUMS[] = {{0, 1e-6}, {1e-4, 1e-4}, {2e-6, 2e-6}};

/* For either plane; points, equal beads and unequal ones. The columns are measured together,
 * since the image of a short wave all but vanishes. */
START_TEST(sums_agree_with_the_definition) {
    stokeslet_green_function green = slanted(_i % 2);
    STOKESLET_SCOPED double *points = cloud_points(CLOUD_SPHERE, COUNT);
    STOKESLET_SCOPED double *forces = cloud_smooth_forces(points, COUNT, COLUMNS);
    STOKESLET_SCOPED double *radii = cloud_noise(COUNT, 3);
    STOKESLET_SCOPED double *wanted = calloc((size_t)8 * TARGETS * COLUMNS, sizeof(double));
    ck_assert_ptr_nonnull(wanted);
    const size_t size = (size_t)TARGETS * COLUMNS;
    double *found = wanted + 4 * size;
    for (size_t i = 0; i < COUNT; i++)
        radii[i] = 0.02 * (1 + radii[i]);
    stokeslet_bead_sizes sizes[2] = {{_i / 2 == 2 ? radii : NULL, _i / 2 == 1 ? 0.04 : 0},
                                     {_i / 2 == 2 ? radii : NULL, _i / 2 == 1 ? 0.03 : 0}};
    stokeslet_point_flow flow = {COLUMNS, points, forces,           COUNT, points, TARGETS,
                                 0,       wanted, wanted + 3 * size};
    stokeslet_run run;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_add_image_flow(&green, &flow, sizes, &run));
    for (int isa = (int)run.isa; isa >= 0; isa--)
        for (size_t k = 0; k < sizeof SUMS / sizeof *SUMS; k++) {
            STOKESLET_SCOPED_BY(stokeslet_image_sum_release) stokeslet_image_sum sum = {0};
            run.isa = (stokeslet_isa)isa, flow.tolerance = SUMS[k].tolerance;
            memset(found, 0, 4 * size * sizeof *found);
            ASSERT_OK(stokeslet_image_sum_prepare(&sum, &green, &flow, sizes, &run));
            ASSERT_OK(stokeslet_image_sum_add(&sum, &run, forces, found, found + 3 * size));
            ck_assert_double_le(cloud_error(found, wanted, 3 * size, 1), SUMS[k].bound);
            ck_assert_double_le(cloud_error(found + 3 * size, wanted + 3 * size, size, 1),
                                20 * SUMS[k].bound);
        }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_boundary_condition_holds, 0, 10);
    tcase_add_loop_test(tests, an_image_is_a_stokes_flow, 0, 10);
    tcase_add_loop_test(tests, exchanging_the_ends_transposes_the_block, 0, 4);
    tcase_add_test(tests, a_bead_is_hindered_by_its_own_image);
    tcase_add_loop_test(tests, sums_agree_with_the_definition, 0, 6);
}
