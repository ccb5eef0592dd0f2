#include "core/matrix.h"
#include "support/tensors.h"

static stokeslet_mobility_options in_units(double unit, double viscosity) {
    stokeslet_mobility_options options = stokeslet_default_mobility_options;
    options.unit = unit;
    options.viscosity = viscosity;
    return options;
}

static stokeslet_weight_options densities(double particle, double fluid) {
    stokeslet_weight_options options;
    ASSERT_OK(stokeslet_weight_options_defaults(&options, sizeof options));
    options.particle_density = particle;
    options.fluid_density = fluid;
    return options;
}

START_TEST(a_shift_describes_the_same_motion) {
    const vec3 d = {0.3, -0.2, 0.5}, force = {1, 2, -1}, torque = {0.5, 0, 0.25};
    SCOPED_MOBILITY here = chiral_body((vec3){0.1, 0, 0.2}, NAN);
    SCOPED_MOBILITY there = shifted_body(here, d);
    double load[6], before[6], after[6];
    vec3_store(load, force), vec3_store(load + 3, torque);
    ASSERT_OK(stokeslet_mobility_respond(there, load, NULL, after, NULL));
    vec3_store(load + 3, vec3_add(torque, vec3_cross(d, force)));
    ASSERT_OK(stokeslet_mobility_respond(here, load, NULL, before, NULL));
    ASSERT_AT(after, vec3_add(vec3_load(before), vec3_cross(vec3_load(before + 3), d)), 1e-13);
    ASSERT_AT(after + 3, vec3_load(before + 3), 1e-13);
}
END_TEST

START_TEST(each_center_makes_its_block_symmetric) {
    SCOPED_MOBILITY body = coupled_body((double[]){0.1, 0.9, 0, -0.3, 0.5, 0.7, 1, 0.2, -0.8}, NAN);
    stokeslet_mobility_info info = tensor_info(body);
    SCOPED_MOBILITY first = shifted_body(body, vec3_load(info.center_of_mobility));
    SCOPED_MOBILITY second = shifted_body(body, vec3_load(info.center_of_resistance));
    double block[9], product[36];
    stokeslet_block_of(tensor_info(second).resistance, STOKESLET_BLOCK_B, block);
    ASSERT_NEAR(vec3_norm(stokeslet_axial_vector(tensor_info(first).b)), 0, 1e-14);
    ASSERT_NEAR(vec3_norm(stokeslet_axial_vector(block)), 0, 1e-14);
    stokeslet_matrix_multiply(6, 6, 6, info.matrix, info.resistance, product);
    for (size_t i = 0; i < 36; i++)
        ASSERT_NEAR(product[i], i % 7 == 0, 1e-14);
}
END_TEST

START_TEST(a_far_reference_point_spoils_nothing) {
    SCOPED_MOBILITY far = chiral_body((vec3){1e4, -2e4, 3e4}, NAN);
    SCOPED_MOBILITY back = shifted_body(far, (vec3){-1e4, 2e4, -3e4});
    stokeslet_mobility_info info = tensor_info(far), near = tensor_info(back);
    double matrix[36];
    coupled_matrix(chiral_coupling, matrix);
    for (size_t i = 0; i < 36; i++)
        ASSERT_NEAR(near.matrix[i], matrix[i], 1e-14);
    ASSERT_CLOSE(info.resistance[0], 1 / (3 - 0.02 * 0.02 / 6), 1e-14);
    ASSERT_AT(info.center_of_resistance, ((vec3){-1e4, 2e4, -3e4}), 1e-11);
    SCOPED_MOBILITY loaded = body_of(far->record, NULL);
    ASSERT_CLOSE(tensor_info(loaded).resistance[0], info.resistance[0], 1e-5);
    ck_assert_mem_eq(loaded->record.tensor.matrix, info.matrix, sizeof info.matrix);
}
END_TEST

