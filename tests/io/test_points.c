#include "support/reading.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define FIRST "0.25 -0.5 0.125"

static const edit dialects[] = {
    {" ", ",", NULL},
    {" ", " , ", NULL},
    {" ", ";", NULL},
    {" ", "\t\t", NULL},
    {" ", "\xc2\xa0", NULL},
    {".", ",", NULL},
    {"-", "\xe2\x88\x92", NULL},
    {"\n", " # remark\n\n% more\n", NULL},
    {"\n", " 0.05\n", "columns 1, 2 and 3 of 4"},
    {FIRST, "4\n" FIRST, NULL},
    {FIRST, "4 0.05\n" FIRST,
     "the spacing there, and blobs that touch have half of it, as with --method rpy --radius "
     "0.025"},
    {FIRST, "Scan 3 of 12 in 2024\n" FIRST, NULL},
    {FIRST, "Solid grain\nx y z\n(mm) (mm) (mm)\n" FIRST, NULL},
    {"2.625\n", "2.625\nEND\n", NULL},
    {"0.125\n0.25 1.5", "0.125\n0.25, 1.5,", NULL},
};

static const edit faults[] = {
    {FIRST, "5\n" FIRST, "line 1 promises 5 points, but the file holds 4"},
    {"1.75 ", "", "line 2: there are 2 columns, but 3 on line 1"},
    {"1.75", "nan", "line 2: column 1 is empty, NaN or infinite"},
    {"1.75", "l.75", "line 2: 'l.75' in column 1"},
    {"1.75", "#DIV/0!", "line 2: '#DIV/0!' in column 1"},
    {"1.75", "(1.303)", "line 2: '(1.303)' in column 1"},
    {"1.5", "(1.303)", "line 3: '(1.303)' in column 2"},
    {"2.625", "(1.303)", "line 4: '(1.303)' in column 3"},
    {FIRST, "(0.25) -0.5 0.125", "line 1: '(0.25)' in column 1"},
    {FIRST, "(0.25) (0.5) 0.125", "line 1: '(0.25) (0.5) 0.125' is neither"},
    {"1.75", "1,750", "line 2: '1,750' is ambiguous"},
    {FIRST, "0.25m -0.5m 0.125m", "line 1: '0.25m -0.5m 0.125m' is neither"},
    {"1.75", "next part\n1.75", "line 2: words interrupt"},
};

static const char *const layouts[] = {
    "Z (mm);\"note\";Y (mm);X (mm)\n0,125;\"a;b\";-0,5;0,25\n0,125;c;-0,5;1,75\n;;;\n"
    "0,125;;1,5;0,25\n2,625;d;-0,5;0,25\n",
    "\"0,25\",\"-0,5\",\"0,125\",\n\"1,75\",\"-0,5\",\"0,125\",\n\"0,25\",\"1,5\",\"0,125\",\n"
    "\"0,25\",\"-0,5\",\"2,625\",\n",
    "4\nframe 1\nV 0.25 -0.5 0.125\nF 1.75 -0.5 0.125\nC 0.25 1.5 0.125\nH 0.25 -0.5 2.625\n",
    "# t x y z\n9 0.25 -0.5 0.125\n9 1.75 -0.5 0.125\n9 0.25 1.5 0.125\n9 0.25 -0.5 2.625\n",
    "0.25\t-0.5\t0.125\ta &amp; b\n1.75\t-0.5\t0.125\tc\n0.25\t1.5\t0.125\td, e\n"
    "0.25\t-0.5\t2.625\tf\n",
    "[[0.25, -0.5, 0.125], [1.75, -0.5, 0.125], [0.25, 1.5, 0.125], [0.25, -0.5, 2.625]]",
    "```\nx,y,z\n0.25,-0.5,0.125\n1.75,-0.5,0.125\nx,y,z\n0.25,1.5,0.125\n0.25,-0.5,2.625\n```\n",
};

static const particle_file tables[] = {
    {.text = "<$i $x $y $z>",
     .warning = "columns 2, 3 and 4 of 4 are taken as the coordinates, with no radius; --columns"},
    {.text = ",0,1,2\n<$i,$x,$y,$z>", .warning = "--columns"},
    {.text = "<$x $y $z $r>", .warning = "columns 1, 2 and 3 of 4"},
    {.text = "<$i $x $y $z $r>", .warning = "columns 2, 3 and 4 of 5"},
    {.text = "id,px,py,pz\n<$i,$x,$y,$z>"},
    {.text = "a,b,c\n<$x,$y,$z>"},
    {.text = "x,y,r\n<$x,$y,$z>", .warning = "columns 1, 2 and 3 of 3"},
    {.text = "x speed,y speed,z speed,x,y,z\n<1,2,3,$x,$y,$z>"},
    {.text = "x_0,y_0,z_0,x_1,y_1,z_1,a1,a2\n<$x,$y,$z,1,2,3,4,5>",
     .warning = "columns 1, 2 and 3 of 8"},
    {.text = "<($x, $y, $z)>"},
};

