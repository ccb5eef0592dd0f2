#include "mobility/boundary_distance.h"

#include "core/memory.h"
#include "mesh/lining.h"
#include "mesh/outline.h"
#include "mesh/solid.h"
#include "mobility/surface.h"

#define STAGE "measuring distances"

/* To a true surface: a share of the distance, and at the least a share of the tank's radius. */
#define DISTANCE_SHARE 1e-6
#define LEAST_LENGTH 1e-12

/* In the coordinates of the tank's mesh. */
typedef struct tank_sides {
    const stokeslet_mesh *mesh;
    stokeslet_outline *outline;
    stokeslet_solid *solid; /* all that the outermost surface encloses */
    stokeslet_lining inner;
    bool fluid_is_odd; /* an odd number of them enclose the fluid */
} tank_sides;

static void release_sides(tank_sides *tank) {
    stokeslet_outline_free_at(&tank->outline);
    stokeslet_solid_free_at(&tank->solid);
    stokeslet_lining_release(&tank->inner);
}

static stokeslet_status prepare_sides(tank_sides *tank, vec3 inside, stokeslet_run *run) {
    STOKESLET_TRY(stokeslet_outline_of_mesh(tank->mesh, (vec3){0, 0, 0}, 1, run, &tank->outline));
    STOKESLET_TRY(stokeslet_solid_build(tank->mesh, run, &tank->solid));
    STOKESLET_TRY(stokeslet_lining_find(tank->mesh, run, &tank->inner));
    tank->fluid_is_odd = stokeslet_lining_is_odd(&tank->inner, inside);
    return STOKESLET_OK;
}

typedef struct survey {
    const tank_sides *tank;
    double scale;
    const double *points;
    double *distances;
} survey;

static stokeslet_status measure_some(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const survey *work = context;
    const tank_sides *tank = work->tank;
    stokeslet_precision precision = {LEAST_LENGTH * tank->mesh->info.radius, DISTANCE_SHARE, false};
    for (size_t i = begin; i < end; i++) {
        vec3 point = vec3_scale(vec3_load(work->points + 3 * i), 1 / work->scale);
        double distance = stokeslet_point_to_outline(point, tank->outline, precision).gap;
        bool in_fluid = stokeslet_solid_contains(tank->solid, point) &&
                        stokeslet_solid_parts_around(tank->solid, point) <= 1 &&
                        stokeslet_lining_is_odd(&tank->inner, point) == tank->fluid_is_odd;
        work->distances[i] = (in_fluid ? distance : -distance) * work->scale;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_boundary_distances(const stokeslet_surroundings *surroundings,
                                              double scale, vec3 inside, const double *points,
                                              size_t count, stokeslet_run *run, double *distances) {
    for (size_t i = 0; i < count; i++)
        STOKESLET_REQUIRE(vec3_norm(vec3_load(points + 3 * i)) < STOKESLET_LARGEST_SIZE,
                          "point %zu is not finite, or too far away", i + 1);
    if (!surroundings->tank) {
        for (size_t i = 0; i < count; i++)
            distances[i] = vec3_dot(vec3_load(points + 3 * i), surroundings->normal);
        return STOKESLET_OK;
    }
    STOKESLET_SCOPED_BY(release_sides) tank_sides tank = {.mesh = surroundings->tank};
    STOKESLET_TRY(stokeslet_run_report(run, STAGE, 0));
    STOKESLET_TRY(prepare_sides(&tank, vec3_scale(inside, 1 / scale), run));
    return stokeslet_parallel_for(run, count, 64, measure_some,
                                  &(survey){&tank, scale, points, distances});
}

stokeslet_status stokeslet_require_boundary(const stokeslet_mobility *placed) {
    STOKESLET_REQUIRE_POINTER(placed);
    STOKESLET_REQUIRE(placed->record.site.boundary,
                      "the tensor has no boundary: place it beside a plane or in a tank");
    STOKESLET_REQUIRE(placed->surroundings && placed->solution,
                      "a saved tensor does not keep the surfaces of its body and its boundary: "
                      "place the body itself");
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mobility_boundary_distance(const stokeslet_mobility *placed,
                                                      const double *points, size_t count,
                                                      const stokeslet_control *control,
                                                      double *distances) {
    STOKESLET_GUARD;
    stokeslet_run run;
    stokeslet_loaded_body body;
    STOKESLET_TRY(stokeslet_require_boundary(placed));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    if (!count)
        return STOKESLET_OK;
    STOKESLET_REQUIRE_POINTER(points);
    STOKESLET_REQUIRE_POINTER(distances);
    STOKESLET_TRY(stokeslet_load_body(placed, (double[6]){0}, NULL, &body));
    /* The centroid of a ring may lie in an obstacle, but none of its surface does. */
    vec3 inside = stokeslet_body_place(&body, body.solution->positions);
    return stokeslet_boundary_distances(placed->surroundings, stokeslet_tank_scale(&placed->record),
                                        inside, points, count, &run, distances);
}
