#include "support/soups.h"

#include "core/random.h"
#include "support/suite.h"

static void add_point(stokeslet_soup *soup, vec3 p) {
    if (stokeslet_soup_add_vertex(soup, (const double[3]){p.x, p.y, p.z}))
        ck_abort_msg("%s", stokeslet_error_message());
}

void soup_triangle(stokeslet_soup *soup, vec3 a, vec3 b, vec3 c) {
    size_t first = soup->vertex_count;
    add_point(soup, a), add_point(soup, b), add_point(soup, c);
    if (stokeslet_soup_add_triangle(soup, first, first + 1, first + 2))
        ck_abort_msg("%s", stokeslet_error_message());
}

void soup_rectangle(stokeslet_soup *soup, vec3 corner, vec3 u, vec3 v, int cells) {
    for (int i = 0; i < cells; i++)
        for (int j = 0; j < cells; j++) {
            vec3 p[4];
            for (int k = 0; k < 4; k++) {
                int across = i + k % 2, up = j + k / 2;
                p[k] = vec3_add_scaled(vec3_add_scaled(corner, (double)across / cells, u),
                                       (double)up / cells, v);
            }
            soup_triangle(soup, p[0], p[1], p[3]);
            soup_triangle(soup, p[0], p[3], p[2]);
        }
}

void soup_box(stokeslet_soup *soup, vec3 lower, vec3 upper, int cells) {
    vec3 size = vec3_sub(upper, lower);
    const vec3 sides[3] = {{size.x, 0, 0}, {0, size.y, 0}, {0, 0, size.z}};
    for (int k = 0; k < 3; k++) {
        vec3 u = sides[(k + 1) % 3], v = sides[(k + 2) % 3];
        soup_rectangle(soup, lower, v, u, cells);
        soup_rectangle(soup, vec3_add(lower, sides[k]), u, v, cells);
    }
}

void soup_shape(stokeslet_soup *soup, const char *name, const char *parameters, vec3 offset) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_shape(name, parameters, &mesh));
    for (size_t corner = 0; corner < 3 * mesh->info.triangles; corner += 3)
        soup_triangle(soup, vec3_add(offset, stokeslet_corner(mesh, corner)),
                      vec3_add(offset, stokeslet_corner(mesh, corner + 1)),
                      vec3_add(offset, stokeslet_corner(mesh, corner + 2)));
    stokeslet_mesh_free(mesh);
}

void soup_flip(stokeslet_soup *soup, size_t first, size_t count) {
    for (uint32_t *corners = soup->triangles + 3 * first; count--; corners += 3) {
        uint32_t kept = corners[0];
        corners[0] = corners[1], corners[1] = kept;
    }
}

void soup_shuffle(stokeslet_soup *soup, uint64_t seed) {
    for (size_t t = 1; t < soup->triangle_count; t++) {
        size_t other = (size_t)((double)(t + 1) * stokeslet_random(&seed));
        for (size_t k = 0; k < 3; k++) {
            uint32_t kept = soup->triangles[3 * t + k];
            soup->triangles[3 * t + k] = soup->triangles[3 * other + k];
            soup->triangles[3 * other + k] = kept;
        }
    }
}

void soup_remove(stokeslet_soup *soup, size_t triangle) {
    soup->triangle_count--;
    memmove(soup->triangles + 3 * triangle, soup->triangles + 3 * soup->triangle_count,
            sizeof(uint32_t[3]));
}

vec3 turn_askew(vec3 point) {
    const double rows[9] = {2, 3, 6, 3, -6, 2, 6, 2, -3};
    return vec3_scale(mat3_apply(rows, point), 1.0 / 7);
}

void soup_turn(stokeslet_soup *soup) {
    for (size_t v = 0; v < soup->vertex_count; v++)
        vec3_store(soup->vertices + 3 * v, turn_askew(vec3_load(soup->vertices + 3 * v)));
}

void soup_round_to_float(stokeslet_soup *soup) {
    for (size_t i = 0; i < 3 * soup->vertex_count; i++)
        soup->vertices[i] = (float)soup->vertices[i];
    soup->single_precision = true;
}

stokeslet_status soup_try(stokeslet_soup *soup, stokeslet_mesh **mesh) {
    stokeslet_run run;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    stokeslet_status status = stokeslet_mesh_build(soup, &run, mesh);
    stokeslet_soup_release(soup);
    return status;
}

stokeslet_mesh *soup_build(stokeslet_soup *soup) {
    stokeslet_mesh *mesh;
    ASSERT_OK(soup_try(soup, &mesh));
    return mesh;
}

stokeslet_mesh_info soup_info(stokeslet_soup *soup) {
    stokeslet_mesh *mesh = soup_build(soup);
    stokeslet_mesh_info info = mesh->info;
    info.name = "";
    stokeslet_mesh_free(mesh);
    return info;
}

stokeslet_solid *mesh_solid(const stokeslet_mesh *mesh) {
    stokeslet_run run;
    stokeslet_solid *solid;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_solid_build(mesh, &run, &solid));
    return solid;
}

bool mesh_warns(const stokeslet_mesh *mesh, const char *words) {
    for (size_t i = 0; stokeslet_mesh_warning(mesh, i); i++)
        if (strstr(stokeslet_mesh_warning(mesh, i), words))
            return true;
    return false;
}
