/* Writes the seeds of the target that is named into the current folder. */
#include "support/samples.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void save(sample file) {
    static int count;
    char name[32];
    snprintf(name, sizeof name, "seed-%d", count++);
    FILE *stream = fopen(name, "wb");
    if (!stream || fwrite(file.bytes, 1, file.length, stream) != file.length || fclose(stream)) {
        perror(name);
        exit(EXIT_FAILURE);
    }
}

static void save_text(const char *text) {
    sample file = sample_of(text);
    save(file);
    save(sample_replace(sample_replace(file, " ", "\t"), "\n", "\r\n"));
    save(sample_widen(file, 2, false, true));
}

static void save_edited(const char *text, const char *old, const char *replacement) {
    save(sample_replace(sample_of(text), old, replacement));
}

/* At each of the lengths that choose another file name. */
static void save_filled(const char *text) {
    sample file = sample_filled(text);
    save_text(file.bytes);
    for (int i = 0; i < 3; i++) {
        sample_append(&file, "\n", 1);
        save(file);
    }
}

static void seed_stl(void) {
    save_text(sample_text_stl);
    save_edited(sample_text_stl, "end", "end ");
    save_edited(sample_text_stl, "normal 0 0 0", "normal -nan(ind) -1.#IND00 1,5D-3");
    for (uint32_t promised = 0; promised <= 6; promised += 2)
        save(sample_binary_stl("solid grain", promised, 4));
}

static void seed_obj(void) {
    save_text(sample_obj);
    save_text(
        "v 0 0 0\nv 3 0 0\nv 3 3 0\nv 2 1 0\nv 1 3 \\\n0\nv 0 2 0\nf 1/1 2//1 3/1/1 -3 -2 -1\n");
}

static void seed_ply(void) {
    save_text(sample_text_ply);
    save_edited(sample_text_ply, "face", "tristrips");
    save_filled("ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float "
                "y\nproperty float z\nproperty float radius\nend_header\n<$x $y $z $r>");
    save(sample_binary_ply(false, "\n"));
    save(sample_binary_ply(true, "\r"));
}

static void seed_off(void) {
    save_text(sample_off);
    save_edited(sample_off, "OFF\n", "");
    save_edited(sample_off, "\n", " ");
    save_text("COFF5 1\n0 0 0\n2 0 0\n2 2 0 # a dent follows\n1 1 0\n0 2 0\n5 0 1 2 3 4 255 0 0\n");
}

static void seed_points(void) {
    save_text(sample_points);
    save_text(
        "3 0.1\nA title\nid;\"X (mm)\";y;z;\n(mm);(mm)\n1;0,5;1.250,5;2;\n2;1;0;NA\n3;0;0;1\n");
    save_text("p = array([[0, 0.5, 1], # first\n [1,\n 0, 0], [2, 2, 1e-3]])\n");
    save_filled("# columns: id x (nm) y z r [nm] diameter\n<$i $x $y $z $r $d>");
    save_filled("x,y,z,a (nm),r,g,b\n<$x,$y,$z,$r,1,2,(3)>");
    save_filled("4 0.7\n<$x $y $z $r 71 1 ALA 2>");
    save_filled("REMARK 1\n<ATOM $i CA ALA A 1 $x $y $z 1.00 $r>");
    save_filled("1.E-07, !unit\n4,\n<$x $y $z $r><SPHERE $x $y $z $r>");
}

static void seed_xyz(void) {
    save_filled("4\n-76.4\n<6 $x $y $z>4\nnext\n<C $x $y $z>");
    save_filled("4\ntype x y z r\n<Na $x $y $z $r>");
    save_filled("4\nLattice=\"3 0 0 0 3 0 1 0 3\" pbc=\"T F T\" "
                "Properties=species:S:1:pos:R:3:radius:R:1\n<C $x $y $z $r>");
}

static void seed_lammps(void) {
    save_filled(
        "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n4\nITEM: BOX BOUNDS xy xz yz pp pp ff\n0 3 1\n0 "
        "3 0\n0 3 -1\nITEM: ATOMS id xs ys zs ix diameter\n<$i $x $y $z 1 $d>ITEM: TIME\n");
    save_filled("ITEM: NUMBER OF ATOMS\n4\nITEM: BOX BOUNDS abc origin\n3 0 0 1\n0 3 0 1\n0 0 3 "
                "1\nITEM: ATOMS id x yu z radius\n<$i $x $y $z $r>");
}

