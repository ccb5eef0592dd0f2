#include "mobility/boundary_distance.h"

#include "core/memory.h"
#include "mesh/bvh.h"
#include "mesh/edges.h"
#include "mesh/outline.h"
#include "mesh/ray.h"
#include "mesh/solid.h"
#include "mesh/tank.h"
#include "mobility/surface.h"

#include <string.h>

#define STAGE "measuring distances"

/* To a true surface: a share of the distance, and at the least a share of the tank's radius. */
#define DISTANCE_SHARE 1e-6
#define LEAST_LENGTH 1e-12

/* In the coordinates of the tank's mesh. */
typedef struct tank_sides {
    const stokeslet_mesh *mesh;
    stokeslet_outline *outline;
    stokeslet_solid *solid; /* all that the outermost surface encloses */
    uint32_t *inner;        /* the triangles of closed shells within that */
    stokeslet_bvh *inner_tree;
    bool fluid_is_odd; /* an odd number of those shells enclose the fluid */
} tank_sides;

static void release_sides(tank_sides *tank) {
    stokeslet_outline_free_at(&tank->outline);
    stokeslet_solid_free_at(&tank->solid);
    stokeslet_bvh_free_at(&tank->inner_tree);
    free(tank->inner);
}

/* One for each label of a shell. A baffle is open, and has fluid on both sides. */
static stokeslet_status find_open_shells(const stokeslet_mesh *mesh, const uint32_t *shells,
                                         stokeslet_run *run, bool **open) {
    const stokeslet_soup soup = {.vertices = mesh->vertices,
                                 .triangles = mesh->triangles,
                                 .vertex_count = mesh->info.vertices,
                                 .triangle_count = mesh->info.triangles};
    STOKESLET_SCOPED_BY(stokeslet_edges_release) stokeslet_edges edges = {0};
    STOKESLET_TRY(stokeslet_edges_link(&edges, &soup, run));
    STOKESLET_NEW(*open, mesh->info.vertices);
    for (size_t corner = 0; corner < 3 * mesh->info.triangles; corner++)
        (*open)[shells[mesh->triangles[corner]]] |= !stokeslet_is_paired(&edges, corner);
    return STOKESLET_OK;
}

static stokeslet_status gather_inner_shells(tank_sides *tank, stokeslet_run *run) {
    const stokeslet_mesh *mesh = tank->mesh;
    STOKESLET_SCOPED uint32_t *shells = NULL;
    STOKESLET_SCOPED bool *open = NULL;
    STOKESLET_TRY(stokeslet_label_shells(mesh, &shells));
    STOKESLET_TRY(find_open_shells(mesh, shells, run, &open));
    STOKESLET_NEW(tank->inner, 3 * mesh->info.triangles);
    size_t count = 0;
    for (size_t t = 0; t < mesh->info.triangles; t++)
        if (!mesh->sealed[t] && !open[shells[mesh->triangles[3 * t]]])
            memcpy(tank->inner + 3 * count++, mesh->triangles + 3 * t, 3 * sizeof *tank->inner);
    return count ? stokeslet_bvh_build(mesh->vertices, tank->inner, count, run, &tank->inner_tree)
                 : STOKESLET_OK;
}

typedef struct ray {
    const tank_sides *tank;
    vec3 start;
    bool odd;
} ray;

static stokeslet_status cross_triangle(void *context, size_t triangle) {
    ray *cast = context;
    cast->odd ^= stokeslet_ray_crossing(cast->start, cast->tank->mesh->vertices,
                                        cast->tank->inner + 3 * triangle) != 0;
    return STOKESLET_OK;
}

static bool is_odd(const tank_sides *tank, vec3 point) {
    ray cast = {tank, stokeslet_ray_start(point, tank->mesh->contact), false};
    if (tank->inner_tree)
        stokeslet_bvh_visit(tank->inner_tree, stokeslet_ray_box(cast.start, INFINITY),
                            STOKESLET_NO_GROUP, cross_triangle, &cast);
    return cast.odd;
}

static stokeslet_status prepare_sides(tank_sides *tank, vec3 inside, stokeslet_run *run) {
    STOKESLET_TRY(stokeslet_outline_of_mesh(tank->mesh, (vec3){0, 0, 0}, 1, run, &tank->outline));
    STOKESLET_TRY(stokeslet_solid_build(tank->mesh, run, &tank->solid));
    if (!tank->mesh->curved)
        STOKESLET_TRY(gather_inner_shells(tank, run));
    tank->fluid_is_odd = is_odd(tank, inside);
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
                        is_odd(tank, point) == tank->fluid_is_odd;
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
