/* stokeslet flow */
#include "extension.h"
#include "input.h"
#include "lattice.h"
#include "load.h"
#include "message.h"
#include "output.h"
#include "placed.h"
#include "swimming.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_EXTENT 3
/* A default grid reaches this many times as far as the nearest boundary, and a radius more. */
#define PAST_BOUNDARY 1.1
#define SAMPLES_IN_A_PLANE 101
#define SAMPLES_IN_A_BOX 31

/* The last two are on request, and where there is a boundary. */
enum { PRESSURE = 6, ERROR_ESTIMATE, DISTANCE, COLUMNS };

static const option_id data_options[] = {OPT_AT, OPT_PROBES,    OPT_PLANE,    OPT_GRID,
                                         OPT_TO, OPT_TRACTIONS, OPT_SURFACES, OPT_NONE};

static const option_id control_options[] = {OPT_ERRORS, OPT_EFFORT, OPT_NONE};

typedef struct scene {
    const body *loaded;
    stokeslet_flow_options options;
    stokeslet_control control;
    stokeslet_flow_info reached;
    double motion[6], stresslet[9], interior;
    char missed[512]; /* the warning, if the flow missed the tolerance */
} scene;

static bool has_points(const arguments *given) {
    return first_given(given, data_options) && !has(given, OPT_TRACTIONS) &&
           !has(given, OPT_SURFACES);
}

static bool wants_vtk(const arguments *given) {
    if (has(given, OPT_FORMAT))
        return !strcmp(text_of(given, OPT_FORMAT), "vtk");
    return has(given, OPT_SURFACES) || has_extension(output_path(given), VTK_EXTENSIONS);
}

/* --format overrules the name, but the library takes the kind of VTK file from it. */
static int check_format(const arguments *given) {
    const char *path = output_path(given);
    if (has(given, OPT_FORMAT) && !(wants_vtk(given) && has_extension(path, VTK_EXTENSIONS)))
        return EXIT_DONE;
    if (has(given, OPT_AT) || has(given, OPT_PROBES))
        return check_extension(path, ".csv", "single points go to CSV");
    if (has(given, OPT_SURFACES))
        return check_extension(path, ".vtk .vtp .vtu",
                               "the surfaces are written as .vtp, .vtu or .vtk");
    if (has(given, OPT_TRACTIONS))
        return check_extension(path, ".csv .vtk .vtp .vtu",
                               "the tractions are written as .vtp, .vtu, .vtk or .csv");
    return check_extension(path, ".csv .vtk .vti",
                           "a plane or a grid is written as .vti, .vtk or .csv");
}

/* A flow that misses the tolerance says so, but the exit status stays the tensor's. */
static stokeslet_status heed(scene *view, stokeslet_status status) {
    if (status == STOKESLET_INEXACT)
        snprintf(view->missed, sizeof view->missed, "%s", stokeslet_error_message());
    return status;
}

/* Frees the table. */
static int write_table(const arguments *given, stokeslet_table *table) {
    int status = end_writing(stokeslet_table_write(table, begin_writing(given)));
    stokeslet_table_free(table);
    return status;
}

static int write_tractions(scene *view) {
    const body *loaded = view->loaded;
    if (wants_vtk(loaded->given))
        return end_writing(heed(view, stokeslet_mobility_write_forces_with(
                                          loaded->mobility, &view->options, &view->control,
                                          begin_writing(loaded->given), &view->reached)));
    stokeslet_table *table;
    TRY(check(heed(view, stokeslet_mobility_forces_with(loaded->mobility, &view->options,
                                                        &view->control, &table, &view->reached)),
              loaded->path));
    return write_table(loaded->given, table);
}

static int write_surfaces(const body *loaded) {
    double extent = NAN;
    take_scaled(loaded->given, OPT_EXTENT, loaded->length, &extent);
    return end_writing(
        stokeslet_mobility_write_surfaces(loaded->mobility, extent, begin_writing(loaded->given)));
}

