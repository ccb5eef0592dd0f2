#include "scene/scene.h"
#include "support/samples.h"
#include "support/surroundings.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#define SCOPED_SCENE STOKESLET_SCOPED_BY(stokeslet_scene_free_at) stokeslet_scene *
#define COUNT(array) (int)(sizeof(array) / sizeof *(array))
#define BALL "sphere:radius=1"
#define EGG "ellipsoid:x=1,y=0.5,z=0.5"

static const char *saved(const char *name, const char *text) {
    return scratch_file(name, text, strlen(text));
}

static stokeslet_scene *scene_with(const char *text, const stokeslet_scene_options *options) {
    stokeslet_scene *scene;
    ASSERT_OK(stokeslet_scene_read(saved("scene.csv", text), options, NULL, &scene));
    return scene;
}

static stokeslet_scene_body body_at(const stokeslet_scene *scene, size_t index) {
    stokeslet_scene_body body = {.size = sizeof body};
    ASSERT_OK(stokeslet_scene_get_body(scene, index, &body));
    return body;
}

static stokeslet_joint joint_at(const stokeslet_scene *scene, size_t index) {
    stokeslet_joint joint = {.size = sizeof joint};
    ASSERT_OK(stokeslet_scene_get_joint(scene, index, &joint));
    return joint;
}

static void assert_values(const double *values, const double *expected, size_t count) {
    for (size_t k = 0; k < count; k++)
        ASSERT_NEAR(values[k], expected[k], 1e-14);
}

START_TEST(every_column_reaches_the_scene) {
    SCOPED_SCENE scene =
        scene_with("rate,stiffness,az,ay,ax,pz,py,px,joint,parent,b2,b1,fixed,tz,ty,tx,fz,fy,fx,qz,"
                   "qy,qx,qw,z,y,x,file\n"
                   ",7,0.8,0,0.6,3,2,1,hinge,2,-2,1.5,,6,5,4,3,2,1,4,-2,2,1,30,20,10," BALL "\n"
                   "-3,,0,1,0,6,5,4,motor,0,,,,,,,,,,,,,,,,5," BALL "\n"
                   ",,,,,,,,,,,,1,,,,,,,,,,,,,,disk:radius=1\n",
                   NULL);
    stokeslet_scene_body first = body_at(scene, 0), last = body_at(scene, 2);
    assert_values(first.pose, (double[]){10, 20, 30, 0.2, 0.4, -0.4, 0.8}, 7);
    assert_values(first.load, (double[]){1, 2, 3, 4, 5, 6}, 6);
    assert_values(first.squirmer, (double[]){1.5, -2}, 2);
    assert_values(last.pose, (double[]){0, 0, 0, 1, 0, 0, 0}, 7);
    assert_values(last.load, (double[]){0, 0, -1, 0, 0, 0}, 6);
    ck_assert(!first.fixed && last.fixed && first.shape == 0 && last.shape == 1);
    stokeslet_joint hinge = joint_at(scene, 0), motor = joint_at(scene, 1);
    ck_assert(hinge.kind == STOKESLET_JOINT_HINGE && hinge.parent == 2 && hinge.stiffness == 7);
    ck_assert(motor.kind == STOKESLET_JOINT_MOTOR && motor.parent == 0 && motor.rate == -3);
    assert_values(hinge.point, (double[]){1, 2, 3}, 3);
    assert_values(hinge.axis, (double[]){0.6, 0, 0.8}, 3);
    assert_values(motor.point, (double[]){4, 5, 6}, 3);
    ck_assert(joint_at(scene, 2).kind == STOKESLET_JOINT_NONE &&
              !stokeslet_scene_warning(scene, 0));
}
END_TEST

static const char *const same_pair[] = {
    "```csv\nfile,x,fixed,parent,joint,px,az\n" BALL ",0,1\n" EGG ",3.5,,0,hinge,1.25,1\n```\n",
    "file,x,fixed,parent,joint,px,az\n" BALL ",,1,,,,\n\"" EGG "\",3.5,,0,hinge,1.25,1\n",
    "file,x,fixed,parent,joint,px,az\r" BALL ",0,yes\r" EGG ",3.5,no,0.0,Hinge,1.25,1",
    "\xef\xbb\xbfMy pair, a file;;;\r\n\r\n File ;X;FIXED;Parent;Joint;PX;AZ;;\r\n" BALL
    ";0;WAHR;;;;;;\r\n;;;\r\n" EGG ";3,5;FALSCH;0,0;HINGE;1,25;1;;\r\n;;;;\r\n",
    "parent\tjoint\tfile\tx\tfixed\tpx\taz\n\t\t" BALL "\t\tTRUE\t\t\n0\thinge\t" EGG
    "\t3,5\t\t1,25\t1\n",
    "# file x fixed parent joint px az\n" BALL "   0 1 nan free 0 0 # held\n# next\n  " EGG
    " 3.5 0 0 hinge 1.25 1\n",
    ",file,x,fixed,parent,joint,px,az\n0," BALL ",0.0,True,,,,\n1,\"" EGG
    "\",3.5,False,0.0,hinge,1.25,1.0\n",
    "\"file\",\"x\",\"fixed\",\"parent\",\"joint\",\"px\",\"az\"\n\"" BALL
    "\",0,TRUE,NA,NA,NA,NA\n\"" EGG "\",\"3.5\",FALSE,0,\"hinge\",1.25,1\n",
    "sep=;\nFile;run 3\nfile;fixed\n" BALL
    ";1\n\"# a note; quoted\";\nfile, x, parent, joint, px, az\n"
    "ellipsoid:x=1, y=0.5, z=0.5, +35e-1, 0, hinge, 1.25, 1 # last, but one\n",
};

