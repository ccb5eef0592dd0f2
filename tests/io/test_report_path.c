/* The report on a path: its frames, its tank, and the data that reach the page. */
#include "core/memory.h"
#include "page.h"
#include "report/report_tank.h"
#include "support/surroundings.h"

#include <unistd.h>

/* The array that follows the key must be these numbers, `stride` apart in groups of `width`. */
static void assert_array(const char *key, const double *numbers, size_t groups, size_t width,
                         size_t stride) {
    char *at = strchr(strstr(page, key), '[');
    for (size_t i = 0; i < groups * width; i++)
        ck_assert_double_eq(strtod(at + 1, &at), numbers[i / width * stride + i % width]);
    ck_assert_int_eq(*at, ']');
}

static stokeslet_mobility *three_beads(void) {
    return rpy_body((double[9]){-0.5, 0, 0, 0.5, 0, 0, 0, 1, 0}, (double[3]){0.5, 0.5, 0.5}, 3);
}

static stokeslet_trajectory_options above(const stokeslet_surroundings *surroundings, double height,
                                          double duration) {
    stokeslet_trajectory_options options;
    ASSERT_OK(stokeslet_trajectory_options_defaults(&options, sizeof options));
    options.surroundings = surroundings;
    options.start[2] = height;
    options.duration = duration;
    return options;
}

/* Along x = t^2, a row for each whole t. */
static stokeslet_frames frames_of(size_t rows) {
    stokeslet_frames kept;
    ASSERT_OK(stokeslet_frames_start(&kept));
    for (size_t i = 0; i < rows; i++)
        stokeslet_frames_add(&kept, (double[11]){(double)i, (double)i * (double)i, 0, 0, 1});
    return kept;
}

START_TEST(frames_are_even_and_keep_both_ends) {
    static const size_t counts[] = {1, 2, 4000, 4001, 4002, 7999, 8000, 8001, 8002, 1234567};
    size_t rows = counts[_i];
    stokeslet_frames kept = frames_of(rows);
    ck_assert_uint_eq(kept.rows, rows);
    ck_assert_uint_le(kept.count, STOKESLET_MOST_FRAMES);
    ck_assert(kept.count == rows ||
              (rows > STOKESLET_MOST_FRAMES && kept.count > STOKESLET_MOST_FRAMES / 2));
    for (size_t i = 0; i < kept.count; i++) {
        const stokeslet_frame *frame = &kept.frames[i];
        ck_assert_double_eq(frame->time, (double)(i + 1 < kept.count ? i * kept.stride : rows - 1));
        ck_assert(i ? frame->speed == 2 * frame->speed_time : isnan(frame->speed));
        ck_assert(!i || frame->speed_time == frame->time - 0.5);
    }
    stokeslet_frames_release(&kept);
}
END_TEST

static stokeslet_tank_picture picture_of(stokeslet_mesh *tank, double scale, vec3 at) {
    stokeslet_frame frame = {.state = {at.x, at.y, at.z, 1}};
    stokeslet_run run;
    stokeslet_tank_picture picture;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_tank_picture_make(tank, scale, &(stokeslet_frames){&frame, 1, 1, 1}, scale,
                                          &run, &picture));
    stokeslet_mesh_free(tank);
    return picture;
}

START_TEST(large_tank_is_coarsened_and_keeps_its_volume) {
    stokeslet_mesh *tank;
    ASSERT_OK(stokeslet_mesh_from_shape("grain", "facets=20000", &tank));
    double wanted = 1e-9 * tank->info.volume, volume = 0;
    stokeslet_tank_picture picture = picture_of(tank, 1e-3, (vec3){0, 0, 0});
    ck_assert(picture.surface.simplified && picture.surface.triangle_count <= 6000);
    for (const uint32_t *t = picture.surface.triangles;
         t < picture.surface.triangles + 3 * picture.surface.triangle_count; t += 3)
        volume += vec3_dot(vec3_load(picture.surface.nodes + 3 * t[0]),
                           vec3_cross(vec3_load(picture.surface.nodes + 3 * t[1]),
                                      vec3_load(picture.surface.nodes + 3 * t[2])));
    ck_assert_double_eq_tol(volume / 6 * pow(picture.radius, 3) / wanted, 1, 1e-3);
    stokeslet_tank_picture_release(&picture);
}
END_TEST

