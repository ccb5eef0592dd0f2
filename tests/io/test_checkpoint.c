/* A checkpoint through kills and torn ends, and the files that it refuses. */
#include "io/scene/checkpoint.h"
#include "scenes.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { DURATION = 600, INTERVAL = 50, FRAMES = 13 };

/* In bytes: the mark, the version and the fingerprint's record; and what a record adds to its
 * words. */
enum { HEADER = 24 + 8 + 8 * (12 + 3), WRAPPING = 24 };

/* A made-up step has two frames, and a state of which a shift and one point are stored. */
enum { STEP = 3 * WRAPPING + 8 * (2 * 15 + 1 + STOKESLET_STATE_PUBLIC + 14) };

static stokeslet_status run_pair(const char *checkpoint, double duration, heard_frames *heard) {
    SCOPED_SCENE scene = bead_pair();
    stokeslet_scene_path_options options = path_of(duration, INTERVAL, heard);
    options.checkpoint = checkpoint;
    return stokeslet_scene_sediment(scene, &options, NULL);
}

static whole_file finished_run(const char *name, heard_frames *heard) {
    unlink(scratch_path(name));
    ASSERT_OK(run_pair(scratch_path(name), DURATION, heard));
    return read_whole(scratch_path(name));
}

/* The pair falls some 40 radii. A resumed solve starts from no guess, so last digits may differ. */
static void assert_same_path(const heard_frames *heard, const heard_frames *wanted, double within) {
    ck_assert_uint_eq(heard->count, wanted->count);
    for (size_t i = 0; i < heard->count; i++) {
        ck_assert_double_eq(heard->times[i], wanted->times[i]);
        for (size_t k = 0; k < 14; k++)
            ASSERT_NEAR(heard->poses[i][k], wanted->poses[i][k], within);
    }
}

static int refuse_to_solve(void *user, const char *stage, double fraction) {
    (void)user, (void)fraction;
    return !strstr(stage, "checkpoint");
}

START_TEST(finished_run_is_replayed_without_a_solve) {
    heard_frames plain = {0}, first = {0}, again = {0};
    ASSERT_OK(run_pair(NULL, DURATION, &plain));
    SCOPED_FILE file = finished_run("finished", &first);
    ck_assert_uint_eq(first.count, FRAMES);
    assert_same_path(&first, &plain, 0);

    SCOPED_SCENE scene = bead_pair();
    stokeslet_scene_path_options options = path_of(DURATION, INTERVAL, &again);
    options.checkpoint = scratch_path("finished");
    stokeslet_control control = {.size = sizeof control, .progress = refuse_to_solve};
    ASSERT_OK(stokeslet_scene_sediment(scene, &options, &control));
    assert_same_path(&again, &first, 0);
    assert_holds(options.checkpoint, file.bytes, file.length);
    double poses[14];
    ASSERT_OK(stokeslet_scene_get_poses(scene, poses));
    for (size_t k = 0; k < 14; k++)
        ASSERT_NEAR(poses[k], first.poses[FRAMES - 1][k], 1e-14);
    ck_assert_double_eq(stokeslet_scene_time(scene), DURATION);
}
END_TEST

START_TEST(steps_after_a_time_limit_are_taken_again) {
    heard_frames plain = {0}, loose = {0}, again = {0};
    ASSERT_OK(run_pair(NULL, DURATION, &plain));
    SCOPED_SCENE scene = bead_pair();
    stokeslet_scene_path_options options = path_of(DURATION, INTERVAL, &loose);
    unlink(options.checkpoint = scratch_path("late"));
    stokeslet_control control = {.size = sizeof control, .time_limit = 1e-9};
    ASSERT_FAILS(stokeslet_scene_sediment(scene, &options, &control), STOKESLET_INEXACT,
                 "time limit");
    ck_assert_uint_eq(loose.count, FRAMES);
    ck_assert_int_eq(run_pair(scratch_path("late"), DURATION, &again), STOKESLET_OK);
    assert_same_path(&again, &plain, 1e-9);
}
END_TEST

static stokeslet_status count_frame(void *context, double time, const double *poses) {
    size_t *count = context;
    ck_assert(time == (double)*count && poses[13] == time);
    ++*count;
    return STOKESLET_OK;
}

/* Its history gains a point a step, of the pair's 14 coordinates. Gives its size. */
static size_t make_up_state(const stokeslet_scene *scene, size_t steps, double state[256]) {
    size_t length = stokeslet_scene_state_length(scene);
    ck_assert(length >= STOKESLET_STATE_PUBLIC + 14 * steps && length <= 256);
    memset(state, 0, length * sizeof *state);
    state[STOKESLET_STATE_DURATION] = DURATION;
    state[STOKESLET_STATE_FRAMES] = 2 * (double)steps;
    for (size_t i = 0; i < 14 * steps; i++)
        state[STOKESLET_STATE_PUBLIC + i] = sqrt((double)(14 * steps - i));
    return length * sizeof *state;
}

