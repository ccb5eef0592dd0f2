/* Where bytes come from, how text is decoded, and what is no mesh. */
#include "core/random.h"
#include "support/reading.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char *const texts[] = {sample_text_stl, sample_obj, sample_off, sample_text_ply,
                                    sample_points};

START_TEST(every_encoding_gives_the_same_body) {
    size_t triangles = texts[_i] == sample_points ? 0 : 4;
    sample plain = sample_of(texts[_i]), marked = sample_of("\xef\xbb\xbf"), padded = plain;
    sample_append(&marked, plain.bytes, plain.length);
    sample_append(&padded, (char[100]){0}, 100);
    assert_reads(marked, triangles, NULL);
    assert_reads(padded, triangles, NULL);
    assert_reads(sample_replace(plain, "\n", "\r"), triangles, NULL);
    sample windows = sample_replace(plain, "\n", "\r\n");
    for (int form = 0; form < 8; form++)
        assert_reads(sample_widen(windows, form & 1 ? 4 : 2, form & 2, form & 4), triangles, NULL);
}

START_TEST(what_is_no_mesh_is_named) {
    assert_refused(sample_of(""), "empty");
    assert_refused(sample_of("\n<!DOCTYPE html>\n<html></html>"), "web page");
    assert_refused(sample_of("version https://git-lfs.github.com/spec/v1\nsize 684\n"), "Git LFS");
    assert_refused(sample_of("ISO-10303-21;\nHEADER;\n"), "STEP");
    assert_refused(sample_of("PK\3\4\24"), "zip");
    assert_refused(sample_of("\x1f\x8b\x08"), "gzip");
    assert_refused(sample_of("Dear colleague,\nthe mesh is attached.\n"),
                   "no STL, OBJ, PLY or OFF");
    assert_refused(sample_of("\1\2\3\4"), "too short");
    assert_refused(sample_of(sample_tensor), "tensor");
    sample noise = {.length = 4000};
    for (size_t i = 0; i < noise.length; i++)
        noise.bytes[i] = (char)stokeslet_scramble(i + 1);
    assert_refused(noise, "binary data but no STL");
}

START_TEST(failures_name_the_file) {
    stokeslet_mesh *mesh;
    ASSERT_FAILS(stokeslet_mesh_read(scratch_path("absent.stl"), NULL, &mesh), STOKESLET_ERROR_IO,
                 "absent.stl: No such file");
    ASSERT_FAILS(stokeslet_mesh_read(scratch_path(""), NULL, &mesh), STOKESLET_ERROR_IO,
                 "directory");
    ASSERT_FAILS(stokeslet_mesh_read(scratch_file("a.stl", "v 1 2", 5), NULL, &mesh),
                 STOKESLET_ERROR_FORMAT, "a.stl: line 1: ");
    ASSERT_FAILS(stokeslet_mesh_read(NULL, NULL, &mesh), STOKESLET_ERROR_ARGUMENT, "path is null");
    ASSERT_FAILS(stokeslet_mesh_parse(NULL, 1, NULL, &mesh), STOKESLET_ERROR_ARGUMENT, "null");
    ASSERT_FAILS(stokeslet_mesh_parse("", 0, NULL, NULL), STOKESLET_ERROR_ARGUMENT, "null");
}

START_TEST(a_file_past_the_limit_is_refused_unread) {
    sample start = sample_binary_stl("", 100000001, 4);
    const char *path = scratch_file("sparse.stl", start.bytes, start.length);
    ck_assert_int_eq(truncate(path, 84 + 50 * (off_t)100000001), 0);
    stokeslet_mesh *mesh;
    ASSERT_FAILS(stokeslet_mesh_read(path, NULL, &mesh), STOKESLET_ERROR_MEMORY,
                 "100000001 facets, over the limit");
}

typedef struct feed {
    const char *path;
    int descriptor;
} feed;

static void *pour(void *argument) {
    const feed *job = argument;
    char bytes[1001];
    int file = open(job->path, O_RDONLY);
    for (ssize_t count; (count = read(file, bytes, sizeof bytes)) > 0;)
        if (write(job->descriptor, bytes, (size_t)count) != count)
            break;
    close(file);
    close(job->descriptor);
    return NULL;
}

