#include "support/patchwork.h"

#include "mesh/bvh.h"
#include "support/suite.h"

#include <stdlib.h>

void patchwork_add(stokeslet_soup *soup, patchwork_map map, const double *parameters, size_t rows,
                   size_t columns) {
    size_t first = soup->vertex_count, failures = 0;
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            double vertex[3];
            vec3_store(vertex, map((double)i / rows, (double)j / columns, parameters));
            failures += stokeslet_soup_add_vertex(soup, vertex) < 0;
        }
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++) {
            size_t a = first + i * (columns + 1) + j, b = a + columns + 1;
            failures += stokeslet_soup_add_triangle(soup, a, a + 1, b + 1) < 0;
            failures += stokeslet_soup_add_triangle(soup, a, b + 1, b) < 0;
        }
    ck_assert_uint_eq(failures, 0);
}

static vec3 band(double u, double v, const double *ends) {
    double radius = (1 - u) * ends[0] + u * ends[2], angle = v < 1 ? 2 * M_PI * v : 0;
    return (vec3){radius * cos(angle), radius * sin(angle), (1 - u) * ends[1] + u * ends[3]};
}

void patchwork_revolve(stokeslet_soup *soup, const double (*profile)[2], size_t count, size_t rows,
                       size_t columns) {
    for (size_t i = 1; i < count; i++) {
        double ends[4] = {profile[i - 1][0], profile[i - 1][1], profile[i][0], profile[i][1]};
        patchwork_add(soup, band, ends, rows, columns);
    }
}

stokeslet_mesh *patchwork_finish(stokeslet_soup *soup) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_arrays(soup->vertices, soup->vertex_count, soup->triangles,
                                         soup->triangle_count, NULL, &mesh));
    stokeslet_soup_release(soup);
    return mesh;
}

stokeslet_mesh *patchwork_shape(const char *name, const char *parameters) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_shape(name, parameters, &mesh));
    return mesh;
}

stokeslet_mesh *patchwork_moved(const stokeslet_mesh *mesh, double scale, vec3 offset) {
    double *vertices = calloc(mesh->info.vertices, 3 * sizeof *vertices);
    ck_assert_ptr_nonnull(vertices);
    for (size_t v = 0; v < mesh->info.vertices; v++)
        vec3_store(vertices + 3 * v,
                   vec3_add_scaled(offset, scale, vec3_load(mesh->vertices + 3 * v)));
    stokeslet_mesh *moved;
    stokeslet_status status = stokeslet_mesh_from_arrays(
        vertices, mesh->info.vertices, mesh->triangles, mesh->info.triangles, NULL, &moved);
    free(vertices);
    ASSERT_OK(status);
    return moved;
}

double patchwork_farthest(const stokeslet_mesh *mesh, const double *points, size_t count) {
    stokeslet_run run;
    stokeslet_bvh *bvh;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(
        stokeslet_bvh_build(mesh->vertices, mesh->triangles, mesh->info.triangles, &run, &bvh));
    double farthest = 0;
    for (size_t i = 0; i < count; i++) {
        vec3 point = vec3_load(points + 3 * i), closest;
        stokeslet_bvh_closest(bvh, point, &closest);
        farthest = fmax(farthest, vec3_distance(point, closest));
    }
    stokeslet_bvh_free_at(&bvh);
    return farthest;
}

static int compare_keys(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

size_t patchwork_unpaired(const uint32_t *triangles, size_t count) {
    uint64_t *keys = calloc(3 * count, sizeof *keys);
    ck_assert_ptr_nonnull(keys);
    for (size_t i = 0; i < 3 * count; i++)
        keys[i] = (uint64_t)triangles[i] << 32 | triangles[i - i % 3 + (i + 1) % 3];
    qsort(keys, 3 * count, sizeof *keys, compare_keys);
    size_t unpaired = 0;
    for (size_t i = 0; i < 3 * count; i++) {
        uint64_t against = keys[i] << 32 | keys[i] >> 32;
        unpaired += (i > 0 && keys[i] == keys[i - 1]) ||
                    !bsearch(&against, keys, 3 * count, sizeof *keys, compare_keys);
    }
    free(keys);
    return unpaired;
}

bool patchwork_warns(const stokeslet_mesh *mesh, const char *words) {
    for (size_t i = 0; stokeslet_mesh_warning(mesh, i); i++)
        if (strstr(stokeslet_mesh_warning(mesh, i), words))
            return true;
    return false;
}

int patchwork_countdown(void *user, const char *stage, double fraction) {
    (void)stage, (void)fraction;
    size_t *left = user;
    return (*left)-- == 0;
}
