/* The vertices that may be the top of a region which a part winds around wrongly. */
#include "core/memory.h"
#include "core/random.h"
#include "mesh/body/suspects.h"
#include "mesh/ray.h"

/* What the triangles around a vertex are like. */
typedef struct star {
    uint32_t owner;
    uint32_t count; /* of its triangles; later where their list starts */
    uint8_t normals;
    bool has_higher, has_lower;
    bool is_shared; /* by several parts: then each of its triangles is probed */
} star;

typedef struct probing {
    const stokeslet_body *body;
    uint32_t *corners; /* near which the rays start */
    size_t count, capacity;
    uint32_t *counts; /* one a part */
    double *starts;
    int *windings;
    size_t triangle; /* the one being tested */
} probing;

static void release_probing(probing *p) {
    free(p->corners);
    free(p->counts);
    free(p->starts);
    free(p->windings);
}

static void add_to_stars(const stokeslet_body *body, size_t triangle, uint8_t normals,
                         star *stars) {
    const stokeslet_soup *soup = body->draft->soup;
    double heights[3];
    for (size_t k = 0; k < 3; k++)
        heights[k] = vec3_dot(stokeslet_soup_corner(soup, 3 * triangle + k), STOKESLET_UP);
    for (size_t k = 0; k < 3; k++) {
        star *it = stars + soup->triangles[3 * triangle + k];
        it->is_shared |= it->normals && it->owner != body->owners[triangle];
        it->owner = body->owners[triangle];
        it->count++;
        it->normals |= normals;
        it->has_higher |= real_max(heights[0], real_max(heights[1], heights[2])) > heights[k];
        it->has_lower |= real_min(heights[0], real_min(heights[1], heights[2])) < heights[k];
    }
}

stokeslet_status stokeslet_find_plain_vertices(const stokeslet_soup *soup, const uint8_t *normals,
                                               bool *is_plain) {
    STOKESLET_SCOPED struct {
        uint32_t gap;   /* zero once the triangles close around it */
        uint32_t turns; /* past one level direction; a triangle that faces down counts as two */
    } *fans = NULL;
    STOKESLET_NEW(fans, soup->vertex_count);
    const vec3 level = vec3_cross(STOKESLET_UP, (vec3){0.3, -0.7, 0.1});
    for (size_t t = 0; t < soup->triangle_count; t++) {
        if (!normals[t])
            continue;
        const uint32_t *corners = soup->triangles + 3 * t;
        double offsets[3];
        for (size_t k = 0; k < 3; k++)
            offsets[k] = vec3_dot(stokeslet_soup_corner(soup, 3 * t + k), level);
        for (size_t k = 0; k < 3; k++) {
            size_t next = (k + 1) % 3, last = (k + 2) % 3;
            fans[corners[k]].gap +=
                (uint32_t)(stokeslet_scramble(corners[next]) - stokeslet_scramble(corners[last]));
            fans[corners[k]].turns +=
                normals[t] & STOKESLET_FACES_UP
                    ? offsets[next] <= offsets[k] && offsets[k] < offsets[last]
                    : 2;
        }
    }
    for (size_t v = 0; v < soup->vertex_count; v++)
        is_plain[v] = !fans[v].gap && fans[v].turns == 1;
    return STOKESLET_OK;
}

/* Each half of the list against the other, and then each half of those. */
static stokeslet_status compare_within(const stokeslet_marking *marking,
                                       stokeslet_triangle_list list) {
    for (size_t width = 1; width < list.count; width *= 2)
        for (size_t at = 0; at + width < list.count; at += 2 * width) {
            size_t rest = list.count - at - width;
            stokeslet_triangle_list first = {list.triangles + at, width};
            stokeslet_triangle_list second = {first.triangles + width, rest < width ? rest : width};
            STOKESLET_TRY(stokeslet_mark_touching(marking, first, second));
        }
    return STOKESLET_OK;
}

