/* OBJ, PLY and OFF. */
#include "core/random.h"
#include "support/reading.h"

#include <math.h>
#include <stdio.h>

typedef struct change {
    const char *text;
    edit edit;
} change;

static const change dialects[] = {
    {sample_obj, {"f 1 3 2", "vt 0 0\nvn 0 0 1\ns 1\nusemtl a\nf 1/1/1 3//1 2/1 # remark", NULL}},
    {sample_obj, {"f 2 3 4", "f -3 -2 -1", NULL}},
    {sample_obj, {"v 0.25 -0.5 2.625\nf 1 3 2", "f -3 -1 -2\nv 0.25 -0.5 2.625", NULL}},
    {sample_obj,
     {"v 0.25 -0.5 2.625\nf 1 3 2\nf 1 2 4", "f 1 2 4\nv 0.25 -0.5 2.625\nf 1 3 2", NULL}},
    {sample_obj, {" 3 ", "\\\n 3 \\\r\n", NULL}},
    {sample_obj, {"1.75 ", "1.75 \\\n", NULL}},
    {sample_obj, {"o grain", "l 1 \\\nvn 0 \\\nmtllib C:\\models\\", NULL}},
    {sample_obj, {"0.125\n", "0.125 0.5 0.5 0.5\n", NULL}},
    {sample_obj, {".", ",", NULL}},
    {sample_off, {"OFF\n", "OFF", NULL}},
    {sample_off, {"OFF\n", "# made today\nCOFF # colored\n\n# counts\n", NULL}},
    {sample_off, {"4 4 6", "4 4", NULL}},
    {sample_off, {"OFF\n", "", NULL}},
    {sample_off, {"OFF\n4 4 6", "# no keyword\n4 4", NULL}},
    {sample_off, {"\n", " ", NULL}},
    {sample_off, {"0.125\n", "0.125 ", NULL}},
    {sample_off, {"\n3 ", " 3 ", NULL}},
    {sample_off, {"3\n3 ", "3 3 ", NULL}},
    {sample_off, {"5\n", "5 0.5 0.5 0.5\n", NULL}},
    {sample_off, {"3 0 2 1", "3 0 2 1 255 0 0", NULL}},
    {sample_text_ply,
     {"element face", "comment a\nobj_info b\nelement empty 9\nelement face", NULL}},
    {sample_text_ply, {"uchar int", "uint8 uint32", NULL}},
    {sample_text_ply, {"0.125", "1.25e-1", NULL}},
};

