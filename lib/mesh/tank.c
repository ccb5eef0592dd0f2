#include "mesh/tank.h"

#include "mesh/body/sets.h"
#include "mesh/box.h"
#include "mesh/edges.h"
#include "mesh/solid.h"

/* The share of the area that may lie in triangles which others cut, as in the folds of a scan. They
 * count whole. */
#define NEGLIGIBLE_OVERLAP 0.01

stokeslet_status stokeslet_label_shells(const stokeslet_mesh *mesh, uint32_t **labels) {
    STOKESLET_TRY(stokeslet_sets_create(labels, mesh->info.vertices));
    for (size_t corner = 0; corner < 3 * mesh->info.triangles; corner++)
        stokeslet_sets_join(*labels, mesh->triangles[corner],
                            mesh->triangles[stokeslet_next_corner(corner)]);
    for (uint32_t v = 0; v < mesh->info.vertices; v++)
        (*labels)[v] = stokeslet_sets_root(*labels, v);
    return STOKESLET_OK;
}

/* It belongs to no watertight part, and lies in none. */
static bool is_loose(const stokeslet_mesh *mesh, size_t triangle) {
    return !mesh->sealed[triangle] &&
           !(mesh->exposure[triangle] & (STOKESLET_BURIED | STOKESLET_PARTLY_BURIED));
}

typedef struct openings {
    size_t count, edges;
    box3 largest;
} openings;

/* An opening is a connected set of open edges. */
static stokeslet_status find_openings(const stokeslet_mesh *mesh, const stokeslet_edges *edges,
                                      openings *found) {
    STOKESLET_SCOPED uint32_t *rims = NULL;
    STOKESLET_SCOPED bool *on_rim = NULL;
    STOKESLET_SCOPED box3 *boxes = NULL;
    STOKESLET_TRY(stokeslet_sets_create(&rims, mesh->info.vertices));
    STOKESLET_NEW(on_rim, mesh->info.vertices);
    STOKESLET_NEW(boxes, mesh->info.vertices);
    for (size_t corner = 0; corner < 3 * mesh->info.triangles; corner++) {
        uint32_t a = mesh->triangles[corner], b = mesh->triangles[stokeslet_next_corner(corner)];
        if (edges->ring[corner] != corner || mesh->exposure[corner / 3] & STOKESLET_BURIED)
            continue;
        stokeslet_sets_join(rims, a, b);
        on_rim[a] = on_rim[b] = true, found->edges++;
    }
    for (uint32_t v = 0; v < mesh->info.vertices; v++) {
        if (!on_rim[v])
            continue;
        box3 *box = boxes + stokeslet_sets_root(rims, v);
        if (box == boxes + v)
            *box = box3_empty(), found->count++;
        *box = box3_add(*box, vec3_load(mesh->vertices + 3 * (size_t)v));
        if (box3_diagonal(*box) > box3_diagonal(found->largest))
            found->largest = *box;
    }
    return STOKESLET_OK;
}

static stokeslet_status refuse_open(const stokeslet_mesh *mesh, stokeslet_run *run) {
    const stokeslet_soup soup = {mesh->vertices, mesh->triangles, mesh->info.vertices,
                                 .triangle_count = mesh->info.triangles};
    STOKESLET_SCOPED_BY(stokeslet_edges_release) stokeslet_edges edges = {0};
    openings found = {0};
    STOKESLET_TRY(stokeslet_edges_link(&edges, &soup, run));
    STOKESLET_TRY(find_openings(mesh, &edges, &found));
    if (!found.count)
        return STOKESLET_FAIL(
            STOKESLET_ERROR_GEOMETRY,
            "the tank is not closed, or too thin for its size: some of its surface encloses no "
            "volume, since faces within %.2g of each other count as touching",
            mesh->contact);
    vec3 size = vec3_sub(found.largest.upper, found.largest.lower), at = box3_center(found.largest);
    return STOKESLET_FAIL(
        STOKESLET_ERROR_GEOMETRY,
        "the tank is not closed: %zu open edges leave %zu hole%s %.3g across, at (%.3g, %.3g, "
        "%.3g); give the whole surface of the fluid, its top too",
        found.edges, found.count, found.count == 1 ? "," : "s, the largest",
        fmax(size.x, fmax(size.y, size.z)), at.x, at.y, at.z);
}

