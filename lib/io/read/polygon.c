/* Ear clipping, in the polygon's mean plane. */
#include "io/read/polygon.h"

#include "core/memory.h"
#include "core/vector.h"

/* Clipping takes time as the square of this. */
#define MOST_CONCAVE_CORNERS 20000
#define CORNERS_BETWEEN_REPORTS 256

typedef struct corner {
    double u, v;
    uint32_t vertex;
    bool convex, ear;
    struct corner *previous, *next;
} corner;

static vec3 position(const stokeslet_soup *soup, uint32_t vertex) {
    return vec3_load(soup->vertices + 3 * (size_t)vertex);
}

static vec3 mean_normal(const stokeslet_soup *soup, const uint32_t *corners, size_t count) {
    vec3 sum = {0}, first = position(soup, corners[0]);
    for (size_t i = 2; i < count; i++)
        sum = vec3_add(sum, vec3_area_normal(first, position(soup, corners[i - 1]),
                                             position(soup, corners[i])));
    return vec3_unit(sum);
}

static bool is_convex(const stokeslet_soup *soup, const uint32_t *corners, size_t count,
                      vec3 normal) {
    vec3 a = position(soup, corners[count - 2]), b = position(soup, corners[count - 1]);
    for (size_t i = 0; i < count; i++) {
        vec3 c = position(soup, corners[i]);
        if (vec3_dot(vec3_area_normal(a, b, c), normal) <= 0)
            return false;
        a = b, b = c;
    }
    return true;
}

/* Positive if abc runs counterclockwise. */
static double turn(const corner *a, const corner *b, const corner *c) {
    return (b->u - a->u) * (c->v - a->v) - (b->v - a->v) * (c->u - a->u);
}

static bool coincide(const corner *a, const corner *b) {
    return a->u == b->u && a->v == b->v;
}

/* A polygon that reaches a hole over a bridge visits some points twice; those do not block. */
static bool is_ear(const corner *b) {
    const corner *a = b->previous, *c = b->next;
    if (!b->convex)
        return false;
    for (const corner *p = c->next; p != a; p = p->next)
        if (!p->convex && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0 &&
            !coincide(p, a) && !coincide(p, b) && !coincide(p, c))
            return false;
    return true;
}

static void find_convexity(corner *at) {
    at->convex = turn(at->previous, at, at->next) > 0;
}

static void lay_flat(const stokeslet_soup *soup, const uint32_t *corners, size_t count, vec3 normal,
                     corner *ring) {
    vec3 across = fabs(normal.x) < 0.5 ? (vec3){1, 0, 0} : (vec3){0, 1, 0};
    vec3 u = vec3_unit(vec3_cross(across, normal)), v = vec3_cross(normal, u);
    for (size_t i = 0; i < count; i++) {
        vec3 point = vec3_sub(position(soup, corners[i]), position(soup, corners[0]));
        ring[i] = (corner){.u = vec3_dot(point, u),
                           .v = vec3_dot(point, v),
                           .vertex = corners[i],
                           .previous = &ring[(i + count - 1) % count],
                           .next = &ring[(i + 1) % count]};
    }
    for (size_t i = 0; i < count; i++)
        find_convexity(&ring[i]);
}

/* A polygon that crosses itself may have no ear. It then loses its flattest corner. */
static corner *pick_corner(corner *start) {
    corner *flattest = start;
    double least = INFINITY;
    corner *at = start;
    do {
        if (at->ear)
            return at;
        double area = fabs(turn(at->previous, at, at->next));
        if (area < least)
            least = area, flattest = at;
        at = at->next;
    } while (at != start);
    return flattest;
}

static stokeslet_status let_cancel(stokeslet_run *run, size_t step) {
    if ((step + 1) % CORNERS_BETWEEN_REPORTS)
        return STOKESLET_OK;
    return stokeslet_run_report(run, run->stage, run->fraction);
}

static stokeslet_status clip_ears(stokeslet_soup *soup, corner *ring, size_t count,
                                  stokeslet_run *run) {
    for (size_t i = 0; i < count; i++) {
        STOKESLET_TRY(let_cancel(run, i));
        ring[i].ear = is_ear(&ring[i]);
    }
    corner *start = &ring[1];
    for (size_t left = count;; left--) {
        STOKESLET_TRY(let_cancel(run, left));
        corner *b = pick_corner(start), *a = b->previous, *c = b->next;
        STOKESLET_TRY(stokeslet_soup_add_triangle(soup, a->vertex, b->vertex, c->vertex));
        if (left == 3)
            return STOKESLET_OK;
        a->next = c, c->previous = a;
        find_convexity(a), find_convexity(c);
        a->ear = is_ear(a), c->ear = is_ear(c);
        start = c->next; /* going on from c would make a fan of slivers */
    }
}

stokeslet_status stokeslet_add_polygon(stokeslet_soup *soup, const uint32_t *corners, size_t count,
                                       stokeslet_run *run) {
    vec3 normal = mean_normal(soup, corners, count);
    if (!(vec3_norm(normal) > 0) || is_convex(soup, corners, count, normal)) {
        for (size_t i = 2; i < count; i++)
            STOKESLET_TRY(
                stokeslet_soup_add_triangle(soup, corners[0], corners[i - 1], corners[i]));
        return STOKESLET_OK;
    }
    if (count > MOST_CONCAVE_CORNERS)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY,
                              "a concave face has %zu corners, over the limit of %d", count,
                              MOST_CONCAVE_CORNERS);
    STOKESLET_SCOPED corner *ring = NULL;
    STOKESLET_NEW(ring, count);
    lay_flat(soup, corners, count, normal, ring);
    return clip_ears(soup, ring, count, run);
}
