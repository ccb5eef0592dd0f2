#include "io/write/display.h"

#include "core/memory.h"
#include "mesh/beads.h"
#include "mesh/coarsen.h"
#include "mesh/remesh.h"

enum { MOST_ROUNDS = 8, FEWEST_NODES = 12, MOST_FACETED_BEADS = 300 };

/* In radii: the first bound on what coarsening may change, and its growth a round. */
#define LEAST_ROUGHNESS 1e-5
#define ROUGHNESS_GROWTH 4

/* A remesh that loses more has lost the shape. An icosahedron in a sphere loses 0.24 and 0.39. */
#define MOST_AREA_LOST 0.3
#define MOST_VOLUME_LOST 0.45

void stokeslet_display_release(stokeslet_display *display) {
    free(display->nodes);
    free(display->triangles);
    *display = (stokeslet_display){0};
}

static stokeslet_status coarsen(const stokeslet_mesh *mesh, size_t wanted, stokeslet_run *run,
                                stokeslet_surface *surface) {
    STOKESLET_TRY(stokeslet_coarsen(mesh, 0, run, surface));
    for (int round = 0; round < MOST_ROUNDS && surface->triangle_count > wanted; round++) {
        stokeslet_surface_release(surface);
        STOKESLET_TRY(
            stokeslet_coarsen(mesh, LEAST_ROUGHNESS * pow(ROUGHNESS_GROWTH, round), run, surface));
    }
    return STOKESLET_OK;
}

