/* The report on a path: lib/report/page/path.html, with a trajectory and its boundary in it. */
#include "core/memory.h"
#include "mobility/clearance.h"
#include "path_html.h"
#include "report/report_data.h"
#include "report/report_frames.h"
#include "report/report_tank.h"

#include <stddef.h>
#include <string.h>

#define STAGE "measuring gaps"

/* The plot of the gap gives three digits. The length is in radii of the body. */
#define GAP_SHARE 2e-4
#define GAP_LENGTH 1e-9

typedef struct path_report {
    const stokeslet_mobility *mobility;   /* in endless fluid */
    stokeslet_trajectory_options options; /* the caller's */
    stokeslet_run run;
    stokeslet_mobility *placed; /* at the start */
    stokeslet_frames frames;
    stokeslet_picture picture;
    stokeslet_tank_picture tank;
    stokeslet_warnings warnings;
    stokeslet_status heard;              /* of keeping the trajectory's warnings */
    char missed[STOKESLET_MESSAGE_SIZE]; /* why the result is inexact, or "" */
} path_report;

static void release_report(path_report *report) {
    stokeslet_mobility_free(report->placed);
    stokeslet_frames_release(&report->frames);
    stokeslet_picture_release(&report->picture);
    stokeslet_tank_picture_release(&report->tank);
    stokeslet_warnings_release(&report->warnings);
}

/* A missed tolerance goes on the page, and back to the caller once that is written. */
static stokeslet_status note_inexact(path_report *report, stokeslet_status status) {
    if (status != STOKESLET_INEXACT)
        return status;
    stokeslet_format(report->missed, sizeof report->missed, "%s", stokeslet_error_message());
    return stokeslet_warn(&report->warnings, "%s", report->missed);
}

static stokeslet_status place_at_start(path_report *report) {
    stokeslet_control control = stokeslet_run_remainder(&report->run);
    return note_inexact(
        report, stokeslet_mobility_place(report->mobility, report->options.surroundings,
                                         report->options.start, 1, &control, &report->placed));
}

static void keep_warning(void *user, const char *text) {
    path_report *report = user;
    if (report->heard == STOKESLET_OK)
        report->heard = stokeslet_warn(&report->warnings, "%s", text);
    if (report->options.warning)
        report->options.warning(report->options.user, text);
}

static stokeslet_status integrate(path_report *report, const stokeslet_load *load) {
    stokeslet_trajectory_options options = report->options;
    options.size = sizeof options;
    options.warning = keep_warning;
    options.user = report;
    stokeslet_control control = stokeslet_run_remainder(&report->run);
    STOKESLET_TRY(stokeslet_frames_start(&report->frames));
    STOKESLET_TRY(
        note_inexact(report, stokeslet_trajectory_stream(report->mobility, load, &options, &control,
                                                         stokeslet_frames_add, &report->frames)));
    if (report->heard < 0)
        return STOKESLET_FAIL(report->heard, "out of memory for the path's warnings");
    return STOKESLET_OK;
}

typedef struct gap_survey {
    const stokeslet_clearance *clearance;
    stokeslet_precision precision;
    stokeslet_frame *frames;
} gap_survey;

static stokeslet_status measure_some(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const gap_survey *survey = context;
    for (stokeslet_frame *frame = survey->frames + begin; frame < survey->frames + end; frame++) {
        stokeslet_pose pose = {vec3_load(frame->state), quat_load(frame->state + 3)};
        frame->gap = stokeslet_clearance_approach(survey->clearance, &pose, survey->precision).gap;
    }
    return STOKESLET_OK;
}

static stokeslet_status measure_gaps(path_report *report) {
    STOKESLET_SCOPED_BY(stokeslet_clearance_free_at) stokeslet_clearance *clearance = NULL;
    STOKESLET_TRY(stokeslet_run_report(&report->run, STAGE, 0));
    STOKESLET_TRY(stokeslet_clearance_create(report->mobility, report->options.surroundings,
                                             &report->run, &clearance));
    gap_survey survey = {
        clearance, {GAP_LENGTH * report->picture.radius, GAP_SHARE, false}, report->frames.frames};
    return stokeslet_parallel_for(&report->run, report->frames.count, 8, measure_some, &survey);
}

static stokeslet_status survey_boundary(path_report *report) {
    const stokeslet_surroundings *surroundings = report->options.surroundings;
    if (!surroundings)
        return STOKESLET_OK;
    STOKESLET_TRY(measure_gaps(report));
    if (!surroundings->tank)
        return STOKESLET_OK;
    return stokeslet_tank_picture_make(
        surroundings->tank, stokeslet_tank_scale(&report->mobility->record), &report->frames,
        report->picture.radius, &report->run, &report->tank);
}

