#include "report/report_scene_facts.h"

#include "core/memory.h"
#include "io/write/display.h"
#include "report/report_data.h"

/* Triangles: of all shapes, at about 25 characters each, and of a body that looks small. */
enum { ALL_TRIANGLES = 24000, COARSE_TRIANGLES = 100 };

#define LOAD_LEVELS 1e7

static void write_boundary(stokeslet_json *json, const stokeslet_surroundings *surroundings) {
    const stokeslet_mesh *tank = surroundings ? surroundings->tank : NULL;
    double normal[3] = {NAN, NAN, NAN};
    if (surroundings && !tank)
        vec3_store(normal, surroundings->normal);
    stokeslet_json_open(json, "placement", '{');
    stokeslet_json_text(
        json, "boundary",
        stokeslet_boundary_key(surroundings ? surroundings->boundary : STOKESLET_BOUNDARY_NONE));
    stokeslet_json_numbers(json, "normal", normal, 3);
    stokeslet_json_text(json, "tank", tank ? tank->name : NULL);
    stokeslet_json_close(json, '}');
}

void stokeslet_json_scene(stokeslet_json *json, const stokeslet_scene *scene, const char *missed) {
    stokeslet_json_open(json, "scene", '{');
    stokeslet_json_number(json, "tolerance", scene->options.tolerance);
    stokeslet_json_flag(json, "inexact", *missed);
    stokeslet_json_number(json, "viscosity", scene->options.viscosity);
    stokeslet_json_number(json, "unit", scene->options.unit);
    stokeslet_json_flag(json, "sheared", scene->has_gradient);
    stokeslet_json_close(json, '}');
    write_boundary(json, scene->surroundings);
    stokeslet_json_open(json, "warnings", '[');
    for (size_t i = 0; i < scene->warnings.count; i++)
        stokeslet_json_text(json, NULL, scene->warnings.texts[i]);
    if (*missed)
        stokeslet_json_text(json, NULL, missed);
    stokeslet_json_close(json, ']');
}

static bool swims(const stokeslet_scene *scene, size_t body) {
    const stokeslet_body_slip *slip = scene->slips + body;
    bool any = slip->squirmer[0] || slip->squirmer[1];
    for (size_t i = 0; i < scene->shapes[scene->shape_of[body]].slip.slips; i++)
        any = any || slip->amplitudes[i];
    return any;
}

static stokeslet_status write_loads(stokeslet_json *json, const stokeslet_scene *scene) {
    STOKESLET_SCOPED double *forces = NULL;
    STOKESLET_NEW(forces, 6 * scene->count);
    double *torques = forces + 3 * scene->count;
    for (size_t body = 0; body < scene->count; body++) {
        const stokeslet_member *member = scene->members + body;
        vec3_store(forces + 3 * body,
                   vec3_sub(vec3_load(member->load), (vec3){0, 0, member->weight}));
        vec3_store(torques + 3 * body, vec3_load(member->load + 3));
    }
    stokeslet_json_rounded(json, "forces", forces, 3 * scene->count, LOAD_LEVELS);
    stokeslet_json_rounded(json, "torques", torques, 3 * scene->count, LOAD_LEVELS);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_json_bodies(stokeslet_json *json, const stokeslet_scene *scene) {
    static const char *const keys[] = {"shapes", "joints", "parents", "fixed", "swims"};
    stokeslet_json_open(json, "bodies", '{');
    for (size_t column = 0; column < sizeof keys / sizeof *keys; column++) {
        stokeslet_json_open(json, keys[column], '[');
        for (size_t body = 0; body < scene->count; body++) {
            const stokeslet_link *link = &scene->members[body].link;
            double row[] = {scene->shape_of[body], link->kind, link->kind ? link->parent : 0,
                            scene->members[body].fixed, swims(scene, body)};
            stokeslet_json_number(json, NULL, row[column]);
        }
        stokeslet_json_close(json, ']');
    }
    STOKESLET_TRY(write_loads(json, scene));
    stokeslet_json_close(json, '}');
    return STOKESLET_OK;
}

static stokeslet_status write_picture(stokeslet_json *json, const stokeslet_body_shape *shape,
                                      size_t triangles, stokeslet_run *run) {
    STOKESLET_SCOPED_BY(stokeslet_display_release) stokeslet_display display = {0};
    STOKESLET_TRY(stokeslet_display_body(shape->mesh, triangles, run, &display));
    stokeslet_json_picture(json, &(stokeslet_picture){.center = shape->centroid,
                                                      .radius = shape->radius,
                                                      .nodes = display.nodes,
                                                      .triangles = display.triangles,
                                                      .node_count = display.node_count,
                                                      .triangle_count = display.triangle_count,
                                                      .simplified = display.simplified});
    return STOKESLET_OK;
}

static stokeslet_status write_shape(stokeslet_json *json, const stokeslet_body_shape *shape,
                                    size_t triangles, stokeslet_run *run) {
    STOKESLET_TRY(stokeslet_json_mesh(json, shape->mesh));
    stokeslet_json_flag(json, "curved", shape->mesh->curved);
    STOKESLET_TRY(write_picture(json, shape, triangles, run));
    if (triangles < 4 * COARSE_TRIANGLES)
        return STOKESLET_OK;
    stokeslet_json_open(json, "coarse", '{');
    STOKESLET_TRY(write_picture(json, shape, COARSE_TRIANGLES, run));
    stokeslet_json_close(json, '}');
    return STOKESLET_OK;
}

/* One that no body has is left empty. */
stokeslet_status stokeslet_json_shapes(stokeslet_json *json, const stokeslet_scene *scene,
                                       stokeslet_run *run) {
    STOKESLET_SCOPED bool *used = NULL;
    STOKESLET_NEW(used, scene->shape_count);
    for (size_t body = 0; body < scene->count; body++)
        used[scene->shape_of[body]] = true;
    stokeslet_json_open(json, "shapes", '[');
    for (size_t i = 0; i < scene->shape_count; i++) {
        stokeslet_json_open(json, NULL, '{');
        if (used[i])
            STOKESLET_TRY(
                write_shape(json, scene->shapes + i, ALL_TRIANGLES / scene->shape_count, run));
        stokeslet_json_close(json, '}');
    }
    stokeslet_json_close(json, ']');
    return STOKESLET_OK;
}
