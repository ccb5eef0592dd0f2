#include "support/reading.h"

#include <math.h>

/* Suites run from the project's root. */
#define FROZEN "tests/abi/tensor_format_1.txt"
#define PLACED "tests/abi/tensor_format_2.txt"

static stokeslet_mobility *loaded(sample file) {
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_parse(file.bytes, file.length, NULL, NULL, &mobility));
    return mobility;
}

static stokeslet_mobility_info figures_of(const stokeslet_mobility *mobility) {
    stokeslet_mobility_info info = {.size = sizeof info};
    ASSERT_OK(stokeslet_mobility_get_info(mobility, &info));
    return info;
}

static sample saved(const stokeslet_mobility *mobility) {
    ASSERT_OK(stokeslet_mobility_write(mobility, scratch_path("tensor")));
    return contents_of(scratch_path("tensor"));
}

static void assert_not_loaded(sample file, const char *words) {
    stokeslet_mobility *mobility;
    ASSERT_FAILS(stokeslet_mobility_parse(file.bytes, file.length, NULL, NULL, &mobility),
                 STOKESLET_ERROR_FORMAT, words);
}

static const char *const typed[] = {
    sample_tensor,
    "# tensor of a small rigid helix\n3 0 0 .5 0 0\n0 3.5 0 0 -.25 0\n0 0 4.5 0 0 .01\n.5 0 0 6 0 "
    "0\n"
    "0 -.25 0 0 2 0\n0 0 .01 0 0 2.5\n",
    "M = np.array([[3., 0., 0., 0.5,\n  0., 0.],\n [0., 3.5, 0., 0., -0.25, 0.], # y\n"
    " [0., 0., 4.5, 0., 0.,\n 1.e-02],\n [0.5, 0., 0., 6., 0., 0.],\n"
    " [0., -0.25, 0., 0., 2., 0.],\n [0., 0., 0.01, 0., 0., 2.5]])\n",
    "[[ 3. 0. 0. 0.5\n 0. 0. ]\n [ 0. 3.5 0. 0. -0.25 0. ]\n [ 0. 0. 4.5 0. 0. 0.01]\n"
    " [ 0.5 0. 0. 6. 0. 0. ]\n [ 0. -0.25 0. 0. 2. 0. ]\n [ 0. 0. 0.01 0. 0. 2.5 ]]",
    "{{3,0,0,0.5,0,0},{0,3.5,0,0,-0.25,0},{0,0,4.5,0,0,1.*^-2},{0.5,0,0,6,0,0},{0,-0.25,0,0,2,0},"
    "{0,0,1*10^-2,0,0,2.5}}",
    "M = [3 0 0 .5 0 0; 0 3.5 0 0 -.25 0\n0 0 4.5 0 0 .01; .5 0 0 6 0 0;\n0 -.25 0 0 2 0\n"
    "0 0 .01 0 0 2.5];\n",
    "\\begin{pmatrix}\n3&0&0&0.5&0&0\\\\\n0&3.5&0&0&−0.25&0\\\\\n0&0&4.5&0&0&1×10^−2\\\\\n"
    "0.5&0&0&6&0&0\\\\\n0&–0.25&0&0&2&0\\\\\n0&0&0.01&0&0&2.5\n\\end{pmatrix}\n",
    "# origin: a paper\n;Fx;Fy;Fz;Tx;Ty;Tz\nVx;3;0;0;0,5;0;0\nVy;0;3,5;0;0;-0,25;0\n"
    "Vz;0;0;4,5;0;0;0,01\nWx;0,5;0;0;6;0;0\nWy;0;-0,25;0;0;2;0\nWz;0;0;0,01;0;0;2,5\n",
};

START_TEST(typed_tensors_are_read) {
    const double matrix[6][6] = {{3, 0, 0, 0.5, 0, 0},    {0, 3.5, 0, 0, -0.25, 0},
                                 {0, 0, 4.5, 0, 0, 0.01}, {0.5, 0, 0, 6, 0, 0},
                                 {0, -0.25, 0, 0, 2, 0},  {0, 0, 0.01, 0, 0, 2.5}};
    stokeslet_mobility *mobility = loaded(sample_of(typed[_i]));
    stokeslet_mobility_info info = figures_of(mobility);
    ck_assert_mem_eq(info.matrix, matrix, sizeof matrix);
    ck_assert_double_nan(info.error_estimate);
    stokeslet_mobility_free(mobility);
}