static void seed_columns(void) {
    save(sample_of("id,x,y,z,r"));
    save(sample_of("_, _,Z (nm),y,x,diameter,r,g,b"));
}

static void seed_scene(void) {
    save_text("file x y z fixed\nsphere:radius=1 0 0 1.5 yes\n\"a b.stl\" 3 0 1 0 # held\n");
    save_text("A pair;;\n\nFile;X (mm);fx;density\n;(mm);N\na.stl;1,5;NA;2.650,5\n;;;\n");
    save_text(",file,qx,parent,joint,px,az,rate,stiffness,b1\n0,box:x=1,y=2,0,,,,,,,1\n"
              "1,\"box:x=1,y=2\",1,0.0,motor,1,1,2\n2,a.obj,,1, Hinge,2,1,,3");
}

static void seed_placed_tensor(void) {
    sample file = sample_of("# stokeslet tensor format: 2\n# boundary: tank\n"
                            "# tank: \"a\\xc2\\xb5\"\n# pose: 0 0 2 1 0 0 0\n# gap: 1\n"
                            "# normal: unknown unknown unknown\n# tank lower: -4 -4 -4\n"
                            "# tank upper: 4 4 4\n# tank volume: 512\n# unbounded:");
    for (int i = 0; i < 36; i++)
        sample_append(&file, i % 7 ? " 0" : " 9", 2);
    sample_append(&file, "\n", 1);
    sample_append(&file, sample_tensor, strlen(sample_tensor));
    save(file);
}

static void seed_tensor(void) {
    seed_placed_tensor();
    save_text(sample_tensor);
    save_edited(sample_tensor, "\n", "},\n{");
    sample file = sample_of("# stokeslet tensor format: 1\n# method: rpy\n# points: 4\n# unit: 1\n"
                            "# origin: 1 2 3\n# volume: unknown\n# warning: a\n# strain coupling:");
    for (int i = 0; i < 30 + 25; i++) {
        const char *next = i == 30 ? "\n# strain stresslet: 1" : " 1";
        sample_append(&file, next, strlen(next));
    }
    sample_append(&file, "\n", 1);
    sample_append(&file, sample_tensor, strlen(sample_tensor));
    save(file);
}

/* OBJ with short numbers, where one changed byte makes another shape. */
static void seed_remesh(void) {
    const char *cube = "v 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\nv 0 0 4\nv 4 0 4\nv 4 4 4\nv 0 4 4\n"
                       "f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
    const char *const additions[] = {
        "",
        "v 1 1 1\nv 3 1 1\nv 1 3 1\nv 1 1 3\nf -4 -3 -2\nf -4 -1 -3\nf -4 -2 -1\nf -3 -1 -2\n",
        "v 1 1 1\nv 9 1 1\nv 1 9 1\nv 1 1 9\nf -4 -2 -3\nf -4 -3 -1\nf -4 -1 -2\nf -3 -2 -1\n",
        "v 9 9 0\nv 2 0 0\nv 2 -5 1e-3\nf 3 7 9\nf 1 10 11\nf 1 1 2\n",
    };
    for (size_t i = 0; i < sizeof additions / sizeof *additions; i++) {
        sample file = sample_of(cube);
        sample_append(&file, additions[i], strlen(additions[i]));
        save(file);
    }
    save_edited(cube, "f 5 6 7 8\n", "");
    save_edited(cube, " 4\nv", " 1e-3\nv");
    save(sample_binary_stl("", 4, 4));
    save(sample_of(sample_points));
}

int main(int count, char **arguments) {
    static const struct {
        const char *name;
        void (*seed)(void);
    } targets[] = {{"stl", seed_stl},       {"obj", seed_obj},       {"ply", seed_ply},
                   {"off", seed_off},       {"points", seed_points}, {"tensor", seed_tensor},
                   {"xyz", seed_xyz},       {"lammps", seed_lammps}, {"columns", seed_columns},
                   {"remesh", seed_remesh}, {"scene", seed_scene}};
    for (size_t i = 0; count == 2 && i < sizeof targets / sizeof *targets; i++)
        if (!strcmp(arguments[1], targets[i].name)) {
            targets[i].seed();
            return EXIT_SUCCESS;
        }
    fprintf(stderr, "usage: seeds TARGET\n");
    return EXIT_FAILURE;
}