static const change faults[] = {
    {sample_obj, {"f 2 3 4", "f 2 3 5", "face 4 uses vertex 5, but there are 4"}},
    {sample_obj, {"f 2 3 4", "f 2 3 0", "line 9: expected a vertex index"}},
    {sample_obj, {"f 2 3 4", "f 2 3 99999999999999999999", "line 9: expected a vertex index"}},
    {sample_obj, {"f 2 3 4", "f 2 3 -5", "line 9: index -5 reaches back"}},
    {sample_obj, {"f 2 3 4\n", "f 2 3", "line 9: a face has 2 corners"}},
    {sample_obj, {"f 2 3 4", "2 3 4", "line 9: expected a statement"}},
    {sample_obj, {"f 2 3 4", "surf 0 1 0 1 1 2 3 4", "free-form"}},
    {sample_obj, {"1.75", "inf", "line 3: expected a finite coordinate"}},
    {sample_off, {"4 4 6", "4 4000000000 6", "promises 4000000000 faces"}},
    {sample_off, {"4 4 6", "4 5 6", "promises 5 faces, but the file holds 4"}},
    {sample_off, {"4 4 6", "4 3 6", "line 10: there is more"}},
    {sample_off, {"4 4 6", "-4 4 6", "line 2: expected the number of vertices"}},
    {sample_off, {"3 1 2 3", "3 1 2 4294967299", "face 4 uses vertex 4294967299"}},
    {sample_off, {"3 1 2 3", "2 1 2", "face 4 has 2 corners"}},
    {sample_off, {"2\n3 1 2 3", "2 3 1 2 3 3", "line 9: there is more"}},
    {sample_off, {"2\n3 1 2 3", "2 255 0 0 255", "it is cut short"}},
    {sample_off, {"OFF", "4OFF", "three dimensions"}},
    {sample_off, {"OFF", "OFF BINARY", "only text OFF"}},
    {sample_text_ply, {"vertex 4", "vertex 4000000000", "promises 4000000000 'vertex'"}},
    {sample_text_ply, {"face 4", "face 5", "promises 5 'face' elements, but the file holds 4"}},
    {sample_text_ply, {"face 4", "face 3", "line 17: there are more elements"}},
    {sample_text_ply, {"float z", "float w", "lack one of x, y and z"}},
    {sample_text_ply, {"float z", "real z", "line 6: 'real' is not a PLY type"}},
    {sample_text_ply, {"ascii", "text", "'text' is not a PLY format"}},
    {sample_text_ply, {"element vertex 4\n", "", "before any element"}},
    {sample_text_ply, {"vertex_indices", "corners", "no list 'vertex_indices'"}},
    {sample_text_ply, {"end_header\n", "", "no 'end_header'"}},
    {sample_text_ply, {"3 1 2 3", "3 1 2 -3", "line 17: face 4 has -3 for a vertex index"}},
    {sample_text_ply, {"3 1 2 3", "-3 1 2 3", "the length of a list"}},
    {sample_text_ply, {"1.75", "nan", "line 11: vertex 2 has nan for a coordinate"}},
};

START_TEST(dialects_give_the_same_mesh) {
    assert_reads(edited(dialects[_i].text, dialects[_i].edit), 4, NULL);
}

START_TEST(faults_are_placed) {
    assert_refused(edited(faults[_i].text, faults[_i].edit), faults[_i].edit.words);
}

START_TEST(off_may_share_lines_and_have_colors) {
    sample file = sample_filled(
        "NOFF 4 4 0\n<$x $y $z 0 0 1>3 0 2 1 9 9 9 9\n3 0 1 3 9 9 9 9\n3 0 3 2\n3 1 2 3\n");
    assert_reads(sample_replace(file, "0.125 0 0 1\n", "0.125 0 0 1 "), 4, NULL);
    assert_reads(sample_replace(edited(sample_off, (edit){"OFF\n", "", NULL}), "0.125\n", "0.125 "),
                 4, NULL);
}

START_TEST(points_that_could_be_counts_and_faces_stay_points) {
    const char *texts[] = {"3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1\n2 0 1\n",
                           "4 1\n0 0 0 1\n1 0 0 1\n0 1 0 1\n3 0 1 2\n",
                           "3 0 0\n0 0 1\n1 0 0\n0 1 0\n"};
    const size_t counts[] = {6, 4, 4};
    for (int i = 0; i < COUNT(texts); i++) {
        stokeslet_mesh *mesh = parsed(sample_of(texts[i]));
        ck_assert(info_of(mesh).vertices == counts[i] && !info_of(mesh).triangles);
        assert_warns(mesh, (const char *[]){NULL, "--columns", "write OFF above it"}[i]);
        stokeslet_mesh_free(mesh);
    }
}

/* A band of unit squares, whose faces start beyond the first window. */
START_TEST(long_off_is_read_without_keyword_and_with_any_lines) {
    enum { SQUARES = 15000 };
    FILE *file = fopen(scratch_path("band"), "w");
    ck_assert_ptr_nonnull(file);
    fprintf(file, "%d %d 0\n", 2 * SQUARES + 2, SQUARES);
    for (int x = 0; x <= SQUARES; x++)
        fprintf(file, "%d 0 0.5%c%d 1 0.5\n", x, _i & 1 ? ' ' : '\n', x);
    for (int x = 0; x < SQUARES; x++)
        fprintf(file, "4 %d %d %d %d%s", 2 * x, 2 * x + 2, 2 * x + 3, 2 * x + 1,
                _i & 2 ? (x % 2 ? "\n" : " ") : " 3 0 1 2\n");
    fclose(file);
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_read(scratch_path("band"), NULL, &mesh));
    ck_assert_double_eq_tol(info_of(mesh).area, SQUARES, 1e-8);
    stokeslet_mesh_free(mesh);
}