START_TEST(mistyped_tensors_never_pass_for_points) {
    const edit faults[] = {
        {"0.5 0 0 6 0 0\n", "", "this has 5 of 6"},
        {"\n", " 1\n", "this has 6 of 7"},
        {"0 0 6 0 0", "0 0 6 0", "line 4: there are 5 columns"},
        {"3 0 0 0.5", "# stokeslet tensor format: 0\n3 0 0 0.5", "no format 0"},
        {"3.5", "nan", "line 2: column 2"},
        {"0.5 0 0 6", "-0.5 0 0 6", "symmetric"},
        {"3 0 0 0.5", "1.0e-03 *\n3 0 0 0.5", "common factor"},
        {"3 0 0 0.5", "[3 0 0 0.5", "bracket is still open"},
    };
    for (int i = 0; i < COUNT(faults); i++)
        assert_not_loaded(edited(sample_tensor, faults[i]), faults[i].words);
}

START_TEST(a_solved_tensor_comes_back_bit_for_bit) {
    stokeslet_mobility_options options;
    ASSERT_OK(stokeslet_mobility_options_defaults(&options, sizeof options));
    options.strain = 1, options.viscosity = 8.9e-4, options.unit = 1e-6, options.origin[0] = 0.3;
    options.origin[1] = options.origin[2] = 0;
    sample points = edited(sample_points, (edit){"\n", " 1\n", NULL});
    stokeslet_mobility *solved;
    ASSERT_OK(stokeslet_mobility_read(scratch_file("points", points.bytes, points.length), &options,
                                      NULL, &solved));
    sample file = saved(solved);
    stokeslet_mobility *copy = loaded(file);
    stokeslet_mobility_info before = figures_of(solved), after = figures_of(copy);
    ck_assert_mem_eq(before.matrix, after.matrix, sizeof before.matrix);
    ck_assert_mem_eq(before.centroid, after.centroid, sizeof before.centroid);
    ck_assert(after.has_strain && after.method == STOKESLET_METHOD_OSEEN && after.points == 4);
    ck_assert(after.viscosity == 8.9e-4 && after.unit == 1e-6 && after.origin[0] == 0.3);
    ck_assert_ptr_nonnull(strstr(stokeslet_mobility_warning(copy, 0), "columns 1, 2 and 3"));
    sample again = saved(copy);
    ck_assert_str_eq(again.bytes, file.bytes);
    assert_refused(file, "tensor");
    stokeslet_mobility_free(solved);
    stokeslet_mobility_free(copy);
}

/* The file is a sphere of radius 2 in SI, in a fluid of viscosity 0.5. It never changes. */
START_TEST(format_1_always_loads) {
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_read(FROZEN, NULL, NULL, &mobility));
    stokeslet_mobility_info info = figures_of(mobility);
    ck_assert_double_eq_tol(info.a[0], 1 / (6 * M_PI), 1e-16);
    ck_assert_double_eq_tol(info.c[8], 1 / (32 * M_PI), 1e-16);
    ck_assert_double_eq_tol(info.volume, 32 * M_PI / 3, 1e-13);
    ck_assert_double_eq_tol(info.area, 16 * M_PI, 1e-13);
    ck_assert(info.origin[0] == 1 && info.origin[1] == -2 && info.origin[2] == 3.5);
    ck_assert(info.scale == 0.001 && info.unit == 0.001 && info.viscosity == 0.5);
    ck_assert(info.radius == 2 && info.centroid[2] == 0 && info.error_estimate == 1e-4);
    ck_assert(info.method == STOKESLET_METHOD_PANEL && info.points == 500);
    ck_assert_str_eq(stokeslet_mobility_warning(mobility, 0), "an example: it has a colon");
    stokeslet_transport transport = {.size = sizeof transport};
    ASSERT_OK(stokeslet_mobility_transport(mobility, 1, &transport));
    ck_assert_double_eq_tol(transport.intrinsic_viscosity, 2.5, 1e-13);
    stokeslet_mobility_free(mobility);
}

START_TEST(options_apply_to_a_saved_tensor) {
    stokeslet_mobility_options options;
    ASSERT_OK(stokeslet_mobility_options_defaults(&options, sizeof options));
    options.viscosity = 2;
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_read(FROZEN, &options, NULL, &mobility));
    ck_assert_double_eq_tol(figures_of(mobility).a[0], 1 / (24 * M_PI), 1e-16);
    stokeslet_mobility_free(mobility);
}

START_TEST(later_keys_are_ignored_and_later_formats_refused) {
    sample file = contents_of(FROZEN);
    stokeslet_mobility *mobility =
        loaded(sample_replace(file, "# method: panel", "# method: new\n# mood: 1 2\n# gap: wide"));
    ck_assert_int_eq(figures_of(mobility).method, STOKESLET_METHOD_AUTO);
    stokeslet_mobility_free(mobility);
    assert_not_loaded(sample_of("# stokeslet tensor format: 3\nanything\n"), "newer release");
}

