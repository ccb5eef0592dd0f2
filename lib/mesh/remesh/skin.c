#include "mesh/remesh/skin.h"

#include "core/memory.h"

#define MOST_CROSSINGS 512

stokeslet_status stokeslet_sites_add(stokeslet_sites *sites, stokeslet_site site) {
    STOKESLET_TRY(
        stokeslet_reserve(&sites->items, &sites->capacity, sites->count + 1, sizeof site));
    sites->items[sites->count++] = site;
    return STOKESLET_OK;
}

void stokeslet_sites_release(stokeslet_sites *sites) {
    free(sites->items);
    *sites = (stokeslet_sites){0};
}

stokeslet_status stokeslet_skin_build(const stokeslet_mesh *mesh, stokeslet_run *run,
                                      stokeslet_skin *skin) {
    const stokeslet_mesh_info *info = &mesh->info;
    *skin = (stokeslet_skin){.mesh = mesh};
    STOKESLET_NEW(skin->vertices, info->vertices);
    STOKESLET_NEW(skin->twins, 3 * info->triangles);
    vec3 centroid = vec3_load(info->centroid);
    for (size_t v = 0; v < info->vertices; v++)
        skin->vertices[v] =
            vec3_scale(vec3_sub(vec3_load(mesh->vertices + 3 * v), centroid), 1 / info->radius);
    STOKESLET_TRY(stokeslet_find_twins(mesh->triangles, mesh->exposure, info->triangles,
                                       info->vertices, skin->twins));
    for (size_t t = 0; t < info->triangles; t++)
        if (mesh->exposure[t] & STOKESLET_PARTLY_BURIED)
            return stokeslet_solid_build(mesh, run, &skin->solid);
    return STOKESLET_OK;
}

void stokeslet_skin_release(stokeslet_skin *skin) {
    free(skin->vertices);
    free(skin->twins);
    stokeslet_solid_free_at(&skin->solid);
    *skin = (stokeslet_skin){0};
}

bool stokeslet_skin_is_wetted(const stokeslet_skin *skin, stokeslet_site site) {
    return !(skin->mesh->exposure[site.triangle] & STOKESLET_PARTLY_BURIED) ||
           stokeslet_solid_is_wetted(skin->solid, site.triangle, skin_to_file(skin, site.at));
}

static vec3 edge_vector(const stokeslet_skin *skin, size_t half) {
    return vec3_sub(skin_corner(skin, next_half_edge(half)), skin_corner(skin, half));
}

vec3 stokeslet_skin_inward(const stokeslet_skin *skin, size_t half) {
    return vec3_unit(vec3_cross(skin_area_normal(skin, half / 3), edge_vector(skin, half)));
}

/* The half-edge through which the step leaves the site's triangle, and the share of it before. */
static uint32_t find_exit(const stokeslet_skin *skin, stokeslet_site site, vec3 normal, vec3 step,
                          double *share) {
    uint32_t exit = NO_INDEX;
    *share = 1;
    for (uint32_t half = 3 * site.triangle; half < 3 * site.triangle + 3; half++) {
        vec3 inward = vec3_cross(normal, edge_vector(skin, half));
        double room = vec3_dot(vec3_sub(site.at, skin_corner(skin, half)), inward);
        double approach = -vec3_dot(step, inward);
        if (approach > 0 && room < *share * approach) {
            *share = room > 0 ? room / approach : 0;
            exit = half;
        }
    }
    return exit;
}

stokeslet_site stokeslet_skin_walk(const stokeslet_skin *skin, stokeslet_site from, vec3 step) {
    vec3 normal = vec3_unit(skin_area_normal(skin, from.triangle));
    step = vec3_add_scaled(step, -vec3_dot(step, normal), normal);
    for (int crossings = 0; crossings < MOST_CROSSINGS && vec3_dot(normal, normal) > 0;
         crossings++) {
        double share;
        uint32_t exit = find_exit(skin, from, normal, step, &share);
        from.at = vec3_add_scaled(from.at, share, step);
        if (exit == NO_INDEX || skin->twins[exit] == NO_INDEX)
            break;
        /* Fold the rest of the step about the edge, into the next triangle. */
        uint32_t entry = skin->twins[exit];
        vec3 tangent = vec3_unit(edge_vector(skin, entry)), rest = vec3_scale(step, 1 - share);
        double across = fabs(vec3_dot(rest, vec3_cross(normal, tangent)));
        from.triangle = entry / 3;
        normal = vec3_unit(skin_area_normal(skin, from.triangle));
        step = vec3_add_scaled(vec3_scale(tangent, vec3_dot(rest, tangent)), across,
                               vec3_cross(normal, tangent));
    }
    return from;
}
