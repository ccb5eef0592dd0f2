/* stokeslet sediment --scene and stokeslet report --scene */
#include "deadline.h"
#include "extension.h"
#include "interrupt.h"
#include "message.h"
#include "output.h"
#include "rows.h"
#include "scene.h"
#include "text.h"

#include <math.h>

typedef struct scene_path {
    loaded_scene *loaded;
    stokeslet_scene_path_options options;
    stokeslet_control control;
    row_writer *writer; /* NULL: no CSV */
    int status;         /* of writing */
    size_t frames;
    double time;
} scene_path;

static bool output_is_series(const arguments *given) {
    return has_extension(output_path(given), ".pvd");
}

static int write_rows(scene_path *path, size_t count, const double *poses) {
    if (!path->frames)
        TRY(rows_write_text(path->writer, "t,body,x,y,z,qw,qx,qy,qz\n"));
    char start[2 * EXACT_SIZE];
    size_t used = format_exact(start, path->time);
    for (size_t i = 0; i < count; i++) {
        snprintf(start + used, EXACT_SIZE, ",%zu,", i);
        TRY(rows_write_text(path->writer, start));
        TRY(rows_write_numbers(path->writer, poses + POSE * i, POSE, ','));
    }
    return rows_flush(path->writer);
}

static int take_frame(void *user, double time, size_t count, const double *poses) {
    scene_path *path = user;
    path->time = time;
    if (path->writer)
        path->status = write_rows(path, count, poses);
    path->frames++;
    return path->status;
}

static void prepare(scene_path *path, loaded_scene *loaded) {
    const arguments *given = loaded->given;
    *path = (scene_path){.loaded = loaded, .control = control_since(given, loaded->started)};
    stokeslet_scene_path_options *options = &path->options;
    stokeslet_scene_path_options_defaults(options, sizeof *options);
    take_numbers(given, OPT_TIME, &options->duration);
    take_numbers(given, OPT_INTERVAL, &options->interval);
    take_scaled(given, OPT_CONTACT_GAP, isnan(loaded->options.unit) ? 1 : loaded->options.unit,
                &options->contact_gap);
    options->checkpoint = text_of(given, OPT_CHECKPOINT);
    options->series = output_is_series(given) ? output_path(given) : text_of(given, OPT_SERIES);
    options->frame = take_frame;
    options->user = path;
}

static void describe(record *out, const void *subject) {
    const scene_path *path = subject;
    describe_scene(out, path->loaded);
    record_heading(out, out->si ? "Paths of the origins (t in s; x, y, z in m)"
                                : "Paths of the origins");
    record_text(out, "output", output_path(path->loaded->given));
    record_text(out, "series", path->options.series);
    record_text(out, "checkpoint", path->options.checkpoint);
    record_count(out, "frames", path->frames);
    if (path->writer)
        record_count(out, "rows", path->frames * path->loaded->count);
    record_number(out, "duration", path->time, "s");
}

static int follow(scene_path *path) {
    /* A series has temporary files to remove, but a stream may block for ever. */
    if (path->options.series && !(path->writer && path->writer->streams))
        wait_for_library(true);
    stokeslet_status status =
        stokeslet_scene_sediment(path->loaded->handle, &path->options, &path->control);
    return path->status ? path->status : check_solved(path->loaded, status);
}

static int sediment(loaded_scene *loaded) {
    const arguments *given = loaded->given;
    scene_path path;
    row_writer writer;
    prepare(&path, loaded);
    if (!output_is_series(given)) {
        TRY(rows_open(given, &writer));
        path.writer = &writer;
    }
    int status = follow(&path);
    TRY(path.writer ? rows_close(&writer, status) : status);
    wait_for_library(false);
    return print_summary(given, describe, &path);
}

static int report(loaded_scene *loaded) {
    const arguments *given = loaded->given;
    scene_path path;
    prepare(&path, loaded);
    stokeslet_status status =
        stokeslet_scene_write_report(loaded->handle, &path.options, title_of(given, loaded->path),
                                     &path.control, begin_writing(given));
    wait_for_library(false);
    TRY(check_solved(loaded, status));
    return print_summary(given, describe, &path);
}

static int check_series(const arguments *given) {
    if (has(given, OPT_SERIES) && output_is_series(given))
        return MISUSE("--series conflicts with -o %s, which is a series too", output_path(given));
    if (has(given, OPT_SERIES) && !has_extension(text_of(given, OPT_SERIES), ".pvd"))
        return MISUSE("--series takes a name that ends in .pvd, not \"%s\"",
                      text_of(given, OPT_SERIES));
    return EXIT_DONE;
}

int run_scene_sediment(const arguments *given) {
    TRY(check_room_for_json(given));
    TRY(check_series(given));
    TRY(check_extension(output_path(given), ".csv .pvd",
                        "a scene's paths are written as CSV, or as a ParaView series in .pvd"));
    return with_scene(given, sediment);
}

int run_scene_report(const arguments *given) {
    TRY(check_series(given));
    return with_scene(given, report);
}
