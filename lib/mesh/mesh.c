/* The public calls on a mesh handle. */
#include "mesh/mesh.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "mesh/curved.h"

#include <string.h>

static stokeslet_status copy_array(void *to, const void *from, size_t count, size_t size) {
    void *copy = stokeslet_allocate(count, size);
    if (!copy)
        return STOKESLET_ERROR_MEMORY;
    if (count)
        memcpy(copy, from, count * size);
    memcpy(to, (const void *)&copy, sizeof copy);
    return STOKESLET_OK;
}

static stokeslet_status check_arrays(const double *vertices, size_t vertex_count,
                                     const uint32_t *triangles, size_t triangle_count) {
    STOKESLET_REQUIRE_POINTER(vertices);
    STOKESLET_REQUIRE(triangles || !triangle_count, "triangles is null");
    STOKESLET_REQUIRE(vertex_count > 0, "there are no vertices");
    if (triangle_count > STOKESLET_MOST_TRIANGLES ||
        vertex_count > 3 * (size_t)STOKESLET_MOST_TRIANGLES)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY,
                              "%zu triangles and %zu vertices are over the limit of %d and %d",
                              triangle_count, vertex_count, STOKESLET_MOST_TRIANGLES,
                              3 * STOKESLET_MOST_TRIANGLES);
    for (size_t v = 0; v < vertex_count; v++)
        STOKESLET_REQUIRE(stokeslet_all_finite(vertices + 3 * v, 3),
                          "vertex %zu is not finite (NaN or infinity)", v);
    for (size_t corner = 0; corner < 3 * triangle_count; corner++)
        STOKESLET_REQUIRE(triangles[corner] < vertex_count,
                          "triangle %zu has index %zu, but there are only %zu vertices", corner / 3,
                          (size_t)triangles[corner], vertex_count);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mesh_from_arrays(const double *vertices, size_t vertex_count,
                                            const uint32_t *triangles, size_t triangle_count,
                                            const stokeslet_control *control,
                                            stokeslet_mesh **mesh) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mesh);
    *mesh = NULL;
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(check_arrays(vertices, vertex_count, triangles, triangle_count));
    STOKESLET_SCOPED_BY(stokeslet_soup_release) stokeslet_soup soup = {.format = "arrays"};
    STOKESLET_TRY(copy_array(&soup.vertices, vertices, vertex_count, sizeof(double[3])));
    STOKESLET_TRY(copy_array(&soup.triangles, triangles, triangle_count, sizeof(uint32_t[3])));
    soup.vertex_count = soup.vertex_capacity = vertex_count;
    soup.triangle_count = soup.triangle_capacity = triangle_count;
    return stokeslet_mesh_build(&soup, &run, mesh);
}

double stokeslet_mesh_reach(const stokeslet_mesh *mesh, vec3 point) {
    if (mesh->curved)
        return stokeslet_curved_farthest(mesh, point);
    double reach = 0;
    for (size_t v = 0; v < mesh->info.vertices; v++) {
        double distance = vec3_distance(vec3_load(mesh->vertices + 3 * v), point);
        if (mesh->radii)
            distance = mesh->radii[v] > 0 ? distance + mesh->radii[v] : 0;
        reach = distance > reach ? distance : reach;
    }
    return reach;
}

