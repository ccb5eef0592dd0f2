#include "solve/panel/search.h"

#include "core/memory.h"
#include "mesh/box.h"

/* Trying this many panels in vectors costs about as much as the branches that would spare some. */
#define LEAF 32

#define COLUMNS 10

/* Around a range of panels. Node k has the children 2 k and 2 k + 1, on either side of the range's
 * middle panel. */
typedef struct stokeslet_search_node {
    vec3 center;
    double radius, most_reach, most_length;
} node;

stokeslet_status stokeslet_search_allocate(size_t count, stokeslet_panel_search *search) {
    size_t padded = count + STOKESLET_SEARCH_PADDING;
    *search = (stokeslet_panel_search){.count = count};
    STOKESLET_NEW(search->nodes, 4 * (count / LEAF + 1));
    STOKESLET_NEW(search->length, COLUMNS * padded);
    double *next = search->length;
    for (int k = 0; k < 3; k++) {
        search->middle[k] = next += padded;
        search->axis[k] = next += padded;
    }
    search->half_length = next += padded;
    search->radius = next += padded;
    search->reach = next + padded;
    return STOKESLET_OK;
}

void stokeslet_search_release(stokeslet_panel_search *search) {
    free(search->length);
    free(search->nodes);
    *search = (stokeslet_panel_search){0};
}

void stokeslet_near_list_release(stokeslet_near_list *list) {
    free(list->panels);
}

static void put(double *const columns[3], size_t i, vec3 value) {
    columns[0][i] = value.x, columns[1][i] = value.y, columns[2][i] = value.z;
}

static vec3 get(double *const columns[3], size_t i) {
    return (vec3){columns[0][i], columns[1][i], columns[2][i]};
}

void stokeslet_search_enter(stokeslet_panel_search *search, size_t i,
                            const stokeslet_panel_geometry *panel, double reach) {
    put(search->middle, i, panel->capsule.middle);
    put(search->axis, i, panel->capsule.axis);
    search->half_length[i] = panel->capsule.half_length, search->radius[i] = panel->capsule.radius;
    search->reach[i] = reach, search->length[i] = panel->lengths[panel->along];
}

static void bound(stokeslet_panel_search *search, size_t place, size_t first, size_t end) {
    node *n = search->nodes + place;
    vec3 sum = {0};
    for (size_t i = first; i < end; i++)
        sum = vec3_add(sum, get(search->middle, i));
    n->center = vec3_scale(sum, 1 / (double)(end - first));
    for (size_t i = first; i < end; i++) {
        n->radius = real_max(n->radius, vec3_distance(get(search->middle, i), n->center) +
                                            search->half_length[i] + search->radius[i]);
        n->most_reach = real_max(n->most_reach, search->reach[i]);
        n->most_length = real_max(n->most_length, search->length[i]);
    }
    if (end - first > LEAF) {
        size_t middle = (first + end) / 2;
        bound(search, 2 * place, first, middle);
        bound(search, 2 * place + 1, middle + 1, end);
    }
}

void stokeslet_search_index(stokeslet_panel_search *search) {
    if (search->count)
        bound(search, 1, 0, search->count);
}

/* Ranges that follow each other are tried as one. */
typedef struct descent {
    const stokeslet_panel_search *search;
    stokeslet_search_query query;
    stokeslet_isa isa;
    stokeslet_near_list *found;
    size_t first, end; /* the range that waits */
} descent;

static stokeslet_status scan_waiting(descent *d) {
    stokeslet_near_list *found = d->found;
    size_t room = found->count + (d->end - d->first) + STOKESLET_SEARCH_PADDING;
    if (room > found->capacity)
        STOKESLET_TRY(
            stokeslet_reserve(&found->panels, &found->capacity, room, sizeof *found->panels));
    found->count +=
        STOKESLET_PICK_VARIANT(stokeslet_searches, d->isa)
            ->scan(d->search, &d->query, d->first, d->end, found->panels + found->count);
    return STOKESLET_OK;
}

static stokeslet_status add_range(descent *d, size_t first, size_t end) {
    if (first != d->end) {
        STOKESLET_TRY(scan_waiting(d));
        d->first = first;
    }
    d->end = end;
    return STOKESLET_OK;
}

static stokeslet_status descend(descent *d, size_t place, size_t first, size_t end) {
    const node *n = d->search->nodes + place;
    const stokeslet_search_query *q = &d->query;
    if (n->most_length < q->shortest ||
        stokeslet_axis_distance(&q->region, n->center) - n->radius - q->region.radius >=
            real_max(n->most_reach, q->reach))
        return STOKESLET_OK;
    if (end - first <= LEAF)
        return add_range(d, first, end);
    size_t middle = (first + end) / 2;
    STOKESLET_TRY(descend(d, 2 * place, first, middle));
    STOKESLET_TRY(add_range(d, middle, middle + 1));
    return descend(d, 2 * place + 1, middle + 1, end);
}

static stokeslet_status find(const stokeslet_panel_search *search, stokeslet_search_query query,
                             stokeslet_isa isa, stokeslet_near_list *found) {
    descent d = {.search = search, .query = query, .isa = isa, .found = found};
    STOKESLET_TRY(descend(&d, 1, 0, search->count));
    return scan_waiting(&d);
}

stokeslet_status stokeslet_panels_near_point(const stokeslet_panel_search *search, vec3 point,
                                             stokeslet_isa isa, stokeslet_near_list *found) {
    return find(search, (stokeslet_search_query){.region.middle = point}, isa, found);
}

stokeslet_status stokeslet_panels_near_panel(const stokeslet_panel_search *search, size_t panel,
                                             stokeslet_isa isa, stokeslet_near_list *found) {
    stokeslet_capsule own = {get(search->middle, panel), get(search->axis, panel),
                             search->half_length[panel], search->radius[panel]};
    return find(search,
                (stokeslet_search_query){own, search->reach[panel], search->length[panel], panel},
                isa, found);
}
