/* stokeslet mobility */
#include "extension.h"
#include "input.h"
#include "load.h"
#include "message.h"
#include "output.h"
#include "swimming.h"

typedef struct findings {
    const body *loaded;
    stokeslet_transport transport;
    swimming squirmer;
} findings;

static void describe_tensor(record *out, const stokeslet_mobility_info *info) {
    if (out->style == STYLE_PERSON) {
        record_heading(out, "Mobility: V = A F + B^T tau, Omega = B F + C tau");
        record_matrix(out, "A (translation)", info->a, 3, 3, "m/(N s)");
        record_matrix(out, "B (coupling)", info->b, 3, 3, "1/(N s)");
        record_matrix(out, "C (rotation)", info->c, 3, 3, "1/(N m s)");
    } else {
        record_matrix(out, "mobility", info->matrix, 6, 6, "m/(N s), 1/(N s), 1/(N m s)");
    }
    if (out->style == STYLE_JSON)
        record_matrix(out, "resistance", info->resistance, 6, 6, "N s/m, N s, N m s");
    record_heading(out, "Centers, from the origin");
    record_vector(out, "centroid", info->centroid, 3, "m");
    record_vector(out, "center_of_mobility", info->center_of_mobility, 3, "m");
    record_vector(out, "center_of_resistance", info->center_of_resistance, 3, "m");
}

static void describe_diffusion(record *out, const stokeslet_transport *transport) {
    record_heading(out, "Diffusion, about the center of mobility");
    record_number(out, "translational_diffusion", transport->translational_diffusion, "m^2/s");
    record_number(out, "rotational_diffusion", transport->rotational_diffusion, "1/s");
    record_vector(out, "relaxation_times", transport->relaxation_times, 5, "s");
    record_matrix(out, "diffusion", transport->diffusion, 6, 6, "m^2/s, m/s, 1/s");
}

static void describe(record *out, const void *subject) {
    const findings *found = subject;
    const stokeslet_mobility_info *info = &found->loaded->info;
    const stokeslet_transport *transport = &found->transport;
    describe_body(out, found->loaded);
    describe_tensor(out, info);
    record_heading(out, "Measures");
    record_number(out, "volume", info->volume, "m^3");
    record_number(out, "area", info->area, "m^2");
    record_number(out, "radius", info->radius, "m");
    record_number(out, "stokeslet_radius", info->stokeslet_radius, "m");
    if (out->style != STYLE_PERSON)
        record_count(out, "iterations", info->iterations);
    record_heading(out, "Averages over orientations");
    record_number(out, "mean_mobility", transport->mean_mobility, "m/(N s)");
    record_number(out, "translational_radius", transport->translational_radius, "m");
    record_number(out, "rotational_radius", transport->rotational_radius, "m");
    record_number(out, "intrinsic_viscosity", transport->intrinsic_viscosity, NULL);
    if (thermal_energy(found->loaded->given) > 0)
        describe_diffusion(out, transport);
    if (has(found->loaded->given, OPT_SQUIRMER))
        describe_swimming(out, found->loaded, &found->squirmer);
}

static int present_swimmer(findings found) {
    TRY(swim(found.loaded, &found.squirmer));
    body loaded = *found.loaded;
    loaded.inexact |= found.squirmer.inexact;
    found.loaded = &loaded;
    TRY(print_result(loaded.given, describe, &found));
    return loaded.inexact ? EXIT_INEXACT : EXIT_DONE;
}

static int present(const body *loaded) {
    const arguments *given = loaded->given;
    findings found = {.loaded = loaded, .transport = {.size = sizeof found.transport}};
    double energy = thermal_energy(given);
    TRY(check(
        stokeslet_mobility_transport(loaded->mobility, energy > 0 ? energy : 1, &found.transport),
        loaded->path));
    if (has(given, OPT_SQUIRMER))
        return present_swimmer(found);
    if (!has(given, OPT_OUTPUT))
        return print_result(given, describe, &found);
    TRY(end_writing(stokeslet_mobility_write(loaded->mobility, begin_writing(given))));
    return print_summary(given, describe, &found);
}

static int run_one(const arguments *given, const char *path) {
    return with_body(given, path, present);
}

int run_mobility(const arguments *given) {
    if (has(given, OPT_OUTPUT) && given->operand_count > 1)
        return MISUSE("-o saves one tensor: for several files, use --csv or --json");
    if (has(given, OPT_OUTPUT) && has(given, OPT_SQUIRMER))
        return MISUSE("-o does not go with --squirmer: a saved tensor holds no slip");
    if (has(given, OPT_OUTPUT))
        TRY(check_room_for_json(given));
    TRY(check_extension(output_path(given), ".csv",
                        "a tensor is saved as plain text; --json and --csv print the results"));
    return for_each_input(given, run_one);
}
