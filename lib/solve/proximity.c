#include "solve/proximity.h"

#include "core/memory.h"

stokeslet_status stokeslet_proximity_add(stokeslet_proximity *proximity, size_t body,
                                         const vec3 corners[4]) {
    if (proximity->problem->body_count == 1)
        return STOKESLET_OK;
    struct stokeslet_outline *own = proximity->outlines + proximity->problem->bodies[body].is_tank;
    STOKESLET_TRY(
        stokeslet_reserve(&own->corners, &own->capacity, own->count + 4, sizeof *own->corners));
    for (int k = 0; k < 4; k++)
        own->corners[own->count++] = corners[k];
    return STOKESLET_OK;
}

stokeslet_status stokeslet_proximity_index(stokeslet_proximity *proximity, stokeslet_run *run) {
    static const uint32_t halves[6] = {0, 1, 2, 0, 2, 3};
    for (struct stokeslet_outline *own = proximity->outlines; own < proximity->outlines + 2;
         own++) {
        if (!own->count)
            continue;
        size_t count = 0;
        STOKESLET_NEW(own->triangles, 6 * own->count / 4);
        for (size_t first = 0; first < own->count; first += 4) {
            bool triangle = vec3_distance(own->corners[first + 2], own->corners[first + 3]) == 0;
            for (size_t k = 0; k < (triangle ? 3 : 6); k++)
                own->triangles[count++] = (uint32_t)first + halves[k];
        }
        STOKESLET_TRY(stokeslet_bvh_build((const double *)own->corners, own->triangles, count / 3,
                                          run, &own->tree));
    }
    return STOKESLET_OK;
}

void stokeslet_proximity_release(stokeslet_proximity *proximity) {
    for (struct stokeslet_outline *own = proximity->outlines; own < proximity->outlines + 2;
         own++) {
        stokeslet_bvh_free_at(&own->tree);
        free(own->corners);
        free(own->triangles);
    }
}

vec3 stokeslet_proximity_offset(const stokeslet_proximity *proximity, size_t body, vec3 point) {
    const stokeslet_problem *problem = proximity->problem;
    if (problem->green)
        return vec3_scale(problem->green->normal,
                          -fmax(stokeslet_height(problem->green, point), 0));
    const stokeslet_bvh *other = proximity->outlines[!problem->bodies[body].is_tank].tree;
    vec3 closest = {INFINITY, INFINITY, INFINITY};
    if (other)
        stokeslet_bvh_closest(other, point, &closest);
    return vec3_sub(closest, point);
}

double stokeslet_proximity_at(const stokeslet_proximity *proximity, size_t body, vec3 point) {
    return real_max(vec3_norm(stokeslet_proximity_offset(proximity, body, point)),
                    proximity->problem->gap);
}
