#include "solve/solids.h"

#include "mesh/beads/caps.h"
#include "mesh/body/sets.h"

#define NONE UINT32_MAX

static vec3 in_file(const stokeslet_mesh *mesh, const double point[3]) {
    return vec3_add_scaled(vec3_load(mesh->info.centroid), mesh->info.radius, vec3_load(point));
}

/* For each point, a vertex of its solid, or NONE. */
static stokeslet_status find_on_triangles(const stokeslet_mesh *mesh, const double *points,
                                          size_t count, stokeslet_run *run, uint32_t *sets,
                                          uint32_t *found) {
    uint32_t overlapping = NONE;
    for (size_t t = 0; t < mesh->info.triangles; t++) {
        const uint32_t *corners = mesh->triangles + 3 * t;
        stokeslet_sets_join(sets, corners[0], corners[1]);
        stokeslet_sets_join(sets, corners[0], corners[2]);
        if (!(mesh->exposure[t] & (STOKESLET_BURIED | STOKESLET_PARTLY_BURIED)))
            continue;
        overlapping = overlapping == NONE ? corners[0] : overlapping;
        stokeslet_sets_join(sets, overlapping, corners[0]);
    }
    STOKESLET_SCOPED_BY(stokeslet_bvh_free_at) stokeslet_bvh *bvh = NULL;
    STOKESLET_TRY(
        stokeslet_bvh_build(mesh->vertices, mesh->triangles, mesh->info.triangles, run, &bvh));
    for (size_t i = 0; i < count; i++) {
        vec3 closest;
        size_t t = stokeslet_bvh_closest(bvh, in_file(mesh, points + 3 * i), &closest);
        found[i] = mesh->exposure[t] & STOKESLET_SOLID_BEHIND ? mesh->triangles[3 * t] : NONE;
    }
    return STOKESLET_OK;
}

typedef struct search {
    const stokeslet_bead_index *index;
    vec3 point;
    double gap;
    uint32_t nearest;
} search;

static stokeslet_status weigh_bead(void *context, size_t bead) {
    search *s = context;
    double gap = fabs(vec3_distance(s->point, stokeslet_bead_center(s->index, bead)) -
                      s->index->radii[bead]);
    if (gap < s->gap && s->index->radii[bead] > 0)
        s->gap = gap, s->nearest = (uint32_t)bead;
    return STOKESLET_OK;
}

/* For each point, a bead of its solid. */
static stokeslet_status find_on_beads(const stokeslet_mesh *mesh, const double *points,
                                      size_t count, stokeslet_run *run, uint32_t *sets,
                                      uint32_t *found) {
    STOKESLET_SCOPED_BY(stokeslet_bead_index_release) stokeslet_bead_index index = {0};
    STOKESLET_SCOPED_BY(stokeslet_caps_release) stokeslet_caps caps = {0};
    STOKESLET_TRY(
        stokeslet_bead_index_build(mesh->vertices, mesh->radii, mesh->info.beads, run, &index));
    double largest = 0;
    for (uint32_t bead = 0; bead < mesh->info.beads; bead++) {
        largest = fmax(largest, mesh->radii[bead]);
        STOKESLET_TRY(stokeslet_find_caps(&index, bead, &caps));
        for (size_t k = 0; k < caps.count; k++)
            stokeslet_sets_join(sets, bead, caps.items[k].neighbor);
    }
    for (size_t i = 0; i < count; i++) {
        search s = {&index, in_file(mesh, points + 3 * i), INFINITY, NONE};
        STOKESLET_TRY(stokeslet_visit_beads(&index, s.point, largest / 2, weigh_bead, &s));
        found[i] = s.nearest;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_label_solids(const stokeslet_mesh *mesh, const double *points,
                                        size_t count, stokeslet_run *run, uint32_t *labels,
                                        size_t *numbers) {
    STOKESLET_SCOPED uint32_t *sets = NULL;
    STOKESLET_SCOPED uint32_t *number_of = NULL;
    STOKESLET_TRY(stokeslet_sets_create(&sets, mesh->info.vertices));
    STOKESLET_NEW(number_of, mesh->info.vertices);
    STOKESLET_TRY(
        (mesh->radii ? find_on_beads : find_on_triangles)(mesh, points, count, run, sets, labels));
    *numbers = 1;
    for (size_t i = 0; i < count; i++) {
        if (labels[i] == NONE) {
            labels[i] = 0;
            continue;
        }
        uint32_t *number = number_of + stokeslet_sets_root(sets, labels[i]);
        labels[i] = *number = *number ? *number : (uint32_t)(*numbers)++;
    }
    return STOKESLET_OK;
}
