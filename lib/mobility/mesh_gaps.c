/* The gaps of a body that has not been solved. */
#include "core/memory.h"
#include "core/pose.h"
#include "mesh/beads.h"
#include "mobility/clearance.h"

#include <string.h>

static stokeslet_status take_points(const stokeslet_mesh *mesh,
                                    const stokeslet_mobility_options *options,
                                    stokeslet_solution *solution) {
    solution->count = mesh->info.vertices;
    STOKESLET_NEW(solution->positions, 3 * solution->count);
    memcpy(solution->positions, mesh->vertices, 3 * solution->count * sizeof *mesh->vertices);
    memset(solution->center, 0, sizeof solution->center);
    solution->length = 1;
    solution->stokeslet_radius =
        options->radius > 0 ? options->radius : options->beta * mesh->info.spacing_median;
    STOKESLET_REQUIRE(isfinite(solution->stokeslet_radius) && solution->stokeslet_radius > 0,
                      "the points have no size: give a positive beta or radius");
    return STOKESLET_OK;
}

/* A handle with the body's shape, reference point and unit. Its matrix means nothing. */
static stokeslet_status outline_only(const stokeslet_mesh *mesh,
                                     const stokeslet_mobility_options *options,
                                     stokeslet_mobility **shape) {
    stokeslet_record record = stokeslet_blank_record;
    for (size_t i = 0; i < 6; i++)
        record.tensor.matrix[7 * i] = 1;
    memcpy(record.origin, mesh->info.centroid, sizeof record.origin);
    memset(record.centroid, 0, sizeof record.centroid);
    record.radius = mesh->info.radius;
    STOKESLET_TRY(stokeslet_mobility_from_record(&record, NULL, shape));
    STOKESLET_TRY(stokeslet_solution_start(mesh, options, &(*shape)->solution));
    if (mesh->info.triangles || mesh->radii)
        (*shape)->solution->mesh = stokeslet_mesh_share(mesh);
    else
        STOKESLET_TRY(take_points(mesh, options, (*shape)->solution));
    return stokeslet_mobility_convert(*shape, options, mesh);
}

static stokeslet_status measure(const stokeslet_clearance *clearance, const double *poses,
                                size_t count, stokeslet_run *run, double *gaps) {
    for (size_t i = 0; i < count; i++) {
        STOKESLET_TRY(stokeslet_run_report(run, "measuring gaps", (double)i / (double)count));
        stokeslet_pose pose;
        stokeslet_status status = stokeslet_pose_in(poses + 7 * i, poses + 7 * i + 3, &pose);
        if (status >= 0)
            status = stokeslet_clearance_gap(clearance, &pose, gaps + i);
        if (status < 0 && count > 1)
            return STOKESLET_FAIL(status, "pose %zu of %zu: %s", i + 1, count,
                                  stokeslet_error_message());
        STOKESLET_TRY(status);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mesh_gaps(const stokeslet_mesh *mesh,
                                     const stokeslet_mobility_options *options,
                                     const stokeslet_surroundings *surroundings,
                                     const double *poses, size_t count,
                                     const stokeslet_control *control, double *gaps) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mesh);
    STOKESLET_REQUIRE_POINTER(surroundings);
    STOKESLET_REQUIRE_POINTER(poses);
    STOKESLET_REQUIRE_POINTER(gaps);
    stokeslet_mobility_options given;
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_mobility_options_in(options, &given));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *centers = NULL;
    if (mesh->radii && stokeslet_ignores_radii(&given))
        STOKESLET_TRY(stokeslet_beads_as_points(mesh, &run, &centers));
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at) stokeslet_mobility *shape = NULL;
    STOKESLET_SCOPED_BY(stokeslet_clearance_free_at) stokeslet_clearance *clearance = NULL;
    STOKESLET_TRY(outline_only(centers ? centers : mesh, &given, &shape));
    STOKESLET_TRY(stokeslet_clearance_create(shape, surroundings, &run, &clearance));
    return measure(clearance, poses, count, &run, gaps);
}
