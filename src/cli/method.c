#include "method.h"

#include "message.h"

#include <string.h>

static const option_id for_panels[] = {OPT_TOL,    OPT_TIME_LIMIT, OPT_SMOOTH, OPT_SQUIRMER,
                                       OPT_ERRORS, OPT_EFFORT,     OPT_NONE};
static const option_id for_points[] = {OPT_POINTS, OPT_NO_REMESH, OPT_BETA, OPT_RADIUS, OPT_NONE};

static stokeslet_method chosen_method(const arguments *given) {
    if (has(given, OPT_METHOD))
        return (stokeslet_method)(STOKESLET_METHOD_PANEL + given->values[OPT_METHOD].whole);
    return first_given(given, for_points) ? STOKESLET_METHOD_OSEEN : STOKESLET_METHOD_AUTO;
}

int check_method(const arguments *given) {
    bool panel = chosen_method(given) == STOKESLET_METHOD_PANEL;
    const char *misfit = first_given(given, panel ? for_points : for_panels);
    if (misfit && has(given, OPT_METHOD))
        return MISUSE("--%s does not apply to --method %s", misfit, text_of(given, OPT_METHOD));
    if (has(given, OPT_TANK) && chosen_method(given) > STOKESLET_METHOD_PANEL)
        return MISUSE("--tank needs the panel method: point stokeslets know planes alone");
    return EXIT_DONE;
}

void take_origin(const arguments *given, double origin[3]) {
    if (given->values[OPT_ORIGIN].whole != ORIGIN_CENTROID)
        memcpy(origin, given->values[OPT_ORIGIN].numbers, 3 * sizeof *origin);
}

void choose_options(const arguments *given, stokeslet_mobility_options *options) {
    stokeslet_mobility_options_defaults(options, sizeof *options);
    options->method = chosen_method(given);
    options->solver = (stokeslet_solver)given->values[OPT_SOLVER].whole;
    take_numbers(given, OPT_TOL, &options->tolerance);
    take_count(given, OPT_POINTS, &options->points);
    if (has(given, OPT_NO_REMESH))
        options->points = 0;
    take_numbers(given, OPT_BETA, &options->beta);
    take_numbers(given, OPT_RADIUS, &options->radius);
    options->ignore_radii = has(given, OPT_BETA);
    take_origin(given, options->origin);
    take_numbers(given, OPT_VISCOSITY, &options->viscosity);
    take_numbers(given, OPT_UNIT, &options->unit);
    options->normalize = has(given, OPT_NORMALIZE);
    options->strain = has(given, OPT_STRAIN);
    options->estimate = has(given, OPT_ESTIMATE);
}
