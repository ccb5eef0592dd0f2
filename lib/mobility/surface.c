#include "mobility/surface.h"

#include "core/table.h"
#include "mobility/respond.h"

#include <string.h>

stokeslet_status stokeslet_load_body(const stokeslet_mobility *mobility, const double load[6],
                                     const double gradient[9], stokeslet_loaded_body *body) {
    STOKESLET_REQUIRE_POINTER(mobility);
    const stokeslet_solution *solution = mobility->solution;
    const stokeslet_record *record = &mobility->record;
    STOKESLET_REQUIRE(solution || !record->site.placed || record->site.boundary,
                      "a tensor that was only turned does not keep the forces on the surface: take "
                      "them and the flow in the body's own axes");
    STOKESLET_REQUIRE(solution, "a saved or typed tensor does not keep the forces on the surface: "
                                "solve the mesh to get them and the flow");
    *body = (stokeslet_loaded_body){
        .solution = solution,
        .center = vec3_scale(vec3_sub(vec3_load(solution->center), vec3_load(record->origin)),
                             record->scale),
        .length = solution->length * record->scale,
        .viscosity = record->viscosity,
        .mobility = mobility,
    };
    if (record->site.placed)
        body->center = vec3_load(record->centroid), body->position = vec3_load(record->site.pose);
    STOKESLET_TRY(
        stokeslet_surface_motion(mobility, load, gradient, body->center, body->amplitudes));
    for (size_t mode = 3; mode < STOKESLET_ALL_MODES; mode++)
        body->amplitudes[mode] *= body->length;
    if (gradient)
        memcpy(body->gradient, gradient, sizeof body->gradient);
    return STOKESLET_OK;
}

vec3 stokeslet_body_place(const stokeslet_loaded_body *body, const double point[3]) {
    vec3 arm = vec3_add_scaled(body->center, body->length, vec3_load(point));
    return body->mobility->record.site.placed ? vec3_add(body->position, arm) : arm;
}

vec3 stokeslet_element_force(const stokeslet_loaded_body *body, size_t element) {
    size_t modes = body->solution->modes;
    const double *rows = body->solution->forces + 3 * element * modes;
    vec3 force = {0, 0, 0};
    for (size_t mode = 0; mode < modes; mode++)
        force = vec3_add_scaled(force, body->amplitudes[mode],
                                (vec3){rows[mode], rows[modes + mode], rows[2 * modes + mode]});
    return vec3_scale(force, body->viscosity * body->length);
}

double stokeslet_element_area(const stokeslet_loaded_body *body, size_t element) {
    return body->solution->areas[element] * body->length * body->length;
}

void stokeslet_add_rigid_motion(const stokeslet_loaded_body *body, const double amplitudes[6],
                                double motion[6]) {
    vec3 spin = vec3_scale(vec3_load(amplitudes + 3), 1 / body->length);
    vec3 velocity = vec3_sub(vec3_load(amplitudes), vec3_cross(spin, body->center));
    vec3_store(motion, vec3_add(vec3_load(motion), velocity));
    vec3_store(motion + 3, vec3_add(vec3_load(motion + 3), spin));
}

stokeslet_status stokeslet_tabulate_forces(const stokeslet_loaded_body *body,
                                           stokeslet_table **forces) {
    static const char *const names[] = {"x", "y", "z", "fx", "fy", "fz", "area"};
    STOKESLET_TRY(stokeslet_table_create(body->solution->count, 7, names, forces));
    for (size_t i = 0; i < body->solution->count; i++) {
        double *row = (*forces)->values + 7 * i;
        vec3_store(row, stokeslet_body_place(body, body->solution->positions + 3 * i));
        vec3_store(row + 3, stokeslet_element_force(body, i));
        row[6] = stokeslet_element_area(body, i);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mobility_forces(const stokeslet_mobility *mobility, const double load[6],
                                           const double gradient[9], stokeslet_table **forces) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(forces);
    *forces = NULL;
    stokeslet_loaded_body body;
    STOKESLET_TRY(stokeslet_load_body(mobility, load, gradient, &body));
    return stokeslet_tabulate_forces(&body, forces);
}
