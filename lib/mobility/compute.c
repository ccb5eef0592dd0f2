/* From a mesh to a handle, by way of a solution. */
#include "core/matrix.h"
#include "core/memory.h"
#include "mesh/beads.h"
#include "mobility/mobility.h"

#include <string.h>

/* Frees the rigid motions: with the resistance in blocks [[R, P], [P^T, S]], a body that carries no
 * load moves with R^-1 P e, which relieves its stresslet of P^T R^-1 P e. */
static void couple_to_strain(const double *resistance, stokeslet_tensor *tensor) {
    enum { ALL = STOKESLET_ALL_MODES, STRAINS = STOKESLET_STRAIN_MODES };
    double p[6 * STRAINS], transposed[STRAINS * 6], relief[STRAINS * STRAINS];
    for (size_t i = 0; i < 6; i++)
        memcpy(p + i * STRAINS, resistance + i * ALL + 6, STRAINS * sizeof *p);
    stokeslet_matrix_multiply(6, 6, STRAINS, tensor->matrix, p, tensor->coupling);
    stokeslet_matrix_transpose(6, STRAINS, p, transposed);
    stokeslet_matrix_congruence(STRAINS, 6, transposed, tensor->matrix, relief);
    for (size_t i = 0; i < STRAINS; i++)
        for (size_t j = 0; j < STRAINS; j++)
            tensor->stresslet[i * STRAINS + j] =
                resistance[(6 + i) * ALL + 6 + j] - relief[i * STRAINS + j];
    stokeslet_matrix_symmetrize(STRAINS, tensor->stresslet);
}

/* In the solver's frame. */
static stokeslet_status record_solution(const stokeslet_solution *solution,
                                        const stokeslet_mesh_info *body, stokeslet_record *record) {
    double length = solution->length, rigid[36];
    *record = stokeslet_blank_record;
    stokeslet_rigid_resistance(solution, rigid);
    stokeslet_matrix_symmetrize(6, rigid);
    if (!stokeslet_matrix_invert(6, rigid, record->tensor.matrix))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the body's resistance is not positive definite: some rigid motion "
                              "meets no drag");
    record->has_strain = solution->modes == STOKESLET_ALL_MODES;
    if (record->has_strain)
        couple_to_strain(solution->resistance, &record->tensor);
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