START_TEST(binary_ply_is_read_in_both_orders_after_any_line_end) {
    const char *line_ends[] = {"\n", "\r\n", "\r"};
    for (int i = 0; i < 2 * COUNT(line_ends); i++)
        assert_reads(sample_binary_ply(i % 2, line_ends[i / 2]), 4, NULL);
}

START_TEST(binary_ply_cut_anywhere_is_refused) {
    sample file = sample_binary_ply(true, "\n");
    size_t header = (size_t)(strstr(file.bytes, "end_header\n") - file.bytes) + 11;
    while (--file.length >= header)
        assert_refused(file, "cut short");
}

START_TEST(binary_ply_with_uncounted_faces_is_refused) {
    assert_refused(sample_replace(sample_binary_ply(false, "\n"), "face 4", "face 3"), "more data");
}

START_TEST(strips_keep_their_winding) {
    sample file = edited(sample_text_ply, (edit){"face 4", "tristrips 1", NULL});
    file = sample_replace(file, "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3", "10 0 2 1 3 0 0 -1 0 3 2");
    assert_reads(file, 4, NULL);
}

START_TEST(vertices_alone_are_a_point_list) {
    sample ply = edited(sample_text_ply, (edit){"face 4", "face 0", NULL});
    ply.length = (size_t)(strstr(ply.bytes, "3 0 2 1") - ply.bytes);
    assert_reads(ply, 0, NULL);
    assert_reads(edited(sample_obj, (edit){"f ", "# ", NULL}), 0, "no faces");
}

START_TEST(an_open_surface_that_stops_in_a_line_is_suspect) {
    stokeslet_mesh *mesh = parsed(edited(sample_obj, (edit){"\nf 2 3 4\n", "", NULL}));
    assert_warns(mesh, "may be cut short");
    stokeslet_mesh_free(mesh);
}

/* One face through the points, from the one at `first`, in a tilted plane. */
static void assert_covers(const double (*points)[2], int count, int first) {
    sample file = sample_of("");
    char line[96];
    double area = 0;
    for (int i = 0; i < count; i++) {
        const double *p = points[i], *q = points[(i + 1) % count];
        area += (p[0] * q[1] - p[1] * q[0]) / 2;
        sample_append(&file, line,
                      sprintf(line, "v %.17g %.17g %.17g\n", 0.6 * p[0], p[1], 0.8 * p[0]));
    }
    sample_append(&file, "f", 1);
    for (int i = 0; i < count; i++)
        sample_append(&file, line, sprintf(line, " %d", (first + i) % count + 1));
    sample_append(&file, "\n", 1);
    stokeslet_mesh *mesh = parsed(file);
    ck_assert_double_eq_tol(info_of(mesh).area, fabs(area), 1e-12);
    stokeslet_mesh_free(mesh);
}

START_TEST(concave_faces_are_covered_once) {
    const double dart[][2] = {{0, 0}, {2, 1}, {4, 0}, {2, 3}};
    const double comb[][2] = {{0, 0}, {0, 3}, {1, 3}, {1, 1}, {2, 1}, {2, 3}, {3, 3},
                              {3, 1}, {4, 1}, {4, 3}, {5, 3}, {5, 0}, {3, 0}, {2, 0}};
    const double frame[][2] = {{0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0},
                               {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}};
    for (int first = 0; first < COUNT(comb); first++) {
        assert_covers(dart, COUNT(dart), first);
        assert_covers(comb, COUNT(comb), first);
        assert_covers(frame, COUNT(frame), first);
    }
}

