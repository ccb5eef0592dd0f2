#include "solve/proximity.h"

#include "core/memory.h"

stokeslet_status stokeslet_proximity_add(stokeslet_proximity *proximity, size_t body,
                                         const vec3 corners[4]) {
    if (proximity->problem->body_count == 1)
        return STOKESLET_OK;
    static const uint32_t halves[6] = {0, 1, 2, 0, 2, 3};
    size_t first = proximity->corner_count, count = proximity->triangle_count;
    size_t added = vec3_distance(corners[2], corners[3]) == 0 ? 1 : 2;
    size_t *capacities = proximity->capacities;
    STOKESLET_TRY(stokeslet_reserve(&proximity->corners, capacities, first + 4, sizeof(vec3)));
    STOKESLET_TRY(stokeslet_reserve(&proximity->triangles, capacities + 1, count + added,
                                    sizeof(uint32_t[3])));
    STOKESLET_TRY(
        stokeslet_reserve(&proximity->owners, capacities + 2, count + added, sizeof(uint32_t)));
    for (size_t k = 0; k < 4; k++)
        proximity->corners[first + k] = corners[k];
    for (size_t k = 0; k < 3 * added; k++) {
        proximity->triangles[3 * count + k] = (uint32_t)first + halves[k];
        proximity->owners[count + k / 3] = (uint32_t)body;
    }
    proximity->corner_count += 4, proximity->triangle_count += added;
    proximity->several |= proximity->owners[0] != body;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_proximity_index(stokeslet_proximity *proximity, stokeslet_run *run) {
    if (!proximity->triangle_count)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_bvh_build((const double *)proximity->corners, proximity->triangles,
                                      proximity->triangle_count, run, &proximity->tree));
    stokeslet_bvh_set_groups(proximity->tree, proximity->owners);
    return STOKESLET_OK;
}

void stokeslet_proximity_release(stokeslet_proximity *proximity) {
    stokeslet_bvh_free_at(&proximity->tree);
    free(proximity->corners);
    free(proximity->triangles);
    free(proximity->owners);
}

vec3 stokeslet_proximity_offset(const stokeslet_proximity *proximity, size_t body, vec3 point) {
    const stokeslet_green_function *green = proximity->problem->green;
    vec3 closest = {INFINITY, INFINITY, INFINITY};
    if (proximity->tree && (proximity->several || proximity->owners[0] != body))
        stokeslet_bvh_closest_outside(proximity->tree, point, (uint32_t)body, &closest);
    double height = green ? fmax(stokeslet_height(green, point), 0) : INFINITY;
    return green && height < vec3_distance(closest, point) ? vec3_scale(green->normal, -height)
                                                           : vec3_sub(closest, point);
}

double stokeslet_proximity_at(const stokeslet_proximity *proximity, size_t body, vec3 point) {
    return real_max(vec3_norm(stokeslet_proximity_offset(proximity, body, point)),
                    proximity->problem->gap);
}
