/* stokeslet sweep, stabilize and fit */
#include "extension.h"
#include "lattice.h"
#include "load.h"
#include "message.h"
#include "output.h"

#include <math.h>
#include <stdlib.h>

#define DEFAULT_SAMPLES 21
#define DEFAULT_EXTENT 0.05

typedef struct findings {
    const body *loaded;
    size_t rows;
    stokeslet_offset_estimate estimate;
} findings;

static int choose_offsets(const body *loaded, lattice *grid) {
    const arguments *given = loaded->given;
    size_t samples = DEFAULT_SAMPLES;
    take_count(given, OPT_SAMPLES, &samples);
    if (has(given, OPT_PLANE)) {
        double extent = DEFAULT_EXTENT * loaded->info.radius, lower[3], upper[3];
        take_scaled(given, OPT_EXTENT, loaded->length, &extent);
        if (isnan(extent))
            return MISUSE("--plane needs --extent: the tensor does not give the body's size");
        square_or_cube(given, (const double[]){0, 0, 0}, extent, lower, upper);
        *grid = lattice_in_box(lower, upper, samples);
        return EXIT_DONE;
    }
    *grid = (lattice){.counts = {samples, has(given, OPT_ACROSS) ? samples : 1, 1}};
    take_scaled(given, OPT_FROM, loaded->length, grid->corner);
    take_scaled(given, OPT_TO, loaded->length, grid->edges[0]);
    take_scaled(given, OPT_ACROSS, loaded->length, grid->edges[1]);
    for (size_t i = 0; i < 3; i++)
        grid->edges[0][i] -= grid->corner[i];
    return EXIT_DONE;
}

static void describe_sweep(record *out, const void *subject) {
    const findings *found = subject;
    describe_body(out, found->loaded);
    record_heading(out, "Sweep (verdict 0: no rotation, 1: closed orbits, 2: attractors)");
    record_text(out, "output", output_path(found->loaded->given));
    record_count(out, "rows", found->rows);
}

static int sweep(const body *loaded) {
    const arguments *given = loaded->given;
    findings found = {.loaded = loaded};
    lattice grid;
    double weight, *offsets;
    TRY(net_weight(loaded, &weight));
    TRY(choose_offsets(loaded, &grid));
    TRY(lattice_points(&grid, given, &offsets, &found.rows));
    stokeslet_table *table;
    stokeslet_status swept = stokeslet_offset_sweep(loaded->mobility, fabs(weight), offsets,
                                                    found.rows, &given->control, &table);
    free(offsets);
    TRY(check(swept, loaded->path));
    int status = end_writing(stokeslet_table_write(table, begin_writing(given)));
    stokeslet_table_free(table);
    return status ? status : print_summary(given, describe_sweep, &found);
}

int run_sweep(const arguments *given) {
    if (!has(given, OPT_TO) && !has(given, OPT_PLANE))
        return MISUSE("sweep needs --to for a line of offsets, or --plane");
    TRY(check_room_for_json(given));
    TRY(check_extension(output_path(given), ".csv", "a sweep is written as CSV"));
    return with_body(given, given->operands[0], sweep);
}

/* Buoyancy stays at the centroid, so the center of mass moves less than the force center does. */
static void describe_offset(record *out, const findings *found) {
    const body *loaded = found->loaded;
    const double *offset = found->estimate.offset;
    describe_body(out, loaded);
    record_heading(out, "Force center, from the origin");
    record_vector(out, "offset", offset, 3, "m");
    if (!loaded->weighed)
        return;
    const stokeslet_weight *weight = &loaded->weight;
    double lever = weight->force / (weight->mass * loaded->weighing.gravity), mass_offset[3];
    for (size_t i = 0; i < 3; i++)
        mass_offset[i] = lever * (offset[i] - weight->force_center[i]);
    record_vector(out, "mass_offset", mass_offset, 3, "m");
}

static void describe_stable(record *out, const void *subject) {
    const findings *found = subject;
    const double *offset = found->estimate.offset;
    describe_offset(out, found);
    record_number(out, "distance", hypot(hypot(offset[0], offset[1]), offset[2]), "m");
}

static int stabilize(const body *loaded) {
    findings found = {.loaded = loaded};
    double weight, direction[3] = {0}, rate = 0;
    TRY(net_weight(loaded, &weight));
    take_numbers(loaded->given, OPT_DIRECTION, direction);
    take_scaled(loaded->given, OPT_RATE, 1 / fabs(weight), &rate);
    TRY(check(stokeslet_offset_stabilize(loaded->mobility, direction, rate, found.estimate.offset),
              loaded->path));
    return print_result(loaded->given, describe_stable, &found);
}

int run_stabilize(const arguments *given) {
    return with_body(given, given->operands[0], stabilize);
}

static void describe_fit(record *out, const void *subject) {
    const findings *found = subject;
    const stokeslet_offset_estimate *estimate = &found->estimate;
    describe_offset(out, found);
    double errors[3];
    for (size_t i = 0; i < 3; i++)
        errors[i] = sqrt(estimate->covariance[4 * i]);
    record_heading(out, "Uncertainty of the offset");
    record_vector(out, "standard_errors", errors, 3, "m");
    record_matrix(out, "covariance", estimate->covariance, 3, 3, "m^2");
    record_count(out, "observations", found->rows);
    record_number(out, "residual", estimate->residual, NULL);
    record_count(out, "undetermined", estimate->undetermined);
    record_matrix(out, "undetermined_directions", estimate->directions, estimate->undetermined, 3,
                  NULL);
}

static int fit(const body *loaded) {
    const char *path = loaded->given->operands[1];
    findings found = {.loaded = loaded, .estimate = {.size = sizeof found.estimate}};
    double weight;
    TRY(net_weight(loaded, &weight));
    stokeslet_table *table;
    TRY(check(stokeslet_table_read(path, &table), path));
    found.rows = stokeslet_table_rows(table);
    int status =
        check(stokeslet_offset_fit(loaded->mobility, weight, table, &found.estimate), path);
    stokeslet_table_free(table);
    if (!status && found.estimate.undetermined)
        warn(path, "the data leave the offset undetermined along some direction");
    return status ? status : print_result(loaded->given, describe_fit, &found);
}

int run_fit(const arguments *given) {
    return with_body(given, given->operands[0], fit);
}
