/* stokeslet mobility */
#include "extension.h"
#include "input.h"
#include "load.h"
#include "message.h"
#include "output.h"
#include "placed.h"
#include "pose_rows.h"
#include "poses.h"
#include "swimming.h"
#include "weight.h"

typedef struct findings {
    const body *loaded;
    stokeslet_transport transport;
    stokeslet_transport averages; /* of the body in its own axes, if that is known */
    swimming squirmer;
} findings;

static void describe_tensor(record *out, const body *loaded) {
    const stokeslet_mobility_info *info = &loaded->info;
    if (out->style == STYLE_PERSON) {
        record_heading(out, loaded->placement.placed
                                ? "Mobility in lab axes: V = A F + B^T tau, Omega = B F + C tau"
                                : "Mobility: V = A F + B^T tau, Omega = B F + C tau");
        record_matrix(out, "A (translation)", info->a, 3, 3, "m/(N s)");
        record_matrix(out, "B (coupling)", info->b, 3, 3, "1/(N s)");
        record_matrix(out, "C (rotation)", info->c, 3, 3, "1/(N m s)");
    } else {
        record_matrix(out, "mobility", info->matrix, 6, 6, MOBILITY_UNITS);
    }
    if (out->style == STYLE_JSON)
        record_matrix(out, "resistance", info->resistance, 6, 6, "N s/m, N s, N m s");
    record_heading(out, "Centers, from the origin");
    record_vector(out, "centroid", info->centroid, 3, "m");
    record_vector(out, "center_of_mobility", info->center_of_mobility, 3, "m");
    record_vector(out, "center_of_resistance", info->center_of_resistance, 3, "m");
}

static void describe_measures(record *out, const stokeslet_mobility_info *info) {
    record_heading(out, "Measures");
    record_number(out, "volume", info->volume, "m^3");
    record_number(out, "area", info->area, "m^2");
    record_number(out, "radius", info->radius, "m");
    record_number(out, "stokeslet_radius", info->stokeslet_radius, "m");
    if (out->style != STYLE_PERSON)
        record_count(out, "iterations", info->iterations);
}

static void describe_averages(record *out, const stokeslet_transport *averages, bool warm) {
    record_heading(out, "Averages over orientations");
    record_number(out, "mean_mobility", averages->mean_mobility, "m/(N s)");
    record_number(out, "translational_radius", averages->translational_radius, "m");
    record_number(out, "rotational_radius", averages->rotational_radius, "m");
    record_number(out, "intrinsic_viscosity", averages->intrinsic_viscosity, NULL);
    if (!warm)
        return;
    record_heading(out, "Diffusion, about the center of mobility");
    record_number(out, "translational_diffusion", averages->translational_diffusion, "m^2/s");
    record_number(out, "rotational_diffusion", averages->rotational_diffusion, "1/s");
    record_vector(out, "relaxation_times", averages->relaxation_times, 5, "s");
}

static void describe_hindrance(record *out, const stokeslet_placement *site) {
    record_heading(out, "Hindrance");
    record_vector(out, "speed_ratios", site->speed_ratios, 3, NULL);
    record_number(out, "parallel_mobility", site->parallel_mobility, "m/(N s)");
    record_number(out, "normal_mobility", site->normal_mobility, "m/(N s)");
    if (out->style == STYLE_JSON)
        record_matrix(out, "unbounded_mobility", site->unbounded, 6, 6, MOBILITY_UNITS);
}

static void describe_diffusion(record *out, const findings *found, double energy) {
    const stokeslet_placement *site = &found->loaded->placement;
    if (site->placed)
        record_heading(out, "Diffusion of the origin, in lab axes");
    if (site->boundary) {
        record_number(out, "parallel_diffusion", energy * site->parallel_mobility, "m^2/s");
        record_number(out, "normal_diffusion", energy * site->normal_mobility, "m^2/s");
    }
    record_matrix(out, "diffusion", found->transport.diffusion, 6, 6, "m^2/s, m/s, 1/s");
}

