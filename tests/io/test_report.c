#include "page.h"
#include "report/report_surface.h"

#include <stdlib.h>
#include <unistd.h>

static void write_page(const stokeslet_mobility *mobility, const stokeslet_mesh *mesh,
                       const char *title) {
    const char *path = scratch_path("page.html");
    ASSERT_OK(stokeslet_report_write(mobility, mesh, NULL, title, NULL, path));
    read_page(path);
}

static stokeslet_mobility *typed_tensor(void) {
    double matrix[36] = {0};
    for (size_t i = 0; i < 6; i++)
        matrix[7 * i] = 1.0 / (double)(3 + i);
    matrix[6 * 4 + 1] = matrix[6 * 1 + 4] = 0.01;
    matrix[6 * 5 + 2] = matrix[6 * 2 + 5] = -0.02;
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_from_matrix(matrix, NAN, &mobility));
    return mobility;
}

static stokeslet_mesh *shape(const char *name, const char *parameters) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_shape(name, parameters, &mesh));
    return mesh;
}

static stokeslet_mobility_options rough_options(void) {
    stokeslet_mobility_options options;
    ASSERT_OK(stokeslet_mobility_options_defaults(&options, sizeof options));
    options.tolerance = 1e-2;
    return options;
}

static stokeslet_picture picture_of(const stokeslet_mobility *mobility,
                                    const stokeslet_mesh *mesh) {
    stokeslet_run run;
    stokeslet_picture picture;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_picture_make(mobility, mesh, &run, &picture));
    return picture;
}

START_TEST(page_holds_the_exact_tensor_and_the_verdict) {
    stokeslet_mobility *mobility = typed_tensor();
    write_page(mobility, NULL, NULL);
    stokeslet_mobility_info info = {.size = sizeof info};
    ASSERT_OK(stokeslet_mobility_get_info(mobility, &info));
    char *at = strchr(strstr(page, "\"matrix\":"), '[');
    for (size_t i = 0; i < 36; i++)
        ck_assert_double_eq(strtod(at + 1, &at), info.matrix[i]);
    ck_assert_ptr_nonnull(strstr(page, "\"verdict\":\"closed_orbits\""));
    ck_assert_ptr_nonnull(strstr(page, "\"errorEstimate\":null"));
    assert_self_contained();
    stokeslet_mobility_free(mobility);
}
END_TEST

START_TEST(title_stays_text) {
    stokeslet_mobility *mobility = typed_tensor();
    write_page(mobility, NULL, "</script>\"\\\n&\xc3\xa9\xff\xc0\xaf\xed\xa0\x80\xe2\x82");
    ck_assert_ptr_nonnull(strstr(page, "\"title\":\"\\u003c/script\\u003e\\u0022\\u005c\\u000a"
                                       "\\u0026\xc3\xa9\\ufffd\\ufffd\\ufffd\\ufffd\\ufffd\\ufffd"
                                       "\\ufffd\\ufffd\""));
    stokeslet_mobility_free(mobility);
}
END_TEST

/* Under a force F a sphere has the traction F / (4 pi a^2), and under a torque T it has
 * 3 T x n / (8 pi a^3), wherever the reference point is and in any units. */
START_TEST(sphere_has_its_closed_form_tractions) {
    stokeslet_mesh *mesh = shape("sphere", "radius=2,facets=1280");
    stokeslet_mobility_options options = rough_options();
    options.origin[0] = 5, options.origin[1] = -3, options.origin[2] = 1;
    options.unit = 1e-6, options.viscosity = 1e-3;
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_compute(mesh, &options, NULL, &mobility));
    stokeslet_picture picture = picture_of(mobility, _i ? mesh : NULL);
    ck_assert_double_lt(vec3_distance(picture.center, (vec3){-5e-6, 3e-6, -1e-6}), 1e-12);
    ck_assert_double_eq_tol(picture.radius, 2e-6, 2e-8);
    ck_assert_uint_gt(picture.node_count, 50);
    double area = 4 * M_PI * 4e-12;
    for (size_t node = 0; node < picture.node_count; node++) {
        const double *tractions = picture.tractions + STOKESLET_PICTURE_TRACTIONS * node;
        vec3 normal = vec3_load(picture.nodes + 3 * node), along_y = {0, 1, 0};
        ck_assert_double_eq_tol(vec3_norm(normal), 1, 0.05);
        ck_assert_double_lt(vec3_distance(vec3_scale(vec3_load(tractions + 3), area), along_y),
                            0.1);
        ck_assert_double_lt(vec3_distance(vec3_scale(vec3_load(tractions + 12), area / 1.5),
                                          vec3_cross(along_y, normal)),
                            0.15);
    }
    stokeslet_picture_release(&picture);
    stokeslet_mobility_free(mobility);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(wide_facets_are_split_without_changing_the_shape) {
    stokeslet_mesh *mesh = shape("box", "x=1,y=2,z=3");
    stokeslet_mobility_options options = rough_options();
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_compute(mesh, &options, NULL, &mobility));
    stokeslet_picture picture = picture_of(mobility, mesh);
    ck_assert_uint_gt(picture.triangle_count, 2000);
    double volume = 0;
    for (size_t t = 0; t < picture.triangle_count; t++) {
        vec3 corners[3];
        for (size_t k = 0; k < 3; k++)
            corners[k] = vec3_load(picture.nodes + 3 * picture.triangles[3 * t + k]);
        volume += vec3_dot(corners[0], vec3_cross(corners[1], corners[2])) / 6;
    }
    ck_assert_double_eq_tol(volume * pow(picture.radius, 3), 6, 1e-9);
    stokeslet_picture_release(&picture);
    stokeslet_mobility_free(mobility);
    stokeslet_mesh_free(mesh);
}
END_TEST

