#include "scene/hydro/nodes.h"

#include "core/memory.h"
#include "mesh/box.h"

/* About this many candidates are spread by area, and each element has one more. */
#define CANDIDATES 12000

/* The steps of the plastic number's sequence, which fills the unit square evenly. */
#define STEP_U 0.7548776662466927
#define STEP_V 0.5698402909980532

static double area_of(const stokeslet_level *level, size_t element) {
    vec3 p[4];
    for (int k = 0; k < 4; k++)
        p[k] = level->element->point(level, element, k == 1 || k == 2, k >= 2).point;
    return vec3_norm(vec3_cross(vec3_sub(p[2], p[0]), vec3_sub(p[3], p[1]))) / 2;
}

stokeslet_status stokeslet_nodes_start(const stokeslet_level *level, stokeslet_nodes *nodes) {
    double area = 0, u = 0.5, v = 0.5;
    for (size_t e = 0; e < level->count; e++)
        area += area_of(level, e);
    STOKESLET_NEW(nodes->candidates, CANDIDATES + 1 + level->count);
    STOKESLET_NEW(nodes->squared_distances, CANDIDATES + 1 + level->count);
    for (size_t e = 0; e < level->count; e++)
        for (size_t k = 1 + (size_t)(CANDIDATES * area_of(level, e) / area); k > 0; k--) {
            u = fmod(u + STEP_U, 1), v = fmod(v + STEP_V, 1);
            nodes->squared_distances[nodes->candidate_count] = INFINITY;
            nodes->candidates[nodes->candidate_count++] =
                level->element->point(level, e, u, v).point;
        }
    return STOKESLET_OK;
}

void stokeslet_nodes_release(stokeslet_nodes *nodes) {
    free(nodes->points);
    free(nodes->spacings);
    free(nodes->candidates);
    free(nodes->squared_distances);
    *nodes = (stokeslet_nodes){0};
}

/* The first is the farthest from the centroid. */
static size_t find_farthest(stokeslet_nodes *nodes) {
    vec3 last = nodes->count ? nodes->points[nodes->count - 1] : (vec3){0, 0, 0};
    size_t farthest = 0;
    double greatest = -1;
    for (size_t k = 0; k < nodes->candidate_count; k++) {
        vec3 apart = vec3_sub(nodes->candidates[k], last);
        double squared = real_min(vec3_dot(apart, apart), nodes->squared_distances[k]);
        if (nodes->count)
            nodes->squared_distances[k] = squared;
        if (squared > greatest)
            greatest = squared, farthest = k;
    }
    return farthest;
}

stokeslet_status stokeslet_nodes_extend(stokeslet_nodes *nodes, size_t count) {
    STOKESLET_TRY(stokeslet_reserve(&nodes->points, nodes->capacities, count, sizeof(vec3)));
    STOKESLET_TRY(
        stokeslet_reserve(&nodes->spacings, nodes->capacities + 1, count, sizeof(double)));
    for (; nodes->count < count; nodes->count++) {
        size_t farthest = find_farthest(nodes);
        nodes->points[nodes->count] = nodes->candidates[farthest];
        nodes->spacings[nodes->count] = sqrt(nodes->squared_distances[farthest]);
    }
    return STOKESLET_OK;
}
