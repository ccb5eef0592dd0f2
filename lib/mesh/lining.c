#include "mesh/lining.h"

#include "core/memory.h"
#include "mesh/edges.h"
#include "mesh/ray.h"
#include "mesh/tank.h"

#include <string.h>

/* The largest shell is a wall's inner face if the space in it is this many times as wide as that
 * around it, and an obstacle if it has under this share of the outermost surface's area. */
#define CAVITY_WIDTH 2.0
#define OBSTACLE_AREA 0.2

typedef struct shell {
    bool is_open; /* a baffle, with fluid on both sides */
    double area, volume;
} shell;

/* One for each label. */
static stokeslet_status measure_shells(const stokeslet_mesh *mesh, const uint32_t *labels,
                                       stokeslet_run *run, shell **all) {
    const stokeslet_soup soup = {.vertices = mesh->vertices,
                                 .triangles = mesh->triangles,
                                 .vertex_count = mesh->info.vertices,
                                 .triangle_count = mesh->info.triangles};
    STOKESLET_SCOPED_BY(stokeslet_edges_release) stokeslet_edges edges = {0};
    STOKESLET_TRY(stokeslet_edges_link(&edges, &soup, run));
    STOKESLET_NEW(*all, mesh->info.vertices);
    for (size_t t = 0; t < mesh->info.triangles; t++) {
        size_t label = labels[mesh->triangles[3 * t]];
        shell *it = *all + label;
        vec3 normal = stokeslet_area_normal(mesh, t);
        vec3 arm = vec3_sub(stokeslet_corner(mesh, 3 * t), vec3_load(mesh->vertices + 3 * label));
        it->area += vec3_norm(normal) / 2, it->volume += vec3_dot(arm, normal) / 6;
        for (size_t k = 0; k < 3; k++)
            it->is_open |= !stokeslet_is_paired(&edges, 3 * t + k);
    }
    return STOKESLET_OK;
}

/* A space's width goes as its volume over its area. */
static stokeslet_lining_kind kind_of(const stokeslet_mesh_info *outermost, const shell *largest) {
    double volume = fabs(largest->volume);
    double around = (outermost->volume - volume) / (outermost->wetted_area + largest->area);
    if (volume / largest->area > CAVITY_WIDTH * around)
        return STOKESLET_LINING_WALL;
    return largest->area < OBSTACLE_AREA * outermost->wetted_area ? STOKESLET_LINING_OBSTACLES
                                                                  : STOKESLET_LINING_UNCLEAR;
}

static bool is_all_outermost(const stokeslet_mesh *tank) {
    for (size_t t = 0; t < tank->info.triangles; t++)
        if (!tank->sealed[t])
            return false;
    return true;
}

stokeslet_status stokeslet_lining_find(const stokeslet_mesh *tank, stokeslet_run *run,
                                       stokeslet_lining *lining) {
    *lining = (stokeslet_lining){.tank = tank};
    if (tank->curved || is_all_outermost(tank))
        return STOKESLET_OK;
    STOKESLET_SCOPED uint32_t *labels = NULL;
    STOKESLET_SCOPED shell *all = NULL;
    STOKESLET_TRY(stokeslet_label_shells(tank, &labels));
    STOKESLET_TRY(measure_shells(tank, labels, run, &all));
    STOKESLET_NEW(lining->triangles, 3 * tank->info.triangles);
    const shell *largest = NULL;
    size_t count = 0;
    for (size_t t = 0; t < tank->info.triangles; t++) {
        const shell *it = all + labels[tank->triangles[3 * t]];
        if (tank->sealed[t] || it->is_open)
            continue;
        memcpy(lining->triangles + 3 * count++, tank->triangles + 3 * t, sizeof(uint32_t[3]));
        if (!largest || fabs(it->volume) > fabs(largest->volume))
            largest = it;
    }
    if (!largest)
        return STOKESLET_OK;
    lining->kind = kind_of(&tank->info, largest);
    return stokeslet_bvh_build(tank->vertices, lining->triangles, count, run, &lining->tree);
}

void stokeslet_lining_release(stokeslet_lining *lining) {
    stokeslet_bvh_free_at(&lining->tree);
    free(lining->triangles);
}

typedef struct ray {
    const stokeslet_lining *lining;
    vec3 start;
    bool odd;
} ray;

static stokeslet_status cross_triangle(void *context, size_t triangle) {
    ray *cast = context;
    cast->odd ^= stokeslet_ray_crossing(cast->start, cast->lining->tank->vertices,
                                        cast->lining->triangles + 3 * triangle) != 0;
    return STOKESLET_OK;
}

bool stokeslet_lining_is_odd(const stokeslet_lining *lining, vec3 point) {
    ray cast = {lining, stokeslet_ray_start(point, lining->tank->contact), false};
    if (lining->tree)
        stokeslet_bvh_visit(lining->tree, stokeslet_ray_box(cast.start, INFINITY),
                            STOKESLET_NO_GROUP, cross_triangle, &cast);
    return cast.odd;
}
