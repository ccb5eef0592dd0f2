/* Tables with radii, and the options that name their columns. */
#include "core/random.h"
#include "mesh/mesh.h"
#include "support/reading.h"

#include <stdio.h>

#define PLY_CLOUD                                                                                  \
    "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float " \
    "z\n"

static const particle_file beads[] = {
    {.text = "x,y,z,radius\n<$x,$y,$z,$r>"},
    {.text = "R (nm);X;Y;Z\n<$r;$x;$y;$z>"},
    {.text = "id,x,y,z,Diameter [um]\n<$i,$x,$y,$z,$d>"},
    {.text = "#x y z a\n<$x $y $z $r>"},
    {.text = "# x (nm) y (nm) z (nm) r (nm)\n<$x $y $z $r>"},
    {.text = "x [1e-9 m] y [1e-9 m] z [1e-9 m] diameter [1e-9 m]\n<$x $y $z $d>"},
    {.text = "# columns: x y z r\n# all lengths in nm\n<$x $y $z $r>"},
    {.text = "Four beads that overlap\n# r, x, y, z\n<$r $x $y $z>"},
    {.text = "4\nx y z r\n<$x $y $z $r>", .name = "a.xyz"},
    {.text = "x,y,z,radius,diameter\n<$x,$y,$z,$r,$d>"},
    {.text = "x,y,z,radius,r,g,b,a\n<$x,$y,$z,$r,9,9,9,9>"},
    {.text = "x,y,z,r,R,G,B\n<$x,$y,$z,$r,9,9,9>"},
    {.text = "x,y,z,r,red,green,blue,a\n<$x,$y,$z,$r,9,9,9,9>"},
    {.text = "kind x y z r\n<sphere $x $y $z $r>"},
    {.text = "r px py pz\n<$r $x $y $z>", .warning = "and column 1 as the radius"},
    {.text = "east,north,up,diameter\n<$x,$y,$z,$d>", .warning = "and column 4 as the diameter"},
    {.text = "x (um),y (um),z (um),r (nm)\n<$x,$y,$z,$r>",
     .warning = "'r (nm)' names another unit"},
    {.text = "<$x $y $z $r>", .name = "a.xyzr"},
    {.text = "<$x $y $z $r ALA>", .name = "folder.xyz/A.XYZR"},
    {.text = "<$x $y $z $r 1 2>", .name = "a.xyzr", .warning = "and column 4 as the radius"},
    {.text = "x y z diameter\n<$x $y $z $d>", .name = "a.xyzr"},
    {.text = "x y z size\n<$x $y $z $r>",
     .name = "a.xyzr",
     .warning = "and column 4 as the radius"},
    {.text = "# x y z d\n<$x $y $z $d>", .name = "a.xyzr", .warning = "column 4 as the diameter"},
    {.text = "diameter_nm,x,y,z\n<$d,$x,$y,$z>",
     .name = "a.xyzr",
     .warning = "column 1 as the diameter"},
    {.text = "x y z charge rad\n<$x $y $z 0.3 $r>",
     .name = "a.xyzr",
     .warning = "column 5 as the radius"},
    {.text = "x,y,z,r\nnm,nm,nm,nm\n<$x,$y,$z,$r>"},
    {.text = "x,y,z,r\num,um,um,nm\n<$x,$y,$z,$r>", .warning = "'r' names another unit"},
    {.text = "x y z r theta phi\n<$x $y $z $r 0.2 0.3>", .warning = "column 4 as the radius"},
    {.text = "frame,x,y,z,r\n<5,$x,$y,$z,$r>"},
    {.text = "Frame,x,y,z,r\n<$i,$x,$y,$z,$r>", .warning = "'Frame' changes on line 3"},
    {.text = "# blobs\n4 0.5\n<$x $y $z $r>", .name = "a.vertex"},
    {.text = "<7 $x $y $z $r 0>", .columns = "id,x,y,z,r,mass"},
    {.text = "<7 8 $z $y $x $d>", .columns = "_, _, Z, Y, X, Diameter"},
    {.text = "x,y,z,r\n<$r,$x,$y,$z>", .name = "a.xyzr", "a,x,y,z"},
    {.text = "<$x $y $z $r 0>", .columns = "x,y,z,r", "the first 4 of 5 columns"},
    {.text = PLY_CLOUD "property float radius\nend_header\n<$x $y $z $r>"},
    {.text = PLY_CLOUD
     "property float diameter\nelement face 0\nproperty list uchar int vertex_indices\n"
     "end_header\n<$x $y $z $d>"},
};