static void describe(record *out, const void *subject) {
    const findings *found = subject;
    const body *loaded = found->loaded;
    double energy = thermal_energy(loaded->given);
    describe_body(out, loaded);
    if (loaded->placement.boundary)
        describe_hindrance(out, &loaded->placement);
    if (loaded->placement.placed && loaded->weighed)
        describe_settling(out, &loaded->settling);
    describe_tensor(out, loaded);
    describe_measures(out, &loaded->info);
    if (!loaded->placement.boundary)
        describe_averages(out, &found->averages, energy > 0);
    if (energy > 0)
        describe_diffusion(out, found, energy);
    if (has(loaded->given, OPT_SQUIRMER))
        describe_swimming(out, loaded, &found->squirmer);
}

static int present_swimmer(findings found) {
    TRY(swim(found.loaded, &found.squirmer));
    body loaded = *found.loaded;
    loaded.inexact |= found.squirmer.inexact;
    found.loaded = &loaded;
    TRY(print_result(loaded.given, describe, &found));
    return loaded.inexact ? EXIT_INEXACT : EXIT_DONE;
}

static int find_transport(const body *loaded, stokeslet_transport *transport) {
    double energy = thermal_energy(loaded->given);
    transport->size = sizeof *transport;
    return check(stokeslet_mobility_transport(loaded->mobility, energy > 0 ? energy : 1, transport),
                 loaded->path);
}

/* Saved tensors bring their own surroundings, on which the columns depend. */
static int check_columns(const body *loaded) {
    static int first;
    int kind = 1 + loaded->placement.placed + (loaded->placement.boundary != 0);
    if (!first)
        first = kind;
    if (has(loaded->given, OPT_CSV) && kind != first)
        return FAIL(loaded->path, "its surroundings and pose need other columns than those of the "
                                  "first file: list it apart, or use --json");
    return EXIT_DONE;
}

static int present_tensor(const body *loaded, void *averages) {
    const arguments *given = loaded->given;
    findings found = {.loaded = loaded, .averages = *(stokeslet_transport *)averages};
    TRY(check_columns(loaded));
    TRY(find_transport(loaded, &found.transport));
    if (has(given, OPT_SQUIRMER))
        return present_swimmer(found);
    if (!has(given, OPT_OUTPUT))
        return print_result(given, describe, &found);
    TRY(end_writing(stokeslet_mobility_write(loaded->mobility, begin_writing(given))));
    return print_summary(given, describe, &found);
}

static int present(const body *loaded) {
    const arguments *given = loaded->given;
    if (has_many_poses(given) && !has(given, OPT_JSON) && !has(given, OPT_CSV))
        return print_pose_rows(loaded);
    stokeslet_transport averages;
    TRY(find_transport(loaded, &averages));
    return placing_option(given) ? with_each_placed(loaded, present_tensor, &averages)
                                 : present_tensor(loaded, &averages);
}

static int run_one(const arguments *given, const char *path) {
    return with_body(given, path, present);
}

int run_mobility(const arguments *given) {
    if (has(given, OPT_SCENE))
        return run_scene_mobility(given);
    if (has(given, OPT_OUTPUT) && given->operand_count > 1)
        return MISUSE("-o saves one tensor: for several files, use --csv or --json");
    if (has(given, OPT_OUTPUT) && has_many_poses(given))
        return MISUSE("-o saves one tensor: for several poses, use --csv or --json");
    if (has(given, OPT_OUTPUT) && has(given, OPT_SQUIRMER))
        return MISUSE("-o does not go with --squirmer: a saved tensor holds no slip");
    if (has(given, OPT_OUTPUT))
        TRY(check_room_for_json(given));
    TRY(check_extension(output_path(given), ".csv",
                        "a tensor is saved as plain text; --json and --csv print the results"));
    return for_each_input(given, run_one);
}