typedef struct readings {
    size_t count;
    const double *points;
    double *velocities, *scalars; /* the latter have count numbers for each column from PRESSURE */
} readings;

static double *column_of(const readings *at, size_t column) {
    return at->scalars + (column - PRESSURE) * at->count;
}

static int sample_flow(scene *view, const readings *at) {
    const body *loaded = view->loaded;
    TRY(check(heed(view, stokeslet_mobility_flow_with(
                             loaded->mobility, &view->options, at->points, at->count,
                             &view->control, at->velocities, column_of(at, PRESSURE),
                             column_of(at, ERROR_ESTIMATE), &view->reached)),
              loaded->path));
    if (!loaded->placement.boundary)
        return EXIT_DONE;
    return check(stokeslet_mobility_boundary_distance(loaded->mobility, at->points, at->count,
                                                      &view->control, column_of(at, DISTANCE)),
                 loaded->path);
}

static int tabulate(const scene *view, const readings *at, double *rows) {
    const char *names[COLUMNS] = {
        "x", "y", "z", "ux", "uy", "uz", "p", "error_estimate", "boundary_distance"};
    size_t sources[COLUMNS] = {[PRESSURE] = PRESSURE}, columns = PRESSURE + 1;
    if (view->options.write_errors)
        sources[columns++] = ERROR_ESTIMATE;
    if (view->loaded->placement.boundary) {
        names[columns] = names[DISTANCE];
        sources[columns++] = DISTANCE;
    }
    for (size_t i = 0; i < at->count; i++) {
        double *row = rows + columns * i;
        memcpy(row, at->points + 3 * i, 3 * sizeof *row);
        memcpy(row + 3, at->velocities + 3 * i, 3 * sizeof *row);
        for (size_t k = PRESSURE; k < columns; k++)
            row[k] = column_of(at, sources[k])[i];
    }
    stokeslet_table *table;
    TRY(check(stokeslet_table_from_array(rows, at->count, columns, names, &table), NULL));
    return write_table(view->loaded->given, table);
}

static int write_points(scene *view, const double *points, size_t count) {
    double *rows = calloc(count, (2 * COLUMNS - 3) * sizeof *rows);
    if (!rows)
        return FAIL(NULL, "out of memory");
    readings at = {count, points, rows + COLUMNS * count, rows + (COLUMNS + 3) * count};
    int status = sample_flow(view, &at);
    if (!status)
        status = tabulate(view, &at, rows);
    free(rows);
    return status;
}

static int write_probes(scene *view) {
    static const char *const names[] = {"x", "y", "z", NULL};
    double *points;
    size_t count;
    TRY(read_columns(text_of(view->loaded->given, OPT_PROBES), names, &points, &count));
    for (size_t i = 0; i < 3 * count; i++)
        points[i] *= view->loaded->length;
    int status = write_points(view, points, count);
    free(points);
    return status;
}

/* The centroid, and the default half side of a square or a cube about it. */
static int frame_body(const body *loaded, double center[3], double *extent) {
    memcpy(center, loaded->info.centroid, sizeof loaded->info.centroid);
    *extent = DEFAULT_EXTENT * loaded->info.radius;
    if (!loaded->placement.boundary)
        return EXIT_DONE;
    for (size_t i = 0; i < 3; i++)
        center[i] += loaded->pose[i];
    double distance;
    TRY(check(stokeslet_mobility_boundary_distance(loaded->mobility, center, 1,
                                                   &loaded->given->control, &distance),
              loaded->path));
    *extent = fmax(*extent, PAST_BOUNDARY * distance + loaded->info.radius);
    return EXIT_DONE;
}

