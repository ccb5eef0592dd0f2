/* Chemists' XYZ files, and the lists of points that look like them. */
#include "support/reading.h"

#include <stdio.h>

#define EXTENDED "4\nLattice=\"9 0 0 0 9 0 0 0 9\" Properties="

static const char *const comments[] = {
    "",
    "-76.4012",
    "4",
    "0 1",
    "1 2 3",
    "1.5 2.5 3.5",
    "9 9 9 90 90 90",
    "7 1.5 2.5 3.5",
    "E 1.5 2.5 3.5",
    "i = 0, time = 0.000, E = -17.16",
    "# x y z",
    "x y z",
    "Atoms. Timestep: 0",
    "[1, 2",
    "\"open",
    "2 *",
    "OFF",
    "data_1",
    "ITEM: TIMESTEP",
    "SPHERE 0 0 0 1",
    "a b c d",
    "radius of a molecule",
    "properties=none",
};

static const particle_file points[] = {
    {.text = "4\n<C $x $y $z>"},
    {.text = "4 atoms\nsalt\n<Na $x $y $z>"},
    {.text = "4\n\n<C$i\t$x\t$y\t$z # remark>\nEND\n"},
    {.text = "4\nwater\n<C,$x,$y,$z>"},
    {.text = "4\nelement z y x\n<C $z $y $x>"},
    {.text = "4\nx y z coordinates\n<C $x $y $z>"},
    {.text = "4\n\n<6.0 $x $y $z>", .name = "a.xyz", .warning = "columns 2, 3 and 4"},
    {.text = "4\n<6 $x $y $z>", .name = "a.xyz", .warning = "columns 2, 3 and 4"},
    {.text = "4\ntypes\n<0 $x $y $z>", .name = "a.xyz", .warning = "--columns"},
    {.text = "4\nindexed\n<$i $x $y $z>", .warning = "--columns"},
    {.text = "4\nindexed\n<C $i $x $y $z>", .warning = "columns 3, 4 and 5"},
    {.text = "4\ncharges\n<C $x $y $z -0.4>", .warning = "columns 2, 3 and 4 of 5"},
    {.text = "4\nfirst\n<C $x $y $z>4\nsecond\n<C $z $x $y>",
     .warning = "more frames follow from line 7"},
    {.text = "4\n\n<200 $x $y $z>\n2\n\n6 0 0 0\n6 0", .warning = "only the first frame"},
    {.text = EXTENDED "species:S:1:pos:R:3:forces:R:3 pbc=\"T T T\"\n<Si $x $y $z 0.1 0 0.2>"},
    {.text = "4\nproperties = \"Z:I:1:velo:R:3:pos:R:3:species:S:1\"\n<11 1 2 3 $x $y $z Na>"},
    {.text = "4\nLattice=\"9 0 0 0 9 0 0 0 3\" pbc=\"T T F\"\n<C $x $y $z>"},
    {.text = "4\nLattice=\"9 0 0 0 9 0 0 0 3\"\n<C $x $y $z>", .warning = "periodic boundary in z"},
    {.text = "4\nProperties=species:S:1:pos:R:3:radii:R:1\n<C $x $y $z $r>",
     .warning = "'radii' is not used"},
    {.text = "<$x $y $z>", .name = "a.xyz"},
    {.text = "4\n<$x $y $z>", .name = "a.xyz"},
    {.text = "4\na scan\n<$x $y $z>", .name = "a.xyz"},
    {.text = "4\n\n<$x $y $z 255>", .name = "a.xyz", .warning = "columns 1, 2 and 3"},
};

static const particle_file beads[] = {
    {.text = EXTENDED "species:S:1:pos:R:3:Radius:R:1\n<C $x $y $z $r>"},
    {.text = "4\nProperties=diameter:R:1:pos:R:3\n<$d $x $y $z>"},
    {.text = "4\n# type x y z r\n<6 $x $y $z $r>"},
    {.text = "4\n-1.5\n<C $x $y $z $r>", .columns = "element,x,y,z,r"},
};

