#include "body.h"

#include "deadline.h"
#include "gaps.h"
#include "input.h"
#include "message.h"
#include "method.h"
#include "poses.h"
#include "site.h"
#include "weight.h"

#include <math.h>
#include <stdlib.h>

static const char *const method_names[] = {NULL, "panel", "oseen", "rpy", "regularized"};
static const char *const solver_names[] = {NULL, "dense", "iterative", "tree"};

static const option_id for_surfaces[] = {OPT_TOL,      OPT_TIME_LIMIT, OPT_POINTS,
                                         OPT_ESTIMATE, OPT_TANK,       OPT_NONE};
static const option_id for_solving[] = {OPT_METHOD,   OPT_SOLVER,    OPT_TOL,  OPT_TIME_LIMIT,
                                        OPT_POINTS,   OPT_NO_REMESH, OPT_BETA, OPT_RADIUS,
                                        OPT_ESTIMATE, OPT_SMOOTH,    OPT_NONE};

/* Among several files the option may be meant for the others. */
static int refuse_misfit(const body *loaded, const option_id *ids, const char *kind) {
    const arguments *given = loaded->given;
    const char *misfit = first_given(given, ids);
    if (!misfit)
        return EXIT_DONE;
    char text[128];
    snprintf(text, sizeof text, "--%s does not apply to %s", misfit, kind);
    if (given->command->bit == IN_MOBILITY && given->operand_count > 1) {
        warn(loaded->path, text);
        return EXIT_DONE;
    }
    say(loaded->path, "%s", text);
    return EXIT_USAGE;
}

/* The file's warnings may tell why it is not the list of beads that was meant. */
static int refuse_surface_options(const body *loaded) {
    int status = refuse_misfit(loaded, for_surfaces, "a point list, which is taken as it is");
    for (size_t i = 0; status && stokeslet_mesh_warning(loaded->mesh, i); i++)
        warn(loaded->path, stokeslet_mesh_warning(loaded->mesh, i));
    return status;
}

stokeslet_control remaining_control(const body *loaded) {
    return control_since(loaded->given, loaded->started);
}

static int solve(body *loaded, stokeslet_mobility_options *options) {
    const arguments *given = loaded->given;
    stokeslet_mesh_info mesh = {.size = sizeof mesh};
    TRY(check(stokeslet_mesh_get_info(loaded->mesh, &mesh), loaded->path));
    if (!mesh.triangles && !(mesh.beads && options->method <= STOKESLET_METHOD_PANEL)) {
        TRY(refuse_surface_options(loaded));
        options->estimate = 0;
    }
    TRY(check_gaps(loaded, *options));
    stokeslet_control control = remaining_control(loaded);
    options->strain |= ambient_gradient(given) != NULL;
    stokeslet_status status =
        stokeslet_mobility_compute(loaded->mesh, options, &control, &loaded->mobility);
    loaded->inexact = status == STOKESLET_INEXACT;
    if (loaded->inexact)
        warn(loaded->path, stokeslet_error_message());
    /* Only the library knows whether this body allows it, but it is an option out of range. */
    if (status == STOKESLET_ERROR_ARGUMENT && options->tolerance < 1e-5)
        return MISUSE("%s", stokeslet_error_message());
    return check(status, loaded->path);
}

int refresh(body *loaded) {
    loaded->info.size = sizeof loaded->info;
    loaded->placement.size = sizeof loaded->placement;
    TRY(check(stokeslet_mobility_get_info(loaded->mobility, &loaded->info), loaded->path));
    return check(stokeslet_mobility_get_placement(loaded->mobility, &loaded->placement),
                 loaded->path);
}

static int move(body *loaded, const double offset[3]) {
    stokeslet_mobility *shifted;
    TRY(check(stokeslet_mobility_shift(loaded->mobility, offset, &shifted), loaded->path));
    stokeslet_mobility_free(loaded->mobility);
    loaded->mobility = shifted;
    return refresh(loaded);
}

static int choose_origin(body *loaded) {
    const arguments *given = loaded->given;
    if (!loaded->mesh && has(given, OPT_ORIGIN) &&
        given->values[OPT_ORIGIN].whole == ORIGIN_CENTROID) {
        if (isnan(loaded->info.centroid[0]))
            return FAIL(loaded->path, "the tensor does not say where the centroid is");
        TRY(move(loaded, loaded->info.centroid));
    }
    double shift[3] = {0};
    take_scaled(given, OPT_SHIFT, loaded->length, shift);
    return has(given, OPT_SHIFT) ? move(loaded, shift) : EXIT_DONE;
}

bool may_follow_force_center(const arguments *given) {
    return !(given->command->bit & (IN_MOBILITY | IN_VELOCITY)) && !has(given, OPT_ORIGIN);
}

/* The force center of a nearly neutral body lies far outside it, and its path would say little. */
static bool follows_force_center(const body *loaded) {
    if (!may_follow_force_center(loaded->given))
        return false;
    const double *center = loaded->weight.force_center, *centroid = loaded->info.centroid;
    return hypot(hypot(center[0] - centroid[0], center[1] - centroid[1]),
                 center[2] - centroid[2]) <= loaded->info.radius;
}

static int load_weight(body *loaded) {
    TRY(prepare_weighing(loaded));
    TRY(weigh(loaded));
    if (follows_force_center(loaded)) {
        TRY(move(loaded, loaded->weight.force_center));
        TRY(weigh(loaded));
        loaded->at_force_center = true;
    }
    warn_beyond_stokes(loaded);
    return EXIT_DONE;
}