static lattice choose_box(const body *loaded, const double center[3], double extent,
                          double lower[3], double upper[3]) {
    const arguments *given = loaded->given;
    double from[3], to[3];
    take_scaled(given, OPT_EXTENT, loaded->length, &extent);
    square_or_cube(given, center, extent, from, to);
    take_scaled(given, OPT_FROM, loaded->length, from);
    take_scaled(given, OPT_TO, loaded->length, to);
    size_t samples = SAMPLES_IN_A_BOX;
    for (size_t i = 0; i < 3; i++) {
        lower[i] = fmin(from[i], to[i]);
        upper[i] = fmax(from[i], to[i]);
        if (lower[i] == upper[i])
            samples = SAMPLES_IN_A_PLANE;
    }
    take_count(given, OPT_SAMPLES, &samples);
    return lattice_in_box(lower, upper, samples);
}

static int write_box(scene *view) {
    const body *loaded = view->loaded;
    const arguments *given = loaded->given;
    double center[3], extent, lower[3], upper[3], *points;
    TRY(frame_body(loaded, center, &extent));
    lattice grid = choose_box(loaded, center, extent, lower, upper);
    if (wants_vtk(given))
        return end_writing(
            heed(view, stokeslet_mobility_write_flow_with(loaded->mobility, &view->options, lower,
                                                          upper, grid.counts, &view->control,
                                                          begin_writing(given), &view->reached)));
    size_t count;
    TRY(lattice_points(&grid, given, &points, &count));
    int status = write_points(view, points, count);
    free(points);
    return status;
}

static int write_data(scene *view) {
    const arguments *given = view->loaded->given;
    if (has(given, OPT_TRACTIONS))
        return write_tractions(view);
    if (has(given, OPT_SURFACES))
        return write_surfaces(view->loaded);
    if (has(given, OPT_PROBES))
        return write_probes(view);
    if (!has(given, OPT_AT))
        return write_box(view);
    double point[3] = {0};
    take_scaled(given, OPT_AT, view->loaded->length, point);
    return write_points(view, point, 1);
}

static void describe(record *out, const void *subject) {
    const scene *view = subject;
    const body *loaded = view->loaded;
    out->last_warning = view->missed[0] ? view->missed : NULL;
    describe_body(out, loaded);
    record_heading(out, loaded->placement.placed ? "Load and motion, at the origin, in lab axes"
                                                 : "Load and motion, at the origin");
    record_vector(out, "force", view->options.load, 3, "N");
    record_vector(out, "torque", view->options.load + 3, 3, "N m");
    record_vector(out, "velocity", view->motion, 3, "m/s");
    record_vector(out, "angular_velocity", view->motion + 3, 3, "rad/s");
    if (loaded->info.has_strain)
        record_matrix(out, "stresslet", view->stresslet, 3, 3, "N m");
    if (has(loaded->given, OPT_SQUIRMER) && !has_points(loaded->given))
        record_number(out, "swimming_error_estimate", view->reached.error_estimate, NULL);
    record_heading(out, out->si ? "Fluid (in m, m/s, Pa, N and m^2)" : "Fluid");
    if (has(loaded->given, OPT_INTERIOR))
        record_number(out, "interior_flow", view->interior, NULL);
    if (first_given(loaded->given, data_options))
        record_text(out, "output", output_path(loaded->given));
    if (!has_points(loaded->given))
        return;
    record_number(out, "surface_speed", view->reached.speed, "m/s");
    record_number(out, "flow_error_estimate", view->reached.error_estimate, NULL);
    if (view->reached.missed || out->style != STYLE_PERSON)
        record_count(out, "points_missed", view->reached.missed);
}

