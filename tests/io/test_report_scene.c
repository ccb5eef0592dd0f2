/* The report on a scene: the data that reach the page, and its size. */
#include "page.h"
#include "report/report_scene_frames.h"
#include "scenes.h"

#include <unistd.h>

/* Adds up the changes under that key, and compares them with part of each pose. */
static void assert_changes(const char *key, const double *poses, size_t frames, size_t stride,
                           size_t width, double within) {
    char *at = strchr(strstr(strstr(page, "\"frames\":"), key), '{');
    double step = strtod(strchr(at, ':') + 1, NULL), sums[2][4] = {{0}};
    at = strchr(at, '[');
    for (size_t i = 0; i < frames * 2 * width; i++) {
        size_t frame = i / (2 * width), body = i / width % 2, k = i % width;
        sums[body][k] += strtod(at + 1, &at);
        ASSERT_NEAR(step * sums[body][k], poses[frame * stride + 7 * body + k], within);
    }
    ck_assert_int_eq(*at, ']');
}

START_TEST(page_holds_the_frames_and_each_shape_once) {
    heard_frames heard = {0};
    SCOPED_SCENE scene = bead_pair();
    stokeslet_scene_path_options options = path_of(150, 50, &heard);
    options.series = scratch_path("both.pvd");
    const char *file = scratch_path("pair.html");
    ASSERT_OK(stokeslet_warn(&scene->warnings, "a <warning>"));
    ASSERT_OK(stokeslet_scene_write_report(scene, &options, "</script>", NULL, file));
    read_page(file);
    assert_self_contained();
    ck_assert(heard.count == 4 && stokeslet_scene_time(scene) == 150);
    ck_assert(strstr(page, "\"times\":[0,50,100,150]") && strstr(page, "\"tolerance\":0.01"));
    ck_assert(strstr(page, "\"\\u003c/script\\u003e\"") && strstr(page, "a \\u003cwarning"));
    ck_assert_ptr_null(strstr(strstr(page, "\"mesh\":") + 1, "\"mesh\":"));
    assert_changes("\"positions\":", heard.poses[0], 4, 14, 3, 5e-4);
    assert_changes("\"orientations\":", heard.poses[0] + 3, 4, 14, 4, 5e-5);
    ck_assert_int_eq(access(options.series, F_OK), 0);
}
END_TEST

START_TEST(a_failed_run_leaves_the_earlier_page) {
    heard_frames heard = {.cancel_at = 2};
    SCOPED_SCENE scene = bead_pair();
    stokeslet_scene_path_options options = path_of(150, 50, &heard);
    ASSERT_FAILS(stokeslet_scene_write_report(scene, &options, NULL, NULL, scratch_path("no/a")),
                 STOKESLET_ERROR_IO, "cannot write");
    ASSERT_FAILS(stokeslet_scene_write_report(scene, &options, NULL, NULL, NULL),
                 STOKESLET_ERROR_ARGUMENT, "path is null");
    ck_assert_uint_eq(heard.count, 0);
    const char *file = scratch_file("old.html", "old", 3);
    ASSERT_FAILS(stokeslet_scene_write_report(NULL, NULL, NULL, NULL, file),
                 STOKESLET_ERROR_ARGUMENT, "scene is null");
    ASSERT_FAILS(stokeslet_scene_write_report(scene, &options, NULL, NULL, file),
                 STOKESLET_ERROR_CANCELLED, "cancelled");
    assert_holds(file, "old", 3);
}
END_TEST

START_TEST(frames_are_thinned_evenly_by_the_number_of_bodies) {
    static const size_t counts[] = {2, 999, 1000, 7000};
    size_t bodies = counts[_i], rows = 3 + 200000 / bodies;
    STOKESLET_SCOPED_BY(stokeslet_scene_frames_release) stokeslet_scene_frames kept = {0};
    STOKESLET_SCOPED double *poses = stokeslet_allocate(bodies, sizeof(double[7]));
    ASSERT_OK(stokeslet_scene_frames_start(&kept, bodies));
    uint64_t seed = 1;
    for (size_t row = 0; row < rows; row++) {
        for (double *pose = poses; pose < poses + 7 * bodies; pose += 7) {
            vec3_store(pose, vec3_add(vec3_load(pose), random_vector(&seed)));
            quat_store(pose + 3, quat_from_turn(random_vector(&seed)));
        }
        stokeslet_scene_frames_add(&kept, (double)row, poses);
    }
    ck_assert(kept.count <= kept.most && kept.count > kept.most / 2 && kept.rows == rows);
    for (size_t i = 0; i < kept.count; i++)
        ck_assert_double_eq(*stokeslet_scene_frame(&kept, i),
                            (double)(i + 1 < kept.count ? i * kept.stride : rows - 1));
    ck_assert_mem_eq(stokeslet_scene_frame(&kept, kept.count - 1) + 1, poses, 56 * bodies);
    STOKESLET_SCOPED_BY(stokeslet_output_free_at) stokeslet_output *output = NULL;
    ASSERT_OK(stokeslet_output_open(scratch_path("frames"), &output));
    stokeslet_json_scene_frames(&(stokeslet_json){output, false}, &kept, 1);
    ASSERT_OK(stokeslet_output_commit(output));
    read_page(scratch_path("frames"));
    ck_assert_uint_lt(strlen(page), 2200000);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, page_holds_the_frames_and_each_shape_once);
    tcase_add_test(tests, a_failed_run_leaves_the_earlier_page);
    tcase_add_loop_test(tests, frames_are_thinned_evenly_by_the_number_of_bodies, 0, 4);
}
