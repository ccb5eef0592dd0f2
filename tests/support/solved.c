#include "support/solved.h"

#include "core/matrix.h"
#include "core/vector.h"

#include <stdlib.h>

stokeslet_mesh *built_in(const char *name, const char *parameters) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_shape(name, parameters, &mesh));
    return mesh;
}

static stokeslet_mesh *gathered(const stokeslet_mesh *const *meshes, size_t count,
                                const double map[9], const double shift[3]) {
    double *vertices = NULL;
    uint32_t *triangles = NULL;
    size_t vertex_count = 0, corner_count = 0;
    for (size_t part = 0; part < count; part++) {
        stokeslet_mesh_info info = {.size = sizeof info};
        ASSERT_OK(stokeslet_mesh_get_info(meshes[part], &info));
        vertices = realloc(vertices, 3 * (vertex_count + info.vertices) * sizeof *vertices);
        triangles = realloc(triangles, (corner_count + 3 * info.triangles + 1) * sizeof *triangles);
        for (size_t k = 0; k < 3 * info.triangles; k++)
            triangles[corner_count++] =
                stokeslet_mesh_triangles(meshes[part])[k] + (uint32_t)vertex_count;
        for (size_t i = 0; i < info.vertices; i++) {
            vec3 x = vec3_load(stokeslet_mesh_vertices(meshes[part]) + 3 * i);
            vec3_store(vertices + 3 * vertex_count++,
                       part + 1 < count ? x : vec3_add(mat3_apply(map, x), vec3_load(shift)));
        }
    }
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_from_arrays(vertices, vertex_count, triangles, corner_count / 3, NULL,
                                         &mesh));
    free(vertices);
    free(triangles);
    return mesh;
}

stokeslet_mesh *fan_of(uint32_t slivers) {
    double(*vertices)[3] = calloc(slivers + 1, sizeof *vertices);
    uint32_t(*triangles)[3] = calloc(slivers, sizeof *triangles);
    for (uint32_t k = 0; vertices && triangles && k < slivers; k++) {
        vertices[k][0] = cos(2 * M_PI * k / slivers), vertices[k][1] = sin(2 * M_PI * k / slivers);
        triangles[k][0] = k, triangles[k][1] = (k + 1) % slivers, triangles[k][2] = slivers;
    }
    stokeslet_mesh *fan;
    stokeslet_status status = stokeslet_mesh_from_arrays(
        (double *)vertices, slivers + 1, (uint32_t *)triangles, slivers, NULL, &fan);
    free(vertices);
    free(triangles);
    ASSERT_OK(status);
    return fan;
}

stokeslet_mesh *mapped(const stokeslet_mesh *mesh, const double map[9], const double shift[3]) {
    return gathered(&mesh, 1, map, shift);
}

stokeslet_mesh *joined(const stokeslet_mesh *first, const stokeslet_mesh *second,
                       const double shift[3]) {
    return gathered((const stokeslet_mesh *[]){first, second}, 2, (double[9]){1, [4] = 1, [8] = 1},
                    shift);
}

stokeslet_mobility_options options_for(stokeslet_method method) {
    stokeslet_mobility_options options;
    ASSERT_OK(stokeslet_mobility_options_defaults(&options, sizeof options));
    options.method = method;
    memset(options.origin, 0, sizeof options.origin);
    return options;
}

stokeslet_mobility_info solved_with(const stokeslet_mesh *mesh,
                                    const stokeslet_mobility_options *options) {
    stokeslet_mobility *mobility;
    stokeslet_mobility_info info = {.size = sizeof info};
    ASSERT_OK(stokeslet_mobility_compute(mesh, options, NULL, &mobility));
    ASSERT_OK(stokeslet_mobility_get_info(mobility, &info));
    stokeslet_mobility_free(mobility);
    return info;
}

stokeslet_mobility_info solved_to(const stokeslet_mesh *mesh, double tolerance) {
    stokeslet_mobility_options options = options_for(STOKESLET_METHOD_PANEL);
    options.tolerance = tolerance;
    stokeslet_mobility_info info = solved_with(mesh, &options);
    ck_assert_double_le(info.error_estimate, tolerance);
    return info;
}

double relative_error(const double matrix[36], const double reference[36]) {
    double change[36];
    for (int k = 0; k < 36; k++)
        change[k] = matrix[k] - reference[k];
    return stokeslet_matrix_relative_norm(6, change, reference);
}

void ellipsoid_resistance(const double axes[3], double resistance[36]) {
    /* The trapezoid rule in log(lambda) converges geometrically. */
    const double step = 0.1;
    double squares[3] = {axes[0] * axes[0], axes[1] * axes[1], axes[2] * axes[2]};
    double chi = 0, weighted[3] = {0};
    for (int n = -800; n <= 800; n++) {
        double lambda = exp(n * step);
        double term = step * lambda /
                      sqrt((squares[0] + lambda) * (squares[1] + lambda) * (squares[2] + lambda));
        chi += term;
        for (int k = 0; k < 3; k++)
            weighted[k] += term * squares[k] / (squares[k] + lambda);
    }
    memset(resistance, 0, 36 * sizeof *resistance);
    for (int k = 0; k < 3; k++) {
        int a = (k + 1) % 3, b = (k + 2) % 3;
        resistance[7 * k] = 16 * M_PI / (chi + weighted[k]);
        resistance[7 * k + 21] =
            16 * M_PI * (squares[a] + squares[b]) / (3 * (weighted[a] + weighted[b]));
    }
}
