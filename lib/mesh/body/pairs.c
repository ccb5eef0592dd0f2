/* The longer list is halved, and each half keeps only what reaches its box from the other list.
 * That is a descent of two trees of oriented boxes which are never stored. Unlike boxes along the
 * axes, these stay tight around slivers and thin walls at any angle. */
#include "mesh/body/pairs.h"

#include "core/memory.h"
#include "mesh/body/body.h"
#include "mesh/body/contact.h"

enum {
    /* Two lists of the first length are compared pair by pair. Longer ones may be of slivers, of
     * which all pairs have boxes that meet, so they are divided down to the second. */
    SHORT_LIST = 24,
    LEAF = 3,
    SAMPLES = 6 /* triangles, from which the axes of a box or a split are chosen */
};

typedef struct group {
    stokeslet_triangle_list list;
    uint32_t hub; /* a vertex of them all, which their bounds leave out; or STOKESLET_NONE */
} group;

typedef struct task {
    group bounded, culled;
} task;

typedef struct search {
    const stokeslet_draft *draft;
    task *tasks;
    size_t count, capacity;
} search;

typedef struct oriented_box {
    vec3 origin, axes[3];
    box3 extent;
} oriented_box;

static void release_search(search *s) {
    free(s->tasks);
}

static stokeslet_status push(search *s, group bounded, group culled) {
    if (!bounded.list.count || !culled.list.count)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_reserve(&s->tasks, &s->capacity, s->count + 1, sizeof(task)));
    s->tasks[s->count++] = (task){bounded, culled};
    return STOKESLET_OK;
}

static void swap_items(stokeslet_triangle_list list, size_t i, size_t j) {
    uint32_t kept = list.triangles[i];
    list.triangles[i] = list.triangles[j], list.triangles[j] = kept;
}

static group head_of(group it, size_t count) {
    return (group){{it.list.triangles, count}, it.hub};
}

static group tail_of(group it, size_t skipped) {
    return (group){{it.list.triangles + skipped, it.list.count - skipped}, it.hub};
}

static size_t sample_stride(group it) {
    return (it.list.count + SAMPLES - 1) / SAMPLES;
}

/* The corners along the box's axes. Another corner stands in for the hub. */
static inline void project(const stokeslet_soup *soup, const oriented_box *box, group it,
                           size_t item, vec3 projected[3]) {
    const uint32_t *corners = soup->triangles + 3 * (size_t)it.list.triangles[item];
    for (size_t k = 0; k < 3; k++) {
        size_t vertex = corners[k] == it.hub ? corners[(k + 1) % 3] : corners[k];
        vec3 p = vec3_sub(vec3_load(soup->vertices + 3 * vertex), box->origin);
        projected[k] =
            (vec3){vec3_dot(box->axes[0], p), vec3_dot(box->axes[1], p), vec3_dot(box->axes[2], p)};
    }
}

/* Along the mean normal, and along the longest edge as nearly as may be. */
static oriented_box bound(const stokeslet_draft *draft, group it) {
    vec3 normal = {0, 0, 0}, longest = {0, 0, 0}, p[3] = {0};
    for (size_t i = 0; i < it.list.count; i += sample_stride(it)) {
        stokeslet_soup_triangle(draft->soup, it.list.triangles[i], p);
        normal = vec3_add(normal, vec3_area_normal(p[0], p[1], p[2]));
        for (size_t k = 1; k < 3; k++) {
            vec3 edge = vec3_sub(p[k], p[0]);
            longest = vec3_dot(edge, edge) > vec3_dot(longest, longest) ? edge : longest;
        }
    }
    normal = vec3_unit(normal);
    vec3 across = vec3_unit(vec3_cross(normal, longest));
    oriented_box box = {p[0], {normal, across, vec3_cross(normal, across)}, box3_empty()};
    for (size_t i = 0; i < it.list.count; i++) {
        project(draft->soup, &box, it, i, p);
        box.extent = box3_join(box.extent, box3_of_triangle(p));
    }
    box.extent = box3_widen(box.extent, 2 * draft->mesh->contact);
    return box;
}