START_TEST(damage_to_a_saved_tensor_is_named) {
    sample file = contents_of(FROZEN);
    assert_not_loaded(sample_replace(file, "viscosity: 0.5", "viscosity: -1"), "viscosity is -1");
    assert_not_loaded(sample_replace(file, "viscosity: 0.5", "viscosity: 1 cP"), "unexpected 'cP'");
    assert_not_loaded(sample_replace(file, "-2 3.5", "-2"), "line 4: a number is missing");
    assert_not_loaded(sample_replace(file, "strain coupling", "lost"), "together");
    file.length -= 5;
    stokeslet_mobility *mobility = loaded(file);
    ck_assert_ptr_nonnull(strstr(stokeslet_mobility_warning(mobility, 1), "cut short"));
    stokeslet_mobility_free(mobility);
}

static stokeslet_placement placement_of(const stokeslet_mobility *mobility) {
    stokeslet_placement placement = {.size = sizeof placement};
    ASSERT_OK(stokeslet_mobility_get_placement(mobility, &placement));
    return placement;
}

/* The same sphere at the center of one twice as large. This file never changes either. */
START_TEST(format_2_always_loads) {
    sample file = contents_of(PLACED);
    stokeslet_mobility *mobility = loaded(file);
    stokeslet_placement site = placement_of(mobility);
    ck_assert(site.placed && site.boundary == STOKESLET_BOUNDARY_TANK && site.gap == 2);
    const double pose[7] = {1, 2, 3, 0.6, 0, 0.8, 0};
    for (size_t k = 0; k < 7; k++)
        ck_assert_double_eq(site.pose[k], pose[k]);
    ck_assert_str_eq(site.tank, " flask: \"A\" \\ 5 × 5\n1 2 3 ");
    ck_assert(site.tank_lower[0] == -3 && site.tank_upper[2] == 7 && isnan(site.normal[0]));
    ck_assert_double_eq_tol(site.tank_volume, 256 * M_PI / 3, 1e-12);
    ck_assert_double_eq_tol(site.unbounded[35], 1 / (32 * M_PI), 1e-16);
    ck_assert_double_eq_tol(site.speed_ratios[2], 17.0 / 124, 1e-15);
    ck_assert_str_eq(saved(mobility).bytes, file.bytes);
    stokeslet_mobility_free(mobility);
}

START_TEST(a_partial_site_is_refused) {
    const char *const keys[] = {
        "# boundary:",   "# tank:",       "# pose:",        "# gap:",      "# normal:",
        "# tank lower:", "# tank upper:", "# tank volume:", "# unbounded:"};
    for (int i = 0; i < COUNT(keys); i++)
        assert_not_loaded(sample_replace(contents_of(PLACED), keys[i], "# lost:"), keys[i]);
}

START_TEST(damage_to_a_site_is_named) {
    const edit faults[] = {
        {"boundary: tank", "boundary: floor", "line 13: the boundary 'floor'"},
        {"boundary: tank", "boundary: wall", "normal does not fit"},
        {"boundary: tank", "boundary: none", "gap of 2 does not fit"},
        {"gap: 2", "gap: -2", "gap of -2"},
        {"gap: 2", "gap: unknown", "gap of nan"},
        {"0.6 0 0.8 0", "0.6 0 0.8", "line 15: a number is missing"},
        {"0.6 0 0.8 0", "0.6 0 0.9 0", "unit quaternion"},
        {"pose: 1", "pose: unknown", "finite position"},
        {"upper: 5", "upper: -5", "corners"},
        {"3 \"\n", "3\n", "in quotes"},
        {"\\x5c", "\\x5", "damaged escape"},
        {"\\x5c", "\\x00", "damaged escape"},
        {"\\x97", "", "UTF-8"},
        {"unbounded: 0", "unbounded: -0", "in endless fluid, the tensor is not positive"},
    };
    for (int i = 0; i < COUNT(faults); i++)
        assert_not_loaded(edited(contents_of(PLACED).bytes, faults[i]), faults[i].words);
    char name[300] = "";
    memset(name, 'a', sizeof name - 1);
    assert_not_loaded(sample_replace(contents_of(PLACED), "flask", name), "longer than 255");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, typed_tensors_are_read, 0, COUNT(typed));
    tcase_add_test(tests, mistyped_tensors_never_pass_for_points);
    tcase_add_test(tests, a_solved_tensor_comes_back_bit_for_bit);
    tcase_add_test(tests, format_1_always_loads);
    tcase_add_test(tests, options_apply_to_a_saved_tensor);
    tcase_add_test(tests, later_keys_are_ignored_and_later_formats_refused);
    tcase_add_test(tests, damage_to_a_saved_tensor_is_named);
    tcase_add_test(tests, format_2_always_loads);
    tcase_add_test(tests, a_partial_site_is_refused);
    tcase_add_test(tests, damage_to_a_site_is_named);
}