/* The axes are the lab's, so a weight's dipole x (0, 0, -1) is a plain torque. */
static scene set_scene(const body *loaded, const stokeslet_slip *slip) {
    const arguments *given = loaded->given;
    stokeslet_load load = load_on(loaded);
    scene view = {.loaded = loaded,
                  .control = remaining_control(loaded),
                  .reached = {.size = sizeof view.reached}};
    stokeslet_flow_options *options = &view.options;
    stokeslet_flow_options_defaults(options, sizeof *options);
    memcpy(options->load, load.force, sizeof load.force);
    memcpy(options->load + 3, load.torque, sizeof load.torque);
    options->load[3] -= load.dipole[1];
    options->load[4] += load.dipole[0];
    memcpy(options->gradient, load.gradient, sizeof load.gradient);
    options->slip = has(given, OPT_SQUIRMER) ? slip : NULL;
    options->write_errors = has(given, OPT_ERRORS);
    take_numbers(given, OPT_EFFORT, &options->effort);
    if (loaded->inexact) /* what stopped the tensor would stop the flow */
        options->effort = 1;
    return view;
}

/* With no points and no tractions, a slip is still solved for its motion. */
static int solve_fluid(scene *view) {
    const body *loaded = view->loaded;
    if (first_given(loaded->given, data_options))
        TRY(write_data(view));
    else if (view->options.slip)
        TRY(check(heed(view, stokeslet_mobility_flow_with(loaded->mobility, &view->options, NULL, 0,
                                                          &view->control, NULL, NULL, NULL,
                                                          &view->reached)),
                  loaded->path));
    if (view->missed[0])
        warn(loaded->path, view->missed);
    if (view->options.slip) {
        memcpy(view->motion, view->reached.motion, sizeof view->motion);
        memcpy(view->stresslet, view->reached.stresslet, sizeof view->stresslet);
    }
    return EXIT_DONE;
}

static int flow(const body *loaded) {
    const arguments *given = loaded->given;
    const char *data = first_given(given, data_options);
    if (!loaded->mesh && (data || has(given, OPT_INTERIOR)))
        return FAIL(loaded->path, "--%s needs the mesh: a saved tensor holds no stokeslets",
                    data ? data : "interior");
    const char *control = first_given(given, control_options);
    if (control && loaded->info.method != STOKESLET_METHOD_PANEL)
        return MISUSE("--%s does not apply to point stokeslets", control);
    stokeslet_slip slip = squirmer_slip(given);
    scene view = set_scene(loaded, &slip);
    TRY(check(stokeslet_mobility_respond(loaded->mobility, view.options.load, view.options.gradient,
                                         view.motion,
                                         loaded->info.has_strain ? view.stresslet : NULL),
              loaded->path));
    if (has(given, OPT_INTERIOR))
        TRY(check(stokeslet_mobility_interior_flow(loaded->mobility, loaded->mesh,
                                                   view.options.load, &given->control,
                                                   &view.interior),
                  loaded->path));
    TRY(solve_fluid(&view));
    return (data ? print_summary : print_result)(given, describe, &view);
}

static int place_and_flow(const body *loaded) {
    return loaded->surroundings ? with_placed(loaded, flow) : flow(loaded);
}

int run_flow(const arguments *given) {
    const char *writing = first_given(given, (const option_id[]){OPT_OUTPUT, OPT_FORMAT, OPT_NONE});
    if (first_given(given, data_options))
        TRY(check_room_for_json(given));
    else if (writing)
        return MISUSE("--%s needs --at, --probes, --plane, --grid, --from or --tractions", writing);
    if (first_given(given, control_options) && !has_points(given))
        return MISUSE("--%s needs --at, --probes, --plane, --grid or --from",
                      first_given(given, control_options));
    if (wants_vtk(given) && (has(given, OPT_AT) || has(given, OPT_PROBES)))
        return MISUSE("VTK is for a plane, a grid or the tractions: single points go to CSV");
    if (has(given, OPT_SURFACES) && !wants_vtk(given))
        return MISUSE("the surfaces are written as VTK: --tractions gives the body's as CSV");
    if (has(given, OPT_INTERIOR) && boundary_option(given))
        return MISUSE("--interior does not go with --%s: it is measured only in endless fluid",
                      boundary_option(given));
    TRY(check_format(given));
    return with_body(given, given->operands[0], place_and_flow);
}
