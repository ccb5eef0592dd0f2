/* The report: lib/report/page/page.html, with one body's data in it. */
#include "core/memory.h"
#include "mobility/mobility.h"
#include "page_html.h"
#include "report/report_data.h"

static const char *const VERDICTS[] = {"no_rotation", "closed_orbits", "attractors"};
static const char *const STABILITIES[] = {"stable", "unstable", "saddle", "center"};

static void analysis_free_at(stokeslet_analysis **analysis) {
    stokeslet_analysis_free(*analysis);
}

static void write_fixed_point(stokeslet_json *json, const stokeslet_fixed_point *point) {
    stokeslet_json_open(json, NULL, '{');
    stokeslet_json_text(json, "stability", STABILITIES[point->stability]);
    stokeslet_json_numbers(json, "direction", point->direction, 3);
    stokeslet_json_number(json, "spin", point->spin);
    stokeslet_json_number(json, "settlingSpeed", point->settling_speed);
    stokeslet_json_number(json, "helixRadius", point->helix_radius);
    stokeslet_json_number(json, "convergenceTime", point->convergence_time);
    stokeslet_json_close(json, '}');
}

static void write_cycle(stokeslet_json *json, const stokeslet_limit_cycle *cycle) {
    stokeslet_json_open(json, NULL, '{');
    stokeslet_json_text(json, "stability", STABILITIES[cycle->stability]);
    stokeslet_json_numbers(json, "direction", cycle->direction, 3);
    stokeslet_json_number(json, "period", cycle->period);
    stokeslet_json_close(json, '}');
}

static stokeslet_status write_analysis(stokeslet_json *json, const stokeslet_analysis *analysis) {
    stokeslet_analysis_info info = {.size = sizeof info};
    STOKESLET_TRY(stokeslet_analysis_get_info(analysis, &info));
    stokeslet_json_open(json, "analysis", '{');
    stokeslet_json_text(json, "verdict", VERDICTS[info.verdict]);
    stokeslet_json_flag(json, "uncertain", info.uncertain);
    stokeslet_json_text(json, "summary", info.summary);
    stokeslet_json_open(json, "fixedPoints", '[');
    for (size_t i = 0; i < info.fixed_points; i++) {
        stokeslet_fixed_point point = {.size = sizeof point};
        STOKESLET_TRY(stokeslet_analysis_get_fixed_point(analysis, i, &point));
        write_fixed_point(json, &point);
    }
    stokeslet_json_close(json, ']');
    stokeslet_json_open(json, "cycles", '[');
    for (size_t i = 0; i < info.limit_cycles; i++) {
        stokeslet_limit_cycle cycle = {.size = sizeof cycle};
        STOKESLET_TRY(stokeslet_analysis_get_limit_cycle(analysis, i, &cycle));
        write_cycle(json, &cycle);
    }
    stokeslet_json_close(json, ']');
    stokeslet_json_close(json, '}');
    return STOKESLET_OK;
}

stokeslet_status stokeslet_report_write(const stokeslet_mobility *mobility,
                                        const stokeslet_mesh *mesh, const stokeslet_load *load,
                                        const char *title, const stokeslet_control *control,
                                        const char *path) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_REQUIRE_POINTER(path);
    STOKESLET_TRY(stokeslet_require_unplaced(mobility, "a report"));
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_SCOPED_BY(analysis_free_at) stokeslet_analysis *analysis = NULL;
    STOKESLET_TRY(stokeslet_analysis_compute(mobility, load, control, &analysis));
    STOKESLET_SCOPED_BY(stokeslet_picture_release) stokeslet_picture picture = {0};
    STOKESLET_TRY(stokeslet_picture_make(mobility, mesh, &run, &picture));

    STOKESLET_SCOPED_BY(stokeslet_page_release) stokeslet_page page = {0};
    STOKESLET_TRY(stokeslet_page_open(&page, PAGE_HTML, path));
    stokeslet_page_facts facts = {.title = title, .mesh = mesh, .mobility = mobility, .load = load};
    STOKESLET_TRY(stokeslet_page_begin(&page, &facts));
    STOKESLET_TRY(write_analysis(&page.json, analysis));
    stokeslet_json_picture(&page.json, &picture);
    return stokeslet_page_commit(&page);
}
