/* Files that appear whole or not at all, and the meshes written to them. */
#include "io/write/output.h"
#include "support/reading.h"

#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

static stokeslet_status write_padded(const char *path, const char *text, int width) {
    stokeslet_output *output;
    STOKESLET_TRY(stokeslet_output_open(path, &output));
    stokeslet_output_print(output, "%*s", width, text);
    stokeslet_status status = stokeslet_output_commit(output);
    stokeslet_output_free_at(&output);
    return status;
}

static struct stat status_of(const char *name) {
    struct stat status;
    ck_assert_int_eq(lstat(scratch_path(name), &status), 0);
    return status;
}

static void assert_untouched(const char *name) {
    ck_assert_str_eq(contents_of(scratch_path(name)).bytes, "old");
    glob_t found;
    ck_assert_int_eq(glob(scratch_path(".*.tmp"), 0, NULL, &found), GLOB_NOMATCH);
    globfree(&found);
}

START_TEST(an_abandoned_file_leaves_no_trace) {
    stokeslet_output *first, *second;
    ASSERT_OK(stokeslet_output_open(scratch_file("kept", "old", 3), &first));
    ASSERT_OK(stokeslet_output_open(scratch_path("kept"), &second));
    stokeslet_output_print(first, "%200000s", "new");
    stokeslet_output_free_at(&first);
    stokeslet_output_free_at(&second);
    assert_untouched("kept");
}

START_TEST(a_full_disk_leaves_the_earlier_file) {
    const char *path = scratch_file("kept", "old", 3);
    struct rlimit before;
    ck_assert_int_eq(getrlimit(RLIMIT_FSIZE, &before), 0);
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000000, before.rlim_max}), 0);
    stokeslet_status status = write_padded(path, "new", 1000001);
    setrlimit(RLIMIT_FSIZE, &before);
    ASSERT_FAILS(status, STOKESLET_ERROR_IO, "kept: File too large");
    assert_untouched("kept");
}

START_TEST(a_closed_pipe_is_an_error_and_no_signal) {
    int ends[2], saved = dup(STDOUT_FILENO);
    ck_assert_int_eq(pipe(ends), 0);
    signal(SIGPIPE, SIG_DFL);
    fflush(stdout);
    dup2(ends[1], STDOUT_FILENO);
    close(ends[0]), close(ends[1]);
    stokeslet_status status = write_padded("-", "new", 0);
    dup2(saved, STDOUT_FILENO);
    close(saved);
    ASSERT_FAILS(status, STOKESLET_ERROR_IO, "standard output: Broken pipe");
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    ck_assert(!sigismember(&blocked, SIGPIPE));
}

START_TEST(permissions_and_links_are_kept) {
    umask(027);
    ck_assert_int_eq(symlink("target", scratch_path("link")), 0);
    ASSERT_OK(write_padded(scratch_path("link"), "new", 0));
    ck_assert_uint_eq(status_of("target").st_mode & 0777, 0640);
    ck_assert_int_eq(chmod(scratch_path("target"), 0664), 0);
    ASSERT_OK(write_padded(scratch_path("link"), "new", 150000));
    ck_assert(S_ISLNK(status_of("link").st_mode));
    ck_assert_uint_eq(status_of("target").st_mode & 0777, 0664);
    ck_assert_int_eq(status_of("target").st_size, 150000);
}

START_TEST(a_fifo_is_written_and_not_replaced) {
    ck_assert_int_eq(mkfifo(scratch_path("fifo"), 0600), 0);
    int reader = open(scratch_path("fifo"), O_RDONLY | O_NONBLOCK);
    ASSERT_OK(write_padded(scratch_path("fifo"), "new", 0));
    char text[8] = "";
    ck_assert_int_eq(read(reader, text, sizeof text), 3);
    ck_assert_str_eq(text, "new");
    ck_assert(S_ISFIFO(status_of("fifo").st_mode));
    close(reader);
}

static void put(int descriptor, const char *text) {
    ck_assert_int_eq(write(descriptor, text, strlen(text)), strlen(text));
}

static const char *descriptor_path(const char *folder, int descriptor) {
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%d", folder, descriptor);
    return path;
}