/* Only the bit of the triangle between the box's two broad faces counts. */
static bool reaches(const vec3 p[3], box3 box) {
    if (!box3_meets(box, box3_of_triangle(p)))
        return false;
    box3 bit = box3_empty();
    for (size_t k = 0, last = 2; k < 3; last = k++) {
        vec3 low = p[k].x < p[last].x ? p[k] : p[last], high = p[k].x < p[last].x ? p[last] : p[k];
        if (high.x < box.lower.x || low.x > box.upper.x)
            continue;
        double rise = high.x - low.x;
        bit = box3_add(bit, low.x < box.lower.x ? vec3_mix(low, high, (box.lower.x - low.x) / rise)
                                                : low);
        bit = box3_add(bit, high.x > box.upper.x ? vec3_mix(low, high, (box.upper.x - low.x) / rise)
                                                 : high);
    }
    return box3_meets(box, bit);
}

static group cull(const stokeslet_soup *soup, group it, const oriented_box *box) {
    size_t kept = 0;
    for (size_t i = 0; i < it.list.count; i++) {
        vec3 p[3];
        project(soup, box, it, i, p);
        if (reaches(p, box->extent))
            swap_items(it.list, i, kept++);
    }
    return head_of(it, kept);
}

/* Three times the centroid. */
static vec3 corner_sum(const stokeslet_soup *soup, size_t triangle) {
    vec3 p[3];
    stokeslet_soup_triangle(soup, triangle, p);
    return vec3_add(p[0], vec3_add(p[1], p[2]));
}

/* Across the middle of the longest side of the centroids' box. Returns the count of the first half.
 */
static size_t halve(const stokeslet_soup *soup, group it) {
    box3 box = box3_empty();
    for (size_t i = 0; i < it.list.count; i += sample_stride(it))
        box = box3_add(box, corner_sum(soup, it.list.triangles[i]));
    vec3 size = vec3_sub(box.upper, box.lower);
    size_t axis = size.x >= real_max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2, below = 0;
    double middle[3];
    vec3_store(middle, box3_center(box));
    for (size_t i = 0; i < it.list.count; i++) {
        const uint32_t *corners = soup->triangles + 3 * (size_t)it.list.triangles[i];
        const double *along = soup->vertices + axis;
        if (along[3 * (size_t)corners[0]] +
                (along[3 * (size_t)corners[1]] + along[3 * (size_t)corners[2]]) <
            middle[axis])
            swap_items(it.list, i, below++);
    }
    return below ? below : it.list.count / 2;
}

static bool has_vertex(const stokeslet_soup *soup, size_t triangle, uint32_t vertex) {
    const uint32_t *corners = soup->triangles + 3 * triangle;
    return corners[0] == vertex || corners[1] == vertex || corners[2] == vertex;
}

static uint32_t common_vertex(const stokeslet_soup *soup, stokeslet_triangle_list list) {
    for (size_t k = 0; k < 3; k++) {
        uint32_t vertex = soup->triangles[3 * (size_t)list.triangles[0] + k];
        size_t i = 1;
        while (i < list.count && has_vertex(soup, list.triangles[i], vertex))
            i++;
        if (i == list.count)
            return vertex;
    }
    return STOKESLET_NONE;
}

/* Moves the triangles that have the hub of the fan to the front, and returns their count. */
static size_t gather_spokes(const stokeslet_soup *soup, group fan, group other, uint32_t *hub) {
    if (other.list.count <= LEAF || fan.hub != STOKESLET_NONE || other.hub != STOKESLET_NONE)
        return 0;
    size_t count = 0;
    *hub = common_vertex(soup, fan.list);
    for (size_t i = 0; *hub != STOKESLET_NONE && i < other.list.count; i++)
        if (has_vertex(soup, other.list.triangles[i], *hub))
            swap_items(other.list, i, count++);
    return count;
}