START_TEST(random_stars_are_covered_once) {
    uint64_t seed = 3;
    for (int trial = 0; trial < 200; trial++) {
        double points[40][2];
        int count = 4 + trial % 37;
        for (int i = 0; i < count; i++) {
            double radius = 0.1 + stokeslet_random(&seed), angle = 2 * M_PI * i / count;
            points[i][0] = radius * cos(angle), points[i][1] = radius * sin(angle);
        }
        assert_covers((const double(*)[2])points, count, trial);
    }
}

START_TEST(a_bent_quad_splits_from_its_first_corner) {
    stokeslet_mesh *mesh = parsed(sample_of("v 0 0 0\nv 1 0 0\nv 1 1 1\nv 0 1 0\nf 1 2 3 4\n"));
    ck_assert_double_eq_tol(info_of(mesh).area, M_SQRT2, 1e-14);
    stokeslet_mesh_free(mesh);
}

START_TEST(a_face_that_crosses_itself_still_gives_its_triangles) {
    stokeslet_mesh *mesh = parsed(sample_of("v 0 0 0\nv 5 0 0\nv 1 3 0\nv 2 -2 0\nv 4 4 0\n"
                                            "v 6 -1 0\nv -1 1 0\nf 1 2 3 4 5 6 7\n"));
    ck_assert_uint_eq(info_of(mesh).triangles_read, 5);
    stokeslet_mesh_free(mesh);
}

/* A saw: its teeth are 1 high, on a strip 1 high. */
START_TEST(a_large_concave_face_is_clipped_or_refused) {
    int length = _i ? 20000 : 2000;
    FILE *file = fopen(scratch_path("saw.obj"), "w");
    ck_assert_ptr_nonnull(file);
    for (int x = length; x >= 0; x--)
        fprintf(file, "v %d %d 0\n", x, 1 + x % 2);
    fprintf(file, "v 0 0 0\nv %d 0 0\nf", length);
    for (int corner = 1; corner <= length + 3; corner++)
        fprintf(file, " %d", corner);
    fputc('\n', file);
    fclose(file);
    stokeslet_mesh *mesh;
    stokeslet_status status = stokeslet_mesh_read(scratch_path("saw.obj"), NULL, &mesh);
    if (_i) {
        ASSERT_FAILS(status, STOKESLET_ERROR_MEMORY, "20003 corners");
        return;
    }
    ASSERT_OK(status);
    ck_assert_double_eq_tol(info_of(mesh).area, 1.5 * length, 1e-9);
    stokeslet_mesh_free(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, dialects_give_the_same_mesh, 0, COUNT(dialects));
    tcase_add_loop_test(tests, faults_are_placed, 0, COUNT(faults));
    tcase_add_test(tests, off_may_share_lines_and_have_colors);
    tcase_add_test(tests, points_that_could_be_counts_and_faces_stay_points);
    tcase_add_loop_test(tests, long_off_is_read_without_keyword_and_with_any_lines, 0, 4);
    tcase_add_test(tests, binary_ply_is_read_in_both_orders_after_any_line_end);
    tcase_add_test(tests, binary_ply_cut_anywhere_is_refused);
    tcase_add_test(tests, binary_ply_with_uncounted_faces_is_refused);
    tcase_add_test(tests, strips_keep_their_winding);
    tcase_add_test(tests, vertices_alone_are_a_point_list);
    tcase_add_test(tests, an_open_surface_that_stops_in_a_line_is_suspect);
    tcase_add_test(tests, concave_faces_are_covered_once);
    tcase_add_test(tests, random_stars_are_covered_once);
    tcase_add_test(tests, a_bent_quad_splits_from_its_first_corner);
    tcase_add_test(tests, a_face_that_crosses_itself_still_gives_its_triangles);
    tcase_add_loop_test(tests, a_large_concave_face_is_clipped_or_refused, 0, 2);
}