/* Made-up steps of two frames each, up to `steps` in all. Gives how many the file had. */
static size_t resume_steps(stokeslet_scene *scene, const char *path, size_t steps) {
    stokeslet_scene_path_options options = path_of(DURATION, INTERVAL, NULL);
    options.checkpoint = path;
    stokeslet_run run;
    ASSERT_OK(
        stokeslet_run_start(&run, &(stokeslet_control){sizeof(stokeslet_control), .threads = 1,
                                                       .memory_limit = SIZE_MAX}));
    STOKESLET_SCOPED_BY(stokeslet_checkpoint_free_at) stokeslet_checkpoint *checkpoint = NULL;
    ASSERT_OK(stokeslet_checkpoint_open(scene, &options, &run, &checkpoint));
    size_t kept = 0;
    ASSERT_OK(stokeslet_checkpoint_replay(checkpoint,
                                          &(stokeslet_path_observer){count_frame, NULL, &kept}));
    const double *last = stokeslet_checkpoint_state(checkpoint);
    double state[256];
    size_t bytes = make_up_state(scene, kept / 2, state);
    ck_assert(kept ? !memcmp(last, state, bytes) : !last);
    for (size_t frame = kept; frame < 2 * steps; frame++) {
        double time = (double)frame;
        ASSERT_OK(stokeslet_checkpoint_add_frame(checkpoint, time, (double[14]){[13] = time}));
        make_up_state(scene, frame / 2 + 1, state);
        if (frame % 2)
            ASSERT_OK(stokeslet_checkpoint_add_state(checkpoint, state));
    }
    return kept / 2;
}

START_TEST(a_cut_at_any_byte_loses_only_the_step_under_way) {
    SCOPED_SCENE scene = bead_pair();
    resume_steps(scene, scratch_path("steps"), 3);
    SCOPED_FILE file = read_whole(scratch_path("steps"));
    ck_assert_uint_eq(file.length, HEADER + 3 * STEP);
    for (size_t length = 0; length <= file.length; length++) {
        unlink(scratch_path("cut"));
        const char *path = scratch_file("cut", file.bytes, length);
        ck_assert_uint_eq(resume_steps(scene, path, 3),
                          length < HEADER ? 0 : (length - HEADER) / STEP);
        assert_holds(path, file.bytes, file.length);
    }
    ck_assert_ptr_null(stokeslet_scene_warning(scene, 0));
}
END_TEST

START_TEST(no_changed_bit_gets_into_a_frame) {
    SCOPED_SCENE scene = bead_pair();
    resume_steps(scene, scratch_path("sound"), 2);
    SCOPED_FILE file = read_whole(scratch_path("sound"));
    for (size_t at = 0; at < file.length; at++) {
        unlink(scratch_path("changed"));
        file.bytes[at] ^= (char)(1 << at % 7);
        const char *path = scratch_file("changed", file.bytes, file.length);
        if (at < HEADER) {
            ASSERT_FAILS(run_pair(path, DURATION, NULL), STOKESLET_ERROR_FORMAT,
                         at < 24   ? "not a checkpoint"
                         : at < 32 ? "needs a newer one"
                                   : "damaged");
            assert_holds(path, file.bytes, file.length);
        }
        file.bytes[at] ^= (char)(1 << at % 7);
        if (at >= HEADER) {
            ck_assert_uint_eq(resume_steps(scene, path, 2), (at - HEADER) / STEP);
            assert_holds(path, file.bytes, file.length);
        }
    }
    ck_assert_ptr_nonnull(strstr(stokeslet_scene_warning(scene, 0), "damaged after 0 frames"));
}
END_TEST

START_TEST(a_cut_run_goes_on_to_the_same_path) {
    heard_frames whole = {0};
    SCOPED_FILE file = finished_run("whole", &whole);
    for (size_t part = 0; part <= 8; part++) {
        heard_frames resumed = {0}, replayed = {0};
        const char *path = scratch_file("part", file.bytes, part * (file.length - 1) / 8);
        ASSERT_OK(run_pair(path, DURATION, &resumed));
        assert_same_path(&resumed, &whole, 1e-2);
        ASSERT_OK(run_pair(path, DURATION, &replayed));
        assert_same_path(&replayed, &resumed, 0);
    }
}
END_TEST

