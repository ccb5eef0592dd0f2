#include "report/report_surface.h"

#include "core/kdtree.h"
#include "core/memory.h"
#include "core/table.h"
#include "mesh/beads.h"
#include "mesh/remesh.h"
#include "mobility/mobility.h"

#include <string.h>

/* With at most 7 characters a number, these keep a page under 2 MB. */
enum { MOST_NODES = 9000, MOST_TRIANGLES = 18000, REMESHED_NODES = 6000 };

/* How many solved elements a node's traction is the mean of. */
enum { NEIGHBORS = 6 };

/* The columns of stokeslet_mobility_forces. */
enum { FORCE_COLUMN = 3, AREA_COLUMN = 6, COLUMNS = 7 };

/* More beads are drawn as dots. */
#define MOST_BEADS 2000

/* In radii: an edge this short shows the traction finely enough. */
#define FINE_EDGE 0.06

#define STAGE "drawing"

static void table_free_at(stokeslet_table **table) {
    stokeslet_table_free(*table);
}

/* Takes evenly many of count points, `stride` numbers apart, about center and in radii. */
static stokeslet_status take_nodes(stokeslet_picture *picture, const double *points, size_t count,
                                   size_t stride, vec3 center, double radius) {
    STOKESLET_NEW(picture->nodes, 3 * MOST_NODES);
    picture->node_count = count < MOST_NODES ? count : MOST_NODES;
    picture->simplified |= count > MOST_NODES;
    for (size_t i = 0; i < picture->node_count; i++) {
        size_t taken = (size_t)((uint64_t)i * count / picture->node_count);
        vec3 from_center = vec3_sub(vec3_load(points + stride * taken), center);
        vec3_store(picture->nodes + 3 * i, vec3_scale(from_center, 1 / radius));
    }
    return STOKESLET_OK;
}

static vec3 node_at(const stokeslet_picture *picture, size_t node) {
    return vec3_load(picture->nodes + 3 * node);
}

/* Halves the triangle's longest edge if that is over the limit. */
static void bisect(stokeslet_picture *picture, size_t triangle, double limit) {
    uint32_t *corners = picture->triangles + 3 * triangle;
    size_t longest = 3;
    for (size_t k = 0; k < 3; k++) {
        double length =
            vec3_distance(node_at(picture, corners[k]), node_at(picture, corners[(k + 1) % 3]));
        if (length > limit)
            limit = length, longest = k;
    }
    if (longest == 3)
        return;
    size_t next = (longest + 1) % 3, middle = picture->node_count++;
    vec3_store(picture->nodes + 3 * middle,
               vec3_mix(node_at(picture, corners[longest]), node_at(picture, corners[next]), 0.5));
    uint32_t *added = picture->triangles + 3 * picture->triangle_count++;
    memcpy(added, corners, 3 * sizeof *corners);
    corners[next] = added[longest] = (uint32_t)middle;
}

/* Colors lie on nodes, so wide facets need more of them. The widest go first. */
static void subdivide(stokeslet_picture *picture) {
    for (int round = 20; round >= 0; round--)
        for (size_t t = 0; t < picture->triangle_count; t++) {
            if (picture->node_count == MOST_NODES || picture->triangle_count == MOST_TRIANGLES)
                return;
            bisect(picture, t, FINE_EDGE * pow(1.2, round));
        }
}

static bool is_small(const stokeslet_mesh *mesh) {
    return mesh->info.vertices <= MOST_NODES && mesh->info.triangles <= MOST_TRIANGLES;
}

/* A large mesh is remeshed; if its shape defeats that, its vertices are drawn as dots. */
static stokeslet_status take_mesh(stokeslet_picture *picture, const stokeslet_mesh *mesh,
                                  stokeslet_run *run) {
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *remeshed = NULL;
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *facets = NULL;
    if (mesh->radii && mesh->info.beads <= MOST_BEADS) {
        stokeslet_status status = stokeslet_beads_as_facets(mesh, run, &facets);
        if (status == STOKESLET_ERROR_MEMORY || status == STOKESLET_ERROR_CANCELLED)
            return status;
    }
    const stokeslet_mesh *whole = facets ? facets : mesh;
    picture->simplified = !is_small(whole);
    if (picture->simplified && whole->info.triangles) {
        stokeslet_status status = stokeslet_remesh(whole, REMESHED_NODES, run, &remeshed);
        if (status == STOKESLET_ERROR_MEMORY || status == STOKESLET_ERROR_CANCELLED)
            return status;
    }
    const stokeslet_mesh *shown = remeshed ? remeshed : whole;
    STOKESLET_TRY(take_nodes(picture, shown->vertices, shown->info.vertices, 3,
                             vec3_load(mesh->info.centroid), mesh->info.radius));
    if (!is_small(shown) || !shown->info.triangles)
        return STOKESLET_OK;
    STOKESLET_NEW(picture->triangles, 3 * MOST_TRIANGLES);
    picture->triangle_count = shown->info.triangles;
    memcpy(picture->triangles, shown->triangles, 3 * picture->triangle_count * sizeof(uint32_t));
    return STOKESLET_OK;
}

static stokeslet_status forces_under(const stokeslet_mobility *mobility,
                                     const stokeslet_picture *picture, size_t mode,
                                     stokeslet_table **forces) {
    double load[6] = {0};
    load[mode] = mode < 3 ? 1 : picture->radius;
    if (mode < 3)
        vec3_store(load + 3, vec3_cross(picture->center, vec3_load(load)));
    return stokeslet_mobility_forces(mobility, load, NULL, forces);
}

