#include "weight.h"

#include "input.h"
#include "message.h"

int prepare_weighing(body *loaded) {
    const arguments *given = loaded->given;
    stokeslet_weight_options *options = &loaded->weighing;
    stokeslet_weight_options_defaults(options, sizeof *options);
    take_numbers(given, OPT_DENSITY, &options->particle_density);
    take_numbers(given, OPT_MASS, &options->mass);
    take_numbers(given, OPT_FLUID_DENSITY, &options->fluid_density);
    take_numbers(given, OPT_GRAVITY, &options->gravity);
    take_scaled(given, OPT_THICKNESS, loaded->length, &options->thickness);
    take_scaled(given, OPT_MASS_OFFSET, loaded->length, options->mass_offset);
    if (!has(given, OPT_MASSES))
        return EXIT_DONE;
    static const char *const names[] = {"x", "y", "z", "mass", NULL};
    double *masses;
    TRY(read_columns(text_of(given, OPT_MASSES), names, &masses, &options->mass_count));
    for (size_t i = 0; i < options->mass_count; i++)
        for (size_t j = 0; j < 3; j++)
            masses[4 * i + j] *= loaded->length;
    options->masses = masses;
    return EXIT_DONE;
}

int weigh(body *loaded) {
    loaded->weight.size = sizeof loaded->weight;
    return check(stokeslet_mobility_weigh(loaded->mobility, &loaded->weighing, &loaded->weight),
                 loaded->path);
}

void warn_beyond_stokes(const body *loaded) {
    char text[128];
    snprintf(text, sizeof text,
             "the Reynolds number is %.3g: inertia matters, and Stokes flow no longer holds",
             loaded->weight.reynolds);
    if (loaded->weight.beyond_stokes)
        warn(loaded->path, text);
}

static void describe_speeds(record *out, const stokeslet_weight *weight) {
    record_heading(out, "Settling, over all orientations");
    record_number(out, "settling_speed_mean", weight->speed_mean, "m/s");
    record_number(out, "settling_speed_min", weight->speed_min, "m/s");
    record_number(out, "settling_speed_max", weight->speed_max, "m/s");
}

void describe_settling(record *out, const stokeslet_settling *settling) {
    record_heading(out, "Settling at this pose, of the origin");
    record_vector(out, "settling_velocity", settling->motion, 3, "m/s");
    record_vector(out, "unbounded_velocity", settling->unbounded, 3, "m/s");
    record_vector(out, "settling_rotation", settling->motion + 3, 3, "rad/s");
    record_vector(out, "unbounded_rotation", settling->unbounded + 3, 3, "rad/s");
}

void describe_weight(record *out, const body *loaded) {
    const stokeslet_weight *weight = &loaded->weight;
    record_heading(out,
                   loaded->placement.placed || loaded->surroundings
                       ? "Weight (downward is positive; positions from the origin, in body axes)"
                       : "Weight (downward is positive; positions from the origin)");
    record_number(out, "mass", weight->mass, "kg");
    record_number(out, "weight_less_buoyancy", weight->force, "N");
    record_vector(out, "center_of_mass", weight->center_of_mass, 3, "m");
    record_vector(out, "force_center", weight->force_center, 3, "m");
    record_vector(out, "gravity_dipole", weight->dipole, 3, "N m");
    if (!loaded->surroundings)
        describe_speeds(out, weight);
    record_number(out, "reynolds_number", weight->reynolds, NULL);
    record_flag(out, "beyond_stokes_flow", weight->beyond_stokes);
}