/* At the end of a fold, the triangles around one vertex cross each other. */
static stokeslet_status find_folds(const stokeslet_marking *marking, const uint8_t *normals,
                                   star *stars) {
    const stokeslet_draft *draft = marking->draft;
    const stokeslet_soup *soup = draft->soup;
    uint32_t total = 0;
    for (star *it = stars; it < stars + soup->vertex_count; it++)
        if (it->normals == STOKESLET_SURROUNDS_UP)
            it->count = total += it->count;
    STOKESLET_SCOPED uint32_t *triangles = NULL;
    STOKESLET_NEW(triangles, total);
    for (size_t t = 0; t < soup->triangle_count; t++)
        for (size_t corner = 3 * t; normals[t] && corner < 3 * t + 3; corner++)
            if (stars[soup->triangles[corner]].normals == STOKESLET_SURROUNDS_UP)
                triangles[--stars[soup->triangles[corner]].count] = (uint32_t)t;
    for (size_t done = 0, v = soup->vertex_count; v-- > 0;) {
        if (stars[v].normals != STOKESLET_SURROUNDS_UP)
            continue;
        STOKESLET_TRY(
            stokeslet_report_step(draft->run, "finding folds", done++, soup->vertex_count));
        stokeslet_triangle_list list = {triangles + stars[v].count, total - stars[v].count};
        if (!marking->is_plain[v])
            STOKESLET_TRY(compare_within(marking, list));
        total = stars[v].count;
    }
    return STOKESLET_OK;
}

static stokeslet_status choose_corners(probing *p, const uint8_t *normals, star *stars) {
    const stokeslet_body *body = p->body;
    const stokeslet_soup *soup = body->draft->soup;
    STOKESLET_NEW(p->counts, body->part_count);
    for (size_t t = 0; t < soup->triangle_count; t++)
        for (size_t corner = 3 * t; normals[t] && corner < 3 * t + 3; corner++) {
            uint32_t vertex = soup->triangles[corner];
            star *it = stars + vertex;
            bool is_pinched = body->pinched && vertex < body->vertex_count && body->pinched[vertex];
            if (it->normals != STOKESLET_SURROUNDS_UP)
                continue;
            if (!is_pinched && !it->is_shared) {
                it->normals = 0; /* one ray will do */
                if (it->has_higher && it->has_lower)
                    continue;
            }
            STOKESLET_TRY(
                stokeslet_reserve(&p->corners, &p->capacity, p->count + 1, sizeof *p->corners));
            p->corners[p->count++] = (uint32_t)corner;
            p->counts[body->owners[t]]++;
        }
    return STOKESLET_OK;
}

/* An only summit is the top of its part, and has nothing around it. */
static void drop_only_summits(probing *p) {
    size_t kept = 0;
    for (size_t i = 0; i < p->count; i++)
        if (p->counts[p->body->owners[p->corners[i] / 3]] > 1)
            p->corners[kept++] = p->corners[i];
    p->count = kept;
}

static vec3 start_near(const stokeslet_draft *draft, size_t corner) {
    vec3 p[3];
    stokeslet_soup_triangle(draft->soup, corner / 3, p);
    vec3 near = vec3_mix(p[corner % 3], stokeslet_middle(p), 0.05);
    return stokeslet_ray_start(stokeslet_just_ahead(draft, p, near), draft->mesh->contact);
}

static stokeslet_status count_crossing(void *context, size_t ray) {
    const probing *p = context;
    const stokeslet_soup *soup = p->body->draft->soup;
    if (p->body->owners[p->corners[ray] / 3] == p->body->owners[p->triangle])
        p->windings[ray] += stokeslet_ray_crossing(vec3_load(p->starts + 3 * ray), soup->vertices,
                                                   soup->triangles + 3 * p->triangle);
    return STOKESLET_OK;
}

/* Which squares of a grid, seen along x, have a ray in them. Most triangles meet none that does. */
typedef struct coverage {
    bool *squares;
    size_t side;
    vec3 lower;
    double scale;
} coverage;