/* The sphere's own facets would lie some radii of the body off it. */
START_TEST(huge_curved_tank_is_true_beside_the_body) {
    vec3 at = {0.6 * 998e-6, 0, -0.8 * 998e-6};
    stokeslet_tank_picture picture = picture_of(exact_mesh("sphere:radius=1000"), 1e-6, at);
    size_t near = 0;
    double area = 0;
    for (const double *quad = picture.quads; quad < picture.quads + 12 * picture.quad_count;
         quad += 12) {
        vec3 a = vec3_load(quad), b = vec3_load(quad + 3), c = vec3_load(quad + 6);
        vec3 middle = vec3_mix(a, c, 0.5);
        area += vec3_dot(vec3_cross(vec3_sub(c, a), vec3_sub(vec3_load(quad + 9), b)), middle) / 2;
        if (vec3_distance(vec3_scale(middle, picture.radius), at) > 5e-6)
            continue;
        near++;
        ck_assert_double_lt(1000 * (1 - vec3_norm(middle)), 0.03);
    }
    ck_assert_uint_gt(near, 0);
    ck_assert_double_eq_tol(area / (4 * M_PI), 1, 0.03);
    stokeslet_tank_picture_release(&picture);
    picture = picture_of(exact_mesh("box:x=1000,y=1000,z=1000"), 1, (vec3){0, 0, -498});
    ck_assert_uint_eq(picture.quad_count, 0);
    stokeslet_tank_picture_release(&picture);
}
END_TEST

static void count_warning(void *user, const char *text) {
    *(int *)user += strstr(text, "ontact") != NULL;
}

START_TEST(page_holds_the_rows_the_placed_tensor_and_the_warnings) {
    SCOPED_SURROUNDINGS wall = wall_facing((vec3){0, 0, 1});
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at) stokeslet_mobility *body = three_beads();
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at) stokeslet_mobility *placed = NULL;
    stokeslet_trajectory_options options = above(wall, 2, 100);
    stokeslet_trajectory *path;
    int heard = 0;
    options.contact_gap = 0.2;
    ASSERT_OK(stokeslet_trajectory_compute(body, NULL, &options, NULL, &path));
    ASSERT_OK(stokeslet_mobility_place(body, wall, options.start, 1, NULL, &placed));
    options.warning = count_warning, options.user = &heard;
    const char *file = scratch_path("path.html");
    ASSERT_OK(stokeslet_report_write_path(body, NULL, NULL, &options, NULL, NULL, file));
    read_page(file);
    size_t rows = stokeslet_trajectory_rows(path);
    assert_array("\"times\":", stokeslet_trajectory_values(path), rows, 1, 11);
    assert_array("\"states\":", stokeslet_trajectory_values(path) + 1, rows, 7, 11);
    assert_array("\"matrix\":", placed->record.tensor.matrix, 36, 1, 1);
    ck_assert_int_eq(heard, 1);
    ck_assert_ptr_nonnull(strstr(page, stokeslet_trajectory_warning(path, 0)));
    assert_self_contained();
    stokeslet_trajectory_free(path);
}
END_TEST

START_TEST(a_missed_tolerance_is_on_the_page_and_in_the_status) {
    SCOPED_SURROUNDINGS wall = wall_facing((vec3){0, 0, 1});
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at)
    stokeslet_mobility *ball = panel_body(exact_mesh("sphere:radius=1"), 1e-4);
    stokeslet_trajectory_options options = above(wall, 1.05, 0.01);
    stokeslet_control control = {sizeof control, .time_limit = 1e-300};
    const char *file = scratch_path("late.html");
    ASSERT_FAILS(stokeslet_report_write_path(ball, NULL, NULL, &options, NULL, &control, file),
                 STOKESLET_INEXACT, "was not reached");
    read_page(file);
    ck_assert_ptr_nonnull(strstr(page, stokeslet_error_message()));
}
END_TEST