START_TEST(bad_tensors_are_refused) {
    double m[36];
    stokeslet_mobility *made;
    coupled_matrix(chiral_coupling, m);
    ASSERT_FAILS(stokeslet_mobility_from_matrix(m, -1, &made), STOKESLET_ERROR_ARGUMENT,
                 "estimate");
    m[1] = 0.1;
    ASSERT_FAILS(stokeslet_mobility_from_matrix(m, 0, &made), STOKESLET_ERROR_ARGUMENT,
                 "not symmetric");
    m[1] = m[6] = 4;
    ASSERT_FAILS(stokeslet_mobility_from_matrix(m, 0, &made), STOKESLET_ERROR_NUMERICAL,
                 "positive definite");
    m[7] *= -1;
    ASSERT_FAILS(stokeslet_mobility_from_matrix(m, 0, &made), STOKESLET_ERROR_NUMERICAL,
                 "diagonal entry 2");
    m[7] *= -1, m[1] = NAN;
    ASSERT_FAILS(stokeslet_mobility_from_matrix(m, 0, &made), STOKESLET_ERROR_ARGUMENT,
                 "not finite");
    m[1] = 0.123, m[6] = 0.124;
    ASSERT_OK(stokeslet_mobility_from_matrix(m, 0, &made));
    ck_assert(strstr(stokeslet_mobility_warning(made, 0), "averaged"));
    ASSERT_NEAR(tensor_info(made).a[1], 0.1235, 1e-15);
    stokeslet_mobility_free(made);
}
END_TEST

START_TEST(options_apply_to_a_record_or_are_refused) {
    stokeslet_mobility_options options = in_units(1e-3, 2);
    options.origin[0] = 3, options.origin[1] = options.origin[2] = 0;
    SCOPED_MOBILITY moved = body_of(sphere_record(), &options);
    ASSERT_AT(tensor_info(moved).centroid, ((vec3){-3e-3, 0, 0}), 1e-18);
    ASSERT_CLOSE(tensor_info(moved).a[4], (1 / 6.0 + 9 / 8.0) / (M_PI * 2e-3), 1e-14);
    stokeslet_record typed = moved->record;
    typed.origin[0] = typed.origin[1] = typed.origin[2] = NAN;
    stokeslet_mobility *made;
    ASSERT_FAILS(stokeslet_mobility_from_record(&typed, &options, &made), STOKESLET_ERROR_ARGUMENT,
                 "origin");
    options = in_units(NAN, 1);
    options.normalize = 1;
    ASSERT_FAILS(stokeslet_mobility_from_record(&typed, &options, &made), STOKESLET_ERROR_ARGUMENT,
                 "normalized");
    SCOPED_MOBILITY centered = shifted_body(moved, (vec3){-3e-3, 0, 0});
    SCOPED_MOBILITY normalized = body_of(centered->record, &options);
    ASSERT_CLOSE(tensor_info(normalized).c[0], 1 / (8 * M_PI), 1e-14);
    options = in_units(1, -1);
    ASSERT_FAILS(stokeslet_mobility_from_record(&typed, &options, &made), STOKESLET_ERROR_ARGUMENT,
                 "viscosity");
    ASSERT_FAILS(stokeslet_length_unit("furlong", &options.unit), STOKESLET_ERROR_ARGUMENT,
                 "furlong");
}
END_TEST

START_TEST(stokes_einstein_holds_for_a_nanometer_sphere) {
    stokeslet_mobility_options options = in_units(NAN, 1e-3);
    ASSERT_OK(stokeslet_length_unit("nm", &options.unit));
    SCOPED_MOBILITY sphere = body_of(sphere_record(), &options);
    SCOPED_MOBILITY aside = shifted_body(sphere, (vec3){0, 5e-9, 0});
    stokeslet_transport found = {.size = sizeof found};
    ASSERT_OK(stokeslet_mobility_transport(aside, 4e-21, &found));
    ASSERT_CLOSE(found.translational_diffusion, 4e-21 / (6 * M_PI * 1e-12), 1e-13);
    ASSERT_CLOSE(found.translational_radius, 1e-9, 1e-13);
    ASSERT_CLOSE(found.rotational_radius, 1e-9, 1e-13);
    ASSERT_CLOSE(found.relaxation_times[2], 4 * M_PI * 1e-30 / (3 * 4e-21), 1e-13);
    ASSERT_NEAR(found.intrinsic_viscosity, 2.5, 1e-13);
}
END_TEST

START_TEST(a_symmetric_top_relaxes_at_its_three_rates) {
    stokeslet_record record = sphere_record();
    record.tensor.matrix[21] = record.tensor.matrix[35] = 1, record.tensor.matrix[28] = 3;
    SCOPED_MOBILITY top = body_of(record, NULL);
    stokeslet_transport found = {.size = sizeof found};
    ASSERT_OK(stokeslet_mobility_transport(top, 1, &found));
    const double m[5] = {0, 1, 1, 2, 2};
    for (size_t i = 0; i < 5; i++)
        ASSERT_CLOSE(1 / found.relaxation_times[i], 6 + 2 * m[i] * m[i], 1e-14);
}
END_TEST

