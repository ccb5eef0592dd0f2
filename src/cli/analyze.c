/* stokeslet analyze */
#include "load.h"
#include "message.h"
#include "text.h"

static const char *const verdict_names[] = {"no_rotation", "closed_orbits", "attractors"};
static const char *const stability_names[] = {"stable", "unstable", "saddle", "center"};

typedef struct findings {
    const body *loaded;
    stokeslet_analysis *analysis;
    stokeslet_analysis_info info;
} findings;

static void describe_fixed_point(record *out, const stokeslet_analysis *analysis, size_t index) {
    stokeslet_fixed_point point = {.size = sizeof point};
    stokeslet_analysis_get_fixed_point(analysis, index, &point);
    record_item_begin(out, "Fixed point");
    record_text(out, "stability", stability_names[point.stability]);
    record_vector(out, "direction", point.direction, 3, NULL);
    record_number(out, "spin", point.spin, "rad/s");
    record_number(out, "settling_speed", point.settling_speed, "m/s");
    record_number(out, "helix_radius", point.helix_radius, "m");
    record_number(out, "helix_pitch", point.helix_pitch, "m");
    record_number(out, out->style == STYLE_PERSON ? "drift angle (radians)" : "drift_angle",
                  point.drift_angle, NULL);
    record_number(out, "convergence_time", point.convergence_time, "s");
    record_number(out, out->style == STYLE_PERSON ? "share of starts" : "share", point.share, NULL);
    record_item_end(out);
}

static void describe_limit_cycle(record *out, const stokeslet_analysis *analysis, size_t index) {
    stokeslet_limit_cycle cycle = {.size = sizeof cycle};
    stokeslet_analysis_get_limit_cycle(analysis, index, &cycle);
    record_item_begin(out, "Limit cycle");
    record_text(out, "stability", stability_names[cycle.stability]);
    record_vector(out, "direction", cycle.direction, 3, NULL);
    record_number(out, "period", cycle.period, "s");
    record_number(out, "convergence_time", cycle.convergence_time, "s");
    record_number(out, out->style == STYLE_PERSON ? "share of starts" : "share", cycle.share, NULL);
    record_item_end(out);
}

static void describe_analysis(record *out, const void *subject) {
    const findings *found = subject;
    describe_body(out, found->loaded);
    record_heading(out, "Outcome");
    record_text(out, "verdict", verdict_names[found->info.verdict]);
    if (out->style == STYLE_PERSON)
        put_wrapped(out->stream, fprintf(out->stream, "  summary"), VALUE_COLUMN,
                    found->info.summary);
    else
        record_text(out, "summary", found->info.summary);
    record_flag(out, "uncertain", found->info.uncertain);
    record_number(out, "settling_tolerance", found->info.settling_tolerance, NULL);
    record_heading(out, "Centers, from the origin");
    record_vector(out, "center_of_mobility", found->loaded->info.center_of_mobility, 3, "m");
    record_vector(out, "center_of_resistance", found->loaded->info.center_of_resistance, 3, "m");
    record_list_begin(out, "fixed_points");
    for (size_t i = 0; i < found->info.fixed_points; i++)
        describe_fixed_point(out, found->analysis, i);
    record_list_end(out);
    record_list_begin(out, "limit_cycles");
    for (size_t i = 0; i < found->info.limit_cycles; i++)
        describe_limit_cycle(out, found->analysis, i);
    record_list_end(out);
}

static int analyze(const body *loaded) {
    findings found = {.loaded = loaded, .info = {.size = sizeof found.info}};
    stokeslet_load load = load_on(loaded);
    TRY(check(stokeslet_analysis_compute(loaded->mobility, &load, &loaded->given->control,
                                         &found.analysis),
              loaded->path));
    int status = check(stokeslet_analysis_get_info(found.analysis, &found.info), loaded->path);
    if (!status)
        status = print_result(loaded->given, describe_analysis, &found);
    stokeslet_analysis_free(found.analysis);
    return status;
}

int run_analyze(const arguments *given) {
    return with_body(given, given->operands[0], analyze);
}