START_TEST(an_open_stream_keeps_its_order_under_every_name) {
    int log = open(scratch_file("log", "", 0), O_WRONLY | (_i ? O_APPEND : 0));
    char own[64], names[3][16];
    snprintf(own, sizeof own, "/proc/%ld/fd", (long)getpid());
    for (int i = 0; i < COUNT(names); i++)
        snprintf(names[i], sizeof names[i], "link-%d-%d", _i, i);
    ck_assert_int_eq(symlink(descriptor_path("/dev/fd", log), scratch_path(names[0])), 0);
    ck_assert_int_eq(symlink(names[0], scratch_path(names[1])), 0);
    ck_assert_int_eq(symlink("/dev/fd", scratch_path(names[2])), 0);
    const char *folders[] = {"/dev/fd",    "/proc/self/fd",        own,
                             "//dev/./fd", "/proc/thread-self/fd", scratch_path(names[2])};
    for (int i = 0; i < COUNT(folders); i++) {
        put(log, "a");
        ASSERT_OK(write_padded(descriptor_path(folders[i], log), "b", 0));
    }
    ASSERT_OK(write_padded(scratch_path(names[1]), "c", 0));
    put(log, "d");
    close(log);
    ck_assert_str_eq(contents_of(scratch_path("log")).bytes, "ababababababcd");
}

START_TEST(a_descriptor_that_cannot_be_written_is_refused) {
    int reader = open(scratch_file("kept", "old", 3), O_RDONLY);
    ASSERT_FAILS(write_padded(descriptor_path("/dev/fd", reader), "new", 0), STOKESLET_ERROR_IO,
                 "Bad file descriptor");
    close(reader);
    ASSERT_FAILS(write_padded(descriptor_path("/dev/fd", reader), "new", 0), STOKESLET_ERROR_IO,
                 "Bad file descriptor");
    assert_untouched("kept");
    ASSERT_OK(write_padded(scratch_file("2", "old", 3), "new", 0));
    ck_assert_str_eq(contents_of(scratch_path("2")).bytes, "new");
}

START_TEST(a_socket_gets_each_write_at_once) {
    int ends[2];
    ck_assert_int_eq(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends), 0);
    stokeslet_file *file;
    ASSERT_OK(stokeslet_file_open(descriptor_path("/dev/fd", ends[0]), &file));
    ASSERT_OK(stokeslet_file_write(file, "new", 3));
    char text[8] = "";
    ck_assert_int_eq(read(ends[1], text, sizeof text), 3);
    ck_assert_str_eq(text, "new");
    close(ends[1]);
    ASSERT_FAILS(stokeslet_file_write(file, "more", 4), STOKESLET_ERROR_IO, "Broken pipe");
    ASSERT_FAILS(stokeslet_file_commit(file), STOKESLET_ERROR_IO, "Broken pipe");
    stokeslet_file_free(file);
    ck_assert_int_eq(close(ends[0]), 0);
}

START_TEST(a_hosts_file_changes_at_its_commit) {
    stokeslet_file *file;
    for (int commit = 0; commit < 2; commit++) {
        ASSERT_OK(stokeslet_file_open(scratch_file("kept", "old", 3), &file));
        ASSERT_OK(stokeslet_file_write(file, "new", 3));
        ASSERT_OK(stokeslet_file_write(file, NULL, 0));
        ASSERT_FAILS(stokeslet_file_write(file, NULL, 1), STOKESLET_ERROR_ARGUMENT, "null");
        ck_assert_str_eq(contents_of(scratch_path("kept")).bytes, "old");
        if (commit)
            break;
        stokeslet_file_free(file);
        assert_untouched("kept");
    }
    ASSERT_OK(stokeslet_file_commit(file));
    ASSERT_FAILS(stokeslet_file_write(file, "more", 4), STOKESLET_ERROR_ARGUMENT, "closed");
    ASSERT_FAILS(stokeslet_file_commit(file), STOKESLET_ERROR_ARGUMENT, "closed");
    stokeslet_file_free(file);
    ck_assert_str_eq(contents_of(scratch_path("kept")).bytes, "new");
    ASSERT_FAILS(stokeslet_file_open(scratch_path("absent/a"), &file), STOKESLET_ERROR_IO, "such");
    ASSERT_FAILS(stokeslet_file_commit(file), STOKESLET_ERROR_ARGUMENT, "null");
    stokeslet_file_free(file);
}