stokeslet_status stokeslet_mesh_copy(const stokeslet_mesh *mesh, stokeslet_mesh **copy) {
    STOKESLET_NEW(*copy, 1);
    stokeslet_mesh *to = *copy;
    size_t triangles = mesh->info.triangles;
    to->info = mesh->info;
    to->info.name = memcpy(to->name, mesh->name, sizeof to->name);
    to->contact = mesh->contact;
    memcpy(to->radii_fault, mesh->radii_fault, sizeof to->radii_fault);
    if (mesh->radii)
        STOKESLET_TRY(copy_array(&to->radii, mesh->radii, to->info.beads, sizeof *to->radii));
    STOKESLET_TRY(copy_array(&to->vertices, mesh->vertices, to->info.vertices, sizeof(double[3])));
    STOKESLET_TRY(copy_array(&to->triangles, mesh->triangles, triangles, sizeof(uint32_t[3])));
    STOKESLET_TRY(copy_array(&to->exposure, mesh->exposure, triangles, sizeof *to->exposure));
    STOKESLET_TRY(copy_array(&to->sealed, mesh->sealed, triangles, sizeof *to->sealed));
    if (mesh->curved)
        STOKESLET_TRY(
            copy_array(&to->curved, mesh->curved, 1, stokeslet_curved_bytes(mesh->curved->count)));
    return stokeslet_warnings_append(&to->warnings, &mesh->warnings);
}

static void move_to_unit_ball(stokeslet_mesh *mesh) {
    stokeslet_mesh_info *info = &mesh->info;
    double radius = info->radius;
    for (size_t k = 0; k < 3; k++) {
        for (size_t v = 0; v < info->vertices; v++)
            mesh->vertices[3 * v + k] = (mesh->vertices[3 * v + k] - info->centroid[k]) / radius;
        info->lower[k] = (info->lower[k] - info->centroid[k]) / radius;
        info->upper[k] = (info->upper[k] - info->centroid[k]) / radius;
        info->centroid[k] = 0;
    }
    for (size_t i = 0; i < info->beads; i++)
        mesh->radii[i] /= radius;
    mesh->contact /= radius;
    info->radius = 1;
    info->spacing_median /= radius, info->spacing_min /= radius, info->spacing_max /= radius;
    info->area /= radius * radius, info->wetted_area /= radius * radius;
    info->volume /= radius * radius * radius;
}

stokeslet_status stokeslet_mesh_normalize(const stokeslet_mesh *mesh, stokeslet_mesh **normalized) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(normalized);
    *normalized = NULL;
    STOKESLET_REQUIRE_POINTER(mesh);
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *copy = NULL;
    STOKESLET_TRY(stokeslet_mesh_copy(mesh, &copy));
    move_to_unit_ball(copy);
    *normalized = copy;
    copy = NULL;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mesh_get_info(const stokeslet_mesh *mesh, stokeslet_mesh_info *info) {
    STOKESLET_REQUIRE_POINTER(mesh);
    return stokeslet_struct_out(info, &mesh->info, sizeof mesh->info, "info");
}

int stokeslet_mesh_is_curved(const stokeslet_mesh *mesh) {
    return mesh && mesh->curved;
}

const double *stokeslet_mesh_vertices(const stokeslet_mesh *mesh) {
    return mesh ? mesh->vertices : NULL;
}

const double *stokeslet_mesh_radii(const stokeslet_mesh *mesh) {
    return mesh ? mesh->radii : NULL;
}

const uint32_t *stokeslet_mesh_triangles(const stokeslet_mesh *mesh) {
    return mesh && mesh->info.triangles ? mesh->triangles : NULL;
}

const char *stokeslet_mesh_warning(const stokeslet_mesh *mesh, size_t index) {
    return mesh ? stokeslet_warnings_get(&mesh->warnings, index) : NULL;
}

stokeslet_mesh *stokeslet_mesh_share(const stokeslet_mesh *mesh) {
    stokeslet_mesh *shared = (stokeslet_mesh *)mesh;
    atomic_fetch_add(&shared->sharers, 1);
    return shared;
}

void stokeslet_mesh_free(stokeslet_mesh *mesh) {
    if (!mesh || atomic_fetch_sub(&mesh->sharers, 1) > 0)
        return;
    free(mesh->vertices);
    free(mesh->radii);
    free(mesh->triangles);
    free(mesh->exposure);
    free(mesh->sealed);
    free(mesh->curved);
    stokeslet_warnings_release(&mesh->warnings);
    free(mesh);
}

void stokeslet_mesh_free_at(stokeslet_mesh **mesh) {
    stokeslet_mesh_free(*mesh);
    *mesh = NULL;
}