START_TEST(a_sphere_settles_by_stokes_law) {
    stokeslet_mobility_options options = in_units(1e-5, 1e-3);
    SCOPED_MOBILITY sphere = body_of(sphere_record(), &options);
    stokeslet_weight_options sand = densities(2650, 1000);
    stokeslet_weight weight = {.size = sizeof weight};
    ASSERT_OK(stokeslet_mobility_weigh(sphere, &sand, &weight));
    double speed = 2 * 1650 * 9.80665 * 1e-10 / 9e-3;
    ASSERT_CLOSE(weight.speed_mean, speed, 1e-13);
    ASSERT_CLOSE(weight.reynolds, 1000 * speed * 2e-5 / 1e-3, 1e-13);
    ck_assert(!weight.beyond_stokes);
    sand.mass_offset[0] = 1e-6;
    sand.gravity *= 100;
    ASSERT_OK(stokeslet_mobility_weigh(sphere, &sand, &weight));
    ASSERT_AT(weight.force_center, ((vec3){1e-6 * 2650 / 1650, 0, 0}), 1e-19);
    ck_assert(weight.beyond_stokes);
    ASSERT_CLOSE(weight.speed_max, 100 * speed, 1e-13); /* swinging is not settling */

    stokeslet_weight_options buoy = densities(900, 1000);
    double ballast = 100 * tensor_info(sphere).volume;
    buoy.masses = (double[]){0, 0, -5e-6, ballast};
    buoy.mass_count = 1;
    ASSERT_OK(stokeslet_mobility_weigh(sphere, &buoy, &weight));
    ck_assert(weight.force == 0 && isnan(weight.force_center[0]));
    ASSERT_CLOSE(weight.dipole[2], -5e-6 * ballast * 9.80665, 1e-14);
    ASSERT_CLOSE(weight.center_of_mass[2], -5e-7, 1e-14);
}
END_TEST

START_TEST(a_sheet_takes_a_thickness_or_a_mass) {
    stokeslet_record record = sphere_record();
    record.volume = NAN;
    stokeslet_weight_options foil = densities(3000, 1000);
    stokeslet_weight weight = {.size = sizeof weight};
    SCOPED_MOBILITY unitless = body_of(record, NULL);
    ASSERT_FAILS(stokeslet_mobility_weigh(unitless, &foil, &weight), STOKESLET_ERROR_ARGUMENT,
                 "unit");
    record.unit = 1;
    SCOPED_MOBILITY sheet = body_of(record, NULL);
    ASSERT_FAILS(stokeslet_mobility_weigh(sheet, &foil, &weight), STOKESLET_ERROR_ARGUMENT,
                 "volume");
    foil.thickness = 1e-3;
    ASSERT_OK(stokeslet_mobility_weigh(sheet, &foil, &weight));
    ASSERT_CLOSE(weight.force, 2 * 4 * M_PI * 9.80665, 1e-14);
    foil.thickness = NAN, foil.mass = 6;
    ASSERT_OK(stokeslet_mobility_weigh(sheet, &foil, &weight));
    ASSERT_CLOSE(weight.force, 4 * 9.80665, 1e-14);
    foil.particle_density = NAN;
    ASSERT_OK(stokeslet_mobility_weigh(sheet, &foil, &weight));
    ASSERT_CLOSE(weight.force, 6 * 9.80665, 1e-14);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_shift_describes_the_same_motion);
    tcase_add_test(tests, each_center_makes_its_block_symmetric);
    tcase_add_test(tests, a_far_reference_point_spoils_nothing);
    tcase_add_test(tests, bad_tensors_are_refused);
    tcase_add_test(tests, options_apply_to_a_record_or_are_refused);
    tcase_add_test(tests, stokes_einstein_holds_for_a_nanometer_sphere);
    tcase_add_test(tests, a_symmetric_top_relaxes_at_its_three_rates);
    tcase_add_test(tests, a_sphere_settles_by_stokes_law);
    tcase_add_test(tests, a_sheet_takes_a_thickness_or_a_mass);
}