static stokeslet_status divide(search *s, group longer, group shorter) {
    /* No box parts two fans with one hub, as at the tip of a cone. But they touch only where the
     * rim of one meets the other. */
    uint32_t hub = STOKESLET_NONE;
    size_t count = gather_spokes(s->draft->soup, shorter, longer, &hub);
    if (count > LEAF) {
        group spokes = head_of(longer, count);
        STOKESLET_TRY(push(s, shorter, tail_of(longer, count)));
        STOKESLET_TRY(push(s, shorter, (group){spokes.list, hub}));
        return push(s, spokes, (group){shorter.list, hub});
    }
    count = halve(s->draft->soup, longer);
    STOKESLET_TRY(push(s, head_of(longer, count), shorter));
    return push(s, tail_of(longer, count), shorter);
}

static box3 box_of(const stokeslet_soup *soup, size_t triangle) {
    vec3 p[3];
    stokeslet_soup_triangle(soup, triangle, p);
    return box3_of_triangle(p);
}

static bool share_plain_vertex(const stokeslet_marking *marking, size_t first, size_t second) {
    const stokeslet_soup *soup = marking->draft->soup;
    for (size_t corner = 3 * first; corner < 3 * first + 3; corner++)
        if (marking->is_plain[soup->triangles[corner]] &&
            has_vertex(soup, second, soup->triangles[corner]))
            return true;
    return false;
}

static void compare_all(const stokeslet_marking *marking, stokeslet_triangle_list first,
                        stokeslet_triangle_list second) {
    const stokeslet_draft *draft = marking->draft;
    bool *marks = marking->marks;
    box3 boxes[SHORT_LIST];
    for (size_t j = 0; j < second.count; j++)
        boxes[j] = box3_widen(box_of(draft->soup, second.triangles[j]), draft->mesh->contact);
    for (size_t i = 0; i < first.count; i++) {
        uint32_t t = first.triangles[i];
        box3 box = box_of(draft->soup, t);
        for (size_t j = 0; j < second.count; j++)
            if (box3_meets(box, boxes[j]) && !share_plain_vertex(marking, t, second.triangles[j]) &&
                !(marks[t] && marks[second.triangles[j]]) &&
                stokeslet_triangles_touch(draft, t, second.triangles[j]))
                marks[t] = marks[second.triangles[j]] = true;
    }
}

stokeslet_status stokeslet_mark_touching(const stokeslet_marking *marking,
                                         stokeslet_triangle_list first,
                                         stokeslet_triangle_list second) {
    const stokeslet_draft *draft = marking->draft;
    if (!first.count || !second.count)
        return STOKESLET_OK;
    if (first.count <= SHORT_LIST && second.count <= SHORT_LIST) {
        compare_all(marking, first, second);
        return STOKESLET_OK;
    }
    STOKESLET_SCOPED_BY(release_search) search s = {.draft = draft};
    STOKESLET_TRY(push(&s, (group){first, STOKESLET_NONE}, (group){second, STOKESLET_NONE}));
    for (size_t step = 1; s.count; step++) {
        if (step % 1024 == 0)
            STOKESLET_TRY(
                stokeslet_run_report(draft->run, draft->run->stage, draft->run->fraction));
        task it = s.tasks[--s.count];
        oriented_box box = bound(draft, it.bounded);
        group a = it.bounded, b = cull(draft->soup, it.culled, &box);
        if (!b.list.count)
            continue;
        if (a.list.count <= LEAF && b.list.count <= LEAF)
            compare_all(marking, a.list, b.list);
        else
            STOKESLET_TRY(a.list.count >= b.list.count ? divide(&s, a, b) : divide(&s, b, a));
    }
    return STOKESLET_OK;
}
