#include "motion/summary.h"

#include <string.h>

#define FINEST_TOLERANCE 1e-5
#define NOTICEABLE_DRIFT 1e-2 /* radians */

STOKESLET_PRINTF(2) static void say(stokeslet_analysis *analysis, const char *format, ...) {
    size_t used = strlen(analysis->summary);
    va_list arguments;
    va_start(arguments, format);
    stokeslet_vformat(analysis->summary + used, sizeof analysis->summary - used, format, arguments);
    va_end(arguments);
}

static size_t count_stable(const stokeslet_feature *features, size_t count) {
    size_t stable = 0;
    for (size_t i = 0; i < count; i++)
        stable += features[i].stability == STOKESLET_STABILITY_STABLE;
    return stable;
}

static const char *final_path(const stokeslet_fixed_point *point) {
    bool drifts = fabs(sin(point->drift_angle)) > NOTICEABLE_DRIFT;
    if (isnan(point->helix_radius))
        return drifts ? ", and then glides along a straight, slanted line"
                      : ", and then stops turning";
    return drifts ? ", and then follows a helix" : ", and then spins about the force";
}

static void say_attractors(const stokeslet_portrait *portrait, stokeslet_analysis *analysis) {
    size_t points = count_stable(portrait->point, portrait->points);
    size_t cycles = count_stable(portrait->cycle, portrait->cycles);
    if (portrait->has_circle)
        say(analysis, "The body settles somewhere on a half circle of steady orientations");
    else if (points == 1 && !cycles)
        say(analysis, "The body settles into one stable orientation%s",
            final_path(&analysis->points[0]));
    else
        say(analysis, "Depending on its start, the body settles into %s%s%s",
            points > 1 ? "one of two stable orientations"
            : points   ? "a stable orientation"
                       : "",
            points && cycles ? " or " : "", cycles ? "a steady wobble (a limit cycle)" : "");
    if (portrait->closed_share >= 0.0005)
        say(analysis, "; but %.1f%% of starting orientations lie on closed orbits and never settle",
            100 * portrait->closed_share);
    say(analysis, ".");
    if (portrait->has_merged)
        say(analysis, " One stable orientation has merged with a saddle, and attracts from one "
                      "side only.");
    if (portrait->unresolved)
        say(analysis, " Some orbits are too slow to follow: the shares are unknown, and a limit "
                      "cycle may be missing.");
}

static void say_closed(const stokeslet_ruling *ruling, const stokeslet_portrait *portrait,
                       stokeslet_analysis *analysis) {
    if (ruling->member.family == STOKESLET_FAMILY_ISOTROPIC)
        say(analysis, "The body keeps whatever tilt it starts with, and spins about the force at "
                      "the same rate in all of them.");
    else
        say(analysis,
            "The body never settles: the force's direction goes round a closed orbit "
            "that depends on the start%s.",
            portrait->has_circle ? ", or rests on a whole circle of steady orientations" : "");
}

static void say_doubt(const stokeslet_record *record, const stokeslet_ruling *ruling,
                      stokeslet_analysis *analysis) {
    if (analysis->info.uncertain)
        say(analysis,
            ruling->settling_tolerance >= FINEST_TOLERANCE
                ? " The tensor's error of %.1e could change this verdict; a tolerance of %.1e "
                  "would settle it."
                : " This holds to within the tensor's error of %.1e; it would take a tolerance "
                  "of %.1e, finer than can be solved for, to tell otherwise.",
            record->error_estimate, ruling->settling_tolerance);
    else if (isnan(record->error_estimate) && record->method != STOKESLET_METHOD_AUTO)
        say(analysis, " The tensor has no error estimate and was taken as exact: a slow drift may "
                      "come from its discretization.");
}

void stokeslet_summarize(const stokeslet_record *record, const stokeslet_ruling *ruling,
                         const stokeslet_portrait *portrait, stokeslet_analysis *analysis) {
    analysis->summary[0] = '\0';
    if (ruling->verdict == STOKESLET_VERDICT_NO_ROTATION)
        say(analysis, "The body does not turn: it keeps whatever orientation it starts with.");
    else if (ruling->verdict == STOKESLET_VERDICT_CLOSED_ORBITS)
        say_closed(ruling, portrait, analysis);
    else
        say_attractors(portrait, analysis);
    say_doubt(record, ruling, analysis);
}
