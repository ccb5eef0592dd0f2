/* Solved bodies: the tensor's frame, the coupling to strain, the forces and the flow. */
#include "core/matrix.h"
#include "support/tensors.h"

#include <stdio.h>

#define SCOPED_MESH STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *
#define RADIUS 2e-3
#define VISCOSITY 0.5

static const double shear[9] = {0, 3, 0, 0, 0, 0, 0, 0, 0};

static stokeslet_mesh *shape(const char *name, const char *parameters) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_shape(name, parameters, &mesh));
    return mesh;
}

static stokeslet_mobility_options in_si(stokeslet_method method) {
    stokeslet_mobility_options options = stokeslet_default_mobility_options;
    options.method = method;
    options.tolerance = 1e-2;
    options.points = 0;
    options.unit = 1e-3;
    options.viscosity = VISCOSITY;
    options.strain = 1;
    return options;
}

static stokeslet_mobility *solved(const stokeslet_mesh *mesh, stokeslet_mobility_options options) {
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_compute(mesh, &options, NULL, &mobility));
    return mobility;
}

START_TEST(a_sphere_makes_stokes_flow_and_einsteins_stress) {
    SCOPED_MESH mesh = shape("sphere", "radius=2,facets=500");
    SCOPED_MOBILITY sphere = solved(mesh, in_si(STOKESLET_METHOD_PANEL));
    const double load[6] = {0, 0, 6 * M_PI * VISCOSITY * RADIUS};
    for (int i = 0; i < 3; i++) {
        double r = 1.1 + i * i, point[3] = {0.6 * r * RADIUS, 0, 0.8 * r * RADIUS}, u[3], p;
        ASSERT_OK(stokeslet_mobility_flow(sphere, load, NULL, point, 1, NULL, u, &p));
        double radial = 0.8 * 0.75 * (1 / r - 1 / (r * r * r));
        ASSERT_AT(u, ((vec3){0.6 * radial, 0, 0.8 * radial + 0.75 / r + 0.25 / (r * r * r)}), 1e-2);
        ASSERT_CLOSE(p, 1.5 * VISCOSITY * 0.8 / (RADIUS * r * r), 5e-2);
    }
    double motion[6], stresslet[9], residual, u[3];
    ASSERT_OK(stokeslet_mobility_respond(sphere, no_load, shear, motion, stresslet));
    ASSERT_AT(motion + 3, ((vec3){0, 0, -1.5}), 1e-2);
    ASSERT_CLOSE(stresslet[1], 2.5 * VISCOSITY * 3 * tensor_info(sphere).volume, 2e-2);
    ASSERT_OK(
        stokeslet_mobility_flow(sphere, no_load, shear, (double[]){0, 1e-3, 0}, 1, NULL, u, NULL));
    ASSERT_AT(u, ((vec3){1.5e-3, 0, 0}), 2e-5);
    ASSERT_OK(stokeslet_mobility_interior_flow(sphere, mesh, load, NULL, &residual));
    ck_assert(residual > 0 && residual < 5e-3);
    SCOPED_MESH other = shape("box", NULL);
    ASSERT_FAILS(stokeslet_mobility_interior_flow(sphere, other, load, NULL, &residual),
                 STOKESLET_ERROR_ARGUMENT, "not the one");
}
END_TEST

START_TEST(a_spheroid_has_jefferys_shape_factor) {
    SCOPED_MESH mesh = shape("ellipsoid", "x=2,y=1,z=1,facets=500");
    SCOPED_MOBILITY spheroid = solved(mesh, in_si(STOKESLET_METHOD_PANEL));
    double motion[6];
    ASSERT_OK(stokeslet_mobility_respond(spheroid, no_load, shear, motion, NULL));
    ASSERT_CLOSE(motion[5], -3.0 / (1 + 2 * 2), 2e-2);
}
END_TEST

START_TEST(forces_add_up_to_the_load_and_the_stresslet) {
    SCOPED_MESH mesh = shape("bent-disk", "facets=150");
    stokeslet_mobility_options options = in_si(STOKESLET_METHOD_RPY);
    options.solver = STOKESLET_SOLVER_DENSE;
    options.origin[0] = 1, options.origin[1] = -2, options.origin[2] = 0.5;
    SCOPED_MOBILITY body = solved(mesh, options);
    const double load[6] = {1e-5, -2e-5, 3e-5, 2e-8, 1e-8, -1e-8};
    double motion[6], stresslet[9], moment[9] = {0};
    stokeslet_table *forces;
    ASSERT_OK(stokeslet_mobility_respond(body, load, shear, motion, stresslet));
    ASSERT_OK(stokeslet_mobility_forces(body, load, shear, &forces));
    vec3 total = {0, 0, 0};
    for (size_t i = 0; i < tensor_info(body).elements; i++) {
        const double *row = stokeslet_table_values(forces) + 7 * i;
        total = vec3_add(total, vec3_load(row + 3));
        for (size_t k = 0; k < 9; k++)
            moment[k] += row[3 + k / 3] * row[k % 3];
    }
    stokeslet_table_free(forces);
    ASSERT_AT(load, total, 1e-14);
    ASSERT_AT(load + 3, stokeslet_axial_vector(moment), 1e-16);
    stokeslet_matrix_symmetrize(3, moment);
    double mean = (moment[0] + moment[4] + moment[8]) / 3;
    for (size_t k = 0; k < 9; k++)
        ASSERT_NEAR(stresslet[k], (k % 4 ? 0 : mean) - moment[k], 1e-16);
}
END_TEST