static void assert_pair(sample file) {
    SCOPED_SCENE scene = NULL;
    ASSERT_OK(
        stokeslet_scene_read(scratch_file("pair", file.bytes, file.length), NULL, NULL, &scene));
    ck_assert_uint_eq(stokeslet_scene_body_count(scene), 2);
    ck_assert_pstr_eq(stokeslet_scene_warning(scene, 0), NULL);
    ck_assert(body_at(scene, 0).fixed && !body_at(scene, 1).fixed && !joint_at(scene, 0).kind);
    ck_assert(body_at(scene, 0).pose[0] == 0 && body_at(scene, 1).pose[0] == 3.5);
    stokeslet_joint joint = joint_at(scene, 1);
    ck_assert(joint.kind == STOKESLET_JOINT_HINGE && joint.point[0] == 1.25 && joint.axis[2] == 1);
    ASSERT_CLOSE(stokeslet_scene_shape(scene, 1)->info.volume, M_PI / 3, 1e-9);
}

START_TEST(tables_are_read_as_programs_save_them) {
    assert_pair(sample_of(same_pair[_i]));
    if (!strchr(same_pair[_i], 0xef))
        assert_pair(sample_widen(sample_of(same_pair[_i]), 2, _i % 2, true));
}
END_TEST

#define JOINTS "file,x,parent,joint,px,az,rate\n"

static const char *const refusals[][2] = {
    {"", "the file is empty"},
    {BALL ",0,0,0\n", "there is no header"},
    {"PK\3\4", "save the sheet as CSV"},
    {"title\nfile,x\n,,\n", "no row follows the header on line 2"},
    {"x,y,z\n1,2,3\n", "line 1: the column 'file' is missing"},
    {"A file\n\nfile,x,stifness\n", "line 3: unknown column 'stifness': did you mean stiffness?"},
    {"filename;x\n", "unknown column 'filename': did you mean file?"},
    {"file,rho\n", "did you mean density?"},
    {"file,x,radius\n", "as in sphere:radius=2"},
    {"file,x,colour\n", "unknown column 'colour': the columns are"},
    {"file,x,y,X\n", "line 1: the column x is given twice"},
    {"file,x\n" BALL ",0\n\n" BALL ",3 m\n",
     "line 4 (body 1): x is '3 m': it must be a finite number"},
    {"file,x\n" BALL ",nan\n", "x is 'nan'"},
    {"file,fz\n" BALL ",1e999\n", "fz is '1e999'"},
    {"file,x\n" BALL ",#N/A\n", "x is '#N/A'"},
    {"file,x\n#REF!,1\n", "cannot read"},
    {"file,x\n,1\n", "line 2 (body 0): its file is missing"},
    {"file,x\n\"a\nb.stl\",2\n", "line 2 (body 0): the quote before 'a' does not close"},
    {"file,fixed\n" BALL ",2\n", "fixed is '2'"},
    {"file,x,y\n" BALL ",3,5,0\n", "cell 4, '0', has no name in the header"},
    {"file,,x\n" BALL ",3,5\n", "cell 2, '3', has no name"},
    {"file;x\nsphere:radius=0,5;1\n", "write its numbers with a decimal point"},
    {"file;x;y\n" BALL ";0,5;1.250\n", "line 2: '1.250' is ambiguous"},
    {"file,x\n" BALL ",\"1,250\"\n", "line 2: a comma before three digits is ambiguous"},
    {"file\nsphere:r=1\n", "line 2 (body 0): sphere:r=1: unknown parameter"},
    {"file,x\n" BALL ",0\ngone.stl,5\n", "scene.csv: line 3 (body 1): cannot read"},
    {"file\nscene.csv\n", "line 2 (body 0): "},
    {"file,qw\n" BALL ",0\n", "line 2 (body 0): the orientation (0, 0, 0, 0) is not a rotation"},
    {"file,density\n" BALL ",2650\n", "line 2 (body 0): a density needs"},
    {"file,x\n" BALL ",9\n\n" BALL ",0\n" BALL ",8\n",
     "lines 2 and 5: bodies 0 and 2 overlap by 1"},
    {JOINTS BALL ",0\n" BALL ",3,2,hinge,1,1\n", "line 3 (body 1): the parent 2 does not exist"},
    {JOINTS BALL ",0,-1\n", "the parent '-1' does not exist"},
    {JOINTS BALL ",0,0.5\n", "the parent '0.5' does not exist"},
    {JOINTS BALL ",0,1,hinge,1,1\n" BALL ",3,0,hinge,1,1\n",
     "line 3 (body 1): joining body 1 to body 0 closes a loop"},
    {JOINTS BALL ",0\n" BALL ",3,0\n", "line 3 (body 1): it has a parent but no joint"},
    {JOINTS BALL ",0\n" BALL ",3,,motor,1,1\n", "it has a joint but no parent"},
    {JOINTS BALL ",0,,,,,2\n", "it has rate but no joint"},
    {JOINTS BALL ",0\n" BALL ",3,0,ball,1,1\n", "joint is 'ball'"},
    {JOINTS BALL ",0\n" BALL ",3,0,motor,1,0\n", "line 3 (body 1): the joint's axis is (0, 0, 0)"},
    {JOINTS BALL ",0\n" BALL ",3,0,motor,1\n", "the row has no ax, ay or az"},
};