START_TEST(bad_paths_are_named) {
    ASSERT_FAILS(write_padded(scratch_path("absent/a"), "", 0), STOKESLET_ERROR_IO,
                 "absent/a: No such");
    ASSERT_FAILS(write_padded(scratch_path(""), "", 0), STOKESLET_ERROR_IO, "directory");
    ASSERT_FAILS(write_padded("", "", 0), STOKESLET_ERROR_ARGUMENT, "empty");
}

START_TEST(meshes_come_back_from_every_format) {
    stokeslet_mesh *mesh = parsed(edited(sample_text_stl, (edit){"grain", "end # facet", NULL}));
    const char *names[] = {"a.STL", "a.obj", "a.ply", "a.xyz"};
    for (int i = 0; i < COUNT(names); i++) {
        ASSERT_OK(stokeslet_mesh_write(mesh, scratch_path(names[i]), NULL));
        assert_reads(contents_of(scratch_path(names[i])), i < 3 ? 4 : 0, NULL);
    }
    ck_assert_int_eq(status_of("a.STL").st_size, 84 + 4 * 50);
    ASSERT_OK(stokeslet_mesh_write(mesh, scratch_path("a"), "stl-text"));
    assert_reads(contents_of(scratch_path("a")), 4, NULL);
    ASSERT_FAILS(stokeslet_mesh_write(mesh, scratch_path("a"), NULL), STOKESLET_ERROR_ARGUMENT,
                 "name the format");
    ASSERT_FAILS(stokeslet_mesh_write(mesh, scratch_path("a"), "step"), STOKESLET_ERROR_ARGUMENT,
                 "'step'");
    stokeslet_mesh_free(mesh);
    mesh = parsed(sample_of(sample_points));
    ASSERT_FAILS(stokeslet_mesh_write(mesh, scratch_path("a.stl"), NULL), STOKESLET_ERROR_ARGUMENT,
                 "no facets");
    stokeslet_mesh_free(mesh);
}

START_TEST(a_small_body_far_away_is_never_rounded) {
    double vertices[4][3];
    for (int i = 0; i < 12; i++)
        vertices[i / 3][i % 3] = 0.1 + 1e-6 * sample_vertices[i / 3][i % 3];
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_arrays(*vertices, 4, *sample_triangles, 4, NULL, &mesh));
    ASSERT_FAILS(stokeslet_mesh_write(mesh, scratch_path("far"), "stl"), STOKESLET_ERROR_ARGUMENT,
                 "single precision");
    const char *names[] = {"far.stl", "far.obj", "far.ply", "far.xyz"};
    for (int i = 0; i < COUNT(names); i++) {
        ASSERT_OK(stokeslet_mesh_write(mesh, scratch_path(names[i]), NULL));
        stokeslet_mesh *copy = parsed(contents_of(scratch_path(names[i])));
        stokeslet_mesh_info info = info_of(copy);
        for (int axis = 0; axis < 3; axis++) {
            ck_assert_double_eq(info.lower[axis], vertices[0][axis]);
            ck_assert_double_eq(info.upper[axis], vertices[axis + 1][axis]);
        }
        stokeslet_mesh_free(copy);
    }
    stokeslet_mesh_free(mesh);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, an_abandoned_file_leaves_no_trace);
    tcase_add_test(tests, a_full_disk_leaves_the_earlier_file);
    tcase_add_test(tests, a_closed_pipe_is_an_error_and_no_signal);
    tcase_add_test(tests, permissions_and_links_are_kept);
    tcase_add_test(tests, a_fifo_is_written_and_not_replaced);
    tcase_add_loop_test(tests, an_open_stream_keeps_its_order_under_every_name, 0, 2);
    tcase_add_test(tests, a_descriptor_that_cannot_be_written_is_refused);
    tcase_add_test(tests, a_socket_gets_each_write_at_once);
    tcase_add_test(tests, a_hosts_file_changes_at_its_commit);
    tcase_add_test(tests, bad_paths_are_named);
    tcase_add_test(tests, meshes_come_back_from_every_format);
    tcase_add_test(tests, a_small_body_far_away_is_never_rounded);
}