START_TEST(normalizing_measures_from_the_reference_point) {
    SCOPED_MESH mesh = shape("box", "x=2,y=4,z=4");
    stokeslet_mobility_options options = in_si(STOKESLET_METHOD_RPY);
    options.unit = NAN, options.normalize = 1;
    options.origin[0] = 1, options.origin[1] = options.origin[2] = 2;
    SCOPED_MOBILITY box = solved(mesh, options);
    stokeslet_mobility_info info = tensor_info(box);
    ASSERT_CLOSE(info.scale, 1 / 6.0, 1e-14);
    ASSERT_CLOSE(info.volume, 32 / 216.0, 1e-12);
    ASSERT_AT(info.centroid, ((vec3){-1 / 6.0, -2 / 6.0, -2 / 6.0}), 1e-14);
}
END_TEST

/* The big-endian number at that index after the first occurrence of some text in a file. */
static double number_after(const char *path, const char *text, size_t index) {
    static unsigned char bytes[1 << 16];
    FILE *file = fopen(path, "rb");
    ck_assert(file);
    size_t length = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    const unsigned char *at = memmem(bytes, length, text, strlen(text));
    ck_assert(at);
    uint64_t bits = 0;
    for (size_t i = 0; i < 8; i++)
        bits = bits << 8 | at[strlen(text) + 8 * index + i];
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

START_TEST(a_vtk_plane_holds_the_flow_with_x_fastest) {
    SCOPED_MESH mesh = shape("box", NULL);
    SCOPED_MOBILITY box = solved(mesh, in_si(STOKESLET_METHOD_RPY));
    const double load[6] = {1e-3}, lower[3] = {1e-3, -1, 2e-3}, upper[3] = {3e-3, 1, 4e-3};
    const char *path = scratch_path("flow.vtk");
    ASSERT_OK(stokeslet_mobility_write_flow(box, load, NULL, lower, upper, (size_t[]){3, 1, 2},
                                            NULL, path));
    double u[3], p;
    ASSERT_OK(stokeslet_mobility_flow(box, load, NULL, (double[]){2e-3, 0, 4e-3}, 1, NULL, u, &p));
    ASSERT_CLOSE(number_after(path, "velocity double\n", 12), u[0], 1e-6);
    ASSERT_CLOSE(number_after(path, "default\n", 4), p, 1e-6);
    ASSERT_FAILS(stokeslet_mobility_write_flow(box, load, NULL, upper, lower, (size_t[]){3, 1, 2},
                                               NULL, path),
                 STOKESLET_ERROR_ARGUMENT, "corner");
    SCOPED_MOBILITY saved = body_of(box->record, NULL);
    ASSERT_FAILS(stokeslet_mobility_write_forces(saved, load, NULL, path), STOKESLET_ERROR_ARGUMENT,
                 "solve the mesh");
}
END_TEST

START_TEST(point_stokeslets_carry_the_fluid_and_a_sheet_has_no_inside) {
    SCOPED_MESH mesh = shape("disk", "radius=2,facets=100");
    stokeslet_mobility_options options = in_si(STOKESLET_METHOD_OSEEN);
    options.points = 100;
    SCOPED_MOBILITY disk = solved(mesh, options);
    const double load[6] = {0, 0, 1}, far[3] = {0, 0, 1000 * RADIUS};
    double u[3], residual;
    ASSERT_OK(stokeslet_mobility_flow(disk, load, NULL, far, 1, NULL, u, NULL));
    ASSERT_CLOSE(u[2], 1 / (4 * M_PI * VISCOSITY * far[2]), 1e-5);
    ASSERT_FAILS(stokeslet_mobility_interior_flow(disk, mesh, load, NULL, &residual),
                 STOKESLET_ERROR_GEOMETRY, "encloses no volume");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_sphere_makes_stokes_flow_and_einsteins_stress);
    tcase_add_test(tests, a_spheroid_has_jefferys_shape_factor);
    tcase_add_test(tests, forces_add_up_to_the_load_and_the_stresslet);
    tcase_add_test(tests, normalizing_measures_from_the_reference_point);
    tcase_add_test(tests, a_vtk_plane_holds_the_flow_with_x_fastest);
    tcase_add_test(tests, point_stokeslets_carry_the_fluid_and_a_sheet_has_no_inside);
}