static const edit faults[] = {
    {"4\n", "5\n", "line 1 promises 5 atoms, but the file holds 4"},
    {"C 0.25 -0.5 2.625\n", "4\nnext\n", "but the first frame holds 3"},
    {"-76.4\n", "\nVEC1 9 0 0\n", "promises 4 atoms, but the file holds 5"},
    {"1.75", "*****", "line 4: '*****' in column 2"},
    {" -0.5 2.625", "", "line 6: there are 2 columns"},
    {"-76.4", "Properties=species:S:1:pos:R:3:q:R:1",
     "there are 4 columns, but line 2 calls for 5"},
    {"-76.4", "Properties=species:S:1:velo:R:3", "line 2: the properties lack the positions"},
    {"-76.4", "Properties=species:S:1:pos:R:x", "line 2: the property 'pos'"},
};

START_TEST(the_comment_may_be_anything) {
    const char *const elements[] = {"C", "6"}, *const names[] = {"a.xyz", NULL};
    for (int form = 0; form < 4; form++) {
        char text[200];
        sprintf(text, "4\n%s\n<%s $x $y $z>", comments[_i], elements[form % 2]);
        const char *warning = form == 3 ? "columns 2, 3 and 4" : NULL;
        assert_points((particle_file){.text = text, .name = names[form / 2], .warning = warning});
    }
}

START_TEST(atoms_and_points_are_told_apart) {
    assert_points(points[_i]);
}

START_TEST(radii_are_read) {
    assert_beads(beads[_i]);
}

START_TEST(faults_are_placed) {
    assert_refused(edited(sample_filled("4\n-76.4\n<C $x $y $z>").bytes, faults[_i]),
                   faults[_i].words);
}

START_TEST(whole_coordinates_after_a_count_keep_their_meaning) {
    const char *const texts[] = {"3\n5 1 2 90\n7 1 3 80\n6 4 2 70\n",
                                 "3\nx y z w\n5 1 2 0.5\n7 1 3 0.5\n6 4 2 0.5\n",
                                 "3\nscan\n5 1 2 9 9 9\n7 1 3 9 9 9\n6 4 2 9 9 9\n",
                                 "3\nx y z gray\n5 1 2 90\n7 1 3 80\n6 4 2 70\n"};
    for (int i = 0; i < COUNT(texts); i++) {
        stokeslet_mesh *mesh = parsed_as(sample_of(texts[i]), "voxels.xyz", NULL);
        ck_assert(info_of(mesh).lower[0] == 5 && info_of(mesh).upper[2] == 3);
        stokeslet_mesh_free(mesh);
    }
}

START_TEST(a_value_at_each_voxel_is_not_taken_for_z_in_silence) {
    stokeslet_mesh *mesh =
        parsed_as(sample_of("3\ngray\n5 1 2 0.5\n7 1 3 0.25\n6 4 2 0.5\n"), "voxels.xyz", NULL);
    assert_warns(mesh, "columns 2, 3 and 4");
    stokeslet_mesh_free(mesh);
}

START_TEST(a_comment_like_an_atom_is_known_beyond_the_first_window) {
    enum { ATOMS = 30000 };
    FILE *file = fopen(scratch_path("long"), "w");
    ck_assert_ptr_nonnull(file);
    fprintf(file, "%d\nstep -1 -1 -1\n", ATOMS + _i);
    for (int i = 0; i < ATOMS; i++)
        fprintf(file, "C %d.5 %d %d\n", i % 30, i / 30 % 30, i / 900);
    fclose(file);
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_read(scratch_path("long"), NULL, &mesh));
    ck_assert_uint_eq(info_of(mesh).vertices, ATOMS + _i);
    ck_assert_double_eq(info_of(mesh).lower[2], -_i);
    stokeslet_mesh_free(mesh);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_comment_may_be_anything, 0, COUNT(comments));
    tcase_add_loop_test(tests, atoms_and_points_are_told_apart, 0, COUNT(points));
    tcase_add_loop_test(tests, radii_are_read, 0, COUNT(beads));
    tcase_add_loop_test(tests, faults_are_placed, 0, COUNT(faults));
    tcase_add_test(tests, whole_coordinates_after_a_count_keep_their_meaning);
    tcase_add_test(tests, a_value_at_each_voxel_is_not_taken_for_z_in_silence);
    tcase_add_loop_test(tests, a_comment_like_an_atom_is_known_beyond_the_first_window, 0, 2);
}
