#include "solve/panel/set.h"

#include "core/kdtree.h"
#include "core/memory.h"

stokeslet_status stokeslet_panel_list_add(stokeslet_panel_list *list,
                                          const stokeslet_panel *panel) {
    STOKESLET_TRY(
        stokeslet_reserve(&list->panels, &list->capacity, list->count + 1, sizeof *panel));
    list->panels[list->count++] = *panel;
    return STOKESLET_OK;
}

void stokeslet_panel_list_release(stokeslet_panel_list *list) {
    free(list->panels);
    *list = (stokeslet_panel_list){0};
}

static stokeslet_status sort_panels(const stokeslet_panel_list *list, stokeslet_panel_set *set) {
    STOKESLET_SCOPED_BY(stokeslet_kdtree_release) stokeslet_kdtree tree = {0};
    for (size_t i = 0; i < list->count; i++)
        vec3_store(set->positions + 3 * i,
                   stokeslet_panel_point(list->panels[i].corners, 0.5, 0.5));
    STOKESLET_TRY(stokeslet_kdtree_build(&tree, set->positions, list->count));
    for (size_t i = 0; i < list->count; i++)
        set->panels[i] = list->panels[stokeslet_kdtree_point_at(&tree, i)];
    return STOKESLET_OK;
}

static void describe_panel(stokeslet_panel_set *set, size_t i) {
    stokeslet_panel_geometry *g = set->geometry + i;
    stokeslet_panel_measure(set->panels + i, g);
    vec3_store(set->positions + 3 * i, g->centroid);
    set->areas[i] = g->area;
    vec3 points[STOKESLET_FAR_POINTS];
    size_t first = set->first_point[i];
    double reach = 0;
    size_t count = stokeslet_far_rule(&set->rules, g, points, set->shares + first, &reach);
    stokeslet_packed_points *packed = set->packed + i;
    for (size_t p = 0; p < count; p++) {
        vec3 point = stokeslet_snap(points[p]), d = vec3_sub(point, stokeslet_snap(points[0]));
        vec3_store(set->points + 3 * (first + p), point);
        packed->x[p] = (float)d.x, packed->y[p] = (float)d.y, packed->z[p] = (float)d.z;
        packed->shares[p] = (float)set->shares[first + p];
    }
    set->first_point[i + 1] = (uint32_t)(first + count);
    stokeslet_search_enter(&set->search, i, g, fmax(reach, 1.5 * STOKESLET_SOFTENING));
}

stokeslet_status stokeslet_panel_set_build(const stokeslet_panel_list *list, double tolerance,
                                           stokeslet_panel_set *set) {
    size_t count = list->count;
    *set = (stokeslet_panel_set){.count = count};
    stokeslet_quadrature_init(&set->rules, tolerance);
    STOKESLET_NEW_UNSET(set->panels, count);
    STOKESLET_NEW(set->geometry, count);
    STOKESLET_NEW(set->positions, 3 * count);
    STOKESLET_NEW(set->areas, count);
    STOKESLET_NEW(set->first_point, count + 1);
    STOKESLET_NEW(set->points, 3 * STOKESLET_FAR_POINTS * count);
    STOKESLET_NEW(set->shares, STOKESLET_FAR_POINTS * count);
    STOKESLET_NEW(set->packed, count);
    STOKESLET_TRY(stokeslet_search_allocate(count, &set->search));
    STOKESLET_TRY(sort_panels(list, set));
    double log_area = 0;
    for (size_t i = 0; i < count; i++) {
        describe_panel(set, i);
        log_area += log(set->areas[i]);
    }
    set->spacing = exp(log_area / (double)count / 2);
    stokeslet_search_index(&set->search);
    return STOKESLET_OK;
}

void stokeslet_panel_set_release(stokeslet_panel_set *set) {
    void *arrays[] = {set->panels,      set->geometry, set->positions, set->areas,
                      set->first_point, set->points,   set->shares,    set->packed};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
    free(set->image_rule.first);
    free(set->image_rule.points);
    free(set->image_rule.shares);
    stokeslet_search_release(&set->search);
    *set = (stokeslet_panel_set){0};
}

stokeslet_operator stokeslet_panel_set_operator(const stokeslet_panel_set *set) {
    return (stokeslet_operator){.count = set->count,
                                .positions = set->positions,
                                .areas = set->areas,
                                .spacing = set->spacing,
                                .kernel = {STOKESLET_KERNEL_OSEEN, STOKESLET_SOFTENING},
                                .first_point = set->first_point,
                                .points = set->points,
                                .shares = set->shares,
                                .packed = set->packed,
                                .image_rule = set->image_rule};
}