static stokeslet_status write_placement(stokeslet_json *json, const stokeslet_mobility *placed) {
    stokeslet_placement placement = {.size = sizeof placement};
    STOKESLET_TRY(stokeslet_mobility_get_placement(placed, &placement));
    stokeslet_json_open(json, "placement", '{');
    stokeslet_json_text(json, "boundary", stokeslet_boundary_key(placement.boundary));
    stokeslet_json_number(json, "gap", placement.gap);
    stokeslet_json_numbers(json, "normal", placement.normal, 3);
    stokeslet_json_text(json, "tank", placement.tank);
    stokeslet_json_numbers(json, "tankLower", placement.tank_lower, 3);
    stokeslet_json_numbers(json, "tankUpper", placement.tank_upper, 3);
    stokeslet_json_numbers(json, "speedRatios", placement.speed_ratios, 3);
    stokeslet_json_number(json, "parallelMobility", placement.parallel_mobility);
    stokeslet_json_number(json, "normalMobility", placement.normal_mobility);
    stokeslet_json_close(json, '}');
    return STOKESLET_OK;
}

/* `width` numbers of each frame, from that offset in it, as one array. */
static void write_column(stokeslet_json *json, const char *key, const stokeslet_frames *kept,
                         size_t offset, size_t width) {
    stokeslet_json_open(json, key, '[');
    for (size_t i = 0; i < kept->count; i++)
        for (size_t k = 0; k < width; k++) {
            double number;
            memcpy(&number, (const char *)&kept->frames[i] + offset + k * sizeof number,
                   sizeof number);
            stokeslet_json_number(json, NULL, number);
        }
    stokeslet_json_close(json, ']');
}

static void write_path(stokeslet_json *json, const path_report *report) {
    const stokeslet_frames *kept = &report->frames;
    stokeslet_json_open(json, "path", '{');
    stokeslet_json_number(json, "rows", (double)kept->rows);
    stokeslet_json_flag(json, "brownian", report->options.thermal_energy > 0);
    write_column(json, "times", kept, offsetof(stokeslet_frame, time), 1);
    write_column(json, "states", kept, offsetof(stokeslet_frame, state), 7);
    write_column(json, "gaps", kept, offsetof(stokeslet_frame, gap), 1);
    write_column(json, "speeds", kept, offsetof(stokeslet_frame, speed), 1);
    write_column(json, "speedTimes", kept, offsetof(stokeslet_frame, speed_time), 1);
    stokeslet_json_close(json, '}');
}

static stokeslet_status write_page(stokeslet_page *page, const stokeslet_page_facts *facts,
                                   const path_report *report) {
    STOKESLET_TRY(stokeslet_page_begin(page, facts));
    STOKESLET_TRY(write_placement(&page->json, report->placed));
    if (report->tank.surface.triangle_count)
        stokeslet_json_tank(&page->json, &report->tank);
    stokeslet_json_picture(&page->json, &report->picture);
    write_path(&page->json, report);
    return stokeslet_page_commit(page);
}

static stokeslet_status start_report(const stokeslet_trajectory_options *options,
                                     const stokeslet_control *control, path_report *report) {
    stokeslet_trajectory_options *ours = &report->options;
    STOKESLET_TRY(stokeslet_require_unplaced(report->mobility, "a report"));
    STOKESLET_TRY(stokeslet_trajectory_options_defaults(ours, sizeof *ours));
    STOKESLET_TRY(stokeslet_struct_in(ours, sizeof *ours, options, "options"));
    STOKESLET_TRY(stokeslet_warnings_append(&report->warnings, &report->mobility->warnings));
    return stokeslet_run_start(&report->run, control);
}

stokeslet_status stokeslet_report_write_path(const stokeslet_mobility *mobility,
                                             const stokeslet_mesh *mesh, const stokeslet_load *load,
                                             const stokeslet_trajectory_options *options,
                                             const char *title, const stokeslet_control *control,
                                             const char *path) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_REQUIRE_POINTER(path);
    STOKESLET_SCOPED_BY(release_report) path_report report = {.mobility = mobility};
    STOKESLET_TRY(start_report(options, control, &report));
    /* Opened first, so that a path that cannot be written wastes no solve. */
    STOKESLET_SCOPED_BY(stokeslet_page_release) stokeslet_page page = {0};
    STOKESLET_TRY(stokeslet_page_open(&page, PAGE_HTML, path));
    STOKESLET_TRY(place_at_start(&report));
    STOKESLET_TRY(integrate(&report, load));
    STOKESLET_TRY(stokeslet_picture_shape(mobility, mesh, &report.run, &report.picture));
    STOKESLET_TRY(survey_boundary(&report));
    stokeslet_page_facts facts = {title, mesh, report.placed, load, report.warnings};
    STOKESLET_TRY(write_page(&page, &facts, &report));
    return report.missed[0] ? STOKESLET_FAIL(STOKESLET_INEXACT, "%s", report.missed) : STOKESLET_OK;
}
