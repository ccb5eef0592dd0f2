#include "mesh/coarsen/draft.h"

#include "core/memory.h"

#include <string.h>

stokeslet_status stokeslet_draft_copy(stokeslet_draft *draft) {
    const stokeslet_mesh *mesh = draft->mesh;
    stokeslet_surface *surface = draft->surface;
    STOKESLET_NEW(draft->homes, mesh->info.vertices);
    STOKESLET_NEW(surface->vertices, 3 * mesh->info.vertices);
    STOKESLET_NEW(surface->triangles, 3 * mesh->info.triangles);
    STOKESLET_NEW(surface->exposure, mesh->info.triangles);
    memset(draft->homes, 0xff, mesh->info.vertices * sizeof *draft->homes);
    for (size_t t = 0; t < mesh->info.triangles; t++) {
        if (mesh->exposure[t] & STOKESLET_BURIED)
            continue;
        for (size_t k = 0; k < 3; k++) {
            size_t v = mesh->triangles[3 * t + k];
            if (draft->homes[v] == NO_INDEX) {
                vec3_store(surface->vertices + 3 * surface->vertex_count, source_vertex(mesh, v));
                draft->homes[v] = surface->vertex_count++;
            }
            surface->triangles[3 * surface->triangle_count + k] = draft->homes[v];
        }
        surface->exposure[surface->triangle_count++] = mesh->exposure[t];
    }
    return STOKESLET_OK;
}

/* A vertex with just two open edges is on a rim. One with more, or where the winding or the
 * exposure changes, or of a triangle that another part cuts through, is fixed. */
static stokeslet_status find_freedoms(stokeslet_draft *draft) {
    const stokeslet_surface *surface = draft->surface;
    const uint32_t *triangles = surface->triangles;
    STOKESLET_SCOPED uint32_t *twins = NULL;
    STOKESLET_SCOPED uint8_t *ties = NULL;
    STOKESLET_NEW(twins, 3 * surface->triangle_count);
    STOKESLET_NEW(ties, surface->vertex_count);
    STOKESLET_TRY(stokeslet_find_twins(triangles, NULL, surface->triangle_count,
                                       surface->vertex_count, twins));
    for (size_t half = 0; half < 3 * surface->triangle_count; half++) {
        uint32_t twin = twins[half], ends[2] = {triangles[half], triangles[next_half_edge(half)]};
        uint8_t exposure = surface->exposure[half / 3];
        bool open = twin == NO_INDEX;
        bool fixed =
            exposure & STOKESLET_PARTLY_BURIED ||
            (!open && (triangles[twin] == ends[0] || surface->exposure[twin / 3] != exposure));
        for (int k = 0; k < 2; k++)
            ties[ends[k]] = fixed || ties[ends[k]] > 2 ? 3 : ties[ends[k]] + open;
    }
    for (size_t v = 0; v < surface->vertex_count; v++)
        draft->traits[v].freedom = !ties[v]       ? VERTEX_FREE
                                   : ties[v] == 2 ? VERTEX_ON_RIM
                                                  : VERTEX_FIXED;
    return STOKESLET_OK;
}

static uint32_t find_root(uint32_t *parents, uint32_t vertex) {
    while (parents[vertex] != vertex)
        vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
}

