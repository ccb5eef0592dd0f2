/* The fluid's motion around and inside a solved body. */
#include "core/memory.h"
#include "core/random.h"
#include "mesh/beads/caps.h"
#include "mesh/solid.h"
#include "mobility/boundary_distance.h"
#include "mobility/surface.h"

#define INTERIOR_POINTS 1000
#define INTERIOR_TRIALS 1000000
#define SAME_SIZE 1e-6

/* What rounding may leave of a height, as a share of the coordinates. */
#define ON_THE_PLANE 1e-12

static bool is_in_fluid(const stokeslet_fluid_points *fluid, size_t i) {
    return !fluid->distances || fluid->distances[i] > 0;
}

/* A free surface slides, so a point on it counts as in the fluid. */
static stokeslet_status find_distances(const stokeslet_loaded_body *body, const double *points,
                                       stokeslet_run *run, stokeslet_fluid_points *fluid) {
    const stokeslet_mobility *mobility = body->mobility;
    STOKESLET_NEW(fluid->distances, fluid->all);
    STOKESLET_TRY(stokeslet_boundary_distances(
        mobility->surroundings, stokeslet_tank_scale(&mobility->record),
        stokeslet_body_place(body, body->solution->positions), points, fluid->all, run,
        fluid->distances));
    for (size_t i = 0;
         mobility->record.site.boundary == STOKESLET_BOUNDARY_FREE_SURFACE && i < fluid->all; i++)
        fluid->distances[i] += ON_THE_PLANE * (body->length + vec3_norm(vec3_load(points + 3 * i)));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_points_to_solver(const stokeslet_loaded_body *body, const double *points,
                                            size_t count, stokeslet_run *run,
                                            stokeslet_fluid_points *fluid) {
    fluid->all = count;
    STOKESLET_NEW(fluid->scaled, 3 * count);
    if (body->mobility->surroundings)
        STOKESLET_TRY(find_distances(body, points, run, fluid));
    for (size_t i = 0; i < count; i++) {
        vec3 arm = vec3_sub(vec3_sub(vec3_load(points + 3 * i), body->position), body->center);
        vec3 point = vec3_scale(arm, 1 / body->length);
        STOKESLET_REQUIRE(isfinite(vec3_norm(point)), "point %zu is not finite, or too far away",
                          i + 1);
        if (is_in_fluid(fluid, i))
            vec3_store(fluid->scaled + 3 * fluid->count++, point);
    }
    return STOKESLET_OK;
}

void stokeslet_fluid_points_release(stokeslet_fluid_points *fluid) {
    free(fluid->scaled);
    free(fluid->distances);
}

void stokeslet_flow_from_solver(const stokeslet_loaded_body *body,
                                const stokeslet_fluid_points *fluid, double *velocities,
                                double *pressures, double *errors) {
    for (size_t i = fluid->all, found = fluid->count; i-- > 0;) {
        bool inside = is_in_fluid(fluid, i);
        vec3 velocity = {0, 0, 0};
        found -= inside;
        if (inside)
            velocity = vec3_add(
                vec3_load(velocities + 3 * found),
                mat3_apply(body->gradient, stokeslet_body_place(body, fluid->scaled + 3 * found)));
        vec3_store(velocities + 3 * i, velocity);
        if (pressures)
            pressures[i] = inside ? pressures[found] * (body->viscosity / body->length) : 0;
        if (errors)
            errors[i] = inside ? errors[found] : 0;
    }
}

stokeslet_status stokeslet_body_flow(const stokeslet_loaded_body *body, const double *points,
                                     size_t count, stokeslet_run *run, double *velocities,
                                     double *pressures) {
    STOKESLET_SCOPED_BY(stokeslet_fluid_points_release) stokeslet_fluid_points fluid = {0};
    STOKESLET_TRY(stokeslet_points_to_solver(body, points, count, run, &fluid));
    STOKESLET_TRY(stokeslet_solution_flow(body->solution, body->amplitudes, fluid.scaled,
                                          fluid.count, run, velocities, pressures));
    stokeslet_flow_from_solver(body, &fluid, velocities, pressures, NULL);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mobility_flow(const stokeslet_mobility *mobility, const double load[6],
                                         const double gradient[9], const double *points,
                                         size_t count, const stokeslet_control *control,
                                         double *velocities, double *pressures) {
    STOKESLET_GUARD;
    stokeslet_loaded_body body;
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_load_body(mobility, load, gradient, &body));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    if (!count)
        return STOKESLET_OK;
    STOKESLET_REQUIRE_POINTER(points);
    STOKESLET_REQUIRE_POINTER(velocities);
    STOKESLET_TRY(stokeslet_run_afford(&run, 24.0 * (double)count, "the flow at that many points"));
    return stokeslet_body_flow(&body, points, count, &run, velocities, pressures);
}

/* Seeded points, uniform in the body, in the tensor's frame. */
static stokeslet_status sample_interior(const stokeslet_record *record, const stokeslet_mesh *mesh,
                                        stokeslet_run *run, double *points, size_t *count) {
    STOKESLET_SCOPED_BY(stokeslet_solid_free_at) stokeslet_solid *solid = NULL;
    STOKESLET_SCOPED_BY(stokeslet_bead_index_release) stokeslet_bead_index beads = {0};
    STOKESLET_TRY(mesh->radii ? stokeslet_bead_index_build(mesh->vertices, mesh->radii,
                                                           mesh->info.beads, run, &beads)
                              : stokeslet_solid_build(mesh, run, &solid));
    const double *lower = mesh->info.lower, *upper = mesh->info.upper;
    uint64_t random = 0;
    *count = 0;
    for (size_t trial = 0; trial < INTERIOR_TRIALS && *count < INTERIOR_POINTS; trial++) {
        if (trial % 256 == 0)
            STOKESLET_TRY(stokeslet_run_report(run, "sampling", (double)*count / INTERIOR_POINTS));
        double point[3];
        for (size_t k = 0; k < 3; k++)
            point[k] = lower[k] + stokeslet_random(&random) * (upper[k] - lower[k]);
        if (solid ? stokeslet_solid_contains(solid, vec3_load(point))
                  : stokeslet_beads_contain(&beads, vec3_load(point)))
            vec3_store(
                points + 3 * (*count)++,
                vec3_scale(vec3_sub(vec3_load(point), vec3_load(record->origin)), record->scale));
    }
    if (!*count)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "the body is too thin to find points inside it");
    return STOKESLET_OK;
}