START_TEST(large_mesh_is_simplified) {
    stokeslet_mesh *mesh = shape("grain", "facets=40000");
    stokeslet_mobility_options options = rough_options();
    options.method = STOKESLET_METHOD_OSEEN, options.points = 300;
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_compute(mesh, &options, NULL, &mobility));
    write_page(mobility, mesh, NULL);
    ck_assert_ptr_nonnull(strstr(page, "\"simplified\":true"));
    ck_assert_ptr_null(strstr(page, "\"triangles\":[]"));
    stokeslet_mobility_free(mobility);
    stokeslet_mesh_free(mesh);
}
END_TEST

static int cancel(void *user, const char *stage, double fraction) {
    (void)user, (void)fraction;
    return !strcmp(stage, "drawing");
}

START_TEST(failures_leave_no_file) {
    stokeslet_mobility *mobility = typed_tensor();
    const char *path = scratch_path("never.html");
    ASSERT_FAILS(stokeslet_report_write(NULL, NULL, NULL, NULL, NULL, path),
                 STOKESLET_ERROR_ARGUMENT, "mobility");
    ASSERT_FAILS(stokeslet_report_write(mobility, NULL, NULL, NULL, NULL, NULL),
                 STOKESLET_ERROR_ARGUMENT, "path");
    ASSERT_FAILS(stokeslet_report_write(mobility, NULL, NULL, NULL, NULL, scratch_path("no/page")),
                 STOKESLET_ERROR_IO, "no/page");
    stokeslet_load load;
    ASSERT_OK(stokeslet_load_defaults(&load, sizeof load));
    load.rotation[0] = 1;
    ASSERT_FAILS(stokeslet_report_write(mobility, NULL, &load, NULL, NULL, path),
                 STOKESLET_ERROR_ARGUMENT, "steady");
    stokeslet_control control = {.size = sizeof control, .progress = cancel};
    ASSERT_FAILS(stokeslet_report_write(mobility, NULL, NULL, NULL, &control, path),
                 STOKESLET_ERROR_CANCELLED, "");
    ck_assert_int_ne(access(path, F_OK), 0);
    stokeslet_mobility_free(mobility);
}
END_TEST

START_TEST(page_holds_cycles_and_warnings) {
    /* The last entry of the first row is a little off, which draws a warning. */
    const char rows[] = "3 0 0 -1 -0.04 0.681\n0 3.5 0 0.04 0.5 0.02\n0 0 4.5 -0.68 -0.02 1\n"
                        "-1 0.04 -0.68 6 0 0\n-0.04 0.5 -0.02 0 2 0\n0.68 0.02 1 0 0 2.5\n";
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_parse(rows, strlen(rows), NULL, NULL, &mobility));
    write_page(mobility, NULL, NULL);
    ck_assert_ptr_nonnull(strstr(page, "\"cycles\":[{\n\"stability\":\"stable\""));
    ck_assert_ptr_nonnull(strstr(page, stokeslet_mobility_warning(mobility, 0)));
    stokeslet_mobility_free(mobility);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, page_holds_the_exact_tensor_and_the_verdict);
    tcase_add_test(tests, title_stays_text);
    tcase_add_loop_test(tests, sphere_has_its_closed_form_tractions, 0, 2);
    tcase_add_test(tests, wide_facets_are_split_without_changing_the_shape);
    tcase_add_test(tests, large_mesh_is_simplified);
    tcase_add_test(tests, failures_leave_no_file);
    tcase_add_test(tests, page_holds_cycles_and_warnings);
}