/* Of a surface whose shape defeats coarsening, evenly many triangles are taken. */
static stokeslet_status take_triangles(const stokeslet_surface *surface,
                                       stokeslet_display *display) {
    size_t all = surface->triangle_count;
    size_t count = all < STOKESLET_MOST_DISPLAYED ? all : STOKESLET_MOST_DISPLAYED;
    STOKESLET_SCOPED uint32_t *numbers = NULL; /* of a vertex's node, from 1 */
    STOKESLET_NEW(numbers, surface->vertex_count);
    STOKESLET_NEW(display->triangles, 3 * count);
    STOKESLET_NEW(display->nodes, 9 * count);
    for (size_t corner = 0; corner < 3 * count; corner++) {
        size_t taken = (size_t)((uint64_t)(corner / 3) * all / count);
        size_t vertex = surface->triangles[3 * taken + corner % 3];
        if (!numbers[vertex]) {
            vec3_store(display->nodes + 3 * display->node_count,
                       vec3_load(surface->vertices + 3 * vertex));
            numbers[vertex] = (uint32_t)++display->node_count;
        }
        display->triangles[corner] = numbers[vertex] - 1;
    }
    display->triangle_count = count;
    display->simplified = surface->departures || count < all;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_display_tank(const stokeslet_mesh *tank, stokeslet_run *run,
                                        stokeslet_display *display) {
    *display = (stokeslet_display){0};
    STOKESLET_SCOPED_BY(stokeslet_surface_release) stokeslet_surface surface = {0};
    STOKESLET_TRY(coarsen(tank, STOKESLET_MOST_DISPLAYED, run, &surface));
    return take_triangles(&surface, display);
}

static vec3 in_radii(const stokeslet_mesh *mesh, vec3 point) {
    return vec3_scale(vec3_sub(point, vec3_load(mesh->info.centroid)), 1 / mesh->info.radius);
}

/* From the measures of one mesh to those of another in the same coordinates. */
static void remeasure(const stokeslet_mesh *from, const stokeslet_mesh *to,
                      stokeslet_display *display) {
    for (double *node = display->nodes; node < display->nodes + 3 * display->node_count; node += 3)
        vec3_store(node, in_radii(to, vec3_add_scaled(vec3_load(from->info.centroid),
                                                      from->info.radius, vec3_load(node))));
}

/* A sheet's change of volume is NaN. */
static bool keeps_the_shape(const stokeslet_mesh_info *remeshed) {
    return remeshed->area_change > -MOST_AREA_LOST &&
           !(remeshed->volume_change < -MOST_VOLUME_LOST);
}

/* The coarsest remesh that keeps the shape and is well under `most` triangles, or NULL. */
static stokeslet_status remesh(const stokeslet_mesh *mesh, size_t wanted, size_t most,
                               stokeslet_run *run, stokeslet_mesh **remeshed) {
    size_t nodes = wanted / 2 > FEWEST_NODES ? wanted / 2 : FEWEST_NODES;
    for (; 3 * nodes < most && 2 * nodes <= STOKESLET_MOST_DISPLAYED; nodes *= 2) {
        stokeslet_status status = stokeslet_remesh(mesh, nodes, run, remeshed);
        if (status == STOKESLET_ERROR_MEMORY || status == STOKESLET_ERROR_CANCELLED)
            return status;
        if (*remeshed && keeps_the_shape(&(*remeshed)->info))
            break;
        stokeslet_mesh_free_at(remeshed);
    }
    return STOKESLET_OK;
}

/* Coarsening keeps the volume and the thin parts, but leaves a sphere some 80 triangles. */
static stokeslet_status take_facets(const stokeslet_mesh *facets, const stokeslet_mesh *body,
                                    size_t wanted, stokeslet_run *run, stokeslet_display *display) {
    STOKESLET_SCOPED_BY(stokeslet_surface_release) stokeslet_surface surface = {0};
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *remeshed = NULL;
    STOKESLET_TRY(coarsen(facets, wanted, run, &surface));
    STOKESLET_TRY(remesh(facets, wanted, surface.triangle_count, run, &remeshed));
    if (remeshed) {
        stokeslet_surface_release(&surface);
        STOKESLET_TRY(stokeslet_coarsen(remeshed, 0, run, &surface));
    }
    STOKESLET_TRY(take_triangles(&surface, display));
    display->simplified |= remeshed != NULL;
    remeasure(remeshed ? remeshed : facets, body, display);
    return STOKESLET_OK;
}

static void add_octahedron(vec3 center, double radius, stokeslet_display *display) {
    uint32_t first = (uint32_t)display->node_count;
    for (int k = 0; k < 6; k++)
        vec3_store(display->nodes + 3 * display->node_count++,
                   vec3_add_scaled(center, k < 3 ? radius : -radius,
                                   (vec3){k % 3 == 0, k % 3 == 1, k % 3 == 2}));
    for (uint32_t octant = 0; octant < 8; octant++) {
        uint32_t *corners = display->triangles + 3 * display->triangle_count++;
        bool mirrored = (octant ^ octant >> 1 ^ octant >> 2) & 1;
        for (uint32_t k = 0; k < 3; k++)
            corners[mirrored ? 2 - k : k] = first + k + 3 * (octant >> k & 1);
    }
}

/* Evenly many of the beads, enlarged to fill the room of all. */
static stokeslet_status take_beads(const stokeslet_mesh *beads, size_t wanted,
                                   stokeslet_display *display) {
    size_t all = beads->info.beads, count = (wanted > 160 ? wanted : 160) / 8;
    count = count < all ? count : all;
    STOKESLET_NEW(display->nodes, 18 * count);
    STOKESLET_NEW(display->triangles, 24 * count);
    double growth = cbrt((double)all / (double)count) / beads->info.radius;
    for (size_t i = 0; i < count; i++) {
        size_t taken = (size_t)((uint64_t)i * all / count);
        vec3 center = in_radii(beads, vec3_load(beads->vertices + 3 * taken));
        add_octahedron(center, fmin(growth * beads->radii[taken], 1 - vec3_norm(center)), display);
    }
    display->simplified = true;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_display_body(const stokeslet_mesh *mesh, size_t wanted,
                                        stokeslet_run *run, stokeslet_display *display) {
    *display = (stokeslet_display){0};
    wanted = wanted < STOKESLET_MOST_DISPLAYED ? wanted : STOKESLET_MOST_DISPLAYED;
    if (!mesh->radii)
        return take_facets(mesh, mesh, wanted, run, display);
    if (mesh->info.beads > MOST_FACETED_BEADS)
        return take_beads(mesh, wanted, display);
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *facets = NULL;
    stokeslet_status status = stokeslet_beads_as_facets(mesh, run, &facets);
    if (status == STOKESLET_ERROR_MEMORY || status == STOKESLET_ERROR_CANCELLED)
        return status;
    return facets ? take_facets(facets, mesh, wanted, run, display)
                  : take_beads(mesh, wanted, display);
}