static const particle_file points[] = {
    {.text = "x,y,z,r,g,b\n<$x,$y,$z,200,10,$i>"},
    {.text = "x,y,z,B,G,R,A\n<$x,$y,$z,1,1,1,1>"},
    {.text = "x,y,z,rgb,a\n<$x,$y,$z,3,255>"},
    {.text = "x,y,z,A (um^2)\n<$x,$y,$z,$r>", .warning = "'A (um^2)' is not used"},
    {.text = "x,y,z,a [m/s2]\n<$x,$y,$z,$r>", .warning = "is not used"},
    {.text = "x,y,z,bead_radius\n<$x,$y,$z,$r>", .warning = "'bead_radius' is not used"},
    {.text = "x,y,z,d\n<$x,$y,$z,$d>", .warning = "--columns"},
    {.text = "# points on a sphere\n<$x $y $z $r>", .warning = "columns 1, 2 and 3 of 4"},
    {.text = "a,b,c,d\n<$x,$y,$z,$r>", .warning = "columns 1, 2 and 3 of 4"},
    {.text = "4\n<$x $y $z $r>", .warning = "--columns"},
    {.text = "4\n<$x $y $z>", .name = "a.vertex"},
    {.text = "<$x $y $z>", .name = "a.xyzr", .warning = "with no radius"},
    {.text = "x,y,z,r\n<$x,$y,$z,$r>", .name = "a.xyzr", "x,y,z,_"},
    {.text = PLY_CLOUD
     "property uchar r\nproperty uchar g\nproperty uchar b\nend_header\n<$x $y $z 1 2 3>"},
    {.text = PLY_CLOUD "property float scalar_radius\nend_header\n<$x $y $z $r>",
     .warning = "'scalar_radius' is not used"},
};

static const edit unusable[] = {
    {",0.75", ",-1", "line 3: the radius -1 is negative"},
    {",0.75", ",", "line 3: the radius is empty, NaN or infinite"},
    {",1.625", ",nan", "line 5: the radius is empty, NaN or infinite"},
    {",1.625", ",inf", "line 5: the radius is empty, NaN or infinite"},
    {",1\n", ",big\n", "line 2: the radius 'big' is not a plain number"},
    {",1.25", ",(1.25)", "line 4: the radius '(1.25)' is not a plain number"},
};

START_TEST(radii_are_read) {
    assert_beads(beads[_i]);
}

START_TEST(other_columns_are_no_radii) {
    assert_points(points[_i]);
}

static void assert_fault(sample file, const char *words) {
    stokeslet_mesh *mesh = parsed(file);
    ck_assert_ptr_nonnull(strstr(mesh->radii_fault, words));
    assert_particles(mesh, false, words);
}

START_TEST(unusable_radii_leave_points_and_the_cause) {
    assert_fault(edited(sample_filled("x,y,z,r\n<$x,$y,$z,$r>").bytes, unusable[_i]),
                 unusable[_i].words);
}

START_TEST(sizes_that_disagree_are_not_chosen_between) {
    assert_fault(sample_filled("x,y,z,radius,diameter\n<$x,$y,$z,$r,2>"),
                 "line 3: 'radius' and 'diameter' give different radii, and --columns");
    assert_fault(sample_filled(PLY_CLOUD "property float r\nend_header\n<$x $y $z -$r>"),
                 "line 9: the radius -1 is negative");
}

START_TEST(centers_that_need_their_radii_are_refused_for_those) {
    stokeslet_mesh *mesh;
    ASSERT_FAILS(parse_as(sample_of("x,y,z,r\n0,0,0,-1\n"), NULL, NULL, &mesh),
                 STOKESLET_ERROR_GEOMETRY, "line 2: the radius -1 is negative");
    ASSERT_FAILS(parse_as(sample_of("0 0 0 1\n"), NULL, NULL, &mesh), STOKESLET_ERROR_GEOMETRY,
                 "--columns");
}

START_TEST(a_row_of_totals_is_not_taken_in_silence) {
    sample file = sample_filled("id,x,y,z,r\n<$i,$x,$y,$z,$r>mean,9,9,9,1\n");
    assert_refused(file, "line 6: 'mean' in column 1");
    stokeslet_mesh *mesh = parsed_as(file, NULL, "id,x,y,z,r");
    assert_warns(mesh, "line 6");
    stokeslet_mesh_free(mesh);
}

START_TEST(radii_on_a_surface_leave_it_a_surface) {
    sample file =
        edited(sample_text_ply, (edit){"float z\n", "float z\nproperty float radius\n", NULL});
    assert_reads(sample_replace(file, "25\n", "25 -1\n"), 4, NULL);
}

START_TEST(one_bead_and_chains_are_no_counts_or_indices) {
    stokeslet_mesh *mesh = parsed_as(sample_of("0 0 0 1\n"), "one.xyzr", NULL);
    ck_assert(info_of(mesh).beads == 1 && stokeslet_mesh_radii(mesh)[0] == 1);
    ck_assert_str_eq(info_of(mesh).format, "bead list");
    stokeslet_mesh_free(mesh);
    const char *names[] = {"chain.xyzr", "chain.vertex"};
    for (int i = 0; i < COUNT(names); i++) {
        mesh =
            parsed_as(sample_of("3\n\n1 0 0.5 0.5\n2 0 0.5 0.5\n3 0 0.5 0.75\n"), names[i], NULL);
        for (int bead = 0; bead < 3; bead++)
            ck_assert_double_eq(stokeslet_mesh_vertices(mesh)[3 * bead], bead + 1);
        ck_assert_double_eq(stokeslet_mesh_radii(mesh)[2], 0.75);
        stokeslet_mesh_free(mesh);
    }
}

