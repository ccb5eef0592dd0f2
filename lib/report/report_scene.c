/* The report on a scene: lib/report/page/scene.html, with its shapes and frames in it. */
#include "core/memory.h"
#include "motion/scene/path.h"
#include "report/report_data.h"
#include "report/report_scene_facts.h"
#include "report/report_scene_frames.h"
#include "report/report_tank.h"
#include "scene_html.h"

#include <string.h>

typedef struct scene_report {
    stokeslet_scene_path_options options; /* the caller's */
    stokeslet_run run;
    stokeslet_page page;
    stokeslet_scene_frames frames;
    char missed[STOKESLET_MESSAGE_SIZE]; /* why the path is inexact, or "" */
} scene_report;

static void release_scene_report(scene_report *report) {
    stokeslet_page_release(&report->page);
    stokeslet_scene_frames_release(&report->frames);
}

static int keep_frame(void *user, double time, size_t count, const double *poses) {
    scene_report *report = user;
    stokeslet_scene_frames_add(&report->frames, time, poses);
    return report->options.frame && report->options.frame(report->options.user, time, count, poses);
}

static stokeslet_status move_scene(stokeslet_scene *scene, scene_report *report) {
    stokeslet_scene_path_options options = report->options;
    options.size = sizeof options;
    options.frame = keep_frame;
    options.user = report;
    stokeslet_control control = stokeslet_run_remainder(&report->run);
    STOKESLET_TRY(stokeslet_scene_frames_start(&report->frames, scene->count));
    stokeslet_status status = stokeslet_scene_sediment(scene, &options, &control);
    if (status == STOKESLET_INEXACT)
        stokeslet_format(report->missed, sizeof report->missed, "%s", stokeslet_error_message());
    return status;
}

static double least_radius(const stokeslet_scene *scene) {
    double least = INFINITY;
    for (size_t body = 0; body < scene->count; body++)
        least = fmin(least, stokeslet_scene_radius(scene, body));
    return least;
}

/* A tank is drawn finest near one path: here, that of each body after another. */
static stokeslet_status write_tank(const stokeslet_scene *scene, scene_report *report) {
    STOKESLET_SCOPED_BY(stokeslet_frames_release) stokeslet_frames path = {0};
    STOKESLET_TRY(stokeslet_frames_start(&path));
    for (size_t body = 0; body < scene->count; body++)
        for (size_t i = 0; i < report->frames.count; i++) {
            double row[11] = {(double)path.rows};
            memcpy(row + 1, stokeslet_scene_frame(&report->frames, i) + 1 + 7 * body,
                   sizeof(double[7]));
            stokeslet_frames_add(&path, row);
        }
    STOKESLET_SCOPED_BY(stokeslet_tank_picture_release) stokeslet_tank_picture picture = {0};
    STOKESLET_TRY(stokeslet_tank_picture_make(scene->surroundings->tank, scene->scale, &path,
                                              least_radius(scene), &report->run, &picture));
    stokeslet_json_tank(&report->page.json, &picture);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_write_report(stokeslet_scene *scene,
                                              const stokeslet_scene_path_options *options,
                                              const char *title, const stokeslet_control *control,
                                              const char *path) {
    STOKESLET_GUARD;
    STOKESLET_SCOPED_BY(release_scene_report) scene_report report = {0};
    stokeslet_json *json = &report.page.json;
    STOKESLET_TRY(stokeslet_scene_path_options_in(scene, options, &report.options));
    STOKESLET_TRY(stokeslet_run_start(&report.run, control));
    /* Opened first, so that a path that cannot be written wastes no solve. */
    STOKESLET_TRY(stokeslet_page_open(&report.page, PAGE_HTML, path));
    STOKESLET_TRY(move_scene(scene, &report));
    stokeslet_page_begin_bare(&report.page, title);
    stokeslet_json_scene(json, scene, report.missed);
    STOKESLET_TRY(stokeslet_json_bodies(json, scene));
    STOKESLET_TRY(stokeslet_json_shapes(json, scene, &report.run));
    if (scene->surroundings && scene->surroundings->tank)
        STOKESLET_TRY(write_tank(scene, &report));
    stokeslet_json_scene_frames(json, &report.frames, least_radius(scene));
    STOKESLET_TRY(stokeslet_page_commit(&report.page));
    return report.missed[0] ? STOKESLET_FAIL(STOKESLET_INEXACT, "%s", report.missed) : STOKESLET_OK;
}
