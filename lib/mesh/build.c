/* From a soup to a measured mesh. */
#include "core/memory.h"
#include "mesh/box.h"
#include "mesh/repair/repair.h"

#include <string.h>

static stokeslet_status measure(stokeslet_mesh *mesh, stokeslet_run *run) {
    stokeslet_mesh_info *info = &mesh->info;
    box3 box = box3_of_points(mesh->vertices, info->vertices);
    vec3 center = box3_center(box), sum = {0}, skin = {0}, moment = {0}, flux = {0};
    double area = 0, volume = 0;
    for (size_t t = 0; t < info->triangles; t++) {
        vec3 n = stokeslet_area_normal(mesh, t), s = {0};
        for (size_t k = 0; k < 3; k++)
            s = vec3_add(s, vec3_sub(stokeslet_corner(mesh, 3 * t + k), center));
        area += vec3_norm(n) / 2, volume += vec3_dot(s, n) / 18, flux = vec3_add(flux, n);
        skin = vec3_add_scaled(skin, vec3_norm(n) / 6, s);
        moment = vec3_add_scaled(moment, vec3_dot(s, n) / 72, s);
    }
    for (size_t v = 0; v < info->vertices; v++)
        sum = vec3_add(sum, vec3_sub(vec3_load(mesh->vertices + 3 * v), center));
    if (info->vertices < 3 || (info->triangles && !(area > 0)))
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY, "the mesh has no area");
    bool closed = info->triangles && vec3_norm(flux) < 1e-4 * area && volume != 0;
    for (size_t t = 0; t < info->triangles; t++) {
        mesh->sealed[t] = closed, mesh->exposure[t] = closed ? STOKESLET_SOLID_BEHIND : 0;
        uint32_t *c = mesh->triangles + 3 * t, second = c[1];
        if (closed && volume < 0)
            c[1] = c[2], c[2] = second;
    }
    center = closed            ? vec3_add_scaled(center, 1 / volume, moment)
             : info->triangles ? vec3_add_scaled(center, 1 / area, skin)
                               : vec3_add_scaled(center, 1 / (double)info->vertices, sum);
    vec3_store(info->centroid, center);
    vec3_store(info->lower, box.lower), vec3_store(info->upper, box.upper);
    for (size_t v = 0; v < info->vertices; v++)
        info->radius = fmax(info->radius, vec3_distance(center, vec3_load(mesh->vertices + 3 * v)));
    info->parts = 1, mesh->contact = 1e-6 * info->radius;
    info->area = info->wetted_area = info->triangles ? area : NAN;
    info->volume = closed ? fabs(volume) : NAN;
    info->spacing_median = info->spacing_min = info->spacing_max = info->spacing_spread = NAN;
    info->area_change = info->volume_change = NAN;
    return info->triangles ? STOKESLET_OK
                           : stokeslet_measure_spacing(mesh->vertices, info->vertices, run, info);
}

stokeslet_status stokeslet_mesh_adopt(stokeslet_soup *soup, stokeslet_run *run,
                                      stokeslet_mesh **mesh) {
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *made = NULL;
    *mesh = NULL;
    STOKESLET_NEW(made, 1);
    made->info = (stokeslet_mesh_info){sizeof made->info, soup->format, made->name,
                                       soup->vertex_count, .triangles = soup->triangle_count};
    made->info.triangles_read = soup->triangle_count;
    memcpy(made->name, soup->name, sizeof made->name);
    made->vertices = soup->vertices, made->triangles = soup->triangles;
    soup->vertices = NULL, soup->triangles = NULL;
    STOKESLET_NEW(made->exposure, soup->triangle_count);
    STOKESLET_NEW(made->sealed, soup->triangle_count);
    STOKESLET_TRY(stokeslet_warnings_append(&made->warnings, &soup->warnings));
    STOKESLET_TRY(measure(made, run));
    *mesh = made;
    made = NULL;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mesh_build(stokeslet_soup *soup, stokeslet_run *run,
                                      stokeslet_mesh **mesh) {
    size_t merged = 0;
    *mesh = NULL;
    STOKESLET_TRY(stokeslet_merge_identical(soup, run, &merged));
    return stokeslet_mesh_adopt(soup, run, mesh);
}
