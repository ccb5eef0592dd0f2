#include "core/random.h"
#include "support/reading.h"

#include <math.h>
#include <stdio.h>

#define START "ITEM: TIMESTEP\n100\nITEM: NUMBER OF ATOMS\n4\n"
#define BOX START "ITEM: BOX BOUNDS pp pp pp\n-9 9\n-9 9\n-9 9\n"
#define TIGHT(faces) START "ITEM: BOX BOUNDS " faces "\n-9 9\n-9 9\n0 3\n"
#define PLAIN BOX "ITEM: ATOMS id type x y z\n<$i 2 $x $y $z>"

static const particle_file points[] = {
    {.text = PLAIN},
    {.text = "ITEM: UNITS\nlj\nITEM: TIME\n0.5\n" PLAIN},
    {.text = PLAIN PLAIN, .warning = "more frames follow from line 14"},
    {.text = BOX "ITEM: ATOMS vx z c_pe[1] y x element\n<0.5 $z 3 $y $x Na >"},
    {.text = BOX "ITEM: ATOMS x y z xu yu zu ix iy iz\n<0 0 0 $x $y $z 1 2 3>"},
    {.text = BOX
     "ITEM: ATOMS id x y z\n3 0.25 1.5 0.125\n40 0.25 -0.5 2.625\n1 0.25 -0.5 0.125\n2 1.75 "
     "-0.5 0.125\n"},
    {.text = BOX "ITEM: ATOMS x y z c_radius\n<$x $y $z $r>", .warning = "'c_radius' is not used"},
    {.text = TIGHT("pp pp pp") "ITEM: ATOMS x y z\n<$x $y $z>",
     .warning = "periodic boundary in z"},
    {.text = TIGHT("") "ITEM: ATOMS x y z\n<$x $y $z>", .warning = "dump xu yu zu"},
    {.text = TIGHT("pp pp fs") "ITEM: ATOMS x y z\n<$x $y $z>"},
    {.text = TIGHT("pp pp pp") "ITEM: ATOMS x y zu\n<$x $y $z>"},
    {.text = BOX "ITEM: ATOMS\n<$i 1 $x $y $z>", .columns = "id,type,x,y,z"},
};

static const particle_file beads[] = {
    {.text = BOX "ITEM: ATOMS id radius xu yu zu\n<$i $r $x $y $z>"},
    {.text = BOX "ITEM: ATOMS id x y z diameter radius\n<$i $x $y $z $d $r>"},
    {.text = START
     "ITEM: BOX BOUNDS ff ff ff\n0 1\n0 1\n0 1\nITEM: ATOMS xs ys zs v_size\n<$x $y $z $d>",
     .columns = "x,y,z,diameter"},
};

static const edit faults[] = {
    {"ATOMS\n4", "ATOMS\n5", "line 4 promises 5 atoms, but the file holds 4"},
    {"x y z", "x y q", "with z, zu, zs or zsu among them"},
    {"id type", "id", "does not name the 5 columns"},
    {"1.75", "nan", "line 11: column 3"},
    {"ITEM: ATOMS", "ITEM: ENTRIES", "LAMMPS dump has no 'ITEM: ATOMS'"},
    {"NUMBER OF ATOMS", "OTHER", "'ITEM: NUMBER OF ATOMS' must come before"},
    {"-9 9\n", "-9 9 1\n", "line 6: the box has more numbers"},
    {"ITEM: BOX BOUNDS pp pp pp\n-9 9\n-9 9\n-9 9\nITEM: ATOMS id type x", "ITEM: ATOMS id type xs",
     "need 'ITEM: BOX BOUNDS'"},
};

START_TEST(dumps_give_their_atoms) {
    assert_points(points[_i]);
}

START_TEST(radii_are_read) {
    assert_beads(beads[_i]);
}

START_TEST(faults_are_placed) {
    assert_refused(edited(sample_filled(PLAIN).bytes, faults[_i]), faults[_i].words);
}

