/* The report: the page of lib/report/page, with one body's data in it. */
#include "core/memory.h"
#include "report/report_json.h"
#include "report/report_surface.h"
#include "report_page.h"

#include <string.h>

/* Where the data go in the page. */
#define DATA_MARK "\"@DATA@\""

/* Arrays for drawing are whole numbers up to these, times a step. */
#define NODE_LEVELS 1e5
#define TRACTION_LEVELS 3e4

static const char *const METHODS[] = {"", "panel", "oseen", "rpy", "regularized"};
static const char *const VERDICTS[] = {"no_rotation", "closed_orbits", "attractors"};
static const char *const STABILITIES[] = {"stable", "unstable", "saddle", "center"};

static void analysis_free_at(stokeslet_analysis **analysis) {
    stokeslet_analysis_free(*analysis);
}

static stokeslet_status write_tensor(stokeslet_json *json, const stokeslet_mobility *mobility) {
    stokeslet_mobility_info info = {.size = sizeof info};
    STOKESLET_TRY(stokeslet_mobility_get_info(mobility, &info));
    stokeslet_json_open(json, "tensor", '{');
    stokeslet_json_numbers(json, "matrix", info.matrix, 36);
    stokeslet_json_number(json, "errorEstimate", info.error_estimate);
    stokeslet_json_numbers(json, "origin", info.origin, 3);
    stokeslet_json_number(json, "scale", info.scale);
    stokeslet_json_number(json, "unit", info.unit);
    stokeslet_json_number(json, "viscosity", info.viscosity);
    stokeslet_json_number(json, "volume", info.volume);
    stokeslet_json_number(json, "area", info.area);
    stokeslet_json_number(json, "radius", info.radius);
    stokeslet_json_numbers(json, "centerOfMobility", info.center_of_mobility, 3);
    stokeslet_json_numbers(json, "centerOfResistance", info.center_of_resistance, 3);
    stokeslet_json_text(json, "method", METHODS[info.method]);
    stokeslet_json_number(json, "points", (double)info.points);
    stokeslet_json_close(json, '}');
    return STOKESLET_OK;
}

static stokeslet_status write_mesh(stokeslet_json *json, const stokeslet_mesh *mesh) {
    stokeslet_mesh_info info = {.size = sizeof info};
    STOKESLET_TRY(stokeslet_mesh_get_info(mesh, &info));
    stokeslet_json_open(json, "mesh", '{');
    stokeslet_json_text(json, "name", info.name);
    stokeslet_json_text(json, "format", info.format);
    stokeslet_json_number(json, "vertices", (double)info.vertices);
    stokeslet_json_number(json, "triangles", (double)info.triangles);
    stokeslet_json_number(json, "beads", (double)info.beads);
    stokeslet_json_close(json, '}');
    return STOKESLET_OK;
}

/* The page drops those that both handles have. */
static void write_warnings(stokeslet_json *json, const stokeslet_mobility *mobility,
                           const stokeslet_mesh *mesh) {
    stokeslet_json_open(json, "warnings", '[');
    for (size_t i = 0; stokeslet_mesh_warning(mesh, i); i++)
        stokeslet_json_text(json, NULL, stokeslet_mesh_warning(mesh, i));
    for (size_t i = 0; stokeslet_mobility_warning(mobility, i); i++)
        stokeslet_json_text(json, NULL, stokeslet_mobility_warning(mobility, i));
    stokeslet_json_close(json, ']');
}

static stokeslet_status write_load(stokeslet_json *json, const stokeslet_load *theirs) {
    stokeslet_load load;
    STOKESLET_TRY(stokeslet_load_defaults(&load, sizeof load));
    STOKESLET_TRY(stokeslet_struct_in(&load, sizeof load, theirs, "load"));
    stokeslet_json_open(json, "load", '{');
    stokeslet_json_numbers(json, "force", load.force, 3);
    stokeslet_json_numbers(json, "dipole", load.dipole, 3);
    stokeslet_json_numbers(json, "field", load.field, 3);
    stokeslet_json_close(json, '}');
    return STOKESLET_OK;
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

static void write_rounded(stokeslet_json *json, const char *key, const double *values, size_t count,
                          double levels) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fabs(values[i]));
    stokeslet_json_open(json, key, '{');
    stokeslet_json_number(json, "step", largest / levels);
    stokeslet_json_open(json, "levels", '[');
    for (size_t i = 0; i < count; i++)
        stokeslet_json_number(json, NULL, largest > 0 ? round(values[i] / largest * levels) : 0);
    stokeslet_json_close(json, ']');
    stokeslet_json_close(json, '}');
}

static void write_picture(stokeslet_json *json, const stokeslet_picture *picture) {
    double center[3];
    vec3_store(center, picture->center);
    stokeslet_json_open(json, "picture", '{');
    stokeslet_json_numbers(json, "center", center, 3);
    stokeslet_json_number(json, "radius", picture->radius);
    stokeslet_json_flag(json, "simplified", picture->simplified);
    stokeslet_json_flag(json, "perNode", picture->per_node);
    write_rounded(json, "nodes", picture->nodes, 3 * picture->node_count, NODE_LEVELS);
    write_rounded(json, "tractions", picture->tractions,
                  picture->tractions ? STOKESLET_PICTURE_TRACTIONS * picture->node_count : 0,
                  TRACTION_LEVELS);
    stokeslet_json_open(json, "triangles", '[');
    for (size_t i = 0; i < 3 * picture->triangle_count; i++)
        stokeslet_json_number(json, NULL, picture->triangles[i]);
    stokeslet_json_close(json, ']');
    stokeslet_json_close(json, '}');
}

stokeslet_status stokeslet_report_write(const stokeslet_mobility *mobility,
                                        const stokeslet_mesh *mesh, const stokeslet_load *load,
                                        const char *title, const stokeslet_control *control,
                                        const char *path) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_REQUIRE_POINTER(path);
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_SCOPED_BY(analysis_free_at) stokeslet_analysis *analysis = NULL;
    STOKESLET_TRY(stokeslet_analysis_compute(mobility, load, control, &analysis));
    STOKESLET_SCOPED_BY(stokeslet_picture_release) stokeslet_picture picture = {0};
    STOKESLET_TRY(stokeslet_picture_make(mobility, mesh, &run, &picture));

    STOKESLET_SCOPED_BY(stokeslet_output_free_at) stokeslet_output *output = NULL;
    STOKESLET_TRY(stokeslet_output_open(path, &output));
    const char *page = (const char *)REPORT_PAGE, *mark = strstr(page, DATA_MARK);
    stokeslet_output_bytes(output, page, (size_t)(mark - page));
    stokeslet_json json = {.output = output};
    stokeslet_json_open(&json, NULL, '{');
    stokeslet_json_text(&json, "version", stokeslet_version());
    stokeslet_json_text(&json, "title", title);
    if (mesh)
        STOKESLET_TRY(write_mesh(&json, mesh));
    STOKESLET_TRY(write_tensor(&json, mobility));
    STOKESLET_TRY(write_load(&json, load));
    STOKESLET_TRY(write_analysis(&json, analysis));
    write_warnings(&json, mobility, mesh);
    write_picture(&json, &picture);
    stokeslet_json_close(&json, '}');
    const char *rest = mark + strlen(DATA_MARK);
    stokeslet_output_bytes(output, rest, strlen(rest));
    return stokeslet_output_commit(output);
}
