/* Formats that are refused by name, and tables that only resemble them. */
#include "support/reading.h"

#define ATOM "ATOM      1  CA  ALA A   1      11.104   6.134  -6.504"

static const char *const texts[][2] = {
    {"<" ATOM "  1.00 20.00           C>", "a PDB file"},
    {"<" ATOM "  1.00 20.00>", "a PDB file"},
    {"<" ATOM ">", "a PDB file"},
    {"HEADER    TEST\nREMARK 290 X,Y,Z\nCRYST1 1.0 1.0 1.0 90.00 90.00 90.00 P 1\n<" ATOM ">END\n",
     "a PDB file"},
    {"<HETATM10001  O   HOH A1001    -111.104-106.134-106.504  1.00100.00>", "a PDB file"},
    {"<ATOM  A0000 1HB  ALA     1      11.104   6.134  -6.504>", "a PDB file"},
    {"<" ATOM " -0.3000 1.8240>", "a PQR file"},
    {"<ATOM $i N ALA 1 1.10 6.13 -6.50 -0.30 1.82>", "a PQR file"},
    {"data_X\n#\n_entry.id X\n", "mmCIF"},
    {"loop_\n_atom_site.id\n_atom_site.Cartn_x\n<$i $x>", "mmCIF"},
    {"<ATOM $i C CA . ALA A 1 1 ? 11.104 6.134 -6.504 1.00 20.00>", "mmCIF"},
    {"LAMMPS data file\n\n4 atoms\n1 atom types\n0 9 xlo xhi\n\nAtoms # atomic\n\n<$i 1 $x $y $z>",
     "LAMMPS data file"},
    {"# a molecule\n4 atoms\n\nCoords\n\n<$i $x $y $z>", "LAMMPS data file"},
    {"water\n 4\n<    1SOL     OW    $i   0.126   1.624   1.679> 1.8 1.8 1.8\n", "GROMACS"},
    {"\n 4\n<    1SOL     OW    $i   0.126   1.624   1.679  0.1 0.2 0.3>", "GROMACS"},
    {"name\n  program\n\n  4  0  0  0  0  0  0  0  0  0999 V2000\n<$x $y $z C 0 0>M  END\n", "SDF"},
    {"3 water\n1 O 0.0 0.0 0.0 1 2 3\n2 H 0.9 0.0 0.0 2 1\n3 H -0.2 0.9 0.0 2 1\n", "Tinker"},
    {"4\n9.0 9.0 9.0 90.0 90.0 90.0\n<$i Ar $x $y $z 1>", "Tinker"},
    {"* title\n*\n 4\n<$i $i ALA CA $x $y $z A 1 0.0>", "CHARMM"},
    {"Si\n1.0\n5 0 0\n0 5 0\n0 0 5\nSi\n4\nDirect\n<$x $y $z>", "POSCAR"},
    {" 1.E-07,  !Unit of length for coordinates and radii, cm\n 4,  !Number of beads\n<$x $y $z "
     "$r>",
     "HYDRO"},
    {"1.E-07\n4\n<$x $y $z $r>", "HYDRO"},
    {"1\n4\n<$i 0 0 $r>", "HYDRO"},
    {"lysozyme !Name\nout !Output\n6lyz.pdb !Structure\n1 !Type of calculation\n2.9, !AER, "
     "radius\n-1, !NSIG\n",
     "HYDROPRO"},
    {"4\t0.730\n<$x\t$y\t$z\t$r\t71.08\t1\tALA.SC.1\t20.5>", "SOMO"},
    {"4 1\n<$x $y $z $r 71 1>\nField contents:\n  Line 1: Number of beads, Global partial specific "
     "volume\n",
     "SOMO"},
    {"4\t-2.000000\tmodel.rmc\t0.730\n<$x $y $z>", "SOMO"},
    {"<SPHERE $x $y $z $r>", "ZENO"},
    {"hunits 1 nm\ncuboid 0 0 0 1 2 3\n", "ZENO"},
    {"VOXELS grain.fits.gz\n", "ZENO"},
    {"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n", "Gmsh"},
    {"\xef\xbb\xbfISO-10303-21;\n", "STEP"},
};

#define AT(offset, bytes) offset, bytes, sizeof(bytes) - 1

static const struct {
    size_t offset;
    const char *bytes;
    size_t length;
    const char *words;
} binaries[] = {
    {AT(0, "II*\0\10"), "TIFF"},
    {AT(0, "MM\0*"), "TIFF"},
    {AT(0, "II+\0\10"), "BigTIFF"},
    {AT(0, "MM\0+\0\10"), "BigTIFF"},
    {AT(208, "MAP DD"), "MRC or CCP4"},
    {AT(64, "\0\0\0\3\0\0\0\1\0\0\0\2"), "MRC or CCP4"},
    {AT(0, "NRRD0004\ntype: uint8\n\n"), "NRRD"},
    {AT(344, "n+1\0"), "NIfTI"},
    {AT(4, "n+2\0\r\n\32\n"), "NIfTI"},
    {AT(0, "$MeshFormat\n4.1 1 8\n\1\0\0\0\n"), "Gmsh"},
    {AT(0, "PK\3\4\24\0\0\0003D/3dmodel.model"), "this is a 3MF file"},
    {AT(0, "\x1f\x8b\10"), "gunzip"},
};

static const particle_file tables[] = {
    {.text = "record serial name x y z\n<ATOM $i CA $x $y $z>"},
    {.text = "<ATOM C $x $y $z>"},
    {.text = "<atom $i $x $y $z>", .warning = "--columns"},
    {.text = "4 atoms\n<$x $y $z>"},
    {.text = "data_1\n<$x $y $z>"},
    {.text = "# SPHERE 0 0 0 1\nSphere\n<$x $y $z>"},
    {.text = "4\n<$i C $x $y $z 1>", .warning = "columns 3, 4 and 5"},
    {.text = "4 0.7\n<$x $y $z 0 0 1 9>", .columns = "x,y,z,_,_,_,_", "spacing"},
};

static void assert_named(sample file, const char *words) {
    assert_refused(file, words);
    stokeslet_table *table;
    ASSERT_FAILS(stokeslet_table_read(scratch_file("a", file.bytes, file.length), &table),
                 STOKESLET_ERROR_FORMAT, words);
}

START_TEST(texts_are_named) {
    assert_named(*texts[_i][0] == '$' ? sample_of(texts[_i][0]) : sample_filled(texts[_i][0]),
                 texts[_i][1]);
}

START_TEST(molecules_are_refused_whatever_the_options) {
    stokeslet_mesh *mesh;
    ASSERT_FAILS(parse_as(sample_filled("<" ATOM ">"), "a.xyzr", "x,y,z", &mesh),
                 STOKESLET_ERROR_FORMAT, ".xyzr table");
    assert_named(sample_of("# remark\n@<TRIPOS>MOLECULE\n"), "MOL2");
}

START_TEST(binaries_are_named) {
    sample file = {.length = 2000};
    memcpy(file.bytes + binaries[_i].offset, binaries[_i].bytes, binaries[_i].length);
    assert_named(file, binaries[_i].words);
}

START_TEST(tables_are_not_mistaken_for_them) {
    assert_points(tables[_i]);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, texts_are_named, 0, COUNT(texts));
    tcase_add_test(tests, molecules_are_refused_whatever_the_options);
    tcase_add_loop_test(tests, binaries_are_named, 0, COUNT(binaries));
    tcase_add_loop_test(tests, tables_are_not_mistaken_for_them, 0, COUNT(tables));
}