START_TEST(faults_are_refused_with_their_row_and_cause) {
    stokeslet_scene *scene;
    stokeslet_status status =
        stokeslet_scene_read(saved("scene.csv", refusals[_i][0]), NULL, NULL, &scene);
    ck_assert(status < 0 && status != STOKESLET_ERROR_ARGUMENT && !scene);
    ck_assert_msg(strstr(stokeslet_error_message(), refusals[_i][1]), "%s",
                  stokeslet_error_message());
}
END_TEST

static const char *const doubts[][2] = {
    {"file,x,fx\n" BALL ",0,1\n" BALL ",3,1\n",
     "line 2 (body 0): fx or fy is given without fz, so fz is -1"},
    {"file,qx\n" BALL ",0.7\n", "so qw is 1"},
    {JOINTS BALL ",-2\n" BALL ",2,0,motor,,1\n", "its point is the lab's origin"},
    {"file,x (mm)\n" BALL ",1\n", "the units in the header are ignored"},
    {"file,x,fz\n,mm,N\n" BALL ",1,0\n", "the units in the header are ignored"},
    {"file,x\n" BALL ",NA\n", "line 2: x is 'NA', which is taken as its default"},
    {"file,x,y,z\n" BALL ",1,2", "may be cut short"},
    {BALL ",5,0,0\nfile,x,y,z\n" BALL ",0,0,0\n", "line 1 is above the header"},
    {"file;x\n" BALL ";1.250\n", "taken as a decimal point"},
    {"," JOINTS "1," BALL ",-2\n2," BALL ",2,0,motor,0,1\n", "a parent is a row, counted from 0"},
};

START_TEST(each_guess_gets_one_warning) {
    SCOPED_SCENE scene = scene_with(doubts[_i][0], NULL);
    const char *warning = stokeslet_scene_warning(scene, 0);
    ck_assert_msg(warning && strstr(warning, doubts[_i][1]), "%s", warning ? warning : "none");
    ck_assert_pstr_eq(stokeslet_scene_warning(scene, 1), NULL);
}
END_TEST

START_TEST(only_lengths_take_the_unit) {
    stokeslet_scene_options options;
    ASSERT_OK(stokeslet_scene_options_defaults(&options, sizeof options));
    options.unit = 1e-3;
    SCOPED_SCENE scene = scene_with("file,x,fx,density,b1,parent,joint,px,az,stiffness\n" BALL
                                    ",-2,5,2650,7\n" BALL ",2,,,,0,hinge,1,1,3\n",
                                    &options);
    stokeslet_scene_body dense = body_at(scene, 0);
    ck_assert(dense.pose[0] == -2e-3 && dense.density == 2650 && dense.squirmer[0] == 7);
    ck_assert(dense.load[0] == 5 && dense.load[2] == 0 && body_at(scene, 1).load[2] == -1);
    ASSERT_CLOSE(joint_at(scene, 1).point[0], 1e-3, 1e-14);
    ck_assert(joint_at(scene, 1).stiffness == 3 && !stokeslet_scene_warning(scene, 1));
    ck_assert_ptr_nonnull(strstr(stokeslet_scene_warning(scene, 0), "(body 1): it has no density"));
}
END_TEST