static size_t square_at(const coverage *c, double offset) {
    return (size_t)(int64_t)real_min(real_max(offset * c->scale, 0), (double)c->side - 1);
}

static bool may_meet_ray(const coverage *c, box3 box) {
    size_t y0 = square_at(c, box.lower.y - c->lower.y), y1 = square_at(c, box.upper.y - c->lower.y);
    size_t z0 = square_at(c, box.lower.z - c->lower.z), z1 = square_at(c, box.upper.z - c->lower.z);
    const bool *first = c->squares + z0 * c->side, *last = c->squares + z1 * c->side;
    return ((y1 - y0) | (z1 - z0)) > 1 || (first[y0] | first[y1] | last[y0] | last[y1]);
}

/* The rays are few, so the tree holds them and not the triangles. */
static stokeslet_status cast_rays(probing *p) {
    const stokeslet_body *body = p->body;
    const stokeslet_soup *soup = body->draft->soup;
    STOKESLET_SCOPED uint32_t *dots = NULL;
    STOKESLET_SCOPED bool *squares = NULL;
    STOKESLET_SCOPED_BY(stokeslet_bvh_free_at) stokeslet_bvh *tree = NULL;
    box3 all = {vec3_load(body->draft->mesh->info.lower), vec3_load(body->draft->mesh->info.upper)};
    size_t side = 1 + (size_t)sqrt((double)soup->triangle_count / 16);
    STOKESLET_NEW(squares, side * side);
    STOKESLET_NEW(p->starts, 3 * p->count);
    STOKESLET_NEW(p->windings, p->count);
    STOKESLET_NEW(dots, 3 * p->count);
    const coverage c = {squares, side, all.lower, (double)side / box3_diagonal(all)};
    for (size_t i = 0; i < p->count; i++) {
        vec3 start = start_near(body->draft, p->corners[i]), offset = vec3_sub(start, c.lower);
        vec3_store(p->starts + 3 * i, start);
        squares[square_at(&c, offset.z) * side + square_at(&c, offset.y)] = true;
        dots[3 * i] = dots[3 * i + 1] = dots[3 * i + 2] = (uint32_t)i;
    }
    STOKESLET_TRY(stokeslet_bvh_build(p->starts, dots, p->count, body->draft->run, &tree));
    for (size_t t = 0; t < soup->triangle_count; t++) {
        STOKESLET_TRY(
            stokeslet_report_step(body->draft->run, "casting rays", t, soup->triangle_count));
        uint32_t owner = body->owners[t];
        if (owner == STOKESLET_NO_GROUP || p->counts[owner] <= 1)
            continue;
        vec3 a = stokeslet_soup_corner(soup, 3 * t);
        box3 shadow = box3_add(box3_add((box3){a, a}, stokeslet_soup_corner(soup, 3 * t + 1)),
                               stokeslet_soup_corner(soup, 3 * t + 2));
        if (!may_meet_ray(&c, shadow))
            continue;
        shadow.lower.x = -INFINITY;
        p->triangle = t;
        stokeslet_bvh_visit(tree, shadow, STOKESLET_NO_GROUP, count_crossing, p);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_probe_summits(const stokeslet_body *body, const uint8_t *normals,
                                         const stokeslet_marking *marking) {
    STOKESLET_SCOPED_BY(release_probing) probing p = {.body = body};
    STOKESLET_SCOPED star *stars = NULL;
    STOKESLET_NEW(stars, body->draft->soup->vertex_count);
    for (size_t t = 0; t < body->draft->soup->triangle_count; t++)
        if (normals[t])
            add_to_stars(body, t, normals[t], stars);
    STOKESLET_TRY(find_folds(marking, normals, stars));
    STOKESLET_TRY(choose_corners(&p, normals, stars));
    drop_only_summits(&p);
    if (!p.count)
        return STOKESLET_OK;
    STOKESLET_TRY(cast_rays(&p));
    for (size_t i = 0; i < p.count; i++)
        marking->marks[p.corners[i] / 3] |= p.windings[i] != 0;
    return STOKESLET_OK;
}