static double relative_slip(const stokeslet_loaded_body *body, const double *points,
                            const double *velocities, size_t count) {
    double slip = 0, speed = 0;
    for (size_t i = 0; i < count; i++) {
        vec3 arm = vec3_scale(vec3_sub(vec3_load(points + 3 * i), body->center), 1 / body->length);
        vec3 rigid =
            vec3_add(vec3_load(body->amplitudes), vec3_cross(vec3_load(body->amplitudes + 3), arm));
        slip = hypot(slip, vec3_distance(vec3_load(velocities + 3 * i), rigid));
        speed = hypot(speed, vec3_norm(rigid));
    }
    return speed > 0 ? slip / speed : 0;
}

stokeslet_status stokeslet_mobility_interior_flow(const stokeslet_mobility *mobility,
                                                  const stokeslet_mesh *mesh, const double load[6],
                                                  const stokeslet_control *control,
                                                  double *residual) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mesh);
    STOKESLET_REQUIRE_POINTER(residual);
    stokeslet_loaded_body body;
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_load_body(mobility, load, NULL, &body));
    STOKESLET_TRY(stokeslet_require_unplaced(mobility, "the interior flow"));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    const stokeslet_record *record = &mobility->record;
    vec3 centroid = vec3_sub(vec3_load(mesh->info.centroid), vec3_load(record->origin));
    double mismatch =
        fabs(mesh->info.radius * record->scale - record->radius) +
        vec3_distance(vec3_scale(centroid, record->scale), vec3_load(record->centroid));
    STOKESLET_REQUIRE(mismatch <= SAME_SIZE * record->radius,
                      "the mesh is not the one that the tensor was solved for");
    if (!(mesh->info.volume > 0))
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "the body encloses no volume, so it has no interior flow");
    STOKESLET_SCOPED double *points = NULL;
    STOKESLET_SCOPED double *velocities = NULL;
    STOKESLET_NEW(points, 3 * (size_t)INTERIOR_POINTS);
    STOKESLET_NEW(velocities, 3 * (size_t)INTERIOR_POINTS);
    size_t count;
    STOKESLET_TRY(sample_interior(record, mesh, &run, points, &count));
    STOKESLET_TRY(stokeslet_body_flow(&body, points, count, &run, velocities, NULL));
    *residual = relative_slip(&body, points, velocities, count);
    return STOKESLET_OK;
}
