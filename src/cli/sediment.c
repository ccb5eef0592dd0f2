/* stokeslet sediment */
#include "extension.h"
#include "input.h"
#include "load.h"
#include "message.h"
#include "output.h"
#include "rows.h"
#include "text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ROW 11
/* Trajectories held at once, so that memory does not grow with the number of starts. */
#define BATCH 64

typedef struct journey {
    const body *loaded;
    stokeslet_load load;
    stokeslet_trajectory_options options;
    stokeslet_control control;
    double *orientations; /* from a file, or NULL */
    size_t starts;        /* 0: one, with no column for it */
    size_t start, rows;
    row_writer writer;
    int status; /* of writing */
    double last[ROW];
    bool inexact;
    warning_list warnings; /* printed after the rows, lest they land among them on one stream */
} journey;

static int write_row(void *user, const double row[ROW]) {
    journey *trip = user;
    char line[(ROW + 3) * EXACT_SIZE];
    size_t used = 0;
    if (!trip->rows++)
        used =
            (size_t)sprintf(line, "t,x,y,z,qw,qx,qy,qz,fx,fy,fz%s\n", trip->starts ? ",start" : "");
    used += format_exact(line + used, row[0]);
    for (size_t i = 1; i < ROW; i++)
        used += (size_t)snprintf(line + used, EXACT_SIZE, ",%.17g", row[i] + 0.0);
    if (trip->starts)
        used += (size_t)snprintf(line + used, EXACT_SIZE, ",%zu", trip->start);
    line[used++] = '\n';
    memcpy(trip->last, row, sizeof trip->last);
    trip->status = rows_write(&trip->writer, line, used);
    return trip->status;
}

static int check_path(journey *trip, stokeslet_status status) {
    if (status == STOKESLET_INEXACT) {
        keep_warning(&trip->warnings, stokeslet_error_message());
        trip->inexact = true;
    }
    return check(status, trip->loaded->path);
}

static int stream_one(journey *trip) {
    const body *loaded = trip->loaded;
    stokeslet_status status = stokeslet_trajectory_stream(
        loaded->mobility, &trip->load, &trip->options, &trip->control, write_row, trip);
    return trip->status ? trip->status : check_path(trip, status);
}

/* A super-Fibonacci spiral (Alexa 2022) covers the rotations evenly for any count. */
static void spread_orientation(size_t index, size_t count, double q[4]) {
    const double psi = 1.533751168755204288; /* psi^4 = psi + 4 */
    double s = (double)index + 0.5, turn = 2 * M_PI * s;
    double near = sqrt(s / (double)count), far = sqrt(1 - s / (double)count);
    q[0] = far * cos(turn / psi);
    q[1] = near * sin(turn / M_SQRT2);
    q[2] = near * cos(turn / M_SQRT2);
    q[3] = far * sin(turn / psi);
}

static int write_batch(journey *trip, size_t count) {
    const body *loaded = trip->loaded;
    double orientations[BATCH * 4];
    for (size_t i = 0; i < count; i++)
        if (trip->orientations)
            memcpy(orientations + 4 * i, trip->orientations + 4 * (trip->start + i),
                   4 * sizeof *orientations);
        else
            spread_orientation(trip->start + i, trip->starts, orientations + 4 * i);
    stokeslet_trajectory_options options = trip->options;
    options.independent_streams = 1;
    options.stream += trip->start;
    stokeslet_trajectory *paths[BATCH];
    TRY(check_path(trip,
                   stokeslet_trajectory_compute_many(loaded->mobility, &trip->load, &options,
                                                     orientations, count, &trip->control, paths)));
    for (size_t i = 0; i < count; i++, trip->start++) {
        for (size_t k = 0; k < stokeslet_trajectory_rows(paths[i]) && !trip->status; k++)
            write_row(trip, stokeslet_trajectory_values(paths[i]) + ROW * k);
        stokeslet_trajectory_free(paths[i]);
    }
    return trip->status;
}

static int write_many(journey *trip) {
    while (trip->start < trip->starts) {
        size_t left = trip->starts - trip->start;
        TRY(write_batch(trip, left < BATCH ? left : BATCH));
    }
    return EXIT_DONE;
}

static void describe(record *out, const void *subject) {
    const journey *trip = subject;
    body loaded = *trip->loaded;
    loaded.inexact |= trip->inexact;
    out->kept = &trip->warnings;
    describe_body(out, &loaded);
    record_heading(out, out->si ? "Trajectory of the origin (t in s; x, y, z in m)"
                                : "Trajectory of the origin");
    record_text(out, "output", output_path(trip->loaded->given));
    record_count(out, "rows", trip->rows);
    record_number(out, "duration", trip->last[0], "s");
    if (trip->starts) {
        record_count(out, "starts", trip->starts);
        return;
    }
    record_vector(out, "final_position", trip->last + 1, 3, "m");
    record_vector(out, "final_orientation", trip->last + 4, 4, NULL);
    record_vector(out, "final_force_direction", trip->last + 8, 3, NULL);
}

static int sediment(const body *loaded) {
    static const char *const names[] = {"qw", "qx", "qy", "qz", NULL};
    const arguments *given = loaded->given;
    journey trip = {.loaded = loaded,
                    .load = load_on(loaded),
                    .options = path_options(loaded),
                    .control = remaining_control(loaded)};
    trip.options.warning = keep_warning;
    trip.options.user = &trip.warnings;
    take_count(given, OPT_STARTS, &trip.starts);
    if (has(given, OPT_ORIENTATIONS))
        TRY(read_columns(text_of(given, OPT_ORIENTATIONS), names, &trip.orientations,
                         &trip.starts));
    int status = rows_open(given, &trip.writer);
    if (!status)
        status = rows_close(&trip.writer, trip.starts ? write_many(&trip) : stream_one(&trip));
    free(trip.orientations);
    if (!loaded->surroundings && trip.warnings.count) /* the rest are of the same step */
        trip.warnings.count = 1;
    print_warnings(loaded->path, &trip.warnings);
    TRY(status);
    TRY(print_summary(given, describe, &trip));
    return trip.inexact ? EXIT_INEXACT : EXIT_DONE;
}

int run_sediment(const arguments *given) {
    if (has(given, OPT_SCENE))
        return run_scene_sediment(given);
    TRY(check_room_for_json(given));
    TRY(check_extension(output_path(given), ".csv", "a trajectory is written as CSV"));
    return with_body(given, given->operands[0], sediment);
}
