/* stokeslet flow */
#include "extension.h"
#include "input.h"
#include "lattice.h"
#include "load.h"
#include "message.h"
#include "output.h"
#include "swimming.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_EXTENT 3
#define SAMPLES_IN_A_PLANE 101
#define SAMPLES_IN_A_BOX 31
#define COLUMNS 8 /* the last on request */

static const option_id data_options[] = {OPT_AT, OPT_PROBES,    OPT_PLANE, OPT_GRID,
                                         OPT_TO, OPT_TRACTIONS, OPT_NONE};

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
    return first_given(given, data_options) && !has(given, OPT_TRACTIONS);
}

static bool wants_vtk(const arguments *given) {
    if (has(given, OPT_FORMAT))
        return !strcmp(text_of(given, OPT_FORMAT), "vtk");
    return has_extension(output_path(given), VTK_EXTENSIONS);
}

/* --format overrules the name, but the library takes the kind of VTK file from it. */
static int check_format(const arguments *given) {
    const char *path = output_path(given);
    if (has(given, OPT_FORMAT) && !(wants_vtk(given) && has_extension(path, VTK_EXTENSIONS)))
        return EXIT_DONE;
    if (has(given, OPT_AT) || has(given, OPT_PROBES))
        return check_extension(path, ".csv", "single points go to CSV");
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

/* work has room for the rows, the velocities, the pressures and the errors. */
static int tabulate(scene *view, const double *points, size_t count, double *work) {
    static const char *const names[COLUMNS] = {"x",  "y",  "z", "ux",
                                               "uy", "uz", "p", "error_estimate"};
    const body *loaded = view->loaded;
    double *velocities = work + COLUMNS * count, *pressures = velocities + 3 * count;
    double *errors = pressures + count;
    TRY(check(heed(view, stokeslet_mobility_flow_with(loaded->mobility, &view->options, points,
                                                      count, &view->control, velocities, pressures,
                                                      errors, &view->reached)),
              loaded->path));
    size_t columns = COLUMNS - !view->options.write_errors;
    for (size_t i = 0; i < count; i++) {
        double row[COLUMNS] = {[6] = pressures[i], errors[i]};
        memcpy(row, points + 3 * i, 3 * sizeof *row);
        memcpy(row + 3, velocities + 3 * i, 3 * sizeof *row);
        memcpy(work + columns * i, row, columns * sizeof *row);
    }
    stokeslet_table *table;
    TRY(check(stokeslet_table_from_array(work, count, columns, names, &table), NULL));
    return write_table(loaded->given, table);
}

static int write_points(scene *view, const double *points, size_t count) {
    double *work = calloc(count, (COLUMNS + 5) * sizeof *work);
    int status = work ? tabulate(view, points, count, work) : FAIL(NULL, "out of memory");
    free(work);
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

static lattice choose_box(const body *loaded, double lower[3], double upper[3]) {
    const arguments *given = loaded->given;
    double extent = DEFAULT_EXTENT * loaded->info.radius, from[3], to[3];
    take_scaled(given, OPT_EXTENT, loaded->length, &extent);
    square_or_cube(given, loaded->info.centroid, extent, from, to);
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
    double lower[3], upper[3], *points;
    lattice grid = choose_box(loaded, lower, upper);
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
    record_heading(out, "Load and motion, at the origin");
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

/* The body's axes are the lab's, so a weight's dipole x (0, 0, -1) is a plain torque. */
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
    TRY(check_format(given));
    return with_body(given, given->operands[0], flow);
}