static stokeslet_status check_closed(const stokeslet_mesh *mesh, stokeslet_run *run) {
    if (!mesh->info.triangles)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "the tank must be a closed surface of triangles, and these are %s",
                              mesh->info.beads ? "beads" : "points");
    double cut = 0;
    for (size_t t = 0; t < mesh->info.triangles; t++) {
        if (is_loose(mesh, t))
            return refuse_open(mesh, run);
        if (mesh->sealed[t] && mesh->exposure[t] & STOKESLET_PARTLY_BURIED)
            cut += vec3_norm(stokeslet_area_normal(mesh, t)) / 2;
    }
    if (!(mesh->info.volume > 0))
        return refuse_open(mesh, run);
    if (cut > NEGLIGIBLE_OVERLAP * mesh->info.area)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "parts of the tank pass through each other, so it is not clear which "
                              "hold fluid and which are obstacles: merge them into one surface");
    return STOKESLET_OK;
}

static stokeslet_status expose_inside(stokeslet_mesh *tank) {
    STOKESLET_SCOPED uint32_t *shells = NULL;
    STOKESLET_SCOPED bool *outermost = NULL;
    STOKESLET_TRY(stokeslet_label_shells(tank, &shells));
    STOKESLET_NEW(outermost, tank->info.vertices);
    for (size_t t = 0; t < tank->info.triangles; t++)
        if (tank->sealed[t] && !(tank->exposure[t] & STOKESLET_BURIED))
            outermost[shells[tank->triangles[3 * t]]] = true;
    for (size_t t = 0; t < tank->info.triangles; t++) {
        if (!tank->sealed[t] || !outermost[shells[tank->triangles[3 * t]]])
            tank->exposure[t] = 0, tank->sealed[t] = false;
        tank->exposure[t] &= (uint8_t)~STOKESLET_PARTLY_BURIED;
    }
    return STOKESLET_OK;
}

static bool bounds_overlap(const stokeslet_mesh *tank, const stokeslet_solid *solid,
                           size_t triangle) {
    vec3 step = vec3_scale(vec3_unit(stokeslet_area_normal(tank, triangle)), tank->contact);
    vec3 center = vec3_mix(stokeslet_corner(tank, 3 * triangle),
                           stokeslet_corner(tank, 3 * triangle + 1), 0.5);
    center = vec3_mix(center, stokeslet_corner(tank, 3 * triangle + 2), 1.0 / 3);
    return stokeslet_solid_parts_around(solid, vec3_add(center, step)) !=
           stokeslet_solid_parts_around(solid, vec3_sub(center, step));
}

/* An obstacle that stands on the outermost surface shares a face with it, and so counts as a part
 * of it, within another. What stays buried is a wall between two cells that lie side by side. */
static stokeslet_status expose_standing(stokeslet_mesh *tank, stokeslet_run *run) {
    STOKESLET_SCOPED_BY(stokeslet_solid_free_at) stokeslet_solid *solid = NULL;
    STOKESLET_TRY(stokeslet_solid_build(tank, run, &solid));
    tank->info.buried_triangles = 0;
    for (size_t t = 0; t < tank->info.triangles; t++) {
        if (tank->exposure[t] & STOKESLET_BURIED && bounds_overlap(tank, solid, t))
            tank->exposure[t] = 0;
        tank->info.buried_triangles += tank->exposure[t] & STOKESLET_BURIED;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mesh_as_tank(const stokeslet_mesh *mesh, stokeslet_run *run,
                                        stokeslet_mesh **tank) {
    STOKESLET_TRY(check_closed(mesh, run));
    size_t plain = 0;
    while (plain < mesh->info.triangles && mesh->exposure[plain] == STOKESLET_SOLID_BEHIND)
        plain++;
    if (plain == mesh->info.triangles) {
        *tank = stokeslet_mesh_share(mesh);
        return STOKESLET_OK;
    }
    STOKESLET_TRY(stokeslet_mesh_copy(mesh, tank));
    STOKESLET_TRY(expose_inside(*tank));
    return expose_standing(*tank, run);
}

static vec3 farthest_vertex(const stokeslet_mesh *mesh, vec3 from) {
    vec3 farthest = from;
    for (size_t i = 0; i < mesh->info.vertices; i++) {
        vec3 vertex = vec3_load(mesh->vertices + 3 * i);
        if (vec3_distance(vertex, from) > vec3_distance(farthest, from))
            farthest = vertex;
    }
    return farthest;
}

double stokeslet_tank_slenderness(const stokeslet_mesh *tank) {
    vec3 end = farthest_vertex(tank, vec3_load(tank->info.centroid));
    vec3 chord = vec3_sub(farthest_vertex(tank, end), end), axis = vec3_unit(chord);
    double width = 0;
    for (size_t i = 0; i < tank->info.vertices; i++) {
        vec3 arm = vec3_sub(vec3_load(tank->vertices + 3 * i), end);
        width = fmax(width, vec3_norm(vec3_cross(axis, arm)));
    }
    return vec3_norm(chord) / width;
}