START_TEST(a_dump_that_stops_in_a_line_is_suspect) {
    sample file = sample_filled(PLAIN);
    file.length--;
    assert_particles(parsed(file), false, "cut short");
}

enum { ORTHOGONAL, RESTRICTED, GENERAL, BOXES };

static void append_box(sample *file, int kind, const double origin[3], double edges[3][3]) {
    char line[200];
    sample_append(file, line,
                  sprintf(line, "ITEM: BOX BOUNDS %s pp pp pp\n",
                          (const char *[]){"", "xy xz yz", "abc origin"}[kind]));
    const double tilts[] = {edges[1][0], edges[2][0], edges[2][1]};
    for (int k = 0; k < 3; k++) {
        double low = origin[k], high = origin[k];
        for (int edge = 0; edge < 3; edge++)
            low += fmin(edges[edge][k], 0), high += fmax(edges[edge][k], 0);
        double bounds[4] = {low, high, tilts[k]},
               vector[] = {edges[k][0], edges[k][1], edges[k][2], origin[k]};
        for (int i = 0; i < 2 + kind; i++)
            sample_append(file, line,
                          sprintf(line, "%.17g ", kind == GENERAL ? vector[i] : bounds[i]));
        sample_append(file, "\n", 1);
    }
}

/* Atoms are placed by their coordinates along the edges, in and out of the box. */
START_TEST(every_kind_of_coordinate_gives_the_same_body_in_any_box) {
    static const char *const names[] = {"x y z", "xs ys zs", "xu yu zu", "xsu ysu zsu"};
    uint64_t seed = 5;
    for (int trial = 0; trial < 10 * 4 * BOXES; trial++) {
        int kind = trial % BOXES, form = trial / BOXES % 4;
        double origin[3], edges[3][3], wanted[4][3];
        for (int i = 0; i < 3; i++) {
            origin[i] = 10 * stokeslet_random(&seed) - 5;
            for (int k = 0; k < 3; k++) {
                bool tilts = kind == GENERAL || (kind == RESTRICTED && k < i);
                edges[i][k] =
                    (i == k ? 8 : 0) + (i == k || tilts ? 6 * stokeslet_random(&seed) - 3 : 0);
            }
        }
        char line[200];
        sample file = sample_of(START);
        append_box(&file, kind, origin, edges);
        sample_append(&file, line, sprintf(line, "ITEM: ATOMS %s ix iy iz\n", names[form]));
        for (int atom = 0; atom < 4; atom++) {
            double along[3], written[3];
            for (int k = 0; k < 3; k++)
                along[k] = 4 * stokeslet_random(&seed) - 2,
                written[k] = along[k] - (form < 2 ? floor(along[k]) : 0);
            for (int k = 0; k < 3; k++) {
                double place = wanted[atom][k] = origin[k];
                for (int edge = 0; edge < 3; edge++)
                    wanted[atom][k] += along[edge] * edges[edge][k],
                        place += written[edge] * edges[edge][k];
                sample_append(&file, line, sprintf(line, "%.17g ", form % 2 ? written[k] : place));
            }
            sample_append(
                &file, line,
                sprintf(line, "%g %g %g\n", floor(along[0]), floor(along[1]), floor(along[2])));
        }
        stokeslet_mesh *mesh = parsed(file);
        for (int i = 0; i < 12; i++)
            ck_assert_double_eq_tol(stokeslet_mesh_vertices(mesh)[i], wanted[i / 3][i % 3], 1e-12);
        assert_warns(mesh, NULL);
        stokeslet_mesh_free(mesh);
    }
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, dumps_give_their_atoms, 0, COUNT(points));
    tcase_add_loop_test(tests, radii_are_read, 0, COUNT(beads));
    tcase_add_loop_test(tests, faults_are_placed, 0, COUNT(faults));
    tcase_add_test(tests, a_dump_that_stops_in_a_line_is_suspect);
    tcase_add_test(tests, every_kind_of_coordinate_gives_the_same_body_in_any_box);
}