/* A saved tensor has no surface to solve again, and a placed one holds at its pose alone. */
static int check_saved_tensor(const body *loaded) {
    const arguments *given = loaded->given;
    const char *holds = "this tensor was saved for one pose, and holds there alone";
    if (loaded->placement.placed && !(given->command->bit & (IN_MOBILITY | IN_VELOCITY | IN_FLOW)))
        return FAIL(loaded->path, "%s, so %s cannot move it: give the body itself", holds,
                    given->command->name);
    if (loaded->placement.placed && placing_option(given))
        return FAIL(loaded->path, "%s, so --%s cannot apply: give the body itself", holds,
                    placing_option(given));
    if (loaded->placement.boundary && has(given, OPT_SHEAR))
        return FAIL(loaded->path, "--shear does not follow a saved boundary: give --gradient");
    if (loaded->surroundings)
        return FAIL(loaded->path,
                    "--%s needs the body itself: a saved tensor holds no surface to solve again",
                    boundary_option(given));
    return EXIT_DONE;
}

static int load(body *loaded) {
    const arguments *given = loaded->given;
    stokeslet_mobility_options options;
    choose_options(given, &options);
    loaded->started = seconds_now();
    loaded->tolerance = options.tolerance;
    TRY(read_mesh_or_tensor(given, loaded->path, &options, &loaded->mesh, &loaded->mobility));
    if (loaded->mesh)
        TRY(smooth_on_request(given, loaded->path, &loaded->mesh));
    loaded->weighed = has(given, OPT_FLUID_DENSITY);
    const char *in_si =
        first_given(given, (const option_id[]){OPT_DENSITY, OPT_MASS, OPT_TEMPERATURE, OPT_NONE});
    if (in_si && loaded->mesh && !has(given, OPT_UNIT))
        return MISUSE("--%s needs --unit, the length unit of %s", in_si, loaded->path);
    if (in_si && loaded->mesh && !has(given, OPT_VISCOSITY))
        warn(loaded->path, DEFAULT_VISCOSITY_WARNING);
    TRY(loaded->mesh ? solve(loaded, &options)
                     : refuse_misfit(loaded, for_solving, "a saved tensor"));
    for (size_t i = 0; stokeslet_mobility_warning(loaded->mobility, i); i++)
        warn(loaded->path, stokeslet_mobility_warning(loaded->mobility, i));
    TRY(refresh(loaded));
    if (!loaded->mesh)
        TRY(check_saved_tensor(loaded));
    if (in_si && isnan(loaded->info.unit))
        return MISUSE("--%s needs --unit, the length unit of %s", in_si, loaded->path);
    loaded->length = isnan(loaded->info.unit) ? 1 : loaded->info.unit;
    scaled_pose(given->lab, 0, loaded->length, loaded->pose);
    TRY(choose_origin(loaded));
    return loaded->weighed ? load_weight(loaded) : EXIT_DONE;
}

int with_body(const arguments *given, const char *path, int (*use)(const body *loaded)) {
    body loaded = {.given = given, .path = path, .surroundings = given->lab->surroundings};
    int status = load(&loaded);
    if (!status)
        status = use(&loaded);
    free((void *)loaded.weighing.masses);
    stokeslet_mobility_free(loaded.mobility);
    stokeslet_mesh_free(loaded.mesh);
    return !status && loaded.inexact ? EXIT_INEXACT : status;
}

void describe_units(record *out, double unit, bool scaled) {
    out->si = !isnan(unit);
    if (out->style == STYLE_PERSON)
        record_text(out, "units", out->si ? "SI" : scaled ? "normalized" : "those of the file");
    else
        record_text(out, "unit_system", out->si ? "SI" : scaled ? "normalized" : "file");
    record_number(out, "file_unit", unit, "m");
}

static const char *warning_of(const void *mobility, size_t index) {
    return stokeslet_mobility_warning(mobility, index);
}

static void describe_origin(record *out, const body *loaded) {
    const stokeslet_mobility_info *info = &loaded->info;
    const double *centroid = info->centroid;
    bool at_centroid = hypot(hypot(centroid[0], centroid[1]), centroid[2]) <= 1e-9 * info->radius;
    record_vector(out, "origin", info->origin, 3, "in the file's unit");
    record_text(out, "origin_is",
                loaded->at_force_center  ? "the force center"
                : at_centroid            ? "the centroid"
                : isnan(info->origin[0]) ? "not stated by the file"
                                         : NULL);
}

void describe_body(record *out, const body *loaded) {
    const stokeslet_mobility_info *info = &loaded->info;
    bool brief = out->style == STYLE_PERSON;
    record_heading(out, "Body");
    record_text(out, "file", loaded->path);
    const char *method = method_names[info->method];
    record_text(out, "method", brief && !method ? "not stated by the file" : method);
    record_text(out, "solver", solver_names[info->solver]);
    if (info->points || !brief)
        record_count(out, brief && info->method == STOKESLET_METHOD_PANEL ? "panels" : "points",
                     info->points);
    record_number(out, "error_estimate", info->error_estimate, NULL);
    if (loaded->inexact || !brief)
        record_flag(out, "tolerance_missed", loaded->inexact);
    describe_units(out, info->unit, info->scale != 1);
    if (!brief || (!out->si && info->scale != 1))
        record_number(out, "scale", info->scale, NULL);
    record_number(out, "viscosity", info->viscosity, "Pa s");
    describe_origin(out, loaded);
    record_warnings(out, warning_of, loaded->mobility);
    describe_site(out, loaded);
    if (loaded->weighed)
        describe_weight(out, loaded);
}