START_TEST(a_longer_duration_extends_the_run) {
    heard_frames whole = {0}, shorter = {0}, extended = {0}, replayed = {0};
    const char *path = scratch_path("extended");
    ASSERT_OK(run_pair(NULL, DURATION, &whole));
    ASSERT_OK(run_pair(path, 0, NULL));
    ASSERT_OK(run_pair(path, 200, NULL));
    ASSERT_OK(run_pair(path, 430, &shorter));
    ASSERT_OK(run_pair(path, DURATION, &extended));
    assert_same_path(&extended, &whole, 1e-2);
    ck_assert_mem_eq(extended.poses, shorter.poses, 4 * sizeof whole.poses[0]);
    SCOPED_FILE file = read_whole(path);
    ASSERT_FAILS(run_pair(path, 430, NULL), STOKESLET_ERROR_ARGUMENT, "longer duration, 600");
    ASSERT_OK(run_pair(path, NAN, &replayed));
    assert_same_path(&replayed, &extended, 0);
    assert_holds(path, file.bytes, file.length);
}
END_TEST

/* A squirmer that turns on a hinge above a wall, so that most of the fingerprint counts. */
static stokeslet_status run_hinged(const char *checkpoint, double duration, heard_frames *heard) {
    SCOPED_SURROUNDINGS wall = wall_facing((vec3){0, 0, 1});
    stokeslet_scene_options above = loose_options();
    above.surroundings = wall;
    SCOPED_SCENE scene = with_pair(scene_of(one_bead(1), above, NULL));
    stokeslet_joint joint = {
        sizeof joint, STOKESLET_JOINT_HINGE, 0, {2, 0, 12}, {0, 1, 0}, 1, 0, 0};
    ASSERT_OK(stokeslet_scene_add_joint(scene, 1, &joint));
    ASSERT_OK(stokeslet_scene_set_slip(scene, 1, (double[]){0.05, 0}, NULL));
    stokeslet_scene_path_options options = path_of(duration, 10, heard);
    options.checkpoint = checkpoint;
    return stokeslet_scene_sediment(scene, &options, NULL);
}

START_TEST(a_file_of_format_1_keeps_resuming) {
    heard_frames replayed = {0}, extended = {0}, fresh = {0};
    SCOPED_FILE file = read_whole("tests/abi/checkpoint_format_1.bin");
    const char *path = scratch_file("format_1", file.bytes, file.length);
    ASSERT_OK(run_hinged(path, 40, &replayed));
    assert_holds(path, file.bytes, file.length);
    ck_assert_uint_eq(replayed.count, 5);
    ck_assert_ptr_nonnull(memmem(file.bytes, file.length, replayed.poses[4], sizeof(double[14])));
    ASSERT_OK(run_hinged(path, 80, &extended));
    ASSERT_OK(run_hinged(NULL, 80, &fresh));
    assert_same_path(&extended, &fresh, 2e-2);
}
END_TEST

static int add_a_body(void *user, double time, size_t count, const double *poses) {
    (void)time, (void)count, (void)poses;
    ck_assert_int_eq(stokeslet_scene_add_body(user, NULL, NULL), STOKESLET_ERROR_ARGUMENT);
    return 0;
}

START_TEST(a_replayed_frame_cannot_change_the_scene) {
    SCOPED_SCENE scene = bead_pair();
    stokeslet_scene_path_options options = path_of(0, INTERVAL, NULL);
    options.checkpoint = scratch_path("still"), options.frame = add_a_body, options.user = scene;
    for (int round = 0; round < 2; round++)
        ASSERT_OK(stokeslet_scene_sediment(scene, &options, NULL));
    ASSERT_OK(stokeslet_scene_add_body(scene, NULL, NULL));
}
END_TEST

static int die_at_the_end(void *user, double time, size_t count, const double *poses) {
    (void)user, (void)count, (void)poses;
    return time == DURATION && raise(SIGKILL);
}

START_TEST(a_killed_run_is_resumed) {
    heard_frames whole = {0}, kept = {0}, resumed = {0};
    SCOPED_SCENE scene = bead_pair();
    stokeslet_scene_path_options options = path_of(DURATION, INTERVAL, NULL);
    options.checkpoint = scratch_path("killed");
    options.series = scratch_path("killed.pvd");
    options.frame = die_at_the_end;
    pid_t child = fork();
    if (!child)
        _exit(stokeslet_scene_sediment(scene, &options, NULL));
    int status;
    ck_assert(waitpid(child, &status, 0) == child && WTERMSIG(status) == SIGKILL);
    ck_assert_int_ne(access(options.series, F_OK), 0);

    options.frame = hear_frame, options.user = &resumed;
    stokeslet_scene_path_options reading = path_of(DURATION, INTERVAL, &kept);
    reading.checkpoint = options.checkpoint;
    SCOPED_SCENE reader = bead_pair();
    stokeslet_control control = {.size = sizeof control, .progress = refuse_to_solve};
    stokeslet_scene_sediment(reader, &reading, &control);
    ck_assert_uint_gt(kept.count, 1);
    ASSERT_OK(stokeslet_scene_sediment(scene, &options, NULL));
    ASSERT_OK(run_pair(NULL, DURATION, &whole));
    assert_same_path(&resumed, &whole, 1e-2);
    ck_assert_mem_eq(resumed.poses, whole.poses, kept.count * sizeof whole.poses[0]);
    ck_assert_int_eq(access(scratch_path("killed_frames/bodies_a_000012.vtp"), F_OK), 0);
}
END_TEST