static int pipe_to_standard_input(void) {
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    ck_assert_int_eq(dup2(ends[0], STDIN_FILENO), STDIN_FILENO);
    close(ends[0]);
    return ends[1];
}

static stokeslet_mesh *read_through_a_pipe(const char *path) {
    feed job = {path, pipe_to_standard_input()};
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, pour, &job), 0);
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_read("-", NULL, &mesh));
    pthread_join(thread, NULL);
    return mesh;
}

/* A rectangle of 2 by 6000 vertices, whose file is longer than the window in every format. */
static stokeslet_mesh *make_band(void) {
    enum { VERTICES = 12000, TRIANGLES = VERTICES - 2 };
    static double vertices[VERTICES][3];
    static uint32_t triangles[TRIANGLES][3];
    for (uint32_t i = 0; i < VERTICES; i++)
        vertices[i][0] = (i & ~1u) / 8192.0, vertices[i][1] = i % 2, vertices[i][2] = 0x1p-20;
    for (uint32_t i = 0; i < TRIANGLES; i++)
        triangles[i][0] = i + i % 2, triangles[i][1] = i + 1 - i % 2, triangles[i][2] = i + 2;
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_arrays(*vertices, VERTICES, *triangles, TRIANGLES, NULL, &mesh));
    return mesh;
}

static const char *const formats[] = {"stl", "stl-text", "obj", "ply", "xyz"};

START_TEST(long_files_read_alike_from_a_path_and_a_pipe) {
    const char *path = scratch_path("band");
    stokeslet_mesh *band = make_band(), *copies[2];
    ASSERT_OK(stokeslet_mesh_write(band, path, formats[_i]));
    ASSERT_OK(stokeslet_mesh_read(path, NULL, &copies[0]));
    copies[1] = read_through_a_pipe(path);
    for (int i = 0; i < 2; i++) {
        stokeslet_mesh_info info = info_of(copies[i]);
        ck_assert_uint_eq(info.vertices, 12000);
        ck_assert_double_eq(info.upper[0], 11998 / 8192.0);
        if (strcmp(formats[_i], "xyz") != 0)
            ck_assert_double_eq_tol(info.area, 11998 / 8192.0, 1e-11);
        stokeslet_mesh_free(copies[i]);
    }
    stokeslet_mesh_free(band);
}

START_TEST(a_line_end_may_straddle_the_window) {
    enum { WINDOW = 256 * 1024, ROOM = 4 * WINDOW };
    static char text[ROOM];
    for (int shift = -3; shift <= 1; shift++) {
        int length = snprintf(text, ROOM, "v 0 0 0 #%*s\r\n#%*s\r\nv 1 x 0\r\n", WINDOW - 9 + shift,
                              "", 2 * WINDOW, "");
        stokeslet_mesh *mesh;
        ASSERT_FAILS(stokeslet_mesh_parse(text, (size_t)length, NULL, &mesh),
                     STOKESLET_ERROR_FORMAT, "line 3:");
        ASSERT_FAILS(stokeslet_mesh_read(scratch_file("long", text, (size_t)length), NULL, &mesh),
                     STOKESLET_ERROR_FORMAT, "line 3:");
    }
}

static int cancel_at_second_call(void *calls, const char *stage, double fraction) {
    (void)stage, (void)fraction;
    return ++*(int *)calls > 1;
}

START_TEST(a_silent_pipe_can_be_cancelled) {
    int writer = pipe_to_standard_input(), calls = 0;
    stokeslet_control control = {
        .size = sizeof control, .progress = cancel_at_second_call, .user = &calls};
    stokeslet_mesh *mesh;
    ASSERT_FAILS(stokeslet_mesh_read("-", &control, &mesh), STOKESLET_ERROR_CANCELLED, "reading");
    close(writer);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_encoding_gives_the_same_body, 0, COUNT(texts));
    tcase_add_test(tests, what_is_no_mesh_is_named);
    tcase_add_test(tests, failures_name_the_file);
    tcase_add_test(tests, a_file_past_the_limit_is_refused_unread);
    tcase_add_loop_test(tests, long_files_read_alike_from_a_path_and_a_pipe, 0, COUNT(formats));
    tcase_add_test(tests, a_line_end_may_straddle_the_window);
    tcase_add_test(tests, a_silent_pipe_can_be_cancelled);
}