/* For each node, the `wanted` elements nearest to it. */
static stokeslet_status find_neighbors(const stokeslet_picture *picture,
                                       const stokeslet_table *elements, size_t wanted,
                                       uint32_t *neighbors) {
    STOKESLET_SCOPED double *points = NULL;
    STOKESLET_NEW(points, 3 * elements->rows);
    for (size_t i = 0; i < elements->rows; i++) {
        vec3 from_center = vec3_sub(vec3_load(elements->values + COLUMNS * i), picture->center);
        vec3_store(points + 3 * i, vec3_scale(from_center, 1 / picture->radius));
    }
    STOKESLET_SCOPED_BY(stokeslet_kdtree_release) stokeslet_kdtree tree = {0};
    STOKESLET_TRY(stokeslet_kdtree_build(&tree, points, elements->rows));
    double distances[NEIGHBORS];
    for (size_t node = 0; node < picture->node_count; node++)
        stokeslet_kdtree_nearest(&tree, picture->nodes + 3 * node, elements->rows, wanted,
                                 neighbors + wanted * node, distances);
    return STOKESLET_OK;
}

static vec3 mean_traction(const stokeslet_table *forces, const uint32_t *rows, size_t count,
                          bool per_node) {
    vec3 force = {0, 0, 0};
    double area = 0;
    for (size_t k = 0; k < count; k++) {
        const double *row = forces->values + COLUMNS * (size_t)rows[k];
        force = vec3_add(force, vec3_load(row + FORCE_COLUMN));
        area += per_node ? 1 : row[AREA_COLUMN];
    }
    return vec3_scale(force, area > 0 ? 1 / area : 0);
}

static stokeslet_status take_tractions(stokeslet_picture *picture,
                                       const stokeslet_mobility *mobility,
                                       const stokeslet_table *elements, stokeslet_run *run) {
    picture->per_node = isnan(elements->values[AREA_COLUMN]);
    size_t wanted = picture->per_node || elements->rows < NEIGHBORS ? 1 : NEIGHBORS;
    STOKESLET_SCOPED uint32_t *neighbors = NULL;
    STOKESLET_NEW(neighbors, wanted * picture->node_count);
    STOKESLET_NEW(picture->tractions, STOKESLET_PICTURE_TRACTIONS * picture->node_count);
    STOKESLET_TRY(find_neighbors(picture, elements, wanted, neighbors));
    for (size_t mode = 0; mode < 6; mode++) {
        STOKESLET_TRY(stokeslet_run_report(run, STAGE, (double)mode / 6));
        STOKESLET_SCOPED_BY(table_free_at) stokeslet_table *forces = NULL;
        STOKESLET_TRY(forces_under(mobility, picture, mode, &forces));
        for (size_t node = 0; node < picture->node_count; node++)
            vec3_store(picture->tractions + STOKESLET_PICTURE_TRACTIONS * node + 3 * mode,
                       mean_traction(forces, neighbors + wanted * node, wanted, picture->per_node));
    }
    return STOKESLET_OK;
}

/* A typed tensor does not say where it lies in the mesh: it is taken to be about the centroid. */
static void place(stokeslet_picture *picture, const stokeslet_mobility *mobility,
                  const stokeslet_mesh *mesh) {
    const stokeslet_record *record = stokeslet_mobility_record(mobility);
    picture->radius = mesh ? mesh->info.radius * record->scale : stokeslet_mobility_size(mobility);
    if (mesh && !isnan(record->origin[0]))
        picture->center = vec3_scale(
            vec3_sub(vec3_load(mesh->info.centroid), vec3_load(record->origin)), record->scale);
    else if (!isnan(record->centroid[0]))
        picture->center = vec3_load(record->centroid);
    else if (!mesh)
        picture->center = mobility->center;
}

stokeslet_status stokeslet_picture_shape(const stokeslet_mobility *mobility,
                                         const stokeslet_mesh *mesh, stokeslet_run *run,
                                         stokeslet_picture *picture) {
    *picture = (stokeslet_picture){0};
    place(picture, mobility, mesh);
    if (mesh)
        STOKESLET_TRY(take_mesh(picture, mesh, run));
    STOKESLET_TRY(stokeslet_run_report(run, STAGE, 0));
    if (mesh || !mobility->solution)
        return STOKESLET_OK;
    STOKESLET_SCOPED_BY(table_free_at) stokeslet_table *elements = NULL;
    STOKESLET_TRY(forces_under(mobility, picture, 0, &elements));
    return take_nodes(picture, elements->values, elements->rows, COLUMNS, picture->center,
                      picture->radius);
}

stokeslet_status stokeslet_picture_make(const stokeslet_mobility *mobility,
                                        const stokeslet_mesh *mesh, stokeslet_run *run,
                                        stokeslet_picture *picture) {
    STOKESLET_TRY(stokeslet_picture_shape(mobility, mesh, run, picture));
    if (!mobility->solution)
        return STOKESLET_OK;
    STOKESLET_SCOPED_BY(table_free_at) stokeslet_table *elements = NULL;
    STOKESLET_TRY(forces_under(mobility, picture, 0, &elements));
    subdivide(picture);
    return take_tractions(picture, mobility, elements, run);
}

void stokeslet_picture_release(stokeslet_picture *picture) {
    free(picture->nodes);
    free(picture->triangles);
    free(picture->tractions);
    *picture = (stokeslet_picture){0};
}