/* Any size, 6 by 6 among them, in any order, named by a header or by the caller. */
START_TEST(shuffled_columns_give_the_same_beads) {
    uint64_t seed = 12;
    for (int trial = 0; trial < 240; trial++) {
        const char *names[] = {"X (nm)", "y", "Z", "r", "mass", "vx", "type"};
        int width = 4 + trial % 4, rows = 1 + trial / 4 % 7, order[7] = {0, 1, 2, 3, 4, 5, 6};
        for (int i = width - 1; i > 0; i--) {
            int other = (int)(stokeslet_random(&seed) * (i + 1)), kept = order[i];
            order[i] = order[other], order[other] = kept;
        }
        double values[7][7];
        char cell[40];
        sample header = sample_of("");
        for (int i = 0; i < width; i++)
            sample_append(&header, cell, sprintf(cell, "%s%s", i ? "," : "", names[order[i]]));
        bool listed = stokeslet_random(&seed) < 0.5;
        sample file = sample_of(listed ? "" : header.bytes);
        for (int row = 0; row < rows; row++)
            for (int i = 0; i < width; i++) {
                double *value = &values[row][order[i]];
                *value = 0.5 + stokeslet_random(&seed) + (order[i] ? 0 : 4 * row);
                sample_append(&file, cell, sprintf(cell, "%c%.17g", i ? ',' : '\n', *value));
            }
        stokeslet_mesh *mesh = parsed_as(file, NULL, listed ? header.bytes : NULL);
        ck_assert_uint_eq(info_of(mesh).beads, rows);
        for (int row = 0; row < rows; row++) {
            ck_assert_mem_eq(stokeslet_mesh_vertices(mesh) + 3 * row, values[row],
                             sizeof(double[3]));
            ck_assert_double_eq(stokeslet_mesh_radii(mesh)[row], values[row][3]);
        }
        stokeslet_mesh_free(mesh);
    }
}

START_TEST(malformed_columns_are_refused) {
    const char *const faults[][2] = {
        {"", "name 1 of --columns is empty"},
        {"x,,y,z", "name 2 of --columns is empty"},
        {"x,y,r", "--columns has no z"},
        {"x y z r", "--columns has no x"},
        {"x,y,z,X", "--columns names 'X' twice"},
        {"r,x,y,z,diameter", "as 'r' and 'diameter'"},
        {"id,x,y,z,r", "--columns has 5 names, but the table has 4 columns"},
    };
    stokeslet_mesh *mesh;
    for (int i = 0; i < COUNT(faults); i++)
        ASSERT_FAILS(parse_as(sample_filled("<$x $y $z $r>"), NULL, faults[i][0], &mesh),
                     STOKESLET_ERROR_ARGUMENT, faults[i][1]);
    const char *const meshes[] = {sample_text_stl, sample_obj, sample_off, sample_text_ply};
    for (int i = 0; i < COUNT(meshes); i++)
        ASSERT_FAILS(parse_as(sample_of(meshes[i]), NULL, "x,y,z", &mesh), STOKESLET_ERROR_ARGUMENT,
                     "--columns is for a table");
}

START_TEST(the_path_gives_the_extension_unless_the_options_do) {
    sample file = sample_filled("<$x $y $z $r>");
    const char *path = scratch_file("a.xyzr", file.bytes, file.length);
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_read(path, NULL, &mesh));
    assert_particles(mesh, true, NULL);
    stokeslet_read_options options = {.size = sizeof options, .file_name = "a.txt"};
    ASSERT_OK(stokeslet_mesh_read_with(path, &options, NULL, &mesh));
    assert_particles(mesh, false, "--columns");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, radii_are_read, 0, COUNT(beads));
    tcase_add_loop_test(tests, other_columns_are_no_radii, 0, COUNT(points));
    tcase_add_loop_test(tests, unusable_radii_leave_points_and_the_cause, 0, COUNT(unusable));
    tcase_add_test(tests, sizes_that_disagree_are_not_chosen_between);
    tcase_add_test(tests, centers_that_need_their_radii_are_refused_for_those);
    tcase_add_test(tests, a_row_of_totals_is_not_taken_in_silence);
    tcase_add_test(tests, radii_on_a_surface_leave_it_a_surface);
    tcase_add_test(tests, one_bead_and_chains_are_no_counts_or_indices);
    tcase_add_test(tests, shuffled_columns_give_the_same_beads);
    tcase_add_test(tests, malformed_columns_are_refused);
    tcase_add_test(tests, the_path_gives_the_extension_unless_the_options_do);
}