START_TEST(a_body_behind_the_wall_is_refused_with_its_line) {
    SCOPED_SURROUNDINGS wall = wall_facing((vec3){0, 0, 1});
    stokeslet_scene_options options;
    stokeslet_scene *scene;
    ASSERT_OK(stokeslet_scene_options_defaults(&options, sizeof options));
    options.surroundings = wall;
    const char *path = saved("scene.csv", "file,z\n" BALL ",5\n" BALL ",0.5\n");
    ASSERT_FAILS(stokeslet_scene_read(path, &options, NULL, &scene), STOKESLET_ERROR_GEOMETRY,
                 "line 3: body 1 crosses the wall by 0.5");
}
END_TEST

START_TEST(files_are_found_beside_the_table_and_read_once) {
    const char *const names[] = {"a, \"b\" #1.obj", "box:x=7", "-"};
    for (int i = 0; i < COUNT(names); i++)
        saved(names[i], sample_obj);
    SCOPED_SCENE scene =
        scene_with("file,x\n\"a, \"\"b\"\" #1.obj\",0\nbox:x=7,10\n-,20\nbox:x=6,30\n"
                   "./box:x=7,40\n.\\-,50\nbox:x=6,60\n",
                   NULL);
    ck_assert_uint_eq(stokeslet_scene_shape_count(scene), 4);
    for (size_t i = 0; i < 7; i++)
        ck_assert_uint_eq(body_at(scene, i).shape, i < 4 ? i : i - 3);
    for (size_t shape = 0; shape < 4; shape++)
        ASSERT_CLOSE(stokeslet_scene_shape(scene, shape)->info.volume,
                     shape < 3 ? SAMPLE_VOLUME : 6, 1e-9);
}
END_TEST

START_TEST(a_file_gives_its_name_to_its_warnings) {
    saved("beads.txt", "x y z r\n0 0 0 1\n1 0 0 1\n");
    saved("open.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    SCOPED_SCENE scene = scene_with("file,x\nbeads.txt,0\nopen.obj,9\n", NULL);
    ck_assert_uint_eq(stokeslet_scene_shape(scene, 0)->info.beads, 2);
    ck_assert_ptr_nonnull(stokeslet_mesh_warning(stokeslet_scene_shape(scene, 1), 0));
    ck_assert(!strncmp(stokeslet_scene_warning(scene, 0), "open.obj: ", 10));
}
END_TEST

START_TEST(the_table_may_come_from_standard_input) {
    int kept = dup(STDIN_FILENO),
        table = open(saved("scene.csv", "file,y\n" BALL ",2\n"), O_RDONLY);
    ck_assert(table >= 0 && dup2(table, STDIN_FILENO) == STDIN_FILENO);
    SCOPED_SCENE scene = NULL;
    ASSERT_OK(stokeslet_scene_read("-", NULL, NULL, &scene));
    ck_assert(body_at(scene, 0).pose[1] == 2);
    if (kept >= 0)
        dup2(kept, STDIN_FILENO), close(kept);
    close(table);
}
END_TEST

/* Longer than the window through which files are read. */
START_TEST(a_long_table_keeps_every_row) {
    enum { ROWS = 12000 };
    const char *path = scratch_path("long.csv");
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    fputs("file,x,y\r\n", file);
    for (int i = 0; i < ROWS; i++)
        fprintf(file, "sphere:radius=0.%d,%d,%d\r\n", 1 + i % 3, i % 100, i / 100);
    fclose(file);
    SCOPED_SCENE scene = NULL;
    ASSERT_OK(stokeslet_scene_read(path, NULL, NULL, &scene));
    ck_assert(stokeslet_scene_body_count(scene) == ROWS && stokeslet_scene_shape_count(scene) == 3);
    size_t wrong = 0;
    for (size_t i = 0; i < ROWS; i++)
        wrong += scene->shape_of[i] != i % 3 ||
                 scene->poses[i].position.x + 100 * scene->poses[i].position.y != (double)i;
    ck_assert_uint_eq(wrong, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_column_reaches_the_scene);
    tcase_add_loop_test(tests, tables_are_read_as_programs_save_them, 0, COUNT(same_pair));
    tcase_add_loop_test(tests, faults_are_refused_with_their_row_and_cause, 0, COUNT(refusals));
    tcase_add_loop_test(tests, each_guess_gets_one_warning, 0, COUNT(doubts));
    tcase_add_test(tests, only_lengths_take_the_unit);
    tcase_add_test(tests, a_body_behind_the_wall_is_refused_with_its_line);
    tcase_add_test(tests, files_are_found_beside_the_table_and_read_once);
    tcase_add_test(tests, a_file_gives_its_name_to_its_warnings);
    tcase_add_test(tests, the_table_may_come_from_standard_input);
    tcase_add_test(tests, a_long_table_keeps_every_row);
}
