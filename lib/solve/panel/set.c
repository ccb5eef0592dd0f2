#include "solve/panel/set.h"

#include "core/kdtree.h"
#include "core/memory.h"

#define LEAF 8

/* Entry i describes panel i, and the range of panels whose middle it is in the sorting tree. */
typedef struct stokeslet_panel_bounds {
    stokeslet_capsule capsule;
    double reach, length;
    vec3 center;
    double radius, most_reach, most_length;
} bounds;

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

stokeslet_status stokeslet_index_list_add(stokeslet_index_list *list, size_t index) {
    if (list->count == list->capacity)
        STOKESLET_TRY(stokeslet_reserve(&list->indices, &list->capacity, list->count + 64,
                                        sizeof *list->indices));
    list->indices[list->count++] = (uint32_t)index;
    return STOKESLET_OK;
}

void stokeslet_index_list_release(stokeslet_index_list *list) {
    free(list->indices);
}

static void bound_range(bounds *range, size_t count) {
    if (!count)
        return;
    bounds *node = range + count / 2;
    vec3 sum = {0};
    for (size_t i = 0; i < count; i++)
        sum = vec3_add(sum, range[i].capsule.middle);
    node->center = vec3_scale(sum, 1 / (double)count);
    for (const bounds *b = range; b < range + count; b++) {
        double radius = vec3_distance(b->capsule.middle, node->center) + b->capsule.half_length +
                        b->capsule.radius;
        node->radius = radius > node->radius ? radius : node->radius;
        node->most_reach = b->reach > node->most_reach ? b->reach : node->most_reach;
        node->most_length = b->length > node->most_length ? b->length : node->most_length;
    }
    if (count > LEAF) {
        bound_range(range, count / 2);
        bound_range(node + 1, count - count / 2 - 1);
    }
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
    set->bounds[i] = (bounds){.capsule = g->capsule,
                              .reach = fmax(reach, 1.5 * STOKESLET_SOFTENING),
                              .length = g->lengths[g->along]};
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
    STOKESLET_NEW(set->bounds, count);
    STOKESLET_TRY(sort_panels(list, set));
    double log_area = 0;
    for (size_t i = 0; i < count; i++) {
        describe_panel(set, i);
        log_area += log(set->areas[i]);
    }
    set->spacing = exp(log_area / (double)count / 2);
    bound_range(set->bounds, count);
    return STOKESLET_OK;
}

void stokeslet_panel_set_release(stokeslet_panel_set *set) {
    void *arrays[] = {set->panels, set->geometry, set->positions, set->areas, set->first_point,
                      set->points, set->shares,   set->packed,    set->bounds};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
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
                                .packed = set->packed};
}

typedef struct query {
    const bounds *all;
    const stokeslet_capsule *region;
    double reach;    /* the region's own */
    double shortest; /* of the panels wanted; those of just this length only below `index` */
    size_t index;
    stokeslet_index_list *found;
} query;

/* The distance between the middles settles most cases. */
static bool within(const stokeslet_capsule *a, const stokeslet_capsule *b, double reach) {
    vec3 d = vec3_sub(a->middle, b->middle);
    double square = vec3_dot(d, d), sure = reach + a->radius + b->radius;
    double possible = sure + a->half_length + b->half_length;
    if (square >= possible * possible || square < sure * sure)
        return square < sure * sure;
    /* Along the line between the middles the segments reach only this far. */
    double shadow =
        a->half_length * fabs(vec3_dot(d, a->axis)) + b->half_length * fabs(vec3_dot(d, b->axis));
    if (square > shadow && (square - shadow) * (square - shadow) >= sure * sure * square)
        return false;
    return stokeslet_capsule_gap(a, b, NULL) < reach;
}

bool stokeslet_panel_reaches(const stokeslet_panel_set *set, size_t panel, double share,
                             const stokeslet_capsule *region) {
    return within(region, &set->bounds[panel].capsule, share * set->bounds[panel].reach);
}

static stokeslet_status consider(const query *q, size_t i) {
    const bounds *b = q->all + i;
    if (b->length < q->shortest || (b->length == q->shortest && i >= q->index) ||
        !within(q->region, &b->capsule, b->reach > q->reach ? b->reach : q->reach))
        return STOKESLET_OK;
    return stokeslet_index_list_add(q->found, i);
}

static stokeslet_status search(const query *q, size_t first, size_t count) {
    size_t middle = first + count / 2;
    const bounds *node = q->all + middle;
    if (node->most_length < q->shortest ||
        stokeslet_axis_distance(q->region, node->center) - node->radius - q->region->radius >=
            (node->most_reach > q->reach ? node->most_reach : q->reach))
        return STOKESLET_OK;
    if (count <= LEAF) {
        for (size_t i = first; i < first + count; i++)
            STOKESLET_TRY(consider(q, i));
        return STOKESLET_OK;
    }
    STOKESLET_TRY(search(q, first, count / 2));
    STOKESLET_TRY(consider(q, middle));
    return search(q, middle + 1, count - count / 2 - 1);
}

stokeslet_status stokeslet_panels_near_region(const stokeslet_panel_set *set,
                                              const stokeslet_capsule *region,
                                              stokeslet_index_list *found) {
    return search(&(query){set->bounds, region, 0, 0, 0, found}, 0, set->count);
}

stokeslet_status stokeslet_panels_near_panel(const stokeslet_panel_set *set, size_t panel,
                                             stokeslet_index_list *found) {
    const bounds *own = set->bounds + panel;
    return search(&(query){set->bounds, &own->capsule, own->reach, own->length, panel, found}, 0,
                  set->count);
}