START_TEST(a_full_disk_is_an_error_and_loses_nothing) {
    heard_frames whole = {0}, resumed = {0};
    SCOPED_FILE file = finished_run("roomy", &whole);
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    SCOPED_SCENE scene = bead_pair();
    stokeslet_scene_path_options options = path_of(DURATION, INTERVAL, NULL);
    options.checkpoint = scratch_path("full");
    /* Check's own files are under the limit too, so nothing is asserted meanwhile. */
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){file.length - 100, before.rlim_max});
    stokeslet_status status = stokeslet_scene_sediment(scene, &options, NULL);
    setrlimit(RLIMIT_FSIZE, &before);
    ASSERT_FAILS(status, STOKESLET_ERROR_IO, "too large");
    assert_holds(options.checkpoint, file.bytes, file.length - 100);
    ASSERT_OK(run_pair(options.checkpoint, DURATION, &resumed));
    assert_same_path(&resumed, &whole, 1e-2);
}
END_TEST

static int start_a_second_run(void *user, double time, size_t count, const double *poses) {
    (void)time, (void)count, (void)poses;
    ASSERT_FAILS(run_pair(user, DURATION, NULL), STOKESLET_ERROR_IO, "in use by another run");
    return 0;
}

START_TEST(two_runs_at_once_are_refused) {
    SCOPED_SCENE scene = bead_pair();
    stokeslet_scene_path_options options = path_of(DURATION, INTERVAL, NULL);
    options.user = (void *)(options.checkpoint = scratch_path("shared"));
    options.frame = start_a_second_run;
    ASSERT_OK(stokeslet_scene_sediment(scene, &options, NULL));
    SCOPED_FILE alone = finished_run("alone", NULL);
    assert_holds(options.checkpoint, alone.bytes, alone.length);
}
END_TEST

START_TEST(other_files_are_refused_and_none_is_left_by_a_refused_run) {
    const char table[] = "file,x\nsphere:radius=1,0\n";
    const char *path = scratch_file("table.csv", table, strlen(table));
    ASSERT_FAILS(run_pair(path, DURATION, NULL), STOKESLET_ERROR_FORMAT,
                 "table.csv is not a checkpoint");
    assert_holds(path, table, strlen(table));
    ASSERT_FAILS(run_pair(scratch_path(""), 1, NULL), STOKESLET_ERROR_ARGUMENT, "regular file");
    ck_assert_int_eq(mkfifo(scratch_path("pipe"), 0600), 0);
    ASSERT_FAILS(run_pair(scratch_path("pipe"), 1, NULL), STOKESLET_ERROR_ARGUMENT, "regular file");
    ASSERT_FAILS(run_pair("-", 1, NULL), STOKESLET_ERROR_ARGUMENT, "standard output");
    ASSERT_FAILS(run_pair("", 1, NULL), STOKESLET_ERROR_ARGUMENT, "empty");
    ASSERT_FAILS(run_pair(scratch_path("no/file"), 1, NULL), STOKESLET_ERROR_IO, "No such file");

    SCOPED_SCENE scene = with_pair(scene_of(one_bead(3), loose_options(), NULL));
    stokeslet_scene_path_options options = path_of(1, 0, NULL);
    options.checkpoint = scratch_path("overlap");
    ck_assert_int_eq(stokeslet_scene_sediment(scene, &options, NULL), STOKESLET_ERROR_GEOMETRY);
    ck_assert_int_ne(access(options.checkpoint, F_OK), 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, finished_run_is_replayed_without_a_solve);
    tcase_add_test(tests, steps_after_a_time_limit_are_taken_again);
    tcase_add_test(tests, a_cut_at_any_byte_loses_only_the_step_under_way);
    tcase_add_test(tests, no_changed_bit_gets_into_a_frame);
    tcase_add_test(tests, a_cut_run_goes_on_to_the_same_path);
    tcase_add_test(tests, a_longer_duration_extends_the_run);
    tcase_add_test(tests, a_replayed_frame_cannot_change_the_scene);
    tcase_add_test(tests, a_file_of_format_1_keeps_resuming);
    tcase_add_test(tests, a_killed_run_is_resumed);
    tcase_add_test(tests, a_full_disk_is_an_error_and_loses_nothing);
    tcase_add_test(tests, two_runs_at_once_are_refused);
    tcase_add_test(tests, other_files_are_refused_and_none_is_left_by_a_refused_run);
}
