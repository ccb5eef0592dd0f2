/* stokeslet flow */
#include "extension.h"
#include "input.h"
#include "lattice.h"
#include "load.h"
#include "message.h"
#include "output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_EXTENT 3
#define SAMPLES_IN_A_PLANE 101
#define SAMPLES_IN_A_BOX 31
#define COLUMNS 7

static const option_id data_options[] = {OPT_AT, OPT_PROBES,    OPT_PLANE, OPT_GRID,
                                         OPT_TO, OPT_TRACTIONS, OPT_NONE};

typedef struct scene {
    const body *loaded;
    double load[6], gradient[9];
    double motion[6], stresslet[9], interior;
} scene;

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

/* Frees the table. */
static int write_table(const arguments *given, stokeslet_table *table) {
    int status = end_writing(stokeslet_table_write(table, begin_writing(given)));
    stokeslet_table_free(table);
    return status;
}

static int write_tractions(const scene *view) {
    const body *loaded = view->loaded;
    if (wants_vtk(loaded->given))
        return end_writing(stokeslet_mobility_write_forces(
            loaded->mobility, view->load, view->gradient, begin_writing(loaded->given)));
    stokeslet_table *table;
    TRY(check(stokeslet_mobility_forces(loaded->mobility, view->load, view->gradient, &table),
              loaded->path));
    return write_table(loaded->given, table);
}

/* work has room for the rows, the velocities and the pressures. */
static int tabulate(const scene *view, const double *points, size_t count, double *work) {
    static const char *const names[COLUMNS] = {"x", "y", "z", "ux", "uy", "uz", "p"};
    const body *loaded = view->loaded;
    double *velocities = work + COLUMNS * count, *pressures = velocities + 3 * count;
    TRY(check(stokeslet_mobility_flow(loaded->mobility, view->load, view->gradient, points, count,
                                      &loaded->given->control, velocities, pressures),
              loaded->path));
    for (size_t i = 0; i < count; i++) {
        memcpy(work + COLUMNS * i, points + 3 * i, 3 * sizeof *work);
        memcpy(work + COLUMNS * i + 3, velocities + 3 * i, 3 * sizeof *work);
        work[COLUMNS * i + 6] = pressures[i];
    }
    stokeslet_table *table;
    TRY(check(stokeslet_table_from_array(work, count, COLUMNS, names, &table), NULL));
    return write_table(loaded->given, table);
}

static int write_points(const scene *view, const double *points, size_t count) {
    double *work = calloc(count, (COLUMNS + 4) * sizeof *work);
    int status = work ? tabulate(view, points, count, work) : FAIL(NULL, "out of memory");
    free(work);
    return status;
}

static int write_probes(const scene *view) {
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

static int write_box(const scene *view) {
    const body *loaded = view->loaded;
    const arguments *given = loaded->given;
    double lower[3], upper[3], *points;
    lattice grid = choose_box(loaded, lower, upper);
    if (wants_vtk(given))
        return end_writing(stokeslet_mobility_write_flow(loaded->mobility, view->load,
                                                         view->gradient, lower, upper, grid.counts,
                                                         &given->control, begin_writing(given)));
    size_t count;
    TRY(lattice_points(&grid, given, &points, &count));
    int status = write_points(view, points, count);
    free(points);
    return status;
}

static int write_data(const scene *view) {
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
    describe_body(out, loaded);
    record_heading(out, "Load and motion, at the origin");
    record_vector(out, "force", view->load, 3, "N");
    record_vector(out, "torque", view->load + 3, 3, "N m");
    record_vector(out, "velocity", view->motion, 3, "m/s");
    record_vector(out, "angular_velocity", view->motion + 3, 3, "rad/s");
    if (loaded->info.has_strain)
        record_matrix(out, "stresslet", view->stresslet, 3, 3, "N m");
    record_heading(out, out->si ? "Fluid (in m, m/s, Pa, N and m^2)" : "Fluid");
    if (has(loaded->given, OPT_INTERIOR))
        record_number(out, "interior_flow", view->interior, NULL);
    if (first_given(loaded->given, data_options))
        record_text(out, "output", output_path(loaded->given));
}

/* The body's axes are the lab's, so a weight's dipole x (0, 0, -1) is a plain torque. */
static scene set_scene(const body *loaded) {
    stokeslet_load load = load_on(loaded);
    scene view = {.loaded = loaded};
    memcpy(view.load, load.force, sizeof load.force);
    memcpy(view.load + 3, load.torque, sizeof load.torque);
    view.load[3] -= load.dipole[1];
    view.load[4] += load.dipole[0];
    memcpy(view.gradient, load.gradient, sizeof load.gradient);
    return view;
}

static int flow(const body *loaded) {
    const arguments *given = loaded->given;
    const char *data = first_given(given, data_options);
    if (!loaded->mesh && (data || has(given, OPT_INTERIOR)))
        return FAIL(loaded->path, "--%s needs the mesh: a saved tensor holds no stokeslets",
                    data ? data : "interior");
    scene view = set_scene(loaded);
    TRY(check(stokeslet_mobility_respond(loaded->mobility, view.load, view.gradient, view.motion,
                                         loaded->info.has_strain ? view.stresslet : NULL),
              loaded->path));
    if (has(given, OPT_INTERIOR))
        TRY(check(stokeslet_mobility_interior_flow(loaded->mobility, loaded->mesh, view.load,
                                                   &given->control, &view.interior),
                  loaded->path));
    if (!data)
        return print_result(given, describe, &view);
    TRY(write_data(&view));
    return print_summary(given, describe, &view);
}

int run_flow(const arguments *given) {
    const char *writing = first_given(given, (const option_id[]){OPT_OUTPUT, OPT_FORMAT, OPT_NONE});
    if (first_given(given, data_options))
        TRY(check_room_for_json(given));
    else if (writing)
        return MISUSE("--%s needs --at, --probes, --plane, --grid, --from or --tractions", writing);
    if (wants_vtk(given) && (has(given, OPT_AT) || has(given, OPT_PROBES)))
        return MISUSE("VTK is for a plane, a grid or the tractions: single points go to CSV");
    TRY(check_format(given));
    return with_body(given, given->operands[0], flow);
}
