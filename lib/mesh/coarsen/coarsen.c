#include "mesh/coarsen.h"

#include "core/memory.h"
#include "core/vector.h"

void stokeslet_surface_release(stokeslet_surface *surface) {
    free(surface->vertices);
    free(surface->triangles);
    free(surface->exposure);
    free(surface->departures);
    *surface = (stokeslet_surface){0};
}

static stokeslet_status copy_wetted(const stokeslet_mesh *mesh, stokeslet_surface *surface) {
    const stokeslet_mesh_info *info = &mesh->info;
    STOKESLET_SCOPED uint32_t *places = NULL; /* one more than each vertex's new index */
    STOKESLET_NEW(places, info->vertices);
    STOKESLET_NEW(surface->vertices, 3 * info->vertices);
    STOKESLET_NEW(surface->triangles, 3 * info->triangles);
    STOKESLET_NEW(surface->exposure, info->triangles);
    vec3 centroid = vec3_load(info->centroid);
    for (size_t t = 0; t < info->triangles; t++) {
        if (mesh->exposure[t] & STOKESLET_BURIED)
            continue;
        for (size_t k = 0; k < 3; k++) {
            size_t v = mesh->triangles[3 * t + k];
            if (!places[v]) {
                vec3 offset = vec3_sub(vec3_load(mesh->vertices + 3 * v), centroid);
                vec3_store(surface->vertices + 3 * surface->vertex_count,
                           vec3_scale(offset, 1 / info->radius));
                places[v] = ++surface->vertex_count;
            }
            surface->triangles[3 * surface->triangle_count + k] = places[v] - 1;
        }
        surface->exposure[surface->triangle_count++] = mesh->exposure[t];
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_coarsen(const stokeslet_mesh *mesh, double roughness, stokeslet_run *run,
                                   stokeslet_surface *surface) {
    (void)roughness;
    *surface = (stokeslet_surface){0};
    STOKESLET_TRY(stokeslet_run_report(run, "coarsening", 0));
    stokeslet_status status = copy_wetted(mesh, surface);
    if (status < 0)
        stokeslet_surface_release(surface);
    return status;
}
