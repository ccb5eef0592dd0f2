/* From a mesh to a handle, by way of a solution. */
#include "core/memory.h"
#include "mesh/beads.h"
#include "mobility/mobility.h"

#include <string.h>

/* In the solver's frame. */
static stokeslet_status record_solution(const stokeslet_solution *solution,
                                        const stokeslet_mesh_info *body, stokeslet_record *record) {
    double length = solution->length;
    *record = stokeslet_blank_record;
    STOKESLET_TRY(stokeslet_solution_tensor(solution, &record->tensor));
    record->has_strain = solution->modes == STOKESLET_ALL_MODES;
    memcpy(record->origin, solution->center, sizeof record->origin);
    vec3 centroid = vec3_sub(vec3_load(body->centroid), vec3_load(solution->center));
    vec3_store(record->centroid, vec3_scale(centroid, 1 / length));
    record->scale = 1 / length;
    record->error_estimate = solution->error_estimate;
    record->method = solution->method;
    record->points = solution->count;
    return STOKESLET_OK;
}

/* To the file's unit and the centroid, where the mesh's own measures hold as they are. */
static stokeslet_status return_to_file(stokeslet_mobility *mobility,
                                       const stokeslet_mesh_info *body) {
    stokeslet_mobility_options as_filed = stokeslet_default_mobility_options;
    as_filed.unit = 1;
    memcpy(as_filed.origin, body->centroid, sizeof as_filed.origin);
    STOKESLET_TRY(stokeslet_mobility_convert(mobility, &as_filed, NULL));
    stokeslet_record *record = &mobility->record;
    record->unit = NAN;
    record->volume = body->volume;
    record->area = body->triangles || body->beads ? body->area : NAN;
    record->radius = body->radius;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mobility_compute(const stokeslet_mesh *mesh,
                                            const stokeslet_mobility_options *options,
                                            const stokeslet_control *control,
                                            stokeslet_mobility **mobility) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    *mobility = NULL;
    STOKESLET_REQUIRE_POINTER(mesh);
    stokeslet_mobility_options given;
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_mobility_options_in(options, &given));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *centers = NULL;
    if (mesh->radii && stokeslet_ignores_radii(&given)) {
        STOKESLET_TRY(stokeslet_beads_as_points(mesh, &run, &centers));
        mesh = centers;
    }
    STOKESLET_SCOPED_BY(stokeslet_solution_free_at) stokeslet_solution *solution = NULL;
    stokeslet_status status = stokeslet_solve(mesh, &given, &run, &solution);
    STOKESLET_TRY(status);

    stokeslet_record record;
    STOKESLET_TRY(record_solution(solution, &mesh->info, &record));
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at) stokeslet_mobility *made = NULL;
    STOKESLET_TRY(stokeslet_mobility_from_record(&record, NULL, &made));
    made->solution = stokeslet_solution_share(solution);
    made->tolerance = given.tolerance, made->solver = given.solver;
    made->refinable = solution->mesh == mesh;
    STOKESLET_TRY(stokeslet_warnings_append(&made->warnings, &mesh->warnings));
    STOKESLET_TRY(stokeslet_warnings_append(&made->warnings, &solution->warnings));
    STOKESLET_TRY(return_to_file(made, &mesh->info));
    STOKESLET_TRY(stokeslet_mobility_convert(made, &given, mesh));
    *mobility = made;
    made = NULL;
    if (status == STOKESLET_INEXACT)
        stokeslet_set_message("the tolerance of %g was not reached: the error estimate is %.2g",
                              given.tolerance, record.error_estimate);
    return status;
}