START_TEST(guessed_columns_are_named) {
    assert_points(tables[_i]);
}

START_TEST(a_cell_in_brackets_is_named_between_any_separators) {
    assert_refused(sample_of("0,1,2\n(1.303),2,3\n"), "line 2: '(1.303)' in column 1");
    assert_refused(sample_of("0,5;1;2\n(1,303);2;3\n"), "line 2: '(1,303)' in column 1");
    assert_refused(sample_of("0,5 1,5 2,5\n0,5 (1,303) 2,5\n"), "line 2: '(1,303)' in column 2");
    assert_refused(sample_of("0\t(1.303)\t2\n1\t(2.5)\t3\n"), "line 1: '(1.303)' in column 2");
}

/* An icosahedron of edge 2 with blobs that touch, whose hydrodynamic radius RigidMultiblobsWall
 * gives as 1.2625 of the geometric one. */
START_TEST(the_radius_advised_for_a_vertex_file_is_that_of_its_authors) {
    sample file = sample_of("12 2\n");
    double golden = (1 + sqrt(5)) / 2;
    for (int i = 0; i < 12; i++) {
        double at[5] = {0, i & 1 ? 1 : -1, i & 2 ? golden : -golden, 0, i & 1 ? 1 : -1};
        char line[96];
        sample_append(
            &file, line,
            sprintf(line, "%.17g %.17g %.17g\n", at[i / 4], at[i / 4 + 1], at[i / 4 + 2]));
    }
    stokeslet_mesh *mesh = parsed_as(file, "shell.vertex", NULL);
    stokeslet_mobility_options options;
    ASSERT_OK(stokeslet_mobility_options_defaults(&options, sizeof options));
    options.method = STOKESLET_METHOD_RPY;
    options.radius = strtod(strrchr(stokeslet_mesh_warning(mesh, 0), ' '), NULL);
    stokeslet_mobility *mobility;
    ASSERT_OK(stokeslet_mobility_compute(mesh, &options, NULL, &mobility));
    stokeslet_mobility_info info = {.size = sizeof info};
    ASSERT_OK(stokeslet_mobility_get_info(mobility, &info));
    ck_assert_double_eq_tol(1 / (6 * M_PI * info.matrix[0]) / hypot(1, golden), 1.2625, 1e-4);
    stokeslet_mobility_free(mobility);
    stokeslet_mesh_free(mesh);
}

START_TEST(dialects_give_the_same_points) {
    assert_reads(edited(sample_points, dialects[_i]), 0, dialects[_i].words);
}

START_TEST(layouts_give_the_same_points) {
    assert_reads(sample_of(layouts[_i]), 0, NULL);
}

START_TEST(faults_are_placed) {
    assert_refused(edited(sample_points, faults[_i]), faults[_i].words);
}

START_TEST(ambiguities_are_named) {
    assert_refused(sample_of("1,250\t5\t7\n300\t2\t1\n4\t9\t2,000\n"),
                   "line 1: a comma before three");
    assert_refused(sample_of("0.5 1\n1.5 2\n2.5 4\n"),
                   "needs 3 columns of numbers, but this has 2");
    assert_refused(sample_of("0\n"), "empty");
    stokeslet_mesh *mesh = parsed(sample_of("0.5m 1 2 3\n1.5m 2 0 1\n2.5m 4 1 1\n"));
    assert_warns(mesh, "columns 2, 3 and 4 of 4");
    stokeslet_mesh_free(mesh);
}

START_TEST(repeated_points_are_counted) {
    stokeslet_mesh *mesh = parsed(edited(sample_points, (edit){FIRST, FIRST "\n" FIRST, NULL}));
    ck_assert_uint_eq(info_of(mesh).vertices, 4);
    ck_assert_uint_eq(info_of(mesh).repeated_points, 1);
    stokeslet_mesh_free(mesh);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, dialects_give_the_same_points, 0, COUNT(dialects));
    tcase_add_loop_test(tests, layouts_give_the_same_points, 0, COUNT(layouts));
    tcase_add_loop_test(tests, faults_are_placed, 0, COUNT(faults));
    tcase_add_loop_test(tests, guessed_columns_are_named, 0, COUNT(tables));
    tcase_add_test(tests, a_cell_in_brackets_is_named_between_any_separators);
    tcase_add_test(tests, the_radius_advised_for_a_vertex_file_is_that_of_its_authors);
    tcase_add_test(tests, ambiguities_are_named);
    tcase_add_test(tests, repeated_points_are_counted);
}