START_TEST(a_typed_tensor_has_a_path_in_endless_fluid) {
    double matrix[36] = {0};
    for (size_t i = 0; i < 6; i++)
        matrix[7 * i] = 0.25;
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at) stokeslet_mobility *typed = NULL;
    ASSERT_OK(stokeslet_mobility_from_matrix(matrix, NAN, &typed));
    stokeslet_trajectory_options options = above(NULL, 0, 8);
    options.step = 8;
    const char *file = scratch_path("endless.html");
    ASSERT_OK(stokeslet_report_write_path(typed, NULL, NULL, &options, NULL, NULL, file));
    read_page(file);
    assert_array("\"states\":", (double[14]){0, 0, 0, 1, 0, 0, 0, 0, 0, -2, 1}, 14, 1, 1);
    ck_assert_ptr_nonnull(strstr(page, "\"gaps\":[null,null]"));
}
END_TEST

static int cancel_at(void *user, const char *stage, double fraction) {
    (void)fraction;
    return !strcmp(stage, user);
}

START_TEST(failures_leave_no_file) {
    SCOPED_SURROUNDINGS wall = wall_facing((vec3){0, 0, 1});
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at) stokeslet_mobility *body = three_beads();
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at) stokeslet_mobility *placed = NULL;
    stokeslet_trajectory_options good = above(wall, 2, 1), crossing = above(wall, 0.1, 1),
                                 backward = above(wall, 2, -1);
    const char *path = scratch_path("never.html");
    ASSERT_FAILS(stokeslet_report_write_path(NULL, NULL, NULL, &good, NULL, NULL, path),
                 STOKESLET_ERROR_ARGUMENT, "mobility");
    ASSERT_FAILS(stokeslet_report_write_path(body, NULL, NULL, &good, NULL, NULL, NULL),
                 STOKESLET_ERROR_ARGUMENT, "path");
    ASSERT_FAILS(
        stokeslet_report_write_path(body, NULL, NULL, &good, NULL, NULL, scratch_path("no/page")),
        STOKESLET_ERROR_IO, "no/page");
    ASSERT_FAILS(stokeslet_report_write_path(body, NULL, NULL, &crossing, NULL, NULL, path),
                 STOKESLET_ERROR_GEOMETRY, "crosses the wall");
    ASSERT_FAILS(stokeslet_report_write_path(body, NULL, NULL, &backward, NULL, NULL, path),
                 STOKESLET_ERROR_ARGUMENT, "duration");
    stokeslet_control control = {sizeof control, .progress = cancel_at, .user = "measuring gaps"};
    ASSERT_FAILS(stokeslet_report_write_path(body, NULL, NULL, &good, NULL, &control, path),
                 STOKESLET_ERROR_CANCELLED, "");
    ASSERT_OK(stokeslet_mobility_place(body, wall, good.start, 1, NULL, &placed));
    ASSERT_FAILS(stokeslet_report_write_path(placed, NULL, NULL, &good, NULL, NULL, path),
                 STOKESLET_ERROR_ARGUMENT, "one pose");
    ASSERT_FAILS(stokeslet_report_write(placed, NULL, NULL, NULL, NULL, path),
                 STOKESLET_ERROR_ARGUMENT, "one pose");
    ck_assert_int_ne(access(path, F_OK), 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, frames_are_even_and_keep_both_ends, 0, 10);
    tcase_add_test(tests, large_tank_is_coarsened_and_keeps_its_volume);
    tcase_add_test(tests, huge_curved_tank_is_true_beside_the_body);
    tcase_add_test(tests, page_holds_the_rows_the_placed_tensor_and_the_warnings);
    tcase_add_test(tests, a_missed_tolerance_is_on_the_page_and_in_the_status);
    tcase_add_test(tests, a_typed_tensor_has_a_path_in_endless_fluid);
    tcase_add_test(tests, failures_leave_no_file);
}
