#include "scene.h"

#include "deadline.h"
#include "message.h"
#include "method.h"
#include "output.h"
#include "site.h"

#include <math.h>

stokeslet_scene_options scene_options(const arguments *given) {
    stokeslet_scene_options options;
    stokeslet_scene_options_defaults(&options, sizeof options);
    options.once = 1;
    take_numbers(given, OPT_TOL, &options.tolerance);
    take_numbers(given, OPT_VISCOSITY, &options.viscosity);
    take_numbers(given, OPT_UNIT, &options.unit);
    take_origin(given, options.origin);
    take_numbers(given, OPT_FLUID_DENSITY, &options.fluid_density);
    take_numbers(given, OPT_GRAVITY, &options.gravity);
    options.surroundings = given->lab->surroundings;
    return options;
}

static void print_new_warnings(loaded_scene *loaded) {
    for (const char *text; (text = stokeslet_scene_warning(loaded->handle, loaded->warned));
         loaded->warned++)
        warn(loaded->path, text);
}

static void warn_of_scene(loaded_scene *loaded, const char *text) {
    keep_warning(&loaded->warnings, text);
    warn(loaded->path, text);
}

static bool has_density(const loaded_scene *loaded) {
    for (size_t i = 0; i < loaded->count; i++) {
        stokeslet_scene_body member = {.size = sizeof member};
        if (!stokeslet_scene_get_body(loaded->handle, i, &member) && !isnan(member.density))
            return true;
    }
    return false;
}

static int check_weights(loaded_scene *loaded) {
    static const option_id for_weights[] = {OPT_FLUID_DENSITY, OPT_GRAVITY, OPT_NONE};
    const arguments *given = loaded->given;
    if (!has_density(loaded)) {
        const char *idle = first_given(given, for_weights);
        return idle ? MISUSE("--%s needs a density, and no body of %s has one", idle, loaded->path)
                    : EXIT_DONE;
    }
    if (!has(given, OPT_VISCOSITY))
        warn_of_scene(loaded, DEFAULT_VISCOSITY_WARNING);
    if (!has(given, OPT_FLUID_DENSITY) && given->command->bit != IN_MOBILITY)
        warn_of_scene(loaded,
                      "there is no buoyancy, as no --fluid-density is given; water has 1000");
    return EXIT_DONE;
}

static int check_shape_files(const loaded_scene *loaded) {
    for (size_t shape = 0; shape < stokeslet_scene_shape_count(loaded->handle); shape++) {
        const char *path = stokeslet_scene_shape_path(loaded->handle, shape);
        if (path)
            TRY(check_not_replaced(loaded->given, path));
    }
    return EXIT_DONE;
}

static int load(loaded_scene *loaded) {
    const arguments *given = loaded->given;
    TRY(check(
        stokeslet_scene_read(loaded->path, &loaded->options, &given->control, &loaded->handle),
        loaded->path));
    loaded->count = stokeslet_scene_body_count(loaded->handle);
    TRY(check_shape_files(loaded));
    print_new_warnings(loaded);
    TRY(check_weights(loaded));
    return check(stokeslet_scene_set_gradient(loaded->handle, ambient_gradient(given)), NULL);
}

int with_scene(const arguments *given, int (*use)(loaded_scene *loaded)) {
    loaded_scene loaded = {.given = given,
                           .path = text_of(given, OPT_SCENE),
                           .options = scene_options(given),
                           .started = seconds_now()};
    int status = load(&loaded);
    if (!status)
        status = use(&loaded);
    stokeslet_scene_free(loaded.handle);
    return !status && loaded.inexact ? EXIT_INEXACT : status;
}

int check_solved(loaded_scene *loaded, stokeslet_status status) {
    if (status == STOKESLET_INEXACT) {
        loaded->inexact = true;
        warn_of_scene(loaded, stokeslet_error_message());
    }
    print_new_warnings(loaded);
    return check(status, loaded->path);
}

static const char *warning_of(const void *scene, size_t index) {
    return stokeslet_scene_warning(scene, index);
}

void describe_scene(record *out, const loaded_scene *loaded) {
    const stokeslet_scene_options *options = &loaded->options;
    bool brief = out->style == STYLE_PERSON;
    record_heading(out, "Scene");
    record_text(out, "file", loaded->path);
    record_count(out, "bodies", loaded->count);
    record_count(out, "shapes", stokeslet_scene_shape_count(loaded->handle));
    if (loaded->info.size) {
        record_count(out, "unknowns", loaded->info.unknowns);
        record_count(out, "iterations", loaded->info.iterations);
        record_number(out, "error_estimate", loaded->info.error_estimate, NULL);
    }
    if (loaded->inexact || !brief)
        record_flag(out, "tolerance_missed", loaded->inexact);
    describe_units(out, options->unit, false);
    record_number(out, "viscosity", isnan(options->viscosity) ? 1 : options->viscosity, "Pa s");
    record_vector(out, "origin", options->origin, 3, "in the file's unit");
    record_text(out, "origin_is", isnan(options->origin[0]) ? "the centroid" : NULL);
    out->kept = &loaded->warnings;
    record_warnings(out, warning_of, loaded->handle);
    if (options->surroundings)
        describe_boundary(out, loaded->given, &(stokeslet_placement){0});
}