static stokeslet_status find_thicknesses(stokeslet_draft *draft) {
    const stokeslet_surface *surface = draft->surface;
    STOKESLET_SCOPED uint32_t *parents = NULL;
    STOKESLET_SCOPED struct { double area, volume; } *parts = NULL;
    STOKESLET_NEW(parents, surface->vertex_count);
    STOKESLET_NEW(parts, surface->vertex_count);
    for (size_t v = 0; v < surface->vertex_count; v++)
        parents[v] = v;
    for (size_t half = 0; half < 3 * surface->triangle_count; half++) {
        uint32_t a = find_root(parents, surface->triangles[half]);
        uint32_t b = find_root(parents, surface->triangles[next_half_edge(half)]);
        parents[a > b ? a : b] = a > b ? b : a;
    }
    for (size_t t = 0; t < surface->triangle_count; t++) {
        if (!(surface->exposure[t] & STOKESLET_SOLID_BEHIND))
            continue;
        uint32_t root = find_root(parents, surface->triangles[3 * t]);
        vec3 normal = draft_area_normal(draft, t);
        vec3 arm = vec3_sub(draft_corner(draft, 3 * t), draft_vertex(draft, root));
        parts[root].area += vec3_norm(normal) / 2;
        parts[root].volume += vec3_dot(normal, arm) / 6;
    }
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        uint32_t root = find_root(parents, v);
        double area = parts[root].area;
        draft->traits[v].thickness = area > 0 ? (float)(2 * fabs(parts[root].volume) / area) : 1;
    }
    return STOKESLET_OK;
}

static void start_pass(stokeslet_draft *draft) {
    const stokeslet_surface *surface = draft->surface;
    uint32_t *starts = draft->star_starts;
    memset(draft->merges, 0xff, surface->vertex_count * sizeof *draft->merges);
    memset(starts, 0, (surface->vertex_count + 1) * sizeof *starts);
    for (size_t half = 0; half < 3 * surface->triangle_count; half++)
        starts[surface->triangles[half]]++;
    for (size_t v = 0; v < surface->vertex_count; v++)
        starts[v + 1] += starts[v];
    for (size_t half = 3 * surface->triangle_count; half-- > 0;)
        draft->stars[--starts[surface->triangles[half]]] = half;
}

stokeslet_status stokeslet_draft_prepare(stokeslet_draft *draft) {
    size_t vertices = draft->surface->vertex_count;
    STOKESLET_NEW(draft->traits, vertices);
    STOKESLET_TRY(find_freedoms(draft));
    STOKESLET_TRY(find_thicknesses(draft));
    STOKESLET_NEW(draft->star_starts, vertices + 1);
    STOKESLET_NEW(draft->stars, 3 * draft->surface->triangle_count);
    STOKESLET_NEW(draft->merges, vertices);
    STOKESLET_NEW(draft->headings, vertices);
    start_pass(draft);
    return STOKESLET_OK;
}

/* Leaves each old vertex's new index in places. */
static void compact_vertices(stokeslet_draft *draft, uint32_t *places) {
    stokeslet_surface *surface = draft->surface;
    size_t kept = 0;
    for (size_t v = 0; v < surface->vertex_count; v++)
        if (draft->merges[v] == NO_INDEX || draft->merges[v] == v) {
            vec3_store(surface->vertices + 3 * kept, draft_vertex(draft, v));
            draft->traits[kept] = draft->traits[v];
            places[v] = kept++;
        }
    for (size_t v = 0; v < surface->vertex_count; v++)
        if (draft->merges[v] != NO_INDEX)
            places[v] = places[draft->merges[v]];
    surface->vertex_count = kept;
}

void stokeslet_draft_compact(stokeslet_draft *draft) {
    stokeslet_surface *surface = draft->surface;
    uint32_t *places = draft->star_starts; /* free until the next pass */
    compact_vertices(draft, places);
    size_t kept = 0;
    for (size_t t = 0; t < surface->triangle_count; t++) {
        if (surface->triangles[3 * t] == NO_INDEX)
            continue;
        for (size_t k = 0; k < 3; k++)
            surface->triangles[3 * kept + k] = places[surface->triangles[3 * t + k]];
        surface->exposure[kept++] = surface->exposure[t];
    }
    surface->triangle_count = kept;
    for (size_t v = 0; v < draft->mesh->info.vertices; v++)
        if (draft->homes[v] != NO_INDEX)
            draft->homes[v] = places[draft->homes[v]];
    start_pass(draft);
}

void stokeslet_draft_release(stokeslet_draft *draft) {
    free(draft->homes);
    free(draft->traits);
    free(draft->star_starts);
    free(draft->stars);
    free(draft->merges);
    free(draft->headings);
    *draft = (stokeslet_draft){0};
}
