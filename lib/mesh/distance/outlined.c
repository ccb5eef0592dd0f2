#include "mesh/outlined.h"

#include "core/memory.h"
#include "mesh/curved.h"
#include "mesh/symmetry.h"
#include "mesh/tank.h"

enum { MOST_RETREATS = 24 };

stokeslet_status stokeslet_outlined_trace(stokeslet_outlined *it, stokeslet_run *run) {
    if (!stokeslet_is_sphere(it->mesh))
        return stokeslet_outline_of_mesh(it->mesh, it->origin, it->scale, run, &it->outline);
    stokeslet_spheres ball = {1, it->mesh->info.centroid, NULL, it->mesh->info.radius};
    return stokeslet_outline_of_spheres(&ball, it->origin, it->scale, run, &it->outline);
}

stokeslet_status stokeslet_outlined_mark(stokeslet_outlined *it) {
    const stokeslet_mesh *mesh = it->mesh;
    if (!mesh || !it->solid || mesh->curved) {
        double radius;
        it->mark_count = mesh && mesh->info.parts == 1 ? 1 : stokeslet_outline_pieces(it->outline);
        STOKESLET_NEW(it->marks, it->mark_count);
        for (size_t i = 0; i < it->mark_count; i++)
            it->marks[i] = stokeslet_outline_sample(it->outline, i, &radius);
        return STOKESLET_OK;
    }
    STOKESLET_SCOPED uint32_t *shells = NULL;
    size_t capacity = 0;
    STOKESLET_TRY(stokeslet_label_shells(mesh, &shells));
    for (size_t v = 0; v < mesh->info.vertices; v++) {
        if (shells[v] != v)
            continue;
        STOKESLET_TRY(stokeslet_reserve(&it->marks, &capacity, it->mark_count + 1, sizeof(vec3)));
        it->marks[it->mark_count++] =
            vec3_scale(vec3_sub(vec3_load(mesh->vertices + 3 * v), it->origin), it->scale);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_outlined_find_sides(stokeslet_outlined *it, stokeslet_run *run) {
    if (it->mesh && it->mesh->info.triangles)
        STOKESLET_TRY(stokeslet_solid_build(it->mesh, run, &it->solid));
    return stokeslet_outlined_mark(it);
}

void stokeslet_outlined_release(stokeslet_outlined *it) {
    stokeslet_outline_free_at(&it->outline);
    stokeslet_solid_free_at(&it->solid);
    free(it->marks);
    *it = (stokeslet_outlined){0};
}

/* Only the facets tell the inside of a smoothed surface, and they lie a little off it. So the point
 * first moves away, in steps too short to cross. */
static vec3 retreat(const stokeslet_outlined *it, vec3 point) {
    stokeslet_precision rough = {STOKESLET_TOUCHING * it->scale * it->mesh->info.radius, 0.05,
                                 false};
    stokeslet_approach here = stokeslet_point_to_outline(point, it->outline, rough);
    vec3 farthest = point;
    double most = here.gap;
    for (int i = 0; i < MOST_RETREATS && most < 0.1 * it->scale * it->mesh->info.radius; i++) {
        point = vec3_add_scaled(point, 0.8 * here.gap, here.normal);
        here = stokeslet_point_to_outline(point, it->outline, rough);
        if (here.gap > most)
            most = here.gap, farthest = point;
    }
    return farthest;
}

bool stokeslet_outlined_encloses(const stokeslet_outlined *it, vec3 point) {
    if (!it->solid)
        return false;
    if (it->mesh->curved && it->mesh->curved->kinked)
        point = retreat(it, point);
    return stokeslet_solid_contains(it->solid, vec3_add_scaled(it->origin, 1 / it->scale, point));
}

bool stokeslet_outlined_encloses_at(const stokeslet_outlined *it, const stokeslet_pose *pose,
                                    vec3 point) {
    point = stokeslet_pose_unapply(pose, point);
    return vec3_distance(point, it->center) < it->radius && stokeslet_outlined_encloses(it, point);
}
