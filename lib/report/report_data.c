#include "report/report_data.h"

#include <string.h>

/* Where the data go in the page. */
#define DATA_MARK "\"@DATA@\""

/* Arrays for drawing are whole numbers up to these, times a step. */
#define NODE_LEVELS 1e5
#define TRACTION_LEVELS 3e4

static const char *const METHODS[] = {"", "panel", "oseen", "rpy", "regularized"};

const char *stokeslet_boundary_key(stokeslet_boundary boundary) {
    static const char *const keys[] = {"none", "wall", "free_surface", "tank"};
    return keys[boundary];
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

stokeslet_status stokeslet_json_mesh(stokeslet_json *json, const stokeslet_mesh *mesh) {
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

/* The page drops those that come twice. */
static void write_warnings(stokeslet_json *json, const stokeslet_page_facts *facts) {
    stokeslet_json_open(json, "warnings", '[');
    for (size_t i = 0; stokeslet_mesh_warning(facts->mesh, i); i++)
        stokeslet_json_text(json, NULL, stokeslet_mesh_warning(facts->mesh, i));
    for (size_t i = 0; stokeslet_mobility_warning(facts->mobility, i); i++)
        stokeslet_json_text(json, NULL, stokeslet_mobility_warning(facts->mobility, i));
    for (size_t i = 0; i < facts->warnings.count; i++)
        stokeslet_json_text(json, NULL, facts->warnings.texts[i]);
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

stokeslet_status stokeslet_page_open(stokeslet_page *page, const unsigned char *html,
                                     const char *path) {
    *page = (stokeslet_page){.html = (const char *)html};
    return stokeslet_output_open(path, &page->json.output);
}

void stokeslet_page_begin_bare(stokeslet_page *page, const char *title) {
    stokeslet_json *json = &page->json;
    stokeslet_output_bytes(json->output, page->html,
                           (size_t)(strstr(page->html, DATA_MARK) - page->html));
    stokeslet_json_open(json, NULL, '{');
    stokeslet_json_text(json, "version", stokeslet_version());
    stokeslet_json_text(json, "title", title);
}

stokeslet_status stokeslet_page_begin(stokeslet_page *page, const stokeslet_page_facts *facts) {
    stokeslet_json *json = &page->json;
    stokeslet_page_begin_bare(page, facts->title);
    if (facts->mesh)
        STOKESLET_TRY(stokeslet_json_mesh(json, facts->mesh));
    STOKESLET_TRY(write_tensor(json, facts->mobility));
    STOKESLET_TRY(write_load(json, facts->load));
    write_warnings(json, facts);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_page_commit(stokeslet_page *page) {
    stokeslet_json_close(&page->json, '}');
    const char *rest = strstr(page->html, DATA_MARK) + strlen(DATA_MARK);
    stokeslet_output_bytes(page->json.output, rest, strlen(rest));
    return stokeslet_output_commit(page->json.output);
}

void stokeslet_page_release(stokeslet_page *page) {
    stokeslet_output_free_at(&page->json.output);
}

void stokeslet_json_picture(stokeslet_json *json, const stokeslet_picture *picture) {
    double center[3];
    vec3_store(center, picture->center);
    stokeslet_json_open(json, "picture", '{');
    stokeslet_json_numbers(json, "center", center, 3);
    stokeslet_json_number(json, "radius", picture->radius);
    stokeslet_json_flag(json, "simplified", picture->simplified);
    stokeslet_json_flag(json, "perNode", picture->per_node);
    stokeslet_json_rounded(json, "nodes", picture->nodes, 3 * picture->node_count, NODE_LEVELS);
    stokeslet_json_rounded(json, "tractions", picture->tractions,
                           picture->tractions ? STOKESLET_PICTURE_TRACTIONS * picture->node_count
                                              : 0,
                           TRACTION_LEVELS);
    stokeslet_json_indices(json, "triangles", picture->triangles, 3 * picture->triangle_count);
    stokeslet_json_close(json, '}');
}
